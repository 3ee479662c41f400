"""Features that move no farther than the matching distance does."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from joblib import delayed
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .. import _validation as check
from .._arrays import Floats
from .._features.bands import Bands, in_bands
from .._features.landscapes import landscapes
from .._parallel import in_order
from .._persistence.invariants.invariant import RankInvariant
from .base import MAX_FEATURES, GridSummarizer, Plotter, grid_places, plots


class MultiparameterLandscapes(Plotter, GridSummarizer):
    """Sample the multiparameter persistence landscapes (Vipond, 2020) on a grid.

    Layer j at a point x is the largest e such that the rank from ``x - e`` to ``x + e``, along the
    diagonal, is at least j. No feature differs between two samples by more than their matching
    distance.

    Parameters
    ----------
    n_layers : int, default=5
    n_bins : int, default=12
        The grid has this many points on each axis: the centres of equal bins over the training
        set's values.
    homology_dimensions : int or sequence of int, optional
        By default all that the invariants hold; (0, 1) for shapes.
    outliers : {"auto", "ignore", "keep"}, default="auto"
        "ignore" lays the grid over the training set without its fill values, and without the few
        samples whose values reach four times as far as is typical. "auto" does too, and refuses
        samples that lie outside the grid, as those in other units do. "keep" covers all values.
    n_jobs : int, optional

    Attributes
    ----------
    grid_ : ndarray of shape (k, n_bins)
    homology_dimensions_ : tuple of int
    value_range_ : ndarray of shape (2, k)

    Examples
    --------
    >>> from mpersist_sklearn import MultiparameterLandscapes, Shape
    >>> edge = Shape([[0, 1]], values=[[0, 0], [4, 4]])
    >>> features = MultiparameterLandscapes(1, 2, homology_dimensions=0)
    >>> features.fit_transform([edge]).tolist()
    [[1.0, 1.0, 1.0, 3.0]]
    >>> features.get_feature_names_out()[1]
    'H0_layer1_0_1'
    """

    def __init__(
        self,
        n_layers: int = 5,
        n_bins: int = 12,
        *,
        homology_dimensions: int | Sequence[int] | None = None,
        outliers: str = "auto",
        n_jobs: int | None = None,
    ) -> None:
        self.n_layers = n_layers
        self.n_bins = n_bins
        self.homology_dimensions = homology_dimensions
        self.outliers = outliers
        self.n_jobs = n_jobs

    def _prepare(self, invariants: list[RankInvariant], ranges: Floats) -> None:
        n_layers = check.integer(self.n_layers, "n_layers", 1)
        n_bins, (low, high) = check.integer(self.n_bins, "n_bins", 1), self.value_range_
        if n_layers * n_bins ** len(low) > MAX_FEATURES:
            raise ValueError(
                f"n_layers * n_bins**k exceeds {MAX_FEATURES:,} features; lower n_bins"
            )
        self.grid_: Floats = np.linspace(low, high, 2 * n_bins + 1)[1::2].T

    def _summarize(self, invariants: list[RankInvariant]) -> Floats:
        k, n_bins = self.grid_.shape  # np.meshgrid would limit k.
        axes = [
            np.tile(x.repeat(n_bins ** (k - 1 - i)), n_bins**i) for i, x in enumerate(self.grid_)
        ]
        bands = in_bands(np.array(axes))
        function = partial(_features, bands, self.n_layers, self.homology_dimensions_)
        width = len(self.homology_dimensions_) * self.n_layers * len(bands.places)
        features = np.empty((len(invariants), width))
        for i, row in enumerate(in_order(map(delayed(function), invariants), self.n_jobs)):
            features[i] = row
        return features

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name each feature by its dimension, its layer and its index on each axis of `grid_`."""
        check_is_fitted(self)
        places = grid_places(*self.grid_.shape)
        parts = product(self.homology_dimensions_, range(1, self.n_layers + 1), places)
        return np.array([f"H{q}_layer{j}_{place}" for q, j, place in parts], dtype=object)

    def plot(
        self,
        Xt: Any,
        sample: int = 0,
        homology_dimensions: Sequence[int] | None = None,
        plotly_params: Mapping[str, Any] | None = None,
    ) -> Any:
        """Plot the layers of one sample of the output, for k = 2."""
        check_is_fitted(self)
        held = self.homology_dimensions_
        by_dimension = np.reshape(Xt[sample], (len(held), self.n_layers, -1))
        shown = held if homology_dimensions is None else check.dimensions(homology_dimensions)
        layers = {q: part for q, part in zip(held, by_dimension, strict=True) if q in shown}
        return plots().plot_landscapes(layers, self.grid_, plotly_params=plotly_params)


def _features(
    bands: Bands, n_layers: int, dimensions: tuple[int, ...], invariant: RankInvariant
) -> Floats:
    layers = np.empty((len(dimensions), n_layers, len(bands.places)))
    for q, out in zip(dimensions, layers, strict=True):
        landscapes(invariant._presentation(q), bands, out)
    return layers.ravel()
