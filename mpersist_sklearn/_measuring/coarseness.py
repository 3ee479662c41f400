"""Meshes whose triangles are too large for the heat kernel, which then describes the triangles."""

import numpy as np
from sklearn.preprocessing import normalize

from .._arrays import Floats
from .._complexes.bisection import bisected
from .._complexes.mending.polygons import sides
from .._complexes.mending.welding import first_linked
from .._complexes.shape import Shape
from .geometry import Mesh, angle_sums, triangle_areas, vertex_masses

#: At area 1, a component is coarse if some edge is longer than the first, or if the longest sides
#: of its triangles typically exceed the second, or half of it if the surface is faceted. Evenly
#: decimated meshes of 500 faces stay below.
_LONGEST, _TYPICAL = 0.35, 0.16
#: The longest edge after refining, at area 1. A needle's edges need no more than so many pieces.
_FINE, _MOST_PIECES = 0.06, 128
#: A mesh that needs more new vertices than the first is thinned, and may then take the second.
_FEW_NEW, _MOST_NEW = 20_000, 300_000


def coarse_parts(shape: Shape, parts: list[Mesh]) -> list[Mesh]:
    """Choose among a shape's components, each of area 1. Only a surface in space can be coarse."""
    if shape.points is None or max(shape._blocks) != 3:
        return []
    return [part for part in parts if len(part.triangles) and _is_coarse(part)]


def _is_coarse(part: Mesh) -> bool:
    longest = part.lengths[part.opposite].max(axis=1)
    typical = np.sqrt(np.average(longest**2, weights=triangle_areas(part)))
    if longest.max() > _LONGEST or typical > _TYPICAL:
        return True
    return bool(typical > _TYPICAL / 2 and _is_faceted(part))


def _is_faceted(part: Mesh) -> bool:
    """Is it nearly all flat? Then the curvature sits in a few corners, which need finer edges."""
    return bool(vertex_masses(part)[np.abs(angle_sums(part) - 2 * np.pi) < 1e-4].sum() > 0.8)


def refined(shape: Shape, parts: list[Mesh]) -> Shape:
    """Halve the long edges of some components. Many share the vertices that eight would get."""
    assert shape.points is not None
    limits = np.full(shape.n_vertices, np.inf)
    for part in parts:
        edge = part.lengths.argmax()
        first, second = shape.points[part.rows[part.edges[edge]]]
        length = float(np.hypot.reduce(np.abs(first - second)))
        limits[part.rows] = length * max(_FINE / part.lengths[edge], 1 / _MOST_PIECES) or np.inf
    limits *= max(1, len(parts) / 8) ** 0.5
    fine, finished = bisected(shape, limits, _FEW_NEW)
    if not finished:
        fine, finished = bisected(_thinned(shape, limits), limits, _MOST_NEW)
    if not finished:
        raise ValueError(
            f"splitting its long triangles would take over {_MOST_NEW:,} vertices; export it with "
            "a coarser tolerance, use objects='rigid', or pass refine=False"
        )
    return fine


def _thinned(shape: Shape, limits: Floats) -> Shape:
    """Merge slivers, as on a finely cut cylinder, by contracting edges far below the limits.

    The ends must face alike, so that thin rods and plates keep their sides.
    """
    points, triangles = shape.points, shape._blocks[3]
    if points is None or points.shape[1] != 3 or len(shape._blocks) > 1:
        return shape
    places = (points - points[triangles[0, 0]]) / limits[:, None]
    first, second, third = places[triangles.T]
    normals = np.zeros_like(places)
    np.add.at(normals, triangles, normalize(np.cross(second - first, third - first))[:, None])
    cells = np.round(4 * np.hstack([places, normalize(normals)]))
    edges = sides(triangles.ravel(), np.full(len(triangles), 3))
    edges = edges[limits[edges[:, 0]] < np.inf]
    is_short = (cells[edges[:, 0]] == cells[edges[:, 1]]).all(axis=1)
    triangles = first_linked(edges[is_short], len(points))[triangles]
    kept = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    return Shape(triangles[kept], points=points, values=shape.values)
