"""The base classes and mixins of the estimators."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import wraps
from importlib import import_module
from inspect import unwrap
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .. import _frames
from .. import _validation as check
from .._arrays import Floats, joint_range
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import comparable
from .batches import as_list
from .deferred import Deferred, files_being_hashed, has_files
from .grids import check_inside, range_without_fill, stretching

#: The most features in one homology dimension.
MAX_FEATURES = 1_000_000


def _keeping_index(method: Callable[..., Any]) -> Callable[..., Any]:
    """scikit-learn keeps an index only from frame to frame, and not all our steps give frames.

    Deferred shapes never become one, since it would hold them all.
    """

    @wraps(method)
    def call(self: Any, X: Any, *arguments: Any, **options: Any) -> Any:
        X = as_list(X) if isinstance(X, Iterator) else X
        index = X.labels if isinstance(X, Deferred) else _frames.index_of(X)
        defers = isinstance(self, ShapeMaker) and has_files(X)
        output = (unwrap(method) if defers else method)(self, X, *arguments, **options)
        if isinstance(output, Deferred):
            output.labels = index
        return _frames.with_index(output, index, carry=self._passes_index_on)

    return call


class Transformer(TransformerMixin, BaseEstimator):
    """A transformer whose samples are shapes or self-describing rows, not feature vectors."""

    #: Whether the output is for one of our steps, which must then learn the samples' index from it.
    _passes_index_on = False
    #: Whether the samples are feature vectors after all.
    _takes_vectors = False
    #: For a parameter that an earlier release pickled as None, or not at all, what it did then.
    _if_not_pickled: tuple[tuple[str, Any], ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        files = files_being_hashed()
        return {**super().__getstate__(), **({"files": files} if files else {})}

    def __setstate__(self, state: dict[str, Any]) -> None:
        missing = {name: x for name, x in self._if_not_pickled if state.get(name) is None}
        super().__setstate__(state | missing)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name in {"transform", "fit_transform"} & vars(cls).keys():
            setattr(cls, name, _keeping_index(getattr(cls, name)))

    def _more_tags(self) -> dict[str, Any]:  # scikit-learn before 1.6
        return {"X_types": ["2darray" if self._takes_vectors else "shapes"]}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = self._takes_vectors
        return tags


class Intermediate(Transformer):
    """A transformer whose output is for another step to read: shapes, rows, barcodes, distances.

    It gives a data frame only when its own `set_output` asks for one. scikit-learn's global
    ``transform_output`` is meant for features, and under it ``rows[0]`` would be a column.
    """

    _sklearn_output_config = {"transform": "default"}  # noqa: RUF012

    def set_output(self, *, transform: str | None = None) -> Any:
        """Choose the container, as in scikit-learn. Output that is no table stays as it is."""
        check.choice(transform, "transform", (None, "default", "pandas", "polars"))
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}
        return self


def numbered(prefix: str, count: int) -> NDArray[np.object_]:
    """Name columns by their place."""
    return np.array([f"{prefix}{i}" for i in range(count)], dtype=object)


def grid_places(k: int, n_bins: int) -> list[str]:
    """Name the points of a grid by their index on each axis."""
    return ["_".join(map(str, place)) for place in product(range(n_bins), repeat=k)]


class Summarizer(Transformer):
    """A transformer that learns the range of the values, and then describes each sample alone."""

    homology_dimensions: int | Sequence[int] | None

    def fit(self, X: Any, y: Any = None) -> Any:
        """Learn k, the homology dimensions and the range of the values from shapes or rows."""
        self._fit(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Fit and transform, reducing each shape once."""
        return self._summarize(self._fit(X))

    def transform(self, X: Any) -> Any:
        """Describe each shape or row in `X`, in the form that the class documents."""
        check_is_fitted(self)
        return self._summarize(self._new_samples(X))

    def _new_samples(self, X: Any) -> list[RankInvariant]:
        return comparable(as_list(X), self.homology_dimensions_, like=self._like)[0]

    def _fit(self, X: Any) -> list[RankInvariant]:
        invariants, self.homology_dimensions_ = comparable(as_list(X), self.homology_dimensions)
        self._like = invariants[0]
        self.value_range_ = joint_range(ranges := self._ranges(invariants))
        self._prepare(invariants, ranges)
        return invariants

    def _ranges(self, invariants: list[RankInvariant]) -> Floats:
        """Return the ``(n, 2, k)`` ranges that `value_range_` is to cover."""
        return np.array([x.value_range for x in invariants])

    @abstractmethod
    def _prepare(self, invariants: list[RankInvariant], ranges: Floats) -> None:
        """Check the parameters, and set the fitted attributes that follow from the samples."""

    @abstractmethod
    def _summarize(self, invariants: list[RankInvariant]) -> Any:
        """Make the output."""


class GridSummarizer(Summarizer):
    """A `Summarizer` whose features lie on a grid over the learnt range."""

    outliers: str
    _if_not_pickled = (("outliers", "auto"),)

    def _ranges(self, invariants: list[RankInvariant]) -> Floats:
        check.choice(self.outliers, "outliers", ("auto", "ignore", "keep"))
        if self.outliers == "keep":
            return super()._ranges(invariants)
        ranges = np.array(list(map(range_without_fill, invariants)))
        ranges = ranges[~stretching(invariants, ranges)]
        if self.outliers == "auto":
            check_inside(invariants, joint_range(ranges))
        return ranges

    def _new_samples(self, X: Any) -> list[RankInvariant]:
        invariants = super()._new_samples(X)
        if self.outliers == "auto":
            check_inside(invariants, self.value_range_)
        return invariants


class Plotter:
    """giotto-tda's plotting methods, for a transformer that has ``plot(Xt, sample)``."""

    def transform_plot(self: Any, X: Any, sample: int = 0, **plot_params: Any) -> Any:
        """Transform one sample of `X`, show its plot, and return it as a collection of one."""
        Xt = self.transform([as_list(X)[sample]])
        self.plot({sample: as_list(Xt)[0]}, sample=sample, **plot_params).show()
        return Xt

    def fit_transform_plot(
        self: Any, X: Any, y: Any = None, sample: int = 0, **plot_params: Any
    ) -> Any:
        """Fit on all of `X`, then call `transform_plot`."""
        return self.fit(X, y).transform_plot(X, sample=sample, **plot_params)


class ComplexMaker(Intermediate):
    """A transformer whose output is a list of complexes."""

    _passes_index_on = True

    def set_output(self, *, transform: str | None = None) -> Any:
        """Choose the container. "pandas" gives one column of shapes; polars cannot hold them."""
        return super().set_output(transform="default" if transform == "polars" else transform)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the one column of the output."""
        return np.array(["shape"], dtype=object)


class ShapeMaker(Plotter, ComplexMaker):
    """A transformer whose output is shapes."""

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Fit and transform. The inherited method would put deferred shapes into a frame."""
        return self.fit(X, y).transform(X)

    @staticmethod
    def plot(Xt: Any, sample: int = 0, plotly_params: Mapping[str, Any] | None = None) -> Any:
        """Plot one shape of the output, coloured by each of its functions."""
        return plots().plot_shape(Xt[sample], plotly_params=plotly_params)


def plots() -> Any:
    """Import the plots only when one is asked for, since Plotly is optional."""
    return import_module("mpersist_sklearn._plotting")
