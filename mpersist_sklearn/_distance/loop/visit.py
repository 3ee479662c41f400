"""A visit to one cell: trying its corners, and bounding the distance on all its lines.

A corner is *tried* if the exact distance on it is known to be at most the lower bound. The names
of the bounds are those of docs/proofs.md.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._jit import step
from ..._persistence.barcodes.barcode import Bars
from ..bounds.cells import HIGHEST, LOWEST, Cell
from ..bounds.sandwich import Surveyed
from ..bounds.survey import Survey
from ..line.bottleneck import Matcher
from ..line.frame import slope
from .goal import target
from .memo import NOWHERE, hash_of
from .recall import barcode_at, begin_visit, place_of_barcode, survey_pair
from .sides import EXACT, ROUGH
from .state import Memory, Parts, Run, Task


class _Pair(NamedTuple):
    """The two presentations in a cell, or else their rough copies."""

    #: That of the first: `EXACT` or `ROUGH`.
    role: int
    ours: Survey
    theirs: Survey
    #: The larger of their rises: d in the proofs.
    rise: float
    #: How far their distance on a line can be from the exact one: e in the proofs.
    error: float


@step
def visit(run: Run, memory: Memory, parts: Parts, corners: Floats, cell: Cell) -> tuple[float, int]:
    """Return a bound on the cell, and the role of the pair that gave it.

    A bound above the target proves nothing. Both corners have then been tried, and ``cell.spread``
    holds for both halves.
    """
    surveys, sides, task = memory.memo.surveys, memory.roles.sides, run.task
    begin_visit(memory.memo, sides, len(run.frame.spans))
    role = leader = ROUGH if task.rough else EXACT
    while survey_pair(run, memory, parts, corners, cell.still, role):
        if role == EXACT:
            return 0.0, EXACT  # Bound 3: other cells cover this one.
        role = EXACT  # Rough copies do not decide that. They only spare most cells the question.
    role, error = leader, task.roughness
    while True:
        ours, theirs = surveys[sides[role].survey], surveys[sides[role + 1].survey]
        pair = _Pair(role, ours, theirs, max(ours.rise, theirs.rise), error)
        tried, bound = _bound(run, memory, parts, corners, cell, pair)
        if tried:
            return bound, role
        role, error = EXACT, 0.0  # The exact pair can try any corner.
        survey_pair(run, memory, parts, corners, cell.still, role)


@step
def _bound(
    run: Run, memory: Memory, parts: Parts, corners: Floats, cell: Cell, pair: _Pair
) -> tuple[bool, float]:
    """Return whether the pair could try the corners that it needed, and if so its bound."""
    known_first = (HIGHEST, LOWEST) if cell.known == HIGHEST else (LOWEST, HIGHEST)
    for corner in known_first:
        if not _try(run, memory, parts, corners, corner, corner != cell.known, pair):
            return False, np.inf
        if corner == cell.known:  # It may be enough, and needs no new line.
            first = barcode_at(memory.memo, pair.ours.barcodes[corner], False).bars
            second = barcode_at(memory.memo, pair.theirs.barcodes[corner], False).bars
            bound = _from_one_corner(run.task, first, second, pair, memory.matcher, parts)
            if bound <= target(run.task.goal, run.task.tally.lower):
                return True, bound
    cell.spread = pair.rise
    return True, _from_both_corners(run, memory, parts, corners, cell.still, pair)


@step
def _try(
    run: Run, memory: Memory, parts: Parts, corners: Floats, corner: int, new: bool, pair: _Pair
) -> bool:
    """Get the pair's barcodes on a corner. Return whether their distance is at most `_floor`.

    The exact pair makes it so, by raising the lower bound if the corner is `new`.
    """
    n = len(corners) // 2
    line = corners[n * corner : n * (corner + 1)]
    for s, survey in enumerate((pair.ours, pair.theirs)):
        if survey.barcodes[corner] == NOWHERE:
            survey.barcodes[corner] = place_of_barcode(run, memory, parts, pair.role + s, line)
    first = barcode_at(memory.memo, pair.ours.barcodes[corner], False).bars
    second = barcode_at(memory.memo, pair.theirs.barcodes[corner], False).bars
    if pair.role == EXACT and not new:
        return True
    note, noted = run.measured[hash_of(line) & (len(run.measured) - 1)], True
    for j in range(n):
        noted &= note[j] == line[j]
    if noted and (pair.role == EXACT or note[n] == ROUGH):
        return True
    floor = _floor(run.task, pair)
    if pair.role == ROUGH and parts.match_bars(first, second, 0.0, floor, memory.matcher) > floor:
        return False
    run.task.tally.n_lines += new and not noted
    for j in range(n):
        note[j] = line[j]
    note[n] = pair.role
    if pair.role == EXACT:
        _raise_lower(run, line, parts.bottleneck(first, second, floor, memory.matcher))
    return True


@step
def _floor(task: Task, pair: _Pair) -> float:
    """Bound the pair's own distance on a corner that it has tried."""
    return task.tally.lower - 2 * pair.error


@step
def _raise_lower(run: Run, line: Floats, distance: float) -> None:
    """Keep the line if it is the first, or the best."""
    tally, frame, best = run.task.tally, run.frame, run.best_line
    if distance > tally.lower or tally.n_lines == 1:
        tally.lower = distance
        for i in range(len(best)):
            best[i].slope = slope(line, i, frame.spans)
            best[i].intercept, best[i].origin = line[2 * i], frame.origin[i]


@step
def _from_one_corner(
    task: Task, first: Bars, second: Bars, pair: _Pair, matcher: Matcher, parts: Parts
) -> float:
    """Bound 1 from one corner: every end of a bar is within the rise of where it is there."""
    t = target(task.goal, task.tally.lower) - pair.error
    if not pair.rise <= t < np.inf:  # Or no two bars could be matched, so it is not worth a try.
        return np.inf
    return parts.match_bars(first, second, pair.rise, t, matcher) + pair.error


@step
def _from_both_corners(
    run: Run, memory: Memory, parts: Parts, corners: Floats, still: int, pair: _Pair
) -> float:
    """Bound 1 if that is enough, and else bound 2."""
    task, frame, memo, ours, theirs = run.task, run.frame, memory.memo, pair.ours, pair.theirs
    if pair.rise <= frame.rounding:  # The cell is one line, as far as float64 can tell.
        return task.tally.lower
    t = target(task.goal, task.tally.lower) - pair.error
    oscillation = _floor(task, pair) + pair.rise
    if oscillation <= t:
        return oscillation + pair.error
    first = Surveyed(
        ours,
        barcode_at(memo, ours.barcodes[LOWEST], frame.pinning),
        barcode_at(memo, ours.barcodes[HIGHEST], frame.pinning),
    )
    second = Surveyed(
        theirs,
        barcode_at(memo, theirs.barcodes[LOWEST], frame.pinning),
        barcode_at(memo, theirs.barcodes[HIGHEST], frame.pinning),
    )
    found = parts.sandwich(frame, corners, still, first, second, t, memory.matcher, memory.notes)
    return found + pair.error
