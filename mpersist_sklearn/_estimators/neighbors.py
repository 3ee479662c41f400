"""Nearest neighbours in the matching distance."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .. import _validation as check
from .._distance.many.neighbors import build_index, extended, nearest
from .._distance.pair.search import MAX_LINES
from .batches import as_list
from .distance import Comparer, warn_if_infinite


class MatchingDistanceNeighbors(Comparer):
    """Find the nearest samples, searching only the pairs that can still win.

    Distances are those of `MatchingDistance`. No excluded sample is nearer than a returned one by
    more than that one's interval is wide: the tolerance, unless samples were simplified or there is
    a warning. The methods follow scikit-learn's ``NearestNeighbors`` and
    ``KNeighborsTransformer``.

    Parameters
    ----------
    n_neighbors : int, default=5
    homology_dimensions, atol, rtol, max_lines, n_jobs, verbose
        As in `MatchingDistance`.

    Attributes
    ----------
    invariants_ : list of RankInvariant
    homology_dimensions_ : tuple of int
    n_samples_fit_ : int

    Examples
    --------
    >>> from mpersist_sklearn import MatchingDistanceNeighbors, Shape
    >>> shapes = [Shape([[0]], values=[[x, 0]]) for x in (0, 1, 5)]
    >>> distances, indices = MatchingDistanceNeighbors(1).fit(shapes).kneighbors()
    >>> distances.tolist(), indices.tolist()
    ([[1.0], [1.0], [4.0]], [[1], [0], [1]])
    """

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
        homology_dimensions: int | Sequence[int] | None = None,
        atol: float | None = None,
        rtol: float = 0.0,
        max_lines: int = MAX_LINES,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_neighbors = n_neighbors
        self.homology_dimensions = homology_dimensions
        self.atol = atol
        self.rtol = rtol
        self.max_lines = max_lines
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "MatchingDistanceNeighbors":
        """Keep the samples, and compute their cheap lower bounds' ingredients."""
        check.integer(self.n_neighbors, "n_neighbors", 1)
        self._remember(X)
        self._index = build_index(self.invariants_, self.homology_dimensions_)
        return self

    def partial_fit(self, X: Any, y: Any = None) -> "MatchingDistanceNeighbors":
        """Append samples, which take the next indices. Rows may have any width.

        If a sample is refused, none is added.
        """
        if not hasattr(self, "invariants_"):
            return self.fit(X)
        added = self._queries(as_list(X)) or []
        self._index = extended(self._index, added, self.homology_dimensions_)
        self.invariants_ = self._index.invariants
        self.n_samples_fit_ = len(self.invariants_)
        return self

    def __getstate__(self) -> dict[str, Any]:
        """The index is left out: it is most of the size, and its layout may change."""
        return {name: x for name, x in super().__getstate__().items() if name != "_index"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "invariants_" in state:
            self._index = build_index(self.invariants_, self.homology_dimensions_)

    def kneighbors(
        self, X: Any = None, n_neighbors: int | None = None, return_distance: bool = True
    ) -> Any:
        """Return distances and indices, each ``(n_queries, n_neighbors)``, nearest first.

        Without `X`, each fitted sample is a query and is not its own neighbour.
        """
        queries = self._queries(X)
        count = self.n_neighbors if n_neighbors is None else n_neighbors
        available = self.n_samples_fit_ - (X is None)
        if check.integer(count, "n_neighbors", 1) > available:
            raise ValueError(f"n_neighbors={count} exceeds the {available} candidates; lower it")
        settings = self._settings(self.homology_dimensions_)
        distances, indices = nearest(
            self._index, queries, count, settings, n_jobs=self.n_jobs, verbose=self.verbose
        )
        warn_if_infinite(distances)
        return (distances, indices) if return_distance else indices

    def transform(self, X: Any) -> sparse.csr_matrix:
        """Return a sparse ``(n_queries, n_samples_fit_)`` matrix for ``metric="precomputed"``.

        Each row holds ``n_neighbors + 1`` distances, since a training sample is its own neighbour.
        """
        queries = self._queries(as_list(X))
        count = self.n_neighbors + (self.n_neighbors < self.n_samples_fit_)
        distances, indices = self.kneighbors(queries, count)
        starts = np.arange(0, distances.size + 1, count)
        shape = (len(distances), self.n_samples_fit_)
        return sparse.csr_matrix((distances.ravel(), indices.ravel(), starts), shape=shape)
