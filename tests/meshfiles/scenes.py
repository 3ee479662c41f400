"""A bar and a cube, and what is known of them."""

import numpy as np
from numpy.testing import assert_allclose

from ..samples import CUBE_POINTS, CUBE_TRIANGLES

FACES = np.array(CUBE_TRIANGLES)
UNIT = (CUBE_POINTS.mean(axis=0) < CUBE_POINTS).astype(float)
BAR = UNIT * [4, 1, 1]  # Of area 18.
CUBE = UNIT * 3 + [10, 0, 0]  # Of area 54.


def words(numbers):
    return " ".join(map(str, np.ravel(numbers)))


def assert_surface(shape, area, low=None, high=None):
    """Check the area, and the bounds of all rows of points."""
    a, b, c = shape.points[shape.simplices].transpose(1, 0, 2)
    assert_allclose(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2, area, rtol=1e-5)
    if low is not None:
        assert_allclose(
            [shape.points.min(axis=0), shape.points.max(axis=0)], [low, high], atol=1e-5
        )


def assert_bar(shape):
    assert_surface(shape, 18, [0, 0, 0], [4, 1, 1])


def volume(points, triangles):
    """It is negative if the faces look inwards."""
    return np.linalg.det(points[triangles]).sum() / 6
