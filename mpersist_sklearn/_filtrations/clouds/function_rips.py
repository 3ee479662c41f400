"""The function-Rips bifiltration of a point cloud."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _validation as check
from ..._arrays import Floats, Ints
from ..._complexes.antichains import one_each
from ..._complexes.multifiltration import Graded, Multifiltration
from ..._complexes.simplices import Skeleton
from .adjacency import Entries
from .cliques import has_larger
from .density import distance_to_measure
from .distances import as_space
from .forecast import check_edges, forecast
from .rips import rips_complex, short_edges, small_rips_complex
from .spaces import Points


def from_point_cloud(
    points: ArrayLike,
    *,
    max_edge_length: float | None = None,
    max_dimension: int = 2,
    values: ArrayLike | None = None,
    n_neighbors: int = 10,
    metric: str = "auto",
) -> Multifiltration:
    """Build the function-Rips bifiltration of a point cloud.

    A simplex enters at its diameter and at the largest value of its vertices. The default function
    is a codensity in units of length: the distance to the empirical measure, that is, the root mean
    square distance to the nearest points. Dense regions enter first and outliers last.

    Homology is computed without the edges that cannot change it. The whole complex, which is much
    larger, is listed only if its ``simplices`` or ``grades`` are asked for.

    Parameters
    ----------
    points : array-like of shape (n_points, n_coordinates), or (n_points, n_points) distances
    max_edge_length : float, optional
        Leave out longer edges. Betti numbers may then differ between clouds: see
        ``infinity_values``.
    max_dimension : int, default=2
        One more than the highest homology dimension that is wanted. Homology in this dimension
        and above would be an artefact of the cut, and is refused.
    values : array-like of shape (n_points,) or (n_points, k - 1), optional
        Your own functions, in place of the codensity.
    n_neighbors : int, default=10
        How many other points the codensity looks at.
    metric : {"auto", "euclidean", "precomputed"}, default="auto"
        With "precomputed", `points` is a distance matrix, one triangle of it, or a sparse matrix
        of the edges. "auto" is "euclidean", but refuses what looks like distances, or transposed.
    """
    top = check.integer(max_dimension, "max_dimension", 1)
    check.choice(metric, "metric", ("auto", "euclidean", "precomputed"))
    space = as_space(points, metric)
    n, radius = len(space), math.inf
    if max_edge_length is not None:
        radius = check.non_negative(max_edge_length, "max_edge_length")
    check_edges(space, radius, top)
    if values is None:
        values = distance_to_measure(space, check.integer(n_neighbors, "n_neighbors", 1))
    functions = check.table(values, "values")
    if len(functions) != n:
        raise ValueError(f"values has {len(functions)} rows for {n} points")
    return FunctionRips(space, functions, radius, top)


class FunctionRips(Multifiltration):
    """A function-Rips complex up to dimension `top`, which holds only the part that matters.

    Grades are (diameter, values), or the other way round with `scale_last`, as RIVET has them.
    """

    _recipe: tuple[Points, Floats, float, int]
    _axes: Ints
    _collapsed: Graded

    def __init__(
        self, space: Points, values: Floats, radius: float, top: int, scale_last: bool = False
    ) -> None:
        forecast(space, radius, top, 1, lambda rows, *_: Entries(values[rows], False))
        edges, lengths = short_edges(space, radius, top)
        ends: list[Any] = [
            (0.0, lengths.max(initial=0.0)),
            (values.min(axis=0), values.max(axis=0)),
        ]
        axes = np.roll(np.arange(values.shape[1] + 1), -scale_last)
        vars(self).update(
            _recipe=(space, values, radius, top),
            _axes=axes,
            _range=np.column_stack(ends).take(axes, axis=1),
            _truncated_at=top if has_larger(len(values), edges, top + 1) else None,
            _points=space.table if type(space) is Points else None,
            _model=(("Rips",), values) if radius == math.inf and not scale_last else None,
        )
        small = small_rips_complex(space, edges, lengths, top, Entries(np.array(values), False))
        vars(self)["_collapsed"] = self._with_grades(*small)

    def _with_grades(self, faces: Skeleton, diameters: list[Floats]) -> Graded:
        values = self._recipe[1]
        grades = [
            np.column_stack([scales, values[block].max(axis=1)]).take(self._axes, axis=1)
            for block, scales in zip(faces.simplices, diameters, strict=True)
        ]
        return Graded(faces, list(map(one_each, grades)))

    @cached_property
    def _graded(self) -> Graded:  # type: ignore[override]
        space, _, radius, top = self._recipe
        return self._with_grades(*rips_complex(space, *space.edges(radius), top))

    def _for_homology(self) -> Graded:
        return self._collapsed

    def __repr__(self) -> str:
        try:
            return super().__repr__()
        except ValueError:
            n, k = len(self._recipe[1]), self._range.shape[1]
            return f"Multifiltration(the Rips complex of {n} points, k={k})"
