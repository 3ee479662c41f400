"""Points on a surface as a connected graph with a Laplacian."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from .._arrays import Bools, Floats, Ints
from .._complexes.mending.welding import first_equal
from .._complexes.shape import NeighborGraph, Shape, used_vertices
from .._validation import optional_module
from .spectrum import Laplacian

#: With 16, randomly placed points can lose a third of the area, and a scan strays from its mesh.
_N_NEIGHBORS = 30
_N_KERNEL_NEIGHBORS = 12
#: The lowest modes need no more points than this.
_MAX_POINTS = 10_000
_MIN_POINTS = 50


def is_scan(shape: Shape) -> bool:
    """Is it nothing but points in space?"""
    return shape.points is not None and shape.points.shape[1] == 3 and set(shape._blocks) == {1}


def scan_rows(shape: Shape, most: int) -> Ints:
    """Choose up to `most` points of a scan, without repeated and stray ones."""
    assert shape.points is not None
    rows = np.flatnonzero(used_vertices(shape))
    rows = rows[np.unique(first_equal(shape.points[rows]))]
    if len(rows) > most:
        # Unlike a Generator's, this stream is frozen, so stored rows stay comparable.
        rows = np.sort(rows[np.random.RandomState(0).permutation(len(rows))[:most]])
    if len(rows) >= _MIN_POINTS:
        rows = rows[_sound(shape.points[rows])]
    if len(rows) < _MIN_POINTS:
        raise ValueError(
            f"a scan needs at least {_MIN_POINTS} distinct points, and this one has {len(rows)}; "
            "a few thousand describe a surface well"
        )
    spread = np.linalg.svd(shape.points[rows] - shape.points[rows].mean(axis=0), compute_uv=False)
    if spread[1] <= 1e-6 * spread[0]:
        raise ValueError("the points lie on one line, not on a surface; use inputs.from_curve")
    return rows


def connected_scan(shape: Shape, kind: str) -> tuple[Shape, Laplacian]:
    """Join neighbouring points by edges. The Laplacian is on the vertices that these use.

    Repeated and stray points, and those that thinning passes over, keep their rows but go unused.
    """
    assert shape.points is not None
    rows = scan_rows(shape, _MAX_POINTS)
    points = shape.points[rows] - shape.points[rows].mean(axis=0)
    points /= np.abs(points).max()
    adjacency, masses = LAPLACIANS[kind](points)
    adjacency = _bridged(adjacency, points)
    edges = rows[np.column_stack(sparse.triu(adjacency, 1).nonzero())]
    return NeighborGraph(edges, points=shape.points), Laplacian(adjacency, masses / masses.sum())


def _sound(points: Floats) -> Bools:
    """Mark the points that neither nearly repeat an earlier one, nor stray from the surface."""
    gaps, neighbors = cKDTree(points).query(points, _N_NEIGHBORS + 1)
    reach = gaps[:, -1]
    repeats = (gaps < reach[:, None] / 50) & (neighbors < np.arange(len(points))[:, None])
    return ~repeats.any(axis=1) & (reach <= 3 * np.median(reach[neighbors], axis=1))


def _kernel_laplacian(points: Floats) -> tuple[sparse.csr_matrix, Floats]:
    """Weigh near pairs by the plane's heat kernel (Belkin, Sun and Wang, 2009).

    Each point's weights are scaled so that a linear function on a plane gets its true energy.
    """
    gaps, neighbors = (x[:, 1:] for x in cKDTree(points).query(points, _N_KERNEL_NEIGHBORS + 1))
    squares = np.mean(gaps[:, -1][neighbors] ** 2, axis=1, keepdims=True)
    masses = np.pi * squares / _N_KERNEL_NEIGHBORS
    weights = np.exp(-np.minimum(gaps**2 / squares, 9.0))
    weights *= masses / (weights * gaps**2).sum(axis=1, keepdims=True) * 2
    starts = np.arange(0, weights.size + 1, _N_KERNEL_NEIGHBORS)
    one_way = sparse.csr_matrix((weights.ravel(), neighbors.ravel(), starts), (len(points),) * 2)
    return one_way + one_way.T, masses.ravel()


def _tufted_laplacian(points: Floats) -> tuple[sparse.csr_matrix, Floats]:
    """Triangulate around each point (Sharp and Crane, 2020)."""
    library = optional_module("robust_laplacian", "scans, and meshes of loose panels,", "scans")
    try:
        stiffness, mass = library.point_cloud_laplacian(points, n_neighbors=_N_NEIGHBORS)
    except RuntimeError as error:
        raise ValueError(
            "the points do not sample a surface: the neighbours of some lie on one line. "
            "Thin scan lines until they are about as dense along as across"
        ) from error
    masses = mass.diagonal()
    if not (np.isfinite(stiffness.data).all() and (masses > 0).all()):
        raise ValueError("the points do not sample a surface: some have no area around them")
    upper = -sparse.triu(stiffness, 1, format="csr")
    upper.eliminate_zeros()
    return sparse.csr_matrix(upper + upper.T), masses


LAPLACIANS = {"tufted": _tufted_laplacian, "kernel": _kernel_laplacian}


def _bridged(adjacency: sparse.csr_matrix, points: Floats) -> sparse.csr_matrix:
    """Join each piece to the nearest other one by an edge of weight 1, until one is left."""
    while True:
        n_pieces, labels = connected_components(adjacency, directed=False)
        if n_pieces == 1:
            return adjacency
        links = set()
        for piece in range(n_pieces):
            inside, outside = np.flatnonzero(labels == piece), np.flatnonzero(labels != piece)
            gaps, nearest = cKDTree(points[outside]).query(points[inside])
            links.add(tuple(sorted((inside[gaps.argmin()], outside[nearest[gaps.argmin()]]))))
        ends = tuple(np.array(sorted(links)).T)
        bridges = sparse.csr_matrix((np.ones(len(links)), ends), shape=adjacency.shape)
        adjacency = adjacency + bridges + bridges.T
