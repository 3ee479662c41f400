"""A graph that is measured in place of a user's mesh, and the way back to that mesh."""

from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from .._arrays import Floats, Ints
from .bisection import bisected
from .shape import NeighborGraph, Shape, used_vertices, values_of

#: A mesh is drawn with edges of at most this share of its extent, if so many new vertices do that.
_DRAWN_EDGE, _MOST_DRAWN = 1 / 40, 20_000


class StandIn(NeighborGraph):
    """A `Shape` whose first rows are the vertices of `original`, and whose complex is on the rest.

    Each of those first rows is in no simplex, and has the values of the nearest vertex that is.
    """

    original: Shape

    def __init__(self, simplices: Any, *, original: Shape, **tables: Any) -> None:
        super().__init__(simplices, **tables)
        vars(self)["original"] = original


def stand_in(original: Shape, edges: Ints, points: Floats, values: Floats) -> StandIn:
    """Join a mesh and a graph with values, whose `points` are in the mesh's coordinates."""
    assert original.points is not None
    return StandIn(
        edges + original.n_vertices,
        original=original,
        points=np.concatenate([original.points, points]),
        values=np.concatenate([values[_nearest(points, original.points)], values]),
    )


def graph_of(shape: StandIn) -> Shape:
    """Return the graph alone, numbered from 0."""
    assert shape.points is not None
    n = shape.original.n_vertices
    return NeighborGraph(shape._blocks[2] - n, points=shape.points[n:], values=values_of(shape)[n:])


def nearest_rows(shape: StandIn, other: Shape) -> Ints:
    """For each vertex of another shape, return the row of the graph's nearest vertex."""
    assert shape.points is not None and other.points is not None
    n = shape.original.n_vertices
    return n + _nearest(shape.points[n:], other.points)


def painted(shape: StandIn) -> Shape:
    """Return the original with the graph's values, on triangles small enough to show them."""
    assert shape.points is not None
    mesh, n = shape.original, shape.original.n_vertices
    if max(mesh._blocks) == 3:
        extent = np.ptp(shape.points[n:], axis=0).max()
        mesh, _ = bisected(mesh, np.full(n, _DRAWN_EDGE * extent or np.inf), _MOST_DRAWN)
    return mesh.with_values(values_of(shape)[nearest_rows(shape, mesh)])


def values_at(given: Shape, made: Shape) -> Floats:
    """Return, on the vertices of a shape, the values of one that was welded, refined or sampled."""
    values, n = values_of(made), given.n_vertices
    if given.points is None or made.points is None:
        return values.copy()
    used = np.flatnonzero(is_used := used_vertices(made))
    rows = used[_nearest(made.points[used], given.points)]
    if np.array_equal(made.points[:n], given.points):  # Two vertices may stand at one place.
        rows = np.where(is_used[:n], np.arange(n), rows)
    return values[rows]


def _nearest(points: Floats, queries: Floats) -> Ints:
    size = np.ptp(points, axis=0).max() or 1.0  # Squares of raw coordinates may underflow.
    near = np.clip((queries - points[0]) / size, -1e100, 1e100)
    return np.asarray(cKDTree((points - points[0]) / size).query(near)[1], np.int64)
