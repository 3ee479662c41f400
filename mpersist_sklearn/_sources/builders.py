"""Filtered complexes from images, curves, graphs and point clouds."""

import math
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.spatial import cKDTree

from .. import _validation as check
from .._arrays import Floats, Ints
from .._complexes.multifiltration import Multifiltration
from .._complexes.shape import Shape
from .._complexes.simplices import vertex_ids

MAX_IMAGE_SIMPLICES = 15_000_000
MAX_RIPS_SIMPLICES = 3_000_000


def from_image(image: ArrayLike, *, channel_axis: int | None = -1) -> Shape:
    """Triangulate an image or a volume, with one vertex for each pixel and k = its channels.

    Each cube is cut along its main diagonal (the Freudenthal triangulation), so a pixel has six
    neighbours and a voxel fourteen.

    Parameters
    ----------
    image : array-like, such as (height, width, k) or (depth, height, width, k)
    channel_axis : int or None, default=-1
        None for a grey image that has no axis for channels.

    Examples
    --------
    >>> import numpy as np
    >>> from mpersist_sklearn.inputs import from_image
    >>> from_image(np.zeros((3, 4, 2)))
    Shape(12 vertices, 12 simplices, k=2)
    """
    array = check.finite_array(image, "image")
    if channel_axis is not None:
        check.integer(channel_axis, "channel_axis", -max(array.ndim, 1))
        if array.ndim < 3:
            raise ValueError(
                f"image has shape {array.shape}, with no axis for channels; pass channel_axis=None "
                "for a grey image, or use from_curve for a series"
            )
    array = array[..., None] if channel_axis is None else np.moveaxis(array, channel_axis, -1)
    if array.size == 0 or array.ndim < 2:
        raise ValueError("image is empty")
    sides = [side for side in array.shape[:-1] if side > 1] or [1]
    if math.factorial(len(sides)) * math.prod(s - 1 for s in sides) > MAX_IMAGE_SIMPLICES:
        raise ValueError(
            f"an image of shape {tuple(sides)} would explode into more than "
            f"{MAX_IMAGE_SIMPLICES:,} simplices; downsample it, or check channel_axis"
        )
    ids = np.arange(math.prod(sides)).reshape(sides)
    origins = ids[(slice(-1),) * len(sides)].reshape(-1, 1)
    strides = [math.prod(sides[axis + 1 :]) for axis in range(len(sides))]
    simplices = np.concatenate([origins + np.cumsum([0, *path]) for path in permutations(strides)])
    points = np.indices(array.shape[:-1]).reshape(array.ndim - 1, -1).T
    values = array.reshape(ids.size, -1)
    return Shape(simplices if len(simplices) else [[0]], points=points, values=values)


def from_curve(
    values: ArrayLike | None = None, *, points: ArrayLike | None = None, closed: bool = False
) -> Shape:
    """Join the samples of a curve or of a multivariate time series in turn.

    Parameters
    ----------
    values : array-like of shape (n, k) or (n,), optional
    points : array-like of shape (n, n_coordinates), optional
        For `MeasuringFunctions`. At least one of the two is needed.
    closed : bool, default=False
        Also join the last sample to the first.
    """
    if values is None and points is None:
        raise ValueError("pass the curve's values, its points, or both")
    n = len(check.table(values, "values") if points is None else check.table(points, "points"))
    if n < (3 if closed else 1):
        raise ValueError(f"the curve has {n} samples; it needs one, or three if it is closed")
    starts = np.arange(n if closed or n == 1 else n - 1)
    return Shape(np.column_stack([starts, (starts + 1) % n]), points=points, values=values)


def from_graph(graph: Any, values: ArrayLike) -> Shape:
    """Make a graph with values on its nodes into a shape. Isolated nodes are kept.

    Parameters
    ----------
    graph : (n_edges, 2) node indices, SciPy sparse adjacency matrix, or NetworkX graph
        Directions, weights, loops and repeated edges are ignored.
    values : array-like of shape (n_nodes, k) or (n_nodes,)
        For NetworkX, in the order of ``graph.nodes``.
    """
    numbers = check.table(values, "values")
    n_nodes = len(numbers)
    if sparse.issparse(graph):
        n_nodes, graph = max(graph.shape), np.column_stack(graph.nonzero())
    elif hasattr(graph, "nodes"):
        place = {node: i for i, node in enumerate(graph.nodes)}
        n_nodes, graph = len(place), [(place[u], place[v]) for u, v, *_ in graph.edges]
    edges = vertex_ids(graph)
    if edges.size and edges.shape[1:] != (2,):
        raise ValueError(
            f"graph has shape {edges.shape}; pass (n_edges, 2) node indices, or wrap an "
            "adjacency matrix in scipy.sparse.csr_matrix"
        )
    if n_nodes != len(numbers):
        raise ValueError(f"values has {len(numbers)} rows for {n_nodes} nodes; give one for each")
    isolated = np.setdiff1d(np.arange(n_nodes), edges)[:, None]
    return Shape([*edges, *isolated] if len(isolated) else edges, values=numbers)


