"""Meshes whose triangles are too large for the heat kernel, which then describes the triangles."""

import numpy as np

from .._complexes.bisection import bisected
from .._complexes.shape import Shape
from .._costs import announce
from .geometry import Mesh, angle_sums, triangle_areas, vertex_masses

#: At area 1, a component is coarse if some edge is longer than the first, or if the longest sides
#: of its triangles typically exceed the second, or half of it if the surface is faceted. Evenly
#: decimated meshes of 500 faces stay below.
_LONGEST, _TYPICAL = 0.35, 0.16
#: The longest edge after refining, at area 1.
_FINE = 0.06
_MAX_NEW_VERTICES = 500_000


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
    """Halve the long edges of some components."""
    assert shape.points is not None
    limits = np.full(shape.n_vertices, np.inf)
    for part in parts:
        edge = part.lengths.argmax()
        first, second = shape.points[part.rows[part.edges[edge]]]
        length = float(np.hypot.reduce(np.abs(first - second)))
        limits[part.rows] = _FINE * length / part.lengths[edge] or np.inf
    fine, finished = bisected(shape, limits, _MAX_NEW_VERTICES)
    if not finished:
        raise ValueError(
            f"splitting its long triangles would take over {_MAX_NEW_VERTICES:,} vertices; export "
            "it with a coarser tolerance, use objects='rigid', or pass refine=False"
        )
    work = f"measuring a mesh whose long triangles split into {fine.n_vertices:,} vertices"
    announce(work, 6e-5 * (fine.n_vertices - shape.n_vertices), "Export it more coarsely")
    return fine
