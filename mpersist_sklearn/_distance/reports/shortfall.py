"""Intervals that are true, but wider than was asked for."""

from collections.abc import Sequence
from typing import NamedTuple

from ... import _validation as check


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
