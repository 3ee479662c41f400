"""Features that count every generator and relation, however short its life."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _validation as check
from .._arrays import Floats
from .._features.signed_measure import smoothed_measure
from .._persistence.invariants.invariant import RankInvariant
from .base import MAX_FEATURES, GridSummarizer, grid_places
from .batches import map_samples


class SignedMeasureFeatures(GridSummarizer):
    """Turn samples into vectors: the Hilbert signed measure, smoothed on a grid.

    The measure (Loiseaux, Scoccola, Carriere, Botnan and Oudot, 2023) is the one whose mass at or
    below each grade is the Betti number there. For k = 2 it is +1 at each generator, -1 at each
    relation, and +1 at each relation among relations. The feature at a grid point x is the sum of
    ``mass * exp(-|(grade - x) / bandwidths_|**2 / 2)``. Compare the vectors by Euclidean distance.

    Classes that never die need no `infinity_values`. Each mass changes a feature by at most 0.61
    times its move in bandwidths, so many small moves can add up, unlike in the matching distance.

    Parameters
    ----------
    n_bins : int, default=20
        The grid has this many points on each axis, from the training set's least value to its
        greatest. Mass that lies several bandwidths outside is not seen.
    bandwidth : float, default=0.05
        The Gaussian's standard deviation, as a share of each parameter's range over the training
        set. Below about ``0.5 / n_bins``, mass can hide between the grid points.
    n_slices : int, default=64
        For k >= 3 the cost is that of this many samples with k = 2. Each parameter after the second
        may take ``max(2, n_slices ** (1 / (k - 2)))`` values; if it has more, they are rounded to
        that many even levels over the sample's range. For k <= 2 nothing is rounded.
    homology_dimensions : int or sequence of int, optional
        By default all that the invariants hold; (0, 1) for shapes.
    outliers : {"auto", "ignore", "keep"}, default="auto"
        As in `MultiparameterLandscapes`.
    n_jobs : int, optional

    Attributes
    ----------
    grid_ : ndarray of shape (k, n_bins)
    bandwidths_ : ndarray of shape (k,)
        The standard deviations, in the units of the values.
    homology_dimensions_ : tuple of int
    value_range_ : ndarray of shape (2, k)

    Examples
    --------
    >>> from mpersist_sklearn import Shape, SignedMeasureFeatures
    >>> edge = Shape([[0, 1]], values=[[0, 1], [1, 0]])
    >>> features = SignedMeasureFeatures(2, homology_dimensions=0)
    >>> features.fit_transform([edge]).tolist()
    [[0.0, 1.0, 1.0, -1.0]]
    >>> features.get_feature_names_out()[3]
    'H0_measure_1_1'
    """

    def __init__(
        self,
        n_bins: int = 20,
        bandwidth: float = 0.05,
        *,
        n_slices: int = 64,
        homology_dimensions: int | Sequence[int] | None = None,
        outliers: str = "auto",
        n_jobs: int | None = None,
    ) -> None:
        self.n_bins = n_bins
        self.bandwidth = bandwidth
        self.n_slices = n_slices
        self.homology_dimensions = homology_dimensions
        self.outliers = outliers
        self.n_jobs = n_jobs

    def _prepare(self, invariants: list[RankInvariant], ranges: Floats) -> None:
        n_bins, (low, high) = check.integer(self.n_bins, "n_bins", 2), self.value_range_
        if n_bins ** len(low) > MAX_FEATURES:
            raise ValueError(
                f"with k = {len(low)}, n_bins**k exceeds {MAX_FEATURES:,} features; lower n_bins"
            )
        ranges = np.where(high > low, high - low, 1.0)
        widths = check.non_negative(self.bandwidth, "bandwidth") * ranges
        if not widths.all():
            raise ValueError(f"bandwidth must be above 0, such as 0.05, not {self.bandwidth!r}")
        self._n_slices = check.integer(self.n_slices, "n_slices", 2)
        self.grid_: Floats = np.linspace(low, high, n_bins).T
        self.bandwidths_: Floats = widths

    def _summarize(self, invariants: list[RankInvariant]) -> Floats:
        function = partial(
            _features,
            self.homology_dimensions_,
            grid=self.grid_,
            widths=self.bandwidths_,
            n_slices=self._n_slices,
        )
        return np.array(map_samples(function, invariants, self.n_jobs))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name each feature by its dimension and its index on each axis of `grid_`."""
        check_is_fitted(self)
        places = grid_places(*self.grid_.shape)
        parts = product(self.homology_dimensions_, places)
        return np.array([f"H{q}_measure_{place}" for q, place in parts], dtype=object)


def _features(dimensions: tuple[int, ...], invariant: RankInvariant, **layout: Any) -> Floats:
    own = invariant.value_range
    blocks = [smoothed_measure(invariant._presentation(q), own, **layout) for q in dimensions]
    return np.concatenate(blocks, axis=None)
