"""Shape-DNA (Reuter, Wolter and Peinecke, 2006), as its users would write it with SciPy."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import eigsh

from mpersist_sklearn import Shape

from .depth_buffers import random_points

N_EIGENVALUES = 30


def shape_dna(shape: Shape | np.ndarray) -> np.ndarray:
    """Return the logs of the lowest non-zero Laplacian eigenvalues, at area 1.

    A mesh that is mostly loose pieces, or has few vertices, is replaced by points on it.
    """
    if isinstance(shape, Shape) and not _is_whole_and_fine(shape):
        shape = random_points(shape, 3000)
    if isinstance(shape, np.ndarray):
        import robust_laplacian

        stiffness, mass = robust_laplacian.point_cloud_laplacian(shape)
        masses = mass.diagonal()
    else:
        stiffness, masses = _cotangent(shape.points, np.asarray(shape.simplices))
    labels = connected_components(stiffness != 0)[1]
    kept = np.flatnonzero(labels == np.bincount(labels, masses).argmax())
    stiffness, masses = stiffness[kept][:, kept].tocsc(), masses[kept] / masses[kept].sum()
    start = np.random.default_rng(0).random(len(kept))
    found = eigsh(
        stiffness, N_EIGENVALUES + 1, sparse.diags(masses), -1, v0=start, return_eigenvectors=False
    )
    return np.log(np.sort(found)[1:])


def _is_whole_and_fine(shape: Shape) -> bool:
    triangles = np.asarray(shape.simplices)
    ends = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    links = sparse.coo_matrix((np.ones(triangles.size), ends), (shape.n_vertices,) * 2)
    largest = np.bincount(connected_components(links, directed=False)[1]).max()
    return largest >= max(200, 0.9 * shape.n_vertices)


def _cotangent(points: np.ndarray, triangles: np.ndarray) -> tuple[sparse.csr_matrix, np.ndarray]:
    triangles = np.unique(np.sort(triangles, axis=1), axis=0)
    u, v = (points[np.roll(triangles, -i, axis=1)] - points[triangles] for i in (1, 2))
    doubled = np.linalg.norm(np.cross(u[:, 0], v[:, 0]), axis=1)
    doubled = np.maximum(doubled, 1e-6 * doubled.mean())
    weights = ((u * v).sum(axis=2) / doubled[:, None] / 2).ravel()
    ends = tuple(np.roll(triangles, -i, axis=1).ravel() for i in (1, 2))
    adjacency = sparse.csr_matrix((weights, ends), shape=(len(points),) * 2)
    adjacency += adjacency.T
    masses = np.bincount(triangles.ravel(), np.repeat(doubled / 6, 3), len(points))
    return (sparse.diags(np.ravel(adjacency.sum(axis=1))) - adjacency).tocsr(), masses