def from_point_cloud(
    points: ArrayLike,
    *,
    max_edge_length: float | None = None,
    max_dimension: int = 2,
    values: ArrayLike | None = None,
    n_neighbors: int = 10,
) -> Multifiltration:
    """Build the function-Rips bifiltration of a point cloud, through gudhi.

    A simplex enters at its diameter and at the largest value of its vertices. The default function
    is a codensity in units of length: the distance to the empirical measure, that is, the root mean
    square distance to the nearest points. Dense regions enter first and outliers last.

    Parameters
    ----------
    points : array-like of shape (n_points, n_coordinates)
    max_edge_length : float, optional
        Leave out longer edges. Betti numbers may then differ between clouds: see
        ``infinity_values``.
    max_dimension : int, default=2
        One more than the highest homology dimension that is wanted.
    values : array-like of shape (n_points,) or (n_points, k - 1), optional
        Your own functions, in place of the codensity.
    n_neighbors : int, default=10
        How many other points the codensity looks at.
    """
    import gudhi  # Slow to import, and seldom needed.

    cloud = check.table(points, "points")
    top = check.integer(max_dimension, "max_dimension", 1)
    if not len(cloud):
        raise ValueError("points is empty")
    tree = cKDTree(cloud)
    if values is None:
        count = min(check.integer(n_neighbors, "n_neighbors", 1) + 1, len(cloud))
        values = np.sqrt((tree.query(cloud, range(1, count + 1))[0] ** 2).mean(axis=1))
    functions = check.table(values, "values")
    if len(functions) != len(cloud):
        raise ValueError(f"values has {len(functions)} rows for {len(cloud)} points")
    edges = _short_edges(tree, max_edge_length, top)
    rips = gudhi.SimplexTree()
    rips.insert_batch(np.arange(len(cloud))[None], np.zeros(len(cloud)))
    if len(edges):
        rips.insert_batch(edges.T, np.linalg.norm(cloud[edges[:, 0]] - cloud[edges[:, 1]], axis=1))
    rips.expansion(top)
    by_size: dict[int, list[list[float]]] = {}
    for simplex, diameter in rips.get_simplices():
        by_size.setdefault(len(simplex), []).append([diameter, *simplex])
    tables: list[Floats] = [np.array(by_size.pop(size)) for size in sorted(by_size)]
    blocks = [table[:, 1:].astype(np.int64) for table in tables]
    grades = [
        np.column_stack([table[:, 0], functions[block].max(axis=1)])
        for table, block in zip(tables, blocks, strict=True)
    ]
    return Multifiltration([s for block in blocks for s in block.tolist()], np.concatenate(grades))


def _short_edges(tree: cKDTree, max_edge_length: float | None, top: int) -> Ints:
    """List the edges, after bounding the number of simplices that they span."""
    if max_edge_length is None:
        radius, n_edges = math.inf, math.comb(tree.n, 2)
    else:
        radius = check.non_negative(max_edge_length, "max_edge_length")
        n_edges = (tree.count_neighbors(tree, radius) - tree.n) // 2
    if n_edges <= MAX_RIPS_SIMPLICES:
        edges: Ints = tree.query_pairs(radius, output_type="ndarray")
        # A simplex is its first vertex and some of that vertex's later neighbours.
        degrees, counts = np.unique(np.bincount(edges[:, 0], minlength=1), return_counts=True)
        stars = zip(degrees.tolist(), counts.tolist(), strict=True)
        bound = sum(n * math.comb(d, q) for d, n in stars for q in range(1, min(d, top, 30) + 1))
        if bound <= MAX_RIPS_SIMPLICES:
            return edges
    raise ValueError(
        f"the Rips complex on {tree.n} points could explode into more than {MAX_RIPS_SIMPLICES:,} "
        "simplices; lower max_edge_length or max_dimension, or use fewer points"
    )
