"""Intervals that are true, but wider than was asked for, or than is useful."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import _validation as check
from ..._arrays import Floats

#: An interval is coarse if it is wider than this share of its lower end.
_COARSE = 0.2


class Shortfall(NamedTuple):
    """An interval that missed its tolerance."""

    width: float
    #: Whether rounding was the cause. If not, `max_lines` was.
    by_rounding: bool


def warn_of(shortfalls: Sequence[Shortfall], max_lines: int) -> None:
    """Say how many intervals are too wide, and why."""
    if widths := [x.width for x in shortfalls if not x.by_rounding]:
        check.warn(
            f"max_lines={max_lines} ended the search for {len(widths)} pair(s) before the "
            f"tolerance was met. Each interval is still true, and up to {max(widths):.3g} wide; "
            "raise atol, rtol or max_lines"
        )
    if widths := [x.width for x in shortfalls if x.by_rounding]:
        check.warn(
            f"for {len(widths)} pair(s) the grades span too much for float64 to meet the "
            f"tolerance. Each interval allows for rounding, and is up to {max(widths):.3g} wide; "
            "clip far outliers, use infinity_values='max', or raise atol or rtol"
        )


def warn_if_coarse(lower: Floats, upper: Floats) -> None:
    """Tell someone who gets only the lower ends if most of the intervals are coarse."""
    every = 1 + lower.size // 1_000_000  # A sample is enough, and takes little memory.
    lower, upper = lower.flat[::every], upper.flat[::every]
    known = (lower > 0) & (lower < np.inf)
    lower, upper = lower[known], upper[known]
    coarse = upper - lower > _COARSE * lower
    if 2 * coarse.sum() > len(lower):
        i = np.argsort(lower[coarse])[coarse.sum() // 2]
        low, high = lower[coarse][i], upper[coarse][i]
        check.warn(
            "the default atol, 1% of the values' range, is coarse for samples this near each "
            f"other: a typical entry {low:.3g} stands for the interval [{low:.3g}, {high:.3g}]. "
            f"Pass atol={low / 20:.1g} to know them within 5%, or any atol to silence this; "
            "intervals() gives both ends"
        )
