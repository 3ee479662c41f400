"""Reading one image or volume: which axis holds channels, which are wanted, and what is masked."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _frames
from ... import _validation as check
from ..._arrays import Bools, Floats
from .pillow import refuse_unless_pixels
from .triangulated import MAX_IMAGE_VALUES

MAX_PIXELS = 25_000_000
#: The longest axis that is taken for channels without being named.
_MOST_CHANNELS = 4


def read_pixels(
    image: Any, channel_axis: int | str | None, channels: list[int] | None, mask: Bools | None
) -> tuple[Floats, Bools]:
    """Return new arrays: the ``(*grid, c)`` values, 0 where masked, and the mask of the grid."""
    array = _channels_last(_as_array(image), channel_axis)
    *grid, available = array.shape
    if channels is not None and max(channels) >= available:
        raise ValueError(
            f"channels={channels}, but the image has {available} channel(s); number them from 0, "
            "or check channel_axis"
        )
    _check_size(grid, available if channels is None else len(channels))
    if channels is not None:
        array = array[..., channels]
    left_out = np.asarray(np.ma.getmaskarray(array).any(axis=-1), order="C")
    if mask is not None:
        if mask.shape != left_out.shape:
            raise ValueError(
                f"mask has shape {mask.shape} but the image's grid is {left_out.shape}; give one "
                "entry for each pixel, or pass each image as a masked array with its own mask"
            )
        left_out |= mask
    if left_out.all():
        raise ValueError("every pixel is masked; a mask is True for the pixels to leave out")
    return finite_outside(np.ma.getdata(array), left_out, "image"), left_out


def finite_outside(values: NDArray[Any], mask: Bools, name: str) -> Floats:
    """Return a float64 copy with 0 for the masked pixels, which may have held anything."""
    if mask.any():
        values = values.copy()
        values[mask] = 0
    if values.dtype.kind == "f" and np.isnan(values).any():
        raise ValueError(
            f"{name} has NaN; fill those pixels, or leave them out with "
            "numpy.ma.masked_invalid(image)"
        )
    return check.finite_array(values, name)


def looks_like_one_volume(X: Any) -> bool:
    """Is a stack of grey images a cube, or alike along all axes, or changing slice by slice?"""
    if not isinstance(X, np.ndarray) or X.ndim != 3 or X.dtype.kind not in "biuf":
        return False
    if min(X.shape) <= _MOST_CHANNELS or len(X) > 4 * max(X.shape[1:]):
        return False
    if len(set(X.shape)) == 1:
        return True
    middle = tuple(slice(max(side // 2 - 16, 0), side // 2 + 16) for side in X.shape)
    part = np.ma.filled(np.ma.masked_invalid(X[middle].astype(np.float64)), 0.0)
    across, *within = (np.abs(np.diff(part, axis=axis)).mean() for axis in range(3))
    near, far = (np.median(np.abs(part[n:] - part[:-n]).mean(axis=(1, 2))) for n in (1, 3))
    return bool(far > 1.3 * near or all(abs(x - across) < 0.1 * across for x in within))


def check_one_unit(images: list[Any]) -> None:
    """Refuse floats in [0, 1] beside integers that go far higher, as two libraries load them."""
    arrays = [x for x in images if isinstance(x, np.ndarray) and x.size]
    whole, real = ([x for x in arrays if x.dtype.kind == kind] for kind in "uf")
    if whole and real and max(x.max() for x in real) <= 1 and max(x.max() for x in whole) > 100:
        raise ValueError(
            "some images are floats up to 1, and others are integers up to "
            f"{max(x.max() for x in whole)}; convert them to one unit, or pass normalize='image'"
        )


def _as_array(image: Any) -> NDArray[Any]:
    refuse_unless_pixels(image)
    _frames.refuse_labels(image, "image")
    try:
        array = np.asanyarray(image) if np.ma.isMaskedArray(image) else np.asarray(image)
    except ValueError:  # It is ragged, which the check puts in better words.
        array = check.finite_array(image, "image")
    if array.ndim == 0:
        raise ValueError(f"a {type(image).__name__} is not an image; pass an array of pixels")
    if array.ndim == 1:
        raise ValueError(
            f"an array of shape {array.shape} is not an image. Wrap one image as [image], and "
            "reshape flattened ones to (n_samples, height, width)"
        )
    if array.size == 0:
        raise ValueError(f"the image is empty: its shape is {array.shape}")
    return array


def _channels_last(array: NDArray[Any], channel_axis: int | str | None) -> NDArray[Any]:
    shape = array.shape
    axis = _evident_axis(shape) if isinstance(channel_axis, str) else channel_axis
    if len(shape) - (axis is not None) not in (2, 3):
        raise ValueError(
            f"with channel_axis={axis}, an array of shape {shape} is neither an image nor a "
            "volume; pass None if it has no axis for channels, and else that axis"
        )
    if axis is None:
        return array[..., None]
    if not -len(shape) <= axis < len(shape):
        raise ValueError(
            f"an array of shape {shape} has no axis {axis}; channel_axis counts the axes of one "
            "sample, not those of X"
        )
    return np.moveaxis(array, axis, -1)


def _evident_axis(shape: tuple[int, ...]) -> int | None:
    """Return the axis of the channels if the shape has one likely reading, and else refuse."""
    short = [side <= _MOST_CHANNELS for side in shape]
    if len(shape) == 2:
        if short == [False, True]:
            raise ValueError(
                f"an array of shape {shape} may be one row of a colour image. Wrap one image as "
                "[image], or pass channel_axis=None for narrow grey images"
            )
        return None
    if short == [False, False, True]:
        return -1
    grey = ", or None for grey volumes" if len(shape) == 3 else ", which makes it a volume"
    raise ValueError(
        f"an array of shape {shape} can be read in several ways; pass channel_axis=-1 if its "
        f"channels come last or 0 if they come first{grey}"
    )


def _check_size(grid: list[int], n_channels: int) -> None:
    if math.prod(grid) > MAX_PIXELS:
        excess = f"{MAX_PIXELS:,} pixels; crop or downsample it"
    elif math.prod(grid) * n_channels > MAX_IMAGE_VALUES:
        excess = f"{MAX_IMAGE_VALUES:,} values; downsample it, or choose fewer channels"
    else:
        return
    raise ValueError(f"a grid of {tuple(grid)} with {n_channels} channel(s) has more than {excess}")
