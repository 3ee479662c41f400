"""Features for ranking, for kernel machines and for large collections."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _validation as check
from .._arrays import Floats
from .._features.sliced_wasserstein import line_shifts, sliced_features
from .._persistence.invariants.invariant import RankInvariant
from .base import MAX_FEATURES, GridSummarizer
from .batches import map_samples


class SlicedWassersteinFeatures(GridSummarizer):
    """Turn samples into vectors, to be compared with ``metric="cityblock"``.

    That distance approximates the mean, over some lines, of the sliced Wasserstein distance between
    the barcodes, summed over the homology dimensions. Every bar on every line counts, whereas the
    matching distance sees only the worst one.

    `fit` learns the scale of each parameter, as its mean range over the samples, and lays diagonal
    lines through the scaled values: one that sees each parameter alone, some for each pair, and
    one for all. Bars that never die end at the sample's own greatest values.

    Parameters
    ----------
    n_directions : int, default=6
        The directions onto which each diagram is projected, evenly spread.
    n_bins : int, default=40
        The bins in each direction. Binning can only shorten a distance, and by at most one bin's
        width for each bar of the two diagrams; that width is at most ``1.42 * span / n_bins``.
    n_offsets : int, default=3
        The lines for each pair of parameters.
    damping : float, default=0.0
        Weigh each bar by ``(length + 0.005) ** -damping``, so that a few long bars do not drown
        the rest. From 0, the plain distance, to 1. `shape_pipeline` uses 0.5.
    homology_dimensions : int or sequence of int, optional
        By default all that the invariants hold; (0, 1) for shapes.
    outliers : {"auto", "ignore", "keep"}, default="auto"
        As in `MultiparameterLandscapes`.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    directions_, offsets_ : ndarray of shape (n_lines, k)
        The lines, as `FiberedBarcodes` takes them.
    spans_ : ndarray of shape (n_lines, 2)
        The values of t on each line that the bins are spread over.
    homology_dimensions_ : tuple of int
    value_range_ : ndarray of shape (2, k)

    Examples
    --------
    >>> from mpersist_sklearn import Shape, SlicedWassersteinFeatures
    >>> paths = [Shape([[0, 1], [1, 2]], values=[[0, 0], [4, 4], [x, x]]) for x in (1, 2, 3)]
    >>> a, b, c = SlicedWassersteinFeatures(homology_dimensions=0).fit_transform(paths)
    >>> print(abs(a - b).sum().round(2), abs(a - c).sum().round(2))
    0.23 0.33
    """

    verbose = False  # For pickles from before it was a parameter.

    def __init__(
        self,
        n_directions: int = 6,
        n_bins: int = 40,
        *,
        n_offsets: int = 3,
        damping: float = 0.0,
        homology_dimensions: int | Sequence[int] | None = None,
        outliers: str = "auto",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_directions = n_directions
        self.n_bins = n_bins
        self.n_offsets = n_offsets
        self.damping = damping
        self.homology_dimensions = homology_dimensions
        self.outliers = outliers
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _prepare(self, invariants: list[RankInvariant], ranges: Floats) -> None:
        n_directions = check.integer(self.n_directions, "n_directions", 1)
        n_bins = check.integer(self.n_bins, "n_bins", 1)
        n_offsets, k = check.integer(self.n_offsets, "n_offsets"), self.value_range_.shape[1]
        if check.non_negative(self.damping, "damping") > 1:
            raise ValueError(f"damping must be between 0 and 1, not {self.damping!r}")
        if (k + n_offsets * k * (k - 1) // 2) * n_directions * n_bins > MAX_FEATURES:
            raise ValueError(
                f"with k = {k} there would be over {MAX_FEATURES:,} features; "
                "lower n_offsets, n_directions or n_bins"
            )
        low, high = ranges.mean(axis=0)
        joint = np.ptp(self.value_range_, axis=0)
        scales = np.where(high > low, high - low, np.where(joint > 0, joint, 1.0))
        self.offsets_: Floats = (low + high) / 2 + scales * line_shifts(k, n_offsets)
        self.directions_: Floats = np.tile(scales, (len(self.offsets_), 1))
        spans = ((self.value_range_ - self.offsets_[:, None]) / scales).max(axis=2)
        spans[:, 1] = np.maximum(spans[:, 1], spans[:, 0] + 1)
        self.spans_: Floats = spans
        self._grid = n_directions, n_bins
        self._damping = float(self.damping)

    def _summarize(self, invariants: list[RankInvariant]) -> Floats:
        function = partial(
            _features,
            self.homology_dimensions_,
            directions=self.directions_,
            offsets=self.offsets_,
            spans=self.spans_,
            n_directions=self._grid[0],
            n_bins=self._grid[1],
            damping=self._damping,
        )
        return np.array(map_samples(function, invariants, self.n_jobs, self.verbose))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name each feature by its dimension, its line, its direction and its bin."""
        check_is_fitted(self)
        parts = product(self.homology_dimensions_, *map(range, (len(self.offsets_), *self._grid)))
        return np.array([f"H{q}_line{i}_direction{d}_bin{b}" for q, i, d, b in parts], dtype=object)


def _features(dimensions: tuple[int, ...], invariant: RankInvariant, **layout: Any) -> Floats:
    top = invariant.value_range[1]
    blocks = [sliced_features(invariant._presentation(q), top, **layout) for q in dimensions]
    return np.concatenate(blocks, axis=None)
