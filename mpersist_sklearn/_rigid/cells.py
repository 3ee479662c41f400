"""A posed surface as a graph: a vertex for each cube of a grid that it meets."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._arrays import Floats, Ints
from .._jit import kernel

#: Points farther out along an axis, in mean radii, share the outermost cubes.
_REACH = 6.0
_N_STEPS = 3
#: The variance of a vertex that has no neighbour.
_SPECK = 1e-5


class Cells(NamedTuple):
    """The graph."""

    #: The mean of the points in each cube.
    points: Floats
    #: Between cubes that touch, if only at a corner.
    edges: Ints


def cells_of(points: Floats, size: float) -> Cells:
    """Gather points in cubes. One is centred at the origin, so mirroring maps cubes to cubes."""
    return Cells(*_gather(points, size))


@kernel
def _gather(points: Floats, size: float) -> tuple[Floats, Ints]:
    places, half = np.empty((len(points), 3), np.int64), np.zeros(3, np.int64)
    for i in range(len(points)):
        for axis in range(3):
            places[i, axis] = np.floor(min(max(points[i, axis], -_REACH), _REACH) / size + 0.5)
            half[axis] = max(half[axis], abs(places[i, axis]) + 1)  # With an empty layer around.
    depth = 2 * half[2] + 1
    slab = (2 * half[1] + 1) * depth
    vertex_in = np.zeros((2 * half[0] + 1) * slab, np.int32)  # Numbered from 1.
    cubes, totals, n = np.empty(len(points), np.int64), np.zeros((len(points), 4)), 0
    for i in range(len(points)):
        cube = len(vertex_in) // 2 + places[i, 0] * slab + places[i, 1] * depth + places[i, 2]
        if not vertex_in[cube]:
            cubes[n], vertex_in[cube] = cube, n + 1
            n += 1
        for axis in range(3):
            totals[vertex_in[cube] - 1, axis] += points[i, axis]
        totals[vertex_in[cube] - 1, 3] += 1
    means, edges, n_edges = np.empty((n, 3)), np.empty((13 * n, 2), np.int64), 0
    for vertex in range(n):
        for axis in range(3):
            means[vertex, axis] = totals[vertex, axis] / totals[vertex, 3]
        for way in range(14, 27):  # The 13 of the 26 neighbours that come later.
            step = (way // 9 - 1) * slab + (way // 3 % 3 - 1) * depth + way % 3 - 1
            edges[n_edges, 0], edges[n_edges, 1] = vertex, vertex_in[cubes[vertex] + step] - 1
            n_edges += edges[n_edges, 1] >= 0
    return means, edges[:n_edges]


def local_form(cells: Cells) -> Floats:
    """Return the thickness and the width of the surface around each vertex, over its length.

    So a rod has (0, 0), a sheet (0, 1), and a lump or a tangle (1, 1).
    """
    spreads = np.sqrt(np.linalg.eigvalsh(local_covariances(cells)))
    return spreads[:, :2] / spreads[:, 2:]


def local_covariances(cells: Cells) -> Floats:
    """Return for each vertex the ``(3, 3)`` covariance of the ends of all short walks from it."""
    points, (first, second) = cells.points, np.triu_indices(3)
    totals = np.column_stack([np.ones(len(points)), points, points[:, first] * points[:, second]])
    joined = sparse.coo_matrix((np.ones(len(cells.edges)), cells.edges.T), (len(points),) * 2)
    for _ in range(_N_STEPS):
        totals += joined @ totals + joined.T @ totals
    means, products = totals[:, 1:4] / totals[:, :1], totals[:, 4:] / totals[:, :1]
    squares = products[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]]
    return squares - means[:, :, None] * means[:, None] + _SPECK * np.eye(3)
