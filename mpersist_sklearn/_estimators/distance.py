"""The matching distance as a metric and as a transformer."""

from collections.abc import Mapping, Sequence
from typing import Any, overload
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from .. import _validation as check
from .._arrays import Floats
from .._distance.many.matrices import distance_matrices
from .._distance.many.read_ahead import ReadAhead
from .._distance.pair.matching import PAIR_NAMES
from .._distance.pair.progress import with_progress
from .._distance.pair.search import MAX_LINES, Settings, check_tolerances, search
from .._distance.reports.shortfall import warn_of
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import comparable
from .base import Intermediate, numbered, plots
from .batches import as_list

_NO_SAMPLE: Any = object()
#: Kept beside each metric, which a call does not change, and freed with it.
_READ_AHEAD: WeakKeyDictionary[Any, ReadAhead] = WeakKeyDictionary()


class Comparer(Intermediate):
    """A transformer that compares new samples with those that it was fitted on."""

    homology_dimensions: int | Sequence[int] | None
    atol: float | None
    rtol: float
    max_lines: int

    def _remember(self, X: Any) -> None:
        check_tolerances(self.atol, self.rtol, self.max_lines)
        self.invariants_, self.homology_dimensions_ = comparable(
            as_list(X), self.homology_dimensions
        )
        self.n_samples_fit_ = len(self.invariants_)

    def _queries(self, X: Any) -> list[RankInvariant] | None:
        check_is_fitted(self)
        if X is None:
            return None
        return comparable(as_list(X), self.homology_dimensions_, like=self.invariants_[0])[0]

    def _settings(self, dimensions: tuple[int, ...]) -> Settings:
        return Settings(dimensions, *check_tolerances(self.atol, self.rtol, self.max_lines))


def warn_if_infinite(distances: Floats | float) -> None:
    """Say why there is an ``inf``. The text never varies, so Python shows it once."""
    if np.isinf(distances).any():
        check.warn(
            "some distances are infinite, because the shapes differ in their Betti numbers, and "
            "scikit-learn cannot rank by inf. Set infinity_values='max' in "
            "BifiltrationRankInvariant to make them finite"
        )


class MatchingDistance(Comparer):
    """The matching distance: a metric on two samples, and a transformer to a distance matrix.

    Samples are rows of `BifiltrationRankInvariant`, invariants, or shapes with values. Each value
    is the lower end of a proven interval (see `matching_distance`). It is deterministic, exactly
    symmetric, exactly 0 from a sample to itself, and the same from the call as in the matrix.
    `intervals` gives both ends.

    Parameters
    ----------
    homology_dimensions, atol, rtol, max_lines
        As in `matching_distance`.
    n_jobs : int, optional
        Workers for a matrix: threads, unless ``joblib.parallel_config`` names another backend.
    verbose : bool, default=False
        Show a progress bar for a matrix, and for a single call that takes over two seconds.

    Attributes
    ----------
    invariants_ : list of RankInvariant
    homology_dimensions_ : tuple of int
    n_samples_fit_ : int

    Examples
    --------
    >>> from mpersist_sklearn import MatchingDistance, Shape
    >>> shapes = [Shape([[0]], values=[[0, 0]]), Shape([[0]], values=[[1, 2]])]
    >>> MatchingDistance()(*shapes)
    2.0
    >>> MatchingDistance().fit_transform(shapes).tolist()
    [[0.0, 2.0], [2.0, 0.0]]
    """

    def __init__(
        self,
        homology_dimensions: int | Sequence[int] | None = None,
        atol: float | None = None,
        rtol: float = 0.0,
        n_jobs: int | None = None,
        *,
        max_lines: int = MAX_LINES,
        verbose: bool = False,
    ) -> None:
        self.homology_dimensions = homology_dimensions
        self.atol = atol
        self.rtol = rtol
        self.n_jobs = n_jobs
        self.max_lines = max_lines
        self.verbose = verbose

    @overload
    def __call__(self, a: Any, b: Any) -> float: ...

    @overload
    def __call__(self, a: Any) -> Floats: ...

    def __call__(self, a: Any, b: Any = _NO_SAMPLE) -> Any:
        """Return the distance between two samples. This needs no `fit`.

        Given only a collection, as by ``AgglomerativeClustering``, return its square matrix.
        """
        if b is _NO_SAMPLE:
            return clone(self).fit(a).intervals()[0]
        pair, dimensions = comparable((a, b), self.homology_dimensions, names=PAIR_NAMES)
        settings = self._settings(dimensions)
        contents = pair[0]._content, pair[1]._content
        ahead = _READ_AHEAD.get(self) or _READ_AHEAD.setdefault(self, ReadAhead())
        begun = ahead.meet(*contents, settings)
        if begun is None or (lower := begun.lower) is None:
            rounds = search(*contents, settings)
            found = ahead.finish(
                with_progress(rounds, delay=2.0) if self.verbose else rounds, begun
            )
            warn_of([found.shortfall] if found.shortfall else [], self.max_lines)
            lower = found.lower
        if lower == np.inf:
            warn_if_infinite(lower)
        return lower

    def fit(self, X: Any, y: Any = None) -> "MatchingDistance":
        """Keep the samples that will be the matrix's columns."""
        self._remember(X)
        return self

    def transform(self, X: Any) -> Floats:
        """Return the distances, of shape ``(n_samples, n_samples_fit_)``."""
        return self.intervals(as_list(X))[0]

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Return the square matrix, searching each pair once."""
        return self.fit(X).intervals()[0]

    def intervals(self, X: Any = None) -> tuple[Floats, Floats]:
        """Return the matrices of lower and of upper ends; without `X`, among the fitted samples."""
        queries = self._queries(X)
        rows, columns = (self.invariants_, None) if queries is None else (queries, self.invariants_)
        settings = self._settings(self.homology_dimensions_)
        lower, upper = distance_matrices(
            rows, columns, settings, n_jobs=self.n_jobs, verbose=self.verbose
        )
        warn_if_infinite(lower)
        return lower, upper

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name each column by the place of its fitted sample."""
        check_is_fitted(self)
        return numbered("distance_to_", self.n_samples_fit_)

    @staticmethod
    def plot(Xt: Any, plotly_params: Mapping[str, Any] | None = None) -> Any:
        """Plot a distance matrix as a heat map."""
        return plots().plot_matrix(Xt, plotly_params=plotly_params)
