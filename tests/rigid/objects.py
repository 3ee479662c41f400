"""Rigid objects as CAD programs write them: few, large triangles, and parts that overlap."""

import numpy as np
import trimesh
from scipy.spatial.transform import Rotation

from mpersist_sklearn import Shape


def joined(*parts):
    mesh = trimesh.util.concatenate(parts)
    return Shape(mesh.faces, points=mesh.vertices)


def box(extents, centre=(0, 0, 0)):
    return trimesh.creation.box(extents).apply_translation(centre)


def rod(start, end, radius, sections=24):
    return trimesh.creation.cylinder(radius, segment=[start, end], sections=sections)


def cup(height, sections=48):
    profile = [[0, 0], [0.7, 0], [1, height], [0.93, height], [0.65, 0.1], [0, 0.1]]
    return trimesh.creation.revolve(profile, sections=sections)


def wheel(n_spokes):
    angles = 2 * np.pi * np.arange(n_spokes) / n_spokes
    spokes = [rod([0, 0, 0], [np.cos(a), np.sin(a), 0], 0.05, 8) for a in angles]
    return joined(trimesh.creation.annulus(0.95, 1.1, 0.2, sections=60), *spokes)


def table(n_legs=4):
    corners = [(0.9, 0.5), (-0.9, 0.5), (-0.9, -0.5), (0.9, -0.5)][:n_legs]
    legs = [box([0.1, 0.1, 0.9], [x, y, -0.45]) for x, y in corners]
    return joined(box([2, 1.2, 0.08]), *legs)


def catalogue():
    """Most have two or three equal principal moments."""
    return {
        "cube": joined(box([1, 1, 1])),
        "ball": joined(trimesh.creation.icosphere(3)),
        "icosahedron": joined(trimesh.creation.icosahedron()),
        "tetrahedron": joined(trimesh.convex.convex_hull([*np.eye(3), [1, 1, 1]])),
        "jack": joined(*(rod(-axis, axis, 0.1) for axis in np.eye(3))),
        "beam": joined(box([1, 1, 4])),
        "tile": joined(box([4, 4, 1])),
        "rod": joined(rod([0, 0, 0], [0, 0, 4], 0.55)),
        "nut": joined(trimesh.creation.annulus(0.5, 1, 0.6, sections=6)),
        "low cup": joined(cup(1)),
        "tall cup": joined(cup(3)),
        **{f"wheel of {n}": wheel(n) for n in (3, 4, 5, 8)},
        "table": table(),
        "broken table": table(3),
    }


def moved(shape, seed):
    size = 10 ** np.random.default_rng(seed).uniform(-3, 3)
    points = Rotation.random(random_state=seed).apply(np.array(shape.points))
    return Shape(shape.simplices, points=size * (points + 5))


def mirrored(shape, seed):
    return moved(Shape(shape.simplices, points=shape.points * [-1, 1, 1]), seed)


def subdivided(shape, seed, times=1):
    mesh = shape.points, np.array(shape.simplices)
    for _ in range(times):
        mesh = trimesh.remesh.subdivide(*mesh)
    return moved(Shape(mesh[1], points=mesh[0]), seed)


def soup(shape, seed):
    corners = shape.points[np.random.default_rng(seed).permutation(shape.simplices)].reshape(-1, 3)
    return moved(Shape(np.arange(len(corners)).reshape(-1, 3), points=corners), seed)


def scanned(shape, seed, count=5000):
    shape = moved(shape, seed)
    mesh = trimesh.Trimesh(shape.points, shape.simplices, process=False)
    return np.array(trimesh.sample.sample_surface(mesh, count, seed=seed)[0])
