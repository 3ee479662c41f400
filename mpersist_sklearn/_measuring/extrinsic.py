"""Functions of the position of each vertex in space, among them the paper's two (section 5.2)."""

import numpy as np

from .._arrays import Floats
from .geometry import TIE, Mesh, first_largest, triangle_areas, vertex_masses


def _centred(mesh: Mesh) -> Floats:
    """Return the points relative to the centre of mass: the area-weighted mean of the triangles."""
    if mesh.points is None:
        raise ValueError("this measuring function needs coordinates; pass points= to Shape")
    points = mesh.points
    if len(areas := triangle_areas(mesh)):
        return points - np.average(points[mesh.triangles].mean(axis=1), axis=0, weights=areas)
    masses = vertex_masses(mesh)
    return points - np.average(points, axis=0, weights=masses if masses.any() else None)


def _principal_direction(points: Floats) -> Floats:
    """Return the paper's principal vector as a unit vector.

    It vanishes on a symmetric shape. The axis of inertia whose moment stands most apart is used
    then; and if all moments are equal, the direction of the first of the farthest vertices.
    """
    radii = np.linalg.norm(points, axis=1)
    if not radii.any():
        return np.zeros(points.shape[1])
    vector = (points * radii[:, None]).sum(axis=0) / (radii**2).sum()
    if np.linalg.norm(vector) <= 1e-6:  # Files round their coordinates to about this.
        moments, axes = np.linalg.eigh(points.T @ points)
        gaps = np.diff(np.concatenate([[-np.inf], moments, [np.inf]]))
        apart = np.minimum(gaps[:-1], gaps[1:])[::-1]
        vector = points[first_largest(radii)]
        if apart.max() > 1e-5 * moments[-1]:
            vector = axes[:, ::-1][:, first_largest(apart)]
    return vector / np.linalg.norm(vector)


def _closeness(distances: Floats) -> Floats:
    return 1 - distances / distances.max() if distances.max() > TIE else np.ones(len(distances))


def axis_distance(mesh: Mesh) -> Floats:
    """The paper's first function: 1 less the relative distance to the principal axis."""
    points = _centred(mesh)
    axis = _principal_direction(points)
    return _closeness(np.linalg.norm(points - np.outer(points @ axis, axis), axis=1))


def plane_distance(mesh: Mesh) -> Floats:
    """The paper's second function: 1 less the relative distance to the plane across that axis."""
    points = _centred(mesh)
    return _closeness(np.abs(points @ _principal_direction(points)))


def centroid_distance(mesh: Mesh) -> Floats:
    """1 less the relative distance to the centre of mass."""
    return _closeness(np.linalg.norm(_centred(mesh), axis=1))


def height(mesh: Mesh) -> Floats:
    """The last coordinate, from the centre of mass, over the shape's radius."""
    points = _centred(mesh)
    return points[:, -1] / (np.linalg.norm(points, axis=1).max() or 1.0)
