"""Second functions for a grey image. They rise with its values, and never read a masked pixel.

The blur is rounded to 2^-30 of the range, by definition. Up to eight gaps, as to fill values, are
left out of that range if they make it a million times as wide.
"""

import math

import numpy as np
from scipy import ndimage

from ..._arrays import Bools, Floats, spread_beside_fill

#: A blur is rounded to this many steps over the image's range, fill values aside. Otherwise
#: rounding errors would roughen flat regions next to a mask, and depend on the order of the axes.
_STEPS = 2.0**30


def blur(image: Floats, mask: Bools, sigma: float) -> Floats:
    """Return the Gaussian mean of the unmasked pixels around each pixel."""
    low, high = _ends(image, mask)
    if low == high:
        return image
    kept, origin = image[~mask], low
    if (spread := spread_beside_fill(kept)) < high - low:  # Subtracting -1e20 would erase all else.
        origin = float(np.clip(0.0, low, high))
    # A Gaussian wider than the grid needs no taps beyond it.
    radius = [min(math.ceil(4 * sigma), side) for side in image.shape]
    total, weight = (
        ndimage.gaussian_filter(np.where(mask, 0.0, part), sigma, mode="constant", radius=radius)
        for part in (image - origin, spread)
    )
    np.divide(total, weight, out=total, where=~mask)
    return np.clip(origin + np.round(total * _STEPS) / _STEPS * spread, low, high)


def signed_distance(
    image: Floats, mask: Bools, threshold: float | None, scale: float | None
) -> Floats:
    """Return how deep each pixel lies in the part above a threshold; negative in the rest.

    One pixel's width counts as `scale`. Without that, the result is stretched to the image's range.
    """
    low, high = _ends(image, mask)
    bright = image > ((low + high) / 2 if threshold is None else threshold)
    depth = np.where(bright, _distance_to(~bright & ~mask), -_distance_to(bright & ~mask))
    if scale is not None:
        return scale * depth
    return low + (high - low) * to_unit_range(depth, mask)


def to_unit_range(values: Floats, mask: Bools) -> Floats:
    """Map the values of the unmasked pixels onto [0, 1], or to 0 if they are all equal."""
    low, high = _ends(values, mask)
    return (np.clip(values, low, high) - low) / (high - low or 1.0)


def _ends(values: Floats, mask: Bools) -> tuple[float, float]:
    kept = values[~mask]
    return float(kept.min()), float(kept.max())


def _distance_to(pixels: Bools) -> Floats:
    """Measure to the rim of the nearest marked pixel; with none, across the whole grid."""
    if not pixels.any():
        return np.full(pixels.shape, math.hypot(*pixels.shape))
    return ndimage.distance_transform_edt(~pixels) - 0.5
