"""The search loop: branch and bound over cells of lines, widest first.

Invariant: every line lies in an open cell, or its distance is at most the largest of `LOWER`,
`CLOSED` and the distances in the open cells. `LOWER` is the distance on the recorded line.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import inline, pasted, step
from ..._persistence.barcodes.barcode import NO_ROOM
from ..bounds.cells import KNOWN, SPREAD, STILL, cell_width, split, widest_side, write_roots
from ..bounds.one_cell import motion_in, rounding, sandwich
from ..line.bottleneck import Matcher, bottleneck, match_bars
from ..line.frame import Frame, slope
from .memo import Memo, hash_of, make_room
from .surveys import (
    CORNERS,
    DOMINATED,
    EXTENTS,
    FALL,
    RISE,
    Sides,
    barcode_on,
    bars_at,
    room_for,
    subject_of,
    survey,
)

#: The state of a search is one array: these five numbers, then the best line's slopes, intercepts
#: and origin. `CLOSED` bounds all closed cells; `CRAMPED` is set if a barcode had `NO_ROOM`;
#: `ROUNDING` exceeds the error of any distance on a line.
LOWER, CLOSED, N_LINES, CRAMPED, ROUNDING, BEST_LINE = 0, 1, 2, 3, 4, 5

#: In place of a bound: a corner is too near the maximum for the rough copies to judge the cell.
_TOO_NEAR = -1.0


class Goal(NamedTuple):
    """When to stop."""

    atol: float
    rtol: float
    #: Stop as soon as the lower bound reaches this.
    enough: float
    max_lines: float
    #: The `atol` that picks the frame. Open cells depend on it, so it never changes.
    framing: float
    #: How much rough copies of the two presentations can change a distance; 0 if there are none.
    roughness: float = 0.0

    def tolerance(self, lower: float) -> float:
        """Return the greatest width of an interval that starts at a finite `lower`."""
        return max(self.atol, self.rtol * lower)


class _Search(NamedTuple):
    """What one round works with."""

    sides: Sides
    frame: Frame
    matcher: Matcher
    memo: Memo
    #: What the memo knows each side by.
    subjects: Floats
    #: Lines whose distance this round has taken, by their hash. Collisions overwrite.
    tried: Floats
    state: Floats
    goal: Goal


@inline
def _target(state: Floats, goal: Goal) -> float:
    return state[LOWER] + max(goal.atol, goal.rtol * state[LOWER])


@pasted
def _try_line(search: _Search, line: Floats, first: Floats, second: Floats) -> None:
    """Take the distance between the barcodes on a line, if it is new. It may raise `LOWER`."""
    state, frame = search.state, search.frame
    slot, new = search.tried[hash_of(line) & (len(search.tried) - 1)], False
    for j in range(len(line)):
        new, slot[j] = new or slot[j] != line[j], line[j]
    if new:
        state[N_LINES] += 1
        distance = bottleneck(first, second, state[LOWER], search.matcher)
        if distance > state[LOWER] or state[N_LINES] == 1:
            state[LOWER], k = distance, len(frame.spans)
            for i in range(k):
                state[BEST_LINE + i] = slope(line, i, frame.spans)
                state[BEST_LINE + k + i] = line[2 * i]
                state[BEST_LINE + 2 * k + i] = frame.origin[i]


@pasted
def _bound_cell(search: _Search, cell: Floats, surveys: tuple[Floats, Floats], rough: int) -> float:
    """Try the corners of a cell, and return a bound on it: above the target if none was found.

    With `rough` at 1 the surveys are those of the rough copies, whose error is added to the bound.
    """
    sides, frame, matcher, memo, subjects, _, state, goal = search
    k, rise = len(frame.spans), max(surveys[0][RISE], surveys[1][RISE])
    error = rough * goal.roughness
    for turn in range(2):
        corner = turn ^ (cell[KNOWN] == 1)
        line, at = cell[2 * k * corner : 2 * k * (corner + 1)], CORNERS + corner
        for s in range(2):
            if surveys[s][at] <= 0:
                own = 2 * rough + s
                surveys[s][at] = barcode_on(memo, subjects[own], sides, own, frame, line)
            if surveys[s][at] == NO_ROOM:
                state[CRAMPED] = 1
                return np.inf
        first, second = bars_at(memo, surveys[0][at], False), bars_at(memo, surveys[1][at], False)
        t, floor = _target(state, goal) - error, state[LOWER] - 2 * error
        if rough:
            if match_bars(first, second, 0.0, floor, matcher) > floor:
                return _TOO_NEAR
            state[N_LINES] += corner != cell[KNOWN]
        elif corner != cell[KNOWN]:
            _try_line(search, line, first, second)
        if corner == cell[KNOWN] and rise <= t < np.inf:
            bound = match_bars(first, second, rise, t, matcher) + error
            if bound <= _target(state, goal):
                return bound
    cell[SPREAD] = rise
    if rise <= rounding(frame):  # The cell is one line, as far as float64 can tell.
        return state[LOWER]
    t, floor = _target(state, goal) - error, state[LOWER] - 2 * error
    if floor + rise <= t:
        return floor + rise + error
    low, high, still = cell[: 2 * k], cell[2 * k : 4 * k], int(cell[STILL])
    ours, theirs, tagged = surveys[0][CORNERS:], surveys[1][CORNERS:], frame.pinning
    return error + sandwich(
        (bars_at(memo, ours[0], tagged), bars_at(memo, theirs[0], tagged)),
        (bars_at(memo, ours[1], tagged), bars_at(memo, theirs[1], tagged)),
        (
            motion_in(frame, still, low, high, surveys[0][RISE], surveys[0][FALL]),
            motion_in(frame, still, low, high, surveys[1][RISE], surveys[1][FALL]),
        ),
        tagged,
        t,
        matcher,
    )


@step
def _drain(search: _Search, queue: Floats, tail: int, places: Ints) -> tuple[int, int]:
    """Close or split cells in turn, for one round; return the queue's new head and tail."""
    sides, frame, matcher, memo, subjects, _, state, goal = search
    room = 4 * room_for(matcher.bars.shape[1], len(frame.spans))
    head, most_visits = 0, len(queue) - tail + len(frame.spans)
    while head < min(tail, most_visits) and tail <= len(queue) - 2 and state[LOWER] < goal.enough:
        cell = queue[head]
        # Root cells are always visited: without them there is no finite upper bound.
        if state[N_LINES] + 2 > goal.max_lines and cell[SPREAD] < np.inf:
            break
        make_room(memo, 12, room)
        survey(memo, subjects, sides, frame, cell, places)
        first, second = memo.store[places[0] :], memo.store[places[1] :]
        bound = 0.0 if first[DOMINATED] and second[DOMINATED] else _TOO_NEAR
        rough = 1 if goal.roughness else 0
        while bound == _TOO_NEAR:
            first = memo.store[places[2 * rough] :]
            second = memo.store[places[2 * rough + 1] :]
            bound = _bound_cell(search, cell, (first, second), rough)
            rough -= 1
        if state[CRAMPED]:
            break
        if bound <= _target(state, goal):
            state[CLOSED] = max(state[CLOSED], bound)
        else:
            side = widest_side(frame.spans, cell, first[EXTENTS:], second[EXTENTS:])
            split(cell, side, frame.spans, queue[tail], queue[tail + 1])
            tail += 2
        head += 1
    return head, tail


