"""Functions that depend only on edge lengths, and so hardly on pose.

Each takes one connected mesh of area 1, and is least at the tips of limbs, so that those are born
first.
"""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from .._arrays import Floats, sums
from .geometry import TIE, Mesh, angle_sums, edge_matrix, first_largest, vertex_masses

#: Up to this many vertices, the distances between all pairs are computed.
_MAX_ALL_PAIRS = 400
_N_LANDMARKS = 64


def geodesic(mesh: Mesh) -> Floats:
    """Minus the mean distance, along edges, to all other points.

    On large meshes the mean is over farthest-point landmarks, each weighted by its cell's area.
    """
    graph, masses = edge_matrix(mesh, mesh.lengths), vertex_masses(mesh)
    if len(masses) <= _MAX_ALL_PAIRS:
        return -(dijkstra(graph) * masses).sum(axis=1)
    # Start from an end of the shape, which depends little on how the vertices are numbered.
    landmark = first_largest(dijkstra(graph, indices=first_largest(masses)))
    nearest, cell = np.full(len(masses), np.inf), np.zeros(len(masses), np.int64)
    distances = np.empty((_N_LANDMARKS, len(masses)))
    for i in range(_N_LANDMARKS):
        distances[i] = dijkstra(graph, indices=landmark)
        closer = distances[i] < nearest * (1 - TIE)
        nearest[closer], cell[closer] = distances[i][closer], i
        landmark = first_largest(nearest)
    weights = sums(cell, masses, _N_LANDMARKS)
    return -np.einsum("i,ij->j", weights, distances)


def curvature(mesh: Mesh) -> Floats:
    """Minus the Gaussian curvature: angle defect over area; 0 on boundaries and loose edges."""
    interior = np.ones(len(mesh.rows), bool)
    interior[mesh.edges[np.bincount(mesh.opposite.ravel(), minlength=len(mesh.edges)) != 2]] = False
    return interior * (angle_sums(mesh) - 2 * np.pi) / vertex_masses(mesh)
