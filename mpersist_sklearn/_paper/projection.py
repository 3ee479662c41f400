"""The nearest point of a complex to each of some points."""

from itertools import chain, combinations

import numpy as np
from scipy.spatial import cKDTree

from .._arrays import Floats, Ints

_PAIRS_IN_A_BATCH = 200_000


def project(points: Floats, vertices: Floats, simplices: Ints) -> tuple[Floats, Ints, Floats]:
    """Return, for each point, its distance, its nearest simplex and barycentric coordinates there.

    The simplex with the nearest centre gives an upper bound. Only simplices whose bounding ball
    comes within that bound can do better.
    """
    corners = vertices[simplices]
    centres = corners.mean(axis=1)
    radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    tree = cKDTree(centres)
    nearest: Ints = tree.query(points)[1]
    distances, weights = _onto_simplices(points, corners[nearest])
    reach = distances + radii.max()
    load = np.cumsum(tree.query_ball_point(points, reach, return_length=True))
    cuts = np.flatnonzero(np.diff(load // _PAIRS_IN_A_BATCH)) + 1
    for batch in np.split(np.arange(len(points)), cuts):
        found = tree.query_ball_point(points[batch], reach[batch])
        point = np.repeat(batch, [len(candidates) for candidates in found])
        simplex = np.fromiter(chain.from_iterable(found), np.int64)
        gaps = np.linalg.norm(points[point] - centres[simplex], axis=1) - radii[simplex]
        point, simplex = point[gaps < distances[point]], simplex[gaps < distances[point]]
        new_distances, new_weights = _onto_simplices(points[point], corners[simplex])
        order = np.lexsort([new_distances, point])
        best = order[np.unique(point[order], return_index=True)[1]]
        distances[point[best]], nearest[point[best]] = new_distances[best], simplex[best]
        weights[point[best]] = new_weights[best]
    return distances, nearest, weights


def _onto_simplices(points: Floats, corners: Floats) -> tuple[Floats, Floats]:
    """Project each point onto its own simplex: onto the plane of each face, keeping the best."""
    n, size, _ = corners.shape
    distances, weights = np.full(n, np.inf), np.zeros((n, size))
    for face in chain.from_iterable(combinations(range(size), m) for m in range(1, size + 1)):
        base = corners[:, face[0]]
        shares = np.zeros((n, size))
        if len(face) > 1 and n:
            inverse = np.linalg.pinv(corners[:, face[1:]] - base[:, None])
            shares[:, face[1:]] = np.einsum("nd,nde->ne", points - base, inverse)
        shares[:, face[0]] = 1 - shares.sum(axis=1)
        gaps = np.linalg.norm(np.einsum("ns,nsd->nd", shares, corners) - points, axis=1)
        better = (shares >= 0).all(axis=1) & (gaps < distances)
        distances[better], weights[better] = gaps[better], shares[better]
    return distances, weights