@pasted
def advance(
    sides: Sides,
    frame: Frame,
    matcher: Matcher,
    tokens: Ints,
    memo: Memo,
    cells: Floats,
    state: Floats,
    goal: Goal,
    n_new_cells: int,
) -> Floats:
    """Refine the open `cells` (none at the start) for one round, and return those left open.

    A token stands for one presentation, for as long as the memo lives.
    """
    k = len(frame.spans)
    if k > 1:  # With one parameter the values are the grades themselves.
        state[ROUNDING] = max(state[ROUNDING], rounding(frame))
    tail = len(cells) or k
    queue = np.empty((tail + n_new_cells, cell_width(k)))
    if len(cells) == 0:
        write_roots(frame.spans, queue)
    for i in range(len(cells)):
        for j in range(cell_width(k)):
            queue[i, j] = cells[i, j]
    n_slots = 16
    while n_slots < min(2 * n_new_cells, 1 << 17):
        n_slots *= 2
    tried = np.empty((n_slots, 2 * k))
    for slot in range(n_slots):
        tried[slot, 0] = np.inf
    make_room(memo, 4, 8 * k + 16)
    subjects = np.empty(len(tokens))
    for own in range(len(tokens)):
        subjects[own] = subject_of(memo, tokens[own], frame)
    search = _Search(sides, frame, matcher, memo, subjects, tried, state, goal)
    head, tail = _drain(search, queue, tail, np.empty(len(tokens), np.int64))
    return queue[head:tail]
