"""The geometry that measuring functions read: a shape's edges and triangles, and its components."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._arrays import Bools, Floats, Ints, sums
from .._complexes.shape import Shape
from .._complexes.simplices import skeleton

#: Lengths and values that differ by a smaller share count as tied. Ties go to the lowest vertex,
#: so that rounding after a rotation changes no choice.
TIE = 1e-9


class Mesh(NamedTuple):
    """The 2-skeleton of a shape, on the vertices that it uses, numbered from 0."""

    #: The row of each vertex in the shape.
    rows: Ints
    #: Centred, and scaled to a radius near 1. None for an abstract complex.
    points: Floats | None
    edges: Ints
    #: Positive; 1 in an abstract complex.
    lengths: Floats
    triangles: Ints
    #: For each corner of each triangle, the edge opposite to it.
    opposite: Ints


def mesh_of(shape: Shape) -> Mesh:
    """Find the edges and triangles. Duplicate faces count once."""
    faces = skeleton(shape._blocks, 2)
    rows = faces.simplices[0][:, 0]
    edges, triangles, opposite = (np.empty((0, size), np.int64) for size in (2, 3, 3))
    if len(faces.simplices) > 1:
        edges = faces.facets[1][:, ::-1]
    if len(faces.simplices) > 2:
        triangles, opposite = np.searchsorted(rows, faces.simplices[2]), faces.facets[2]
    points, lengths = None, np.ones(len(edges))
    if shape.points is not None:
        points = shape.points[rows] - shape.points[rows[0]]
        points -= points.mean(axis=0)
        points /= np.abs(points).max() or 1.0  # First, so that squares cannot underflow.
        points /= np.linalg.norm(points, axis=1).max() or 1.0
        lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
        lengths = _mollified(lengths, opposite) if lengths.any() else np.ones(len(edges))
    return Mesh(rows, points, edges, lengths, triangles, opposite)


def _mollified(lengths: Floats, opposite: Ints) -> Floats:
    """Lengthen all edges alike, just enough that no triangle is flat (Sharp and Crane, 2020)."""
    sides = lengths[opposite]
    leeway = (sides.sum(axis=1) - 2 * sides.max(axis=1)).min(initial=lengths.min())
    return lengths + max(0.0, 1e-6 * lengths.mean() - leeway)


def triangle_areas(mesh: Mesh) -> Floats:
    """Heron's formula."""
    sides = mesh.lengths[mesh.opposite]
    half = sides.sum(axis=1) / 2
    return np.sqrt(half * (half[:, None] - sides).prod(axis=1))


def cotangents(mesh: Mesh) -> Floats:
    """Return the cotangent of each triangle's angle at each corner."""
    squares = mesh.lengths[mesh.opposite] ** 2
    return (squares.sum(axis=1, keepdims=True) - 2 * squares) / (4 * triangle_areas(mesh)[:, None])


def angle_sums(mesh: Mesh) -> Floats:
    """Add up the angles around each vertex. Where the surface is flat they make a full turn."""
    return sums(mesh.triangles, np.arctan2(1, cotangents(mesh)), len(mesh.rows))


def loose_edges(mesh: Mesh) -> tuple[Bools, float]:
    """Mark the edges in no triangle, and give the width of the ribbon that stands for each."""
    loose = np.bincount(mesh.opposite.ravel(), minlength=len(mesh.edges)) == 0
    return loose, float(mesh.lengths.mean()) if len(mesh.triangles) else 1.0


def vertex_masses(mesh: Mesh) -> Floats:
    """Share the area among the vertices; for a curve or a graph, the length."""
    n, (loose, width) = len(mesh.rows), loose_edges(mesh)
    of_triangles = sums(mesh.triangles, np.repeat(triangle_areas(mesh) / 3, 3), n)
    ribbons = np.repeat(mesh.lengths[loose] * width / 2, 2)
    return of_triangles + sums(mesh.edges[loose], ribbons, n)


def edge_matrix(mesh: Mesh, weights: Floats) -> sparse.csr_matrix:
    """Return the symmetric matrix with one weight on each edge."""
    upper = sparse.csr_matrix((weights, tuple(mesh.edges.T)), shape=(len(mesh.rows),) * 2)
    return upper + upper.T


def first_largest(values: Floats) -> int:
    """Return the first index whose value ties with the largest."""
    return int(np.argmax(values >= values.max() * (1 - TIE)))


def components(mesh: Mesh) -> tuple[Ints, Floats]:
    """Return the component of each vertex, and the area of each component."""
    n, labels = connected_components(edge_matrix(mesh, mesh.lengths), directed=False)
    return labels, sums(labels, vertex_masses(mesh), n)


def submeshes(mesh: Mesh, labels: Ints, chosen: Ints) -> list[Mesh]:
    """Return the chosen components, each scaled to area 1 (length 1 if it has no triangle)."""
    owners = labels, labels[mesh.edges[:, 0]], labels[mesh.triangles[:, 0]]
    groups = [_members(owner, chosen) for owner in owners]
    new_vertex, new_edge = np.empty(len(mesh.rows), np.int64), np.empty(len(mesh.edges), np.int64)
    parts = []
    for vertices, edges, triangles in zip(*groups, strict=True):
        new_vertex[vertices], new_edge[edges] = np.arange(len(vertices)), np.arange(len(edges))
        part = Mesh(
            mesh.rows[vertices],
            None,
            new_vertex[mesh.edges[edges]],
            mesh.lengths[edges],
            new_vertex[mesh.triangles[triangles]],
            new_edge[mesh.opposite[triangles]],
        )
        size = vertex_masses(part).sum()
        scale = np.sqrt(size) if len(triangles) else size
        parts.append(part._replace(lengths=part.lengths / scale))
    return parts


def _members(owners: Ints, chosen: Ints) -> list[Ints]:
    """List, in ascending order, the items of each chosen owner."""
    order = np.argsort(owners, kind="stable")
    starts, stops = np.searchsorted(owners[order], [chosen, chosen + 1])
    return [order[start:stop] for start, stop in zip(starts, stops, strict=True)]


def largest_component(shape: Shape) -> Shape:
    """Drop every component but the one of largest area. Vertices keep their rows."""
    mesh = mesh_of(shape)
    labels, areas = components(mesh)
    if len(areas) == 1:
        return shape
    kept = np.zeros(shape.n_vertices, bool)
    kept[mesh.rows[labels == first_largest(areas)]] = True
    simplices: Any
    if isinstance(shape.simplices, np.ndarray):
        simplices = shape.simplices[kept[shape.simplices[:, 0]]]
    else:
        simplices = [simplex for simplex in shape.simplices if kept[simplex[0]]]
    return Shape(simplices, points=shape.points, values=shape.values)
