"""Finding vertices that stand at one place, or within a given distance, whatever their faces."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ..._arrays import Floats, Ints
from ..shape import Shape, used_vertices


def first_equal(points: Floats) -> Ints:
    """Return, for each point, the first row that holds exactly the same point."""
    order = np.lexsort(points.T)  # Stable, so each run starts with its first row.
    new = np.ones(len(points), bool)
    new[1:] = (points[order[1:]] != points[order[:-1]]).any(axis=1)
    first = np.empty(len(points), np.int64)
    first[order] = order[new][np.cumsum(new) - 1]
    return first


def first_near(points: Floats, distance: float) -> Ints:
    """Return, for each point, the first row that steps of at most `distance` can reach."""
    first = first_equal(points)
    if not distance:
        return first
    rows, place = np.unique(first, return_inverse=True)
    tree = cKDTree(points[rows])
    if tree.count_neighbors(tree, distance) > 50 * len(rows) + 10_000:
        raise ValueError(f"weld={distance} would merge whole regions; use a smaller distance")
    return rows[first_linked(tree.query_pairs(distance, output_type="ndarray"), len(rows))][place]


def first_linked(pairs: Ints, n_rows: int) -> Ints:
    """Return, for each row, the first that a chain of pairs links it to."""
    graph = sparse.coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), shape=(n_rows, n_rows))
    labels = connected_components(graph, directed=False)[1]
    return np.unique(labels, return_index=True)[1][labels]


def looks_like_soup(shape: Shape) -> bool:
    """Do the faces share hardly any vertices, or do many vertices only coincide?"""
    n_triangles = len(shape._blocks.get(3, ()))
    if shape.points is None or n_triangles < 2:
        return False
    points = shape.points[used_vertices(shape)]
    if len(points) < n_triangles:  # A closed surface has half as many vertices as triangles.
        return False
    repeated = np.count_nonzero(first_equal(points) != np.arange(len(points)))
    return bool(3 * repeated >= len(points) or (len(points) == 3 * n_triangles > 9))
