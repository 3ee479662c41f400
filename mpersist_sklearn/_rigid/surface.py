"""Any mesh or scan as points spread evenly over it, in a pose of its own.

Only where the area lies matters from here on. So pieces, soups and large triangles need no care.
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

#: What lies over this many mean radii from the centre is no part of the object.
_STRAY = 8.0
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


@one_blas_thread()
def surface_of(shape: Shape, n_points: int) -> Surface:
    """Pose a mesh or a scan, and spread points over it."""
    shape = in_space(shape)
    given = np.asarray(shape.points)
    if set(shape._blocks) == {1}:
        given = given[scan_rows(shape, n_points // 2)]
        triangles, weights = _patches((given - given[0]) / np.ptp(given, axis=0).max())
    else:
        triangles = outer_triangles(shape)
        weights = _areas(given, triangles)
    if not weights.any():
        raise ValueError("none of the triangles has any area, so there is no surface to describe")
    triangles, weights = triangles[weights > 0], weights[weights > 0]
    # Near 1 in size from here on, so that squares cannot overflow or underflow.
    origin = given[triangles[weights.argmax(), 0]]
    size = np.abs(given.take(triangles.ravel(), axis=0) - origin).max()
    points = (given - origin) / size
    centre, covariance = _moments(points, triangles, weights)
    found = spread(points - centre, triangles, weights, n_points)
    radius = _mean_radius(found)
    if _radii(points.take(triangles.ravel(), axis=0) - centre).max() > _STRAY * radius:
        # A speck that far out would decide the moments. Those of the points within reach count.
        found = _without_strays(found + centre)
        centre, covariance = found.mean(axis=0), np.cov(found.T)
        found -= centre
        radius = _mean_radius(found)
    axes = principal_axes(covariance, found)
    return Surface(found @ (axes / radius), axes.T * (radius * size), origin + centre * size)


def _without_strays(points: Floats) -> Floats:
    """Drop the points that lie far out, until none does."""
    while True:
        radii = _radii(points - points.mean(axis=0))
        near = radii <= _STRAY * radii.mean()
        if near.all():
            return points
        points = points[near]


@one_blas_thread()
def stretched(points: Floats) -> Floats:
    """Divide each coordinate by a power of its deviation. That gives thin objects room."""
    deviations = np.sqrt((points.T @ points).diagonal() / len(points))
    scaled = points @ np.diag(np.maximum(deviations, _THINNEST) ** -_STRETCH)
    return scaled / _mean_radius(scaled)


def _radii(points: Floats) -> Floats:
    return np.asarray(np.sqrt(np.square(points) @ np.ones(3)))


def _mean_radius(points: Floats) -> float:
    return float(_radii(points).mean())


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
    """Return the areas, up to a common factor. What is only rounding becomes 0."""
    first, second, third = (points.take(corners, axis=0) for corners in triangles.T)
    sides = np.array([second - first, third - first])
    left, right = sides / (np.abs(sides).max() or 1.0)
    areas = _radii(np.cross(left, right))
    return np.where(areas > 1e-12 * _radii(left) * _radii(right), areas, 0.0)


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
    reach = np.median(gaps[:, -1][neighbors], axis=1)
    reach[gaps[:, -1] > 3 * np.quantile(reach, 0.9)] = 0  # Outliers, which would weigh most.
    return triangles, reach[own] ** 2


def _moments(points: Floats, triangles: Ints, weights: Floats) -> tuple[Floats, Floats]:
    """Return the exact centre and covariance, which no subdivision changes."""
    shares = weights / weights.sum()
    corners = [points.take(column, axis=0) for column in triangles.T]
    totals = corners[0] + corners[1] + corners[2]
    centre = shares @ totals / 3
    second = sum((x.T * shares) @ x for x in [*corners, totals]) / 12
    return centre, second - np.outer(centre, centre)
