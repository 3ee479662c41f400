"""Any mesh or scan as points spread evenly over it, in a pose of its own.

Only the surface as a set matters from here on. So pieces, soups and large triangles need no care.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from .._arrays import Floats, Ints, unique_rows
from .._complexes.shape import Shape
from .._complexes.simplices import facets_of
from .._measuring.blas import one_blas_thread
from .._measuring.sampling import spread
from .._measuring.scans import scan_rows
from .axes import principal_axes

_STRETCH = 0.7
#: A deviation counts as at least this in `stretched`, since a sheet has none across it.
_THINNEST = 0.02
#: The patch around a point of a scan has this many sectors, and looks at this many neighbours.
_N_SECTORS, _N_NEIGHBORS = 6, 24


class Surface(NamedTuple):
    """Points on a surface: centred, on its principal axes, longest first, and at mean radius 1."""

    points: Floats
    #: ``points @ frame + centre`` are the caller's coordinates.
    frame: Floats
    centre: Floats


@one_blas_thread
def surface_of(shape: Shape, n_points: int) -> Surface:
    """Pose a mesh or a scan, and spread points over it."""
    shape = in_space(shape)
    given = np.asarray(shape.points)
    is_scan = set(shape._blocks) == {1}
    if is_scan:
        given = given[scan_rows(shape, n_points // 2)]
        origin = given[0]
    else:
        triangles = outer_triangles(shape)
        origin = given[triangles[0, 0]]
    size = np.abs((given if is_scan else given[triangles.ravel()]) - origin).max() or 1.0
    points = (given - origin) / size  # First, so that squares cannot overflow or underflow.
    triangles, weights = _patches(points) if is_scan else (triangles, _areas(points, triangles))
    if not weights.sum() > 1e-12:
        raise ValueError("none of the triangles has any area, so there is no surface to describe")
    centre, covariance = _moments(points, triangles, weights)
    found = spread(points - centre, triangles, weights, n_points)
    axes = principal_axes(covariance, found)
    radius = _mean_radius(found)
    return Surface(found @ (axes / radius), axes.T * (radius * size), origin + centre * size)


@one_blas_thread
def stretched(points: Floats) -> Floats:
    """Divide each coordinate by a power of its deviation. That gives thin objects room."""
    deviations = np.sqrt((points.T @ points).diagonal() / len(points))
    scaled = points @ np.diag(np.maximum(deviations, _THINNEST) ** -_STRETCH)
    return scaled / _mean_radius(scaled)


def _mean_radius(points: Floats) -> float:
    return float(np.sqrt(np.square(points) @ np.ones(3)).mean())


def in_space(shape: Shape) -> Shape:
    """Return a shape with three coordinates. A planar mesh lies at height 0."""
    if shape.points is None or shape.points.shape[1] not in (2, 3):
        found = "none" if shape.points is None else shape.points.shape[1]
        raise ValueError(
            f"a rigid object needs three coordinates for each vertex, and this has {found}; "
            "pass a mesh as (points, faces), or a scan as an (n, 3) array"
        )
    if shape.points.shape[1] == 3:
        return shape
    return Shape(shape.simplices, points=np.pad(shape.points, [(0, 0), (0, 1)]))


def outer_triangles(shape: Shape) -> Ints:
    """Return a mesh's triangles, and those that bound its tetrahedra."""
    blocks = [shape._blocks[3]] if 3 in shape._blocks else []
    if 4 in shape._blocks:
        faces, place = unique_rows(facets_of(np.sort(shape._blocks[4], axis=1)))
        blocks.append(faces[np.bincount(place) == 1])
    if not sum(map(len, blocks)):
        raise ValueError(
            "a rigid object needs a surface, and this has no triangles; pass points on a surface "
            "as an (n, 3) array, and a network to GraphBifiltration"
        )
    return np.concatenate(blocks)


def _areas(points: Floats, triangles: Ints) -> Floats:
    first, second, third = (points.take(corners, axis=0) for corners in triangles.T)
    return np.asarray(np.linalg.norm(np.cross(second - first, third - first), axis=1))


def _patches(points: Floats) -> tuple[Ints, Floats]:
    """Cover a scan with overlapping triangles, each weighed by the area that its point has.

    Each point is joined to its nearest neighbour in each sector of its tangent plane. The nearest
    of all often lie to one side, and would leave holes through which a view sees the back.
    """
    gaps, neighbors = cKDTree(points).query(points, _N_NEIGHBORS + 1)
    offsets = points[neighbors[:, 1:]] - points[:, None]
    flat = offsets @ np.linalg.eigh(offsets.transpose(0, 2, 1) @ offsets)[1][:, :, 1:]
    sectors = np.floor(np.arctan2(flat[..., 0], flat[..., 1]) / (2 * np.pi) * _N_SECTORS)
    inside = sectors.astype(int)[..., None] % _N_SECTORS == np.arange(_N_SECTORS)
    ranks = np.where(inside.any(axis=1), inside.argmax(axis=1) + 1, 0)  # Or the point itself.
    rim, own = np.take_along_axis(neighbors, ranks, axis=1), neighbors[:, 0].repeat(_N_SECTORS)
    triangles = np.column_stack([own, rim.ravel(), np.roll(rim, 1, axis=1).ravel()])
    return triangles, np.median(gaps[:, -1][neighbors], axis=1)[own] ** 2


def _moments(points: Floats, triangles: Ints, weights: Floats) -> tuple[Floats, Floats]:
    """Return the exact centre and covariance, which no subdivision changes."""
    shares = weights / weights.sum()
    corners = [points.take(column, axis=0) for column in triangles.T]
    totals = corners[0] + corners[1] + corners[2]
    centre = shares @ totals / 3
    second = sum((x.T * shares) @ x for x in [*corners, totals]) / 12
    return centre, second - np.outer(centre, centre)
