"""One surface from a mesh in pieces: by welding where that mends it, and else by sampling."""

import numpy as np

from .._arrays import Floats, Ints
from .._complexes.convert import from_points
from .._complexes.mending.welding import first_near
from .._complexes.shape import Shape
from .geometry import Mesh, components, mesh_of
from .sampling import spread

#: A mesh is in one piece if a component has this share of the area. The others are then specks.
_WHOLE = 0.92
#: Vertices are welded within this share of the mesh's size, which covers rounding in a file.
_SEAM = 1e-5
_N_SAMPLES = 5000
#: A mesh is shattered if no piece has this share of its area, or enough triangles to be closed.
_SHARD = 0.01


def in_one_piece(shape: Shape, always: bool, may_sample: bool) -> tuple[Shape, Mesh | None]:
    """Return the mesh as it is, or welded, or else as points spread over all of its triangles.

    With it comes its `Mesh`, if that was found on the way. Unless `always`, a mesh of several
    pieces stays so if it is not shattered. They are then welded only if they are a soup.
    """
    if shape.points is None or max(shape._blocks) != 3:
        return shape, None
    mesh = mesh_of(shape)
    if not len(mesh.triangles) or _is_whole(mesh):
        return shape, mesh
    points, triangles = shape.points, mesh.rows[mesh.triangles]
    extent, best = np.ptp(points[mesh.rows], axis=0).max(), (shape, mesh)
    for distance in (0.0, min(_SEAM, float(np.median(mesh.lengths)) / 100) * extent):
        corners = np.sort(first_near(points, distance)[triangles], axis=1)
        corners = corners[(np.diff(corners, axis=1) > 0).all(axis=1)]
        if len(corners):
            welded = Shape(corners, points=points, values=shape.values)
            if _is_whole(joined := mesh_of(welded)) and _is_surface(joined):
                return welded, joined
            best = (welded, joined) if 3 * len(joined.rows) <= 2 * len(mesh.rows) else best
    labels, areas = components(best[1])
    most_triangles = np.bincount(labels[best[1].triangles[:, 0]]).max()
    is_shattered = areas.max() < _SHARD * areas.sum() or most_triangles < 4
    if may_sample and points.shape[1] == 3 and (always or is_shattered):
        return from_points(_samples(points, triangles)), None
    return best


def _is_whole(mesh: Mesh) -> bool:
    areas = components(mesh)[1]
    return bool(areas.max() >= _WHOLE * areas.sum())


def _is_surface(mesh: Mesh) -> bool:
    """Do most edges have two triangles? Panels that only touch at their corners have few such."""
    return bool(np.mean(np.bincount(mesh.opposite.ravel()) == 2) >= 0.8)


def _samples(points: Floats, triangles: Ints) -> Floats:
    sides = points[triangles[:, 1:]] - points[triangles[:, :1]]
    sides /= np.abs(sides).max() or 1.0
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    if not areas.any():
        raise ValueError("the mesh is in pieces, and none of its triangles has any area")
    return spread(points, triangles, areas, _N_SAMPLES)
