"""Depth images of a posed surface."""

import numpy as np

from .._arrays import Floats
from .._jit import kernel

#: In mean radii: the depth of the background, and how far from the centre an image may reach.
BACKGROUND, _REACH = 2.0, 3.0
#: Pixels of background around the object.
_MARGIN = 3


def depth_images(points: Floats, pixel: float) -> list[Floats]:
    """Return ``(2, height, width)`` depths for each axis: as seen from its two ends.

    The images of axis i have rows along axis i + 1, and columns along i + 2. One pixel is centred
    at the origin, so mirroring the object mirrors them.
    """
    return list(_draw(points, pixel))


@kernel
def _draw(points: Floats, pixel: float) -> tuple[Floats, Floats, Floats]:
    places = np.empty((len(points), 3), np.int64)
    low, high = np.zeros(3, np.int64), np.zeros(3, np.int64)
    for i in range(len(points)):
        for axis in range(3):
            place = int(np.floor(min(max(points[i, axis], -_REACH), _REACH) / pixel + 0.5))
            places[i, axis] = place
            low[axis], high[axis] = min(low[axis], place), max(high[axis], place)
    images = []
    for axis in range(3):
        down, across = (axis + 1) % 3, (axis + 2) % 3
        top, left = low[down] - _MARGIN, low[across] - _MARGIN
        height, width = high[down] + _MARGIN + 1 - top, high[across] + _MARGIN + 1 - left
        image = np.full((2, height, width), BACKGROUND)
        for i in range(len(points)):
            row, column = places[i, down] - top, places[i, across] - left
            image[0, row, column] = min(image[0, row, column], points[i, axis])
            image[1, row, column] = min(image[1, row, column], -points[i, axis])
        images.append(image)
    return images[0], images[1], images[2]
