"""An image or a volume, cut into simplices, as a `Shape`."""

import math
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _validation as check
from ..._complexes.shape import Shape
from ..._costs import plan
from .pillow import refuse_unless_pixels

MAX_IMAGE_SIMPLICES = 15_000_000
MAX_IMAGE_VALUES = 100_000_000


def from_image(image: ArrayLike, *, channel_axis: int | str | None = "auto") -> Shape:
    """Triangulate an image or a volume, with one vertex for each pixel and k = its channels.

    Each cube is cut along its main diagonal (the Freudenthal triangulation), so a pixel has six
    neighbours and a voxel fourteen.

    Parameters
    ----------
    image : array-like, such as (height, width, k) or (depth, height, width, k)
    channel_axis : int, None or "auto", default="auto"
        None for a grey image that has no axis for channels. "auto" is the last axis, unless that
        looks too long to hold channels; then the image is refused.

    Examples
    --------
    >>> import numpy as np
    >>> from mpersist_sklearn.inputs import from_image
    >>> from_image(np.zeros((3, 4, 2)))
    Shape(12 vertices, 12 simplices, k=2)
    """
    refuse_unless_pixels(image)
    # The limits come first, since float64 can take eight times the room of the pixels.
    shape = _shape_of(image)
    axis: Any = -1 if channel_axis == "auto" else channel_axis
    grid, k = _grid_and_channels(shape, axis)
    sides = [side for side in grid if side > 1] or [1]
    _check_size(sides, k)
    if channel_axis == "auto" and k > 4 and k >= min(*grid, 10):
        raise ValueError(
            f"an image of shape {shape} can be read in several ways. Pass channel_axis=None for a "
            "grey volume, 0 if the channels come first, or -1 if they come last; for several "
            "images, call from_image on each"
        )
    n_simplices = _n_simplices(sides)
    plan(
        f"triangulating and reducing a grid of {' x '.join(map(str, sides))}",
        3e-6 * n_simplices,
        (50 * n_simplices, 600 * n_simplices),
        "Downsample it, or use ImageBifiltration, whose complex is far smaller",
    )
    check.finite_array(image, "image")
    array = np.asarray(image)
    array = array[..., None] if axis is None else np.moveaxis(array, axis, -1)
    ids = np.arange(math.prod(sides)).reshape(sides)
    origins = ids[(slice(-1),) * len(sides)].reshape(-1, 1)
    strides = [math.prod(sides[axis + 1 :]) for axis in range(len(sides))]
    simplices = np.concatenate([origins + np.cumsum([0, *path]) for path in permutations(strides)])
    points = np.indices(array.shape[:-1]).reshape(array.ndim - 1, -1).T
    values = array.reshape(ids.size, -1)
    return Shape(simplices if len(simplices) else [[0]], points=points, values=values)


def _shape_of(image: ArrayLike) -> tuple[int, ...]:
    try:
        return tuple(np.shape(image))
    except ValueError:  # It is ragged, which the check puts in better words.
        return check.finite_array(image, "image").shape


def _grid_and_channels(shape: tuple[int, ...], channel_axis: int | None) -> tuple[list[int], int]:
    grid, k = list(shape), 1
    if channel_axis is not None:
        axis = check.integer(channel_axis, "channel_axis", -max(len(shape), 1))
        if len(shape) < 3:
            raise ValueError(
                f"image has shape {shape}, with no axis for channels; pass channel_axis=None "
                "for a grey image, or use from_curve for a series"
            )
        if axis >= len(shape):
            raise ValueError(f"image has shape {shape}; pass a channel_axis below {len(shape)}")
        k = grid.pop(axis)
    if not grid or 0 in shape:
        raise ValueError("image is empty")
    return grid, k


def _n_simplices(sides: list[int]) -> int:
    return math.factorial(len(sides)) * math.prod(side - 1 for side in sides)


def _check_size(sides: list[int], k: int) -> None:
    if _n_simplices(sides) > MAX_IMAGE_SIMPLICES:
        excess = f"{MAX_IMAGE_SIMPLICES:,} simplices"
    elif math.prod(sides) * k > MAX_IMAGE_VALUES:
        excess = f"{MAX_IMAGE_VALUES:,} values"
    else:
        return
    raise ValueError(
        f"an image of shape {tuple(sides)} with k = {k} channel(s) would explode into more than "
        f"{excess}; downsample it, or check channel_axis, which is None for a grey volume"
    )
