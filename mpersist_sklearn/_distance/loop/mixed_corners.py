"""Bound 2 once more, in positions along each coordinate that moves. For k >= 3."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from ..._arrays import Floats
from ..._jit import part
from ..bounds.cells import HIGHEST, LOWEST
from ..bounds.pins import Barcode
from ..bounds.positions import (
    MOST_STRETCH,
    greatest_advance,
    ruler_on,
    write_mixed,
    write_positions,
)
from ..bounds.sandwich import Surveyed
from ..line.frame import Frame
from .recall import barcode_at, place_of_barcode
from .state import Memory, Parts, Run


@part
def from_mixed_corners(
    run: Run, memory: Memory, parts: Parts, corners: Floats, still: int, role: int, t: float
) -> float:
    """Bound the cell for the pair that starts at a role, if that can be done within t.

    Else return more than t. These corners count as lines, but their distances are not taken.
    """
    frame, memo, roles, tally = run.frame, memory.memo, memory.roles, run.task.tally
    mixed, surveys, bars = memory.mixed
    k, slack = len(frame.spans), 2 * MOST_STRETCH * frame.rounding
    lines, counted = (mixed[: 2 * k], mixed[2 * k :]), False
    for axis in range(k):
        write_mixed(corners, axis, mixed)
        rulers = (
            ruler_on(lines[LOWEST], corners, axis, frame.spans[axis]),
            ruler_on(lines[HIGHEST], corners, axis, frame.spans[axis]),
        )
        if axis == still or not (
            0 < rulers[0].stretch <= MOST_STRETCH and 0 < rulers[1].stretch <= MOST_STRETCH
        ):
            continue
        for s in range(2):
            n = roles.sides[role + s].n_grades
            low, high = roles.values[0, :n], roles.values[1, :n]
            advance = greatest_advance(roles.grades[role + s], frame, mixed, rulers, low, high)
            surveys[s].rise, surveys[s].fall = advance + slack, np.inf
        if not counted or k > 3:  # With two coordinates that move, both have the same two lines.
            if tally.n_lines + 2 > run.task.goal.max_lines:
                break
            tally.n_lines, counted = tally.n_lines + 2, True
        for row in range(4):
            place = place_of_barcode(run, memory, parts, role + row // 2, lines[row % 2])
            found = barcode_at(memo, place, False).bars
            write_positions(found, rulers[row % 2], bars[row])
            surveys[row // 2].barcodes[row % 2] = len(found)
        (a, b), (c, d), none = surveys[0].barcodes, surveys[1].barcodes, memo.tags[:0]
        first = Surveyed(surveys[0], Barcode(bars[0, :a], none), Barcode(bars[1, :b], none))
        second = Surveyed(surveys[1], Barcode(bars[2, :c], none), Barcode(bars[3, :d], none))
        coarser = Frame(frame.origin, frame.spans, slack, False)
        bound = slack + parts.sandwich(
            coarser, corners, still, first, second, t - slack, memory.matcher, memory.notes
        )
        if bound <= t:
            return bound
    return np.inf


FromMixedCorners = Annotated[Callable[..., float], from_mixed_corners]
