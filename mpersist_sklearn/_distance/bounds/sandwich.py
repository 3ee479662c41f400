"""Bound 2 of docs/proofs.md: a bound on a whole cell, from the barcodes on both its corners.

Each long bar gets a box that holds it on every line of the cell. One matching of the boxes, at
their worst corners, then serves on all those lines.
"""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import NO_NAN, part, step
from ..._persistence.barcodes.barcode import Bars, count_essential
from ..line.bottleneck import Matcher, choose_long
from ..line.covering import Boxes
from ..line.frame import Frame
from .boxes import Mark, Marks, enclose, first_born_from
from .motion import Motion, motion_in
from .pins import Barcode, pin
from .survey import Survey

_MANY_BOXES = 32


class Surveyed(NamedTuple):
    """One presentation in a cell."""

    survey: Survey
    lowest: Barcode
    highest: Barcode


class Notes(NamedTuple):
    """Scratch for the sandwich."""

    first: Marks
    second: Marks
    #: A number for each grade of a presentation.
    spare: Ints


def new_notes(n_grades: int) -> Notes:
    """Make room for presentations of up to so many grades."""
    first, second = np.empty((2, n_grades), Mark.layout)
    return Notes(first, second, np.empty(n_grades, np.int64))


@step
def _mark_pinned(own: Surveyed, motion: Motion, marks: Marks, spare: Ints) -> None:
    for i in range(max(len(own.lowest.bars), len(own.highest.bars))):
        marks[i].becomes = marks[i].claimed_by = -1
    if motion.monotone:
        pin(own.lowest, own.highest, marks, spare)


@step
def _merge(boxes: Boxes, count: int, taken: Ints, n_taken: int) -> None:
    """Name the taken bars too, each in its place among those of the first `count` boxes."""
    bar = len(taken) - 1
    while n_taken:
        if taken[bar]:
            while count and boxes[count - 1].bar > bar:
                count -= 1
                boxes[count + n_taken] = boxes[count]
            n_taken -= 1
            boxes[count + n_taken].bar, boxes[count + n_taken].final = bar, False
        bar -= 1


@step(fastmath=NO_NAN)
def _add_partners(
    bars: Bars, cheap: float, others: Boxes, t: float, boxes: Boxes, count: int, taken: Ints
) -> int:
    """Also choose the two nearest short bars to each of the others that needs a partner.

    If those are many, all are chosen. No choice can make the bound false. Returns the new count.
    """
    n_essential, n_taken = count_essential(bars), 0
    take_all = len(others) > _MANY_BOXES and len(bars) < _MANY_BOXES * len(others)
    for i in range(len(bars)):
        taken[i] = take_all and bars[i].death - bars[i].birth <= cheap
        n_taken += taken[i]
    for other in others[: 0 if take_all else len(others)]:
        if t < other.alone < np.inf:
            nearest, second, least, second_least = -1, -1, t, t
            for i in range(first_born_from(bars, n_essential, other.birth.low - t), len(bars)):
                birth, death = bars[i].birth, bars[i].death
                if birth > other.birth.low + t:
                    break
                gap = max(abs(other.birth.low - birth), abs(other.death.low - death))
                fits = (other.alone - t <= death - birth) & (death - birth <= cheap)
                if fits & (gap <= second_least) & (taken[i] == 0):
                    second, second_least = (nearest, least) if gap < least else (i, gap)
                    nearest, least = (i, gap) if gap < least else (nearest, least)
            for i in (nearest, second):
                if i >= 0:
                    n_taken, taken[i] = n_taken + 1, 1
    _merge(boxes, count, taken[: len(bars)], n_taken)
    return count + n_taken


@part
def sandwich(
    frame: Frame,
    corners: Floats,
    still: int,
    first: Surveyed,
    second: Surveyed,
    t: float,
    matcher: Matcher,
    notes: Notes,
) -> float:
    """Return a bound on the distance in the cell, if one of at most t is found; else more than t.

    A bar grows by at most the rise. So short bars, and those that appear on the way, can be left
    alone. Short ones get a box only if the long bars cannot be matched without them.
    """
    rise = max(first.survey.rise, second.survey.rise)
    if rise / 2 > t:
        return np.inf
    our_motion = motion_in(frame, corners, still, first.survey)
    their_motion = motion_in(frame, corners, still, second.survey)
    _mark_pinned(first, our_motion, notes.first, notes.spare)
    _mark_pinned(second, their_motion, notes.second, notes.spare)
    our_bars, their_bars = first.lowest.bars, second.lowest.bars
    cheap = max(2 * t - rise - frame.rounding, 0.0)
    n_ours, our_longest = choose_long(our_bars, cheap, matcher.first)
    n_theirs, their_longest = choose_long(their_bars, cheap, matcher.second)
    for attempt in range(2):
        ours, theirs = matcher.first[:n_ours], matcher.second[:n_theirs]
        enclose(our_bars, first.highest.bars, our_motion, ours, notes.first)
        enclose(their_bars, second.highest.bars, their_motion, theirs, notes.second)
        cost = matcher.match_within(ours, theirs, t, t, matcher.scratch, False)
        if cost <= t or attempt or rise > t:  # In so large a cell they would seldom help.
            break
        n_ours = _add_partners(our_bars, cheap, theirs, t, matcher.first, n_ours, notes.spare)
        n_theirs = _add_partners(their_bars, cheap, ours, t, matcher.second, n_theirs, notes.spare)
        if n_ours == len(ours) and n_theirs == len(theirs):
            break
    return max(cost, (max(our_longest, their_longest) + rise) / 2)


Sandwich = Annotated[Callable[..., float], sandwich]
