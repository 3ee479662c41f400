"""Point clouds to filtered complexes."""

import math
import numbers
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from .. import _frames
from .. import _validation as check
from .._arrays import Floats
from .._complexes.multifiltration import Multifiltration
from .._filtrations.clouds.degree_rips import degree_rips
from .._filtrations.clouds.delaunay import check_delaunay_size, function_delaunay
from .._filtrations.clouds.density import distance_to_measure, gaussian_codensity
from .._filtrations.clouds.distances import as_space
from .._filtrations.clouds.forecast import check_edges
from .._filtrations.clouds.function_rips import FunctionRips
from .._filtrations.clouds.spaces import Points
from .base import ComplexMaker
from .batches import as_list, map_samples, refuse_one_mesh


class PointCloudBifiltration(ComplexMaker):
    """Filter each point cloud by (scale, function), so that outliers enter last.

    The scale is a diameter. The built-in functions are lengths too, so that the matching distance
    can weigh one against the other. Each cloud is treated alone: `fit` only notes the columns, to
    tell if later clouds have others.

    Parameters
    ----------
    complex : {"auto", "delaunay", "rips", "degree_rips"}, default="auto"
        "delaunay" has the homology of the balls about the points. It is small, needs no cutoff, and
        is what "auto" takes for up to three coordinates and one function; else it takes "rips".
        "degree_rips" ignores `function`: a point is there from the scale at which it has enough
        neighbours. Its second coordinate is ``-share of neighbours * diameter of the cloud``.
    function : {"dtm", "kde", "last_column"} or callable, default="dtm"
        "dtm" is the distance to measure: the root mean square distance to the nearest points.
        "kde" is a Gaussian density, turned into a length that is low where the density is high.
        With "last_column", each cloud has your values after its coordinates. A callable gets a
        cloud and gives one value for each point, or several. Your values are used as they are.
    metric : {"auto", "euclidean", "precomputed"}, default="auto"
        With "precomputed", each sample is a distance matrix. Of a sparse one, only the stored pairs
        are joined. "auto" is "euclidean", but refuses what looks like distances, or transposed.
    n_neighbors : int or float, default=0.05
        How many points "dtm" looks at: a number, or a share of the cloud.
    bandwidth : float, optional
        That of "kde". The default is a tenth of the root mean square distance between points.
    n_levels : int or None, default=16
        How many degrees "degree_rips" tells apart, closer together among the low ones. None is all.
    max_edge_length : float, optional
        The longest edge of a Rips complex. Loops wider than this never die: see
        ``infinity_values``. "delaunay" keeps all edges, so "auto" takes "rips" when this is given.
    max_dimension : int, optional
        One more than the highest homology dimension that is wanted. The default is 2 for Rips,
        and all for Delaunay.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Examples
    --------
    >>> import numpy as np
    >>> from mpersist_sklearn import PointCloudBifiltration, rank_invariant
    >>> angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    >>> circle = np.column_stack([np.cos(angles), np.sin(angles)])
    >>> (filtration,) = PointCloudBifiltration().fit_transform([circle])
    >>> int(rank_invariant(filtration).rank([0.2, 0.2], [1.9, 1.9], 1))
    1
    """

    #: The first training cloud's number of columns, and their names if it was a frame.
    _fitted_width: int | None = None
    _fitted_columns: list[str] | None = None

    def __init__(
        self,
        complex: str = "auto",
        function: str | Callable[[Floats], Any] = "dtm",
        *,
        metric: str = "auto",
        n_neighbors: float = 0.05,
        bandwidth: float | None = None,
        n_levels: int | None = 16,
        max_edge_length: float | None = None,
        max_dimension: int | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.complex = complex
        self.function = function
        self.metric = metric
        self.n_neighbors = n_neighbors
        self.bandwidth = bandwidth
        self.n_levels = n_levels
        self.max_edge_length = max_edge_length
        self.max_dimension = max_dimension
        self.n_jobs = n_jobs
        self.verbose = verbose

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def fit(self, X: Any, y: Any = None) -> "PointCloudBifiltration":
        """Check the parameters."""
        self._check()
        self._fitted_width = self._fitted_columns = None
        if not isinstance(X, Iterator):
            with suppress(ValueError, IndexError):  # It is for `transform` to refuse.
                first = _clouds(X)[0]
                self._fitted_width = np.shape(first)[1]
                self._fitted_columns = _frames.columns_of(first)
        return self

    def transform(self, X: Any) -> list[Multifiltration]:
        """Return a complex for each cloud in a list, a 3-D array or a pandas ``groupby``."""
        self._check()
        clouds = _clouds(X)
        if self.function == "last_column" or callable(self.function):
            _frames.check_same_order(list(map(_frames.columns_of, clouds)), self._fitted_columns)
        # A cloud of a few points is not transposed if larger ones have as many coordinates.
        usual = {x.shape[1] for x in clouds if getattr(x, "ndim", 0) == 2 and x.shape[0] > 4}
        spaces = map_samples(partial(self._space, usual), clouds)
        if self.complex == "auto" and self.metric != "precomputed" and self.max_edge_length is None:
            self._check_one_complex({x.table.shape[1] for x in spaces})
        return map_samples(self._build, spaces, self.n_jobs, self.verbose)

    def _space(self, usual_widths: set[int], cloud: Any) -> Points:
        shape: tuple[int, ...] = getattr(cloud, "shape", ())
        is_few = len(shape) == 2 and shape[0] <= 4 and shape[1] in usual_widths
        return as_space(cloud, "euclidean" if is_few and self.metric == "auto" else self.metric)

    def _check_one_complex(self, widths: set[int]) -> None:
        widths = widths | {self._fitted_width} if self._fitted_width else widths
        n_values = self.function == "last_column"
        fewest, most = min(widths) - n_values, max(widths) - n_values
        if fewest <= 3 < most:
            raise ValueError(
                f"the clouds have from {fewest} to {most} coordinates, here or in fit, so some "
                "would get the Delaunay complex and others Rips, whose values cannot be compared. "
                "Give all the same columns, or pass complex='rips'"
            )

    def _check(self) -> None:
        check.choice(self.complex, "complex", ("auto", "delaunay", "rips", "degree_rips"))
        check.choice(self.metric, "metric", ("auto", "euclidean", "precomputed"))
        if not callable(self.function):
            check.choice(self.function, "function, unless callable,", ("dtm", "kde", "last_column"))
        if not (isinstance(self.n_neighbors, numbers.Real) and 0 < self.n_neighbors < 1):
            check.integer(self.n_neighbors, "n_neighbors, unless a share below 1,", 1)
        if self.bandwidth is not None and not check.non_negative(self.bandwidth, "bandwidth"):
            raise ValueError("bandwidth must be above 0")
        for name, least in ("n_levels", 2), ("max_dimension", 1):
            if getattr(self, name) is not None:
                check.integer(getattr(self, name), name, least)
        if self.max_edge_length is not None:
            check.non_negative(self.max_edge_length, "max_edge_length")
        if self.metric == "precomputed" and self.function == "last_column":
            raise ValueError("a distance matrix has no column of values; pass a callable function")

    def _build(self, space: Points) -> Multifiltration:
        radius = math.inf if self.max_edge_length is None else self.max_edge_length
        top = self.max_dimension or 2
        given = None
        if self.function == "last_column":
            if space.table.shape[1] < 2:
                raise ValueError("function='last_column' needs coordinates before the values")
            space, given = Points(space.table[:, :-1].copy()), space.table[:, -1:]
        n = len(space)
        if self.complex == "degree_rips":
            degrees = None
            if self.n_levels is not None and self.n_levels < n:
                degrees = np.unique(np.ceil((n - 1) * np.linspace(0, 1, self.n_levels) ** 2))
                degrees = degrees.astype(np.int64)
            return degree_rips(space, radius, top, degrees, as_lengths=True)
        if is_rips := self._takes_rips(space):  # The function alone can take minutes.
            check_edges(space, radius, top)
        else:
            check_delaunay_size(space.table)
        values = self._values(space) if given is None else given
        if is_rips or self._takes_rips(space, values.shape[1]):
            return FunctionRips(space, values, radius, top)
        return function_delaunay(space.table, values[:, 0], self.max_dimension)

    def _values(self, space: Points) -> Floats:
        if self.function == "dtm":
            return distance_to_measure(space, self.n_neighbors)[:, None]
        if not callable(self.function):
            return gaussian_codensity(space, self.bandwidth)[:, None]
        values = check.table(self.function(space.table.copy()), "function's result")
        if len(values) != len(space):
            raise ValueError(f"function gave {len(values)} rows for {len(space)} points")
        return values

    def _takes_rips(self, space: Points, n_functions: int = 1) -> bool:
        obstacle = self._why_not_delaunay(space, n_functions)
        if self.complex == "delaunay" and obstacle:
            raise ValueError(f"complex='delaunay' {obstacle}; use complex='rips'")
        return self.complex == "rips" or bool(obstacle)

    def _why_not_delaunay(self, space: Points, n_functions: int) -> str | None:
        if self.metric == "precomputed":
            return "needs coordinates, not distances"
        if space.table.shape[1] > 3:
            return f"takes up to 3 coordinates, not {space.table.shape[1]}"
        if n_functions > 1:
            return f"takes one function, not {n_functions}"
        return None if self.max_edge_length is None else "takes no max_edge_length"


def _clouds(X: Any) -> list[Any]:
    refuse_one_mesh(X)
    clouds = [getattr(x, "points", getattr(x, "vertices", x)) for x in as_list(X)]
    clouds = list(map(_frames.without_labels, clouds))
    first = clouds[0]
    flat = np.iterable(first) and getattr(first, "ndim", 1) == 1
    if flat and isinstance(next(iter(first), None), numbers.Number):
        raise ValueError(
            "each sample must be a cloud of shape (n_points, n_coordinates), but the first is "
            "a flat list of numbers. For one cloud pass [X]; for points on a line, x[:, None]; "
            "for the output of pdist, its squareform with metric='precomputed'"
        )
    return clouds
