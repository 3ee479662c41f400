"""How far one end of a bar can move within a cell: the first half of bound 2 in docs/proofs.md.

Going from the lowest line through any line of the cell to the highest, no grade's value falls, so
each bar moves continuously and its ends only rise. For k = 2 an end also has a position x along
the line, which is bounded too.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._jit import NO_NAN, step
from ..line.frame import Frame, slope
from .survey import Survey


class Motion(NamedTuple):
    """A cell, as the ends of one presentation's bars meet it."""

    #: The most that the value of any grade rises.
    rise: float
    #: Whether k = 2. If so, the numbers below describe the one h that moves.
    planar: bool
    low_intercept: float
    low_slope: float
    high_intercept: float
    high_slope: float
    #: The greatest slope of any line in the cell.
    steepest: float
    span: float
    #: Comparisons that pick a bar's candidates give way by this much, for rounding.
    slack: float
    #: Whether no value falls, even by rounding. Only then can bars be pinned.
    monotone: bool


class Reach(NamedTuple):
    """Where an end can go, given its value on the lowest line."""

    #: The highest value at which it can finish.
    top: float
    #: The greatest position that it can have, times the steepest slope; or ``inf``.
    right: float


@step
def motion_in(frame: Frame, corners: Floats, still: int, survey: Survey) -> Motion:
    spans = frame.spans
    low, high = corners[: 2 * len(spans)], corners[2 * len(spans) :]
    i = 1 if still == 0 and len(spans) > 1 else 0
    return Motion(
        rise=survey.rise,
        planar=len(spans) == 2,
        low_intercept=low[2 * i],
        low_slope=slope(low, i, spans),
        high_intercept=high[2 * i],
        high_slope=slope(high, i, spans),
        steepest=min(1.0, (high[2 * i + 1] - low[2 * i]) / spans[i]) if spans[i] > 0 else 1.0,
        span=spans[i],
        slack=frame.rounding,
        monotone=survey.fall == 0,
    )


@step(fastmath=NO_NAN)
def reach_from(motion: Motion, start: float) -> Reach:
    if not motion.planar:  # It may rise in full both before and after the line in question.
        return Reach(start + 2 * motion.rise + motion.slack, np.inf)
    # The end stays at or below h(x_right), unless it starts above the whole lowest line.
    height, x_right = start - motion.low_intercept + motion.slack, np.inf
    if height < motion.low_slope * motion.span:
        x_right = height / motion.low_slope
    overtaken = motion.high_intercept + motion.high_slope * min(x_right, motion.span)
    top = min(start + motion.rise, max(start, overtaken)) + motion.slack
    return Reach(top, x_right * motion.steepest if x_right < np.inf else np.inf)


@step(fastmath=NO_NAN)
def left_of(motion: Motion, finish: float) -> float:
    """Return the least position, times the steepest slope, of an end that finishes at this value.

    Such an end was always at or above h(x_left).
    """
    height, x_left = finish - motion.high_intercept - motion.slack, motion.span
    if height <= 0 or not motion.planar:
        x_left = 0.0
    elif height < motion.high_slope * motion.span:
        x_left = height / motion.high_slope
    return motion.steepest * x_left
