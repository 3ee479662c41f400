"""Points spread evenly over triangles."""

from typing import Any

import numpy as np

from .._arrays import Floats, Ints
from .._jit import kernel


def spread(points: Floats, triangles: Ints, weights: Floats, count: int) -> Floats:
    """Return `count` points, shared among the triangles by their weights, whose sum is positive.

    They are a golden-ratio lattice in the unit square, wrapped onto the triangles in turn. So they
    are the same in every run, and far more even than random ones.
    """
    layout: Any = ["C", "W"]  # Any other would be compiled anew.
    points, triangles = np.require(points, None, layout), np.require(triangles, None, layout)
    return _spread(points, triangles, weights.cumsum(), count)


@kernel
def _spread(points: Floats, triangles: Ints, ends: Floats, count: int) -> Floats:
    found, owner = np.empty((count, 3)), 0
    for i in range(count):
        along, across = (i + 0.5) / count * ends[-1], (i + 0.5) * (5**0.5 - 1) / 2
        across -= np.floor(across)
        while ends[owner] < along:
            owner += 1
        start = ends[owner - 1] if owner else 0.0
        depth = np.sqrt((along - start) / (ends[owner] - start))
        for axis in range(3):
            corner = points[triangles[owner, 0], axis]
            left = points[triangles[owner, 1], axis] - corner
            right = points[triangles[owner, 2], axis] - corner
            found[i, axis] = corner + (depth * (1 - across) * left + depth * across * right)
    return found
