"""The bottleneck distance, between two barcodes."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np

from ..._jit import NO_NAN, address, part, step
from ..._persistence.barcodes.barcode import Bars
from .covering import Box, Boxes, End, MatchWithin, Scratch, match_within, new_scratch


class Matcher(NamedTuple):
    """Room for two sets of boxes, each in the order of a barcode, and for matching them."""

    first: Boxes
    second: Boxes
    scratch: Scratch
    match_within: MatchWithin


def new_matcher(n_bars: int) -> Matcher:
    """Make one for barcodes of up to so many bars."""
    first, second = np.empty((2, n_bars + 1), Box.layout)
    return Matcher(first, second, new_scratch(n_bars + 1), address(match_within))


@step
def set_end(end: End, low: float, high: float, left: float, right: float) -> None:
    end.low, end.high, end.left, end.right = low, high, left, right


@step(fastmath=NO_NAN)
def choose_long(bars: Bars, short: float, boxes: Boxes) -> tuple[int, float]:
    """Give a box to each bar longer than `short`. Return their number, and the longest other."""
    count, longest = 0, 0.0
    for i in range(len(bars)):
        box = boxes[np.uint64(count)]
        length, box.bar, box.final = bars[i].death - bars[i].birth, i, False
        count += length > short
        longest = max(longest, 0.0 if length > short else length)
    return count, longest


@step
def _square_boxes(bars: Bars, short: float, width: float, boxes: Boxes) -> tuple[int, float]:
    """As `choose_long`, and let each end rise by up to `width` in its box."""
    count, longest = choose_long(bars, short, boxes)
    for place in range(count):
        box = boxes[place]
        birth, death = bars[box.bar].birth, bars[box.bar].death
        set_end(box.birth, birth, birth + width, birth, birth + width)
        set_end(box.death, death, death + width, death, death + width)
        box.alone = (death - birth + width) / 2
    return count, longest


@part
def match_bars(first: Bars, second: Bars, width: float, t: float, work: Matcher) -> float:
    """As `match_within`, for two barcodes whose ends may all rise by up to `width`, or all fall.

    Bars far too short to need a partner seldom are one, and are set aside. So it may miss one.
    """
    short = (2 * t - width) / 3
    n_first, first_longest = _square_boxes(first, short, width, work.first)
    n_second, second_longest = _square_boxes(second, short, width, work.second)
    aside = (max(first_longest, second_longest) + width) / 2
    if not aside <= t:
        return np.inf
    ours, theirs = work.first[:n_first], work.second[:n_second]
    return max(aside, work.match_within(ours, theirs, t, t - width, work.scratch, False))


@part
def bottleneck(first: Bars, second: Bars, floor: float, work: Matcher) -> float:
    """Return the bottleneck distance between two barcodes, or `floor` if that is greater.

    Mostly one decision is enough. Otherwise bisect: `high` is always the cost of a matching, so it
    is exact once nothing just below it can be had.
    """
    if floor == np.inf or match_bars(first, second, 0.0, floor, work) <= floor:
        return floor
    ours, theirs = work.first[: len(first)], work.second[: len(second)]
    _square_boxes(first, -np.inf, 0.0, ours)
    _square_boxes(second, -np.inf, 0.0, theirs)
    if (
        work.match_within(ours, theirs, floor, floor, work.scratch, False) <= floor
    ):  # By a short partner.
        return floor
    low, high = floor, work.match_within(ours, theirs, np.inf, np.inf, work.scratch, True)
    while high < np.inf:
        below = np.nextafter(high, -np.inf)
        cost = work.match_within(ours, theirs, below, below, work.scratch, True)
        if cost >= high:
            break
        middle = (low + cost) / 2
        high = min(cost, work.match_within(ours, theirs, middle, middle, work.scratch, True))
        if high > middle:
            low = middle
    return high


MatchBars = Annotated[Callable[..., float], match_bars]
Bottleneck = Annotated[Callable[..., float], bottleneck]
