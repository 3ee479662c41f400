"""A visit to one cell: trying its corners, and bounding the distance on all its lines.

A corner is *tried* if the exact distance on it is known to be at most the lower bound. The names
of the bounds are those of docs/proofs.md.
"""

import numpy as np

from ..._arrays import Floats
from ..._jit import step
from ..._persistence.barcodes.barcode import Bars
from ..bounds.cells import HIGHEST, LOWEST, Cell
from ..bounds.sandwich import Corners
from ..bounds.survey import Survey
from ..line.bottleneck import Matcher
from ..line.frame import slope
from .goal import target
from .memo import NOWHERE, hash_of
from .recall import barcode_at, place_of_barcode, survey_all
from .sides import EXACT, ROUGH
from .state import Memory, Parts, Run, Task


@step
def visit(run: Run, memory: Memory, parts: Parts, corners: Floats, cell: Cell) -> tuple[float, int]:
    """Return a bound on the cell, and the role of the pair that gave it.

    A bound above the target proves nothing. Both corners have then been tried, and ``cell.spread``
    holds for both halves.
    """
    survey_all(run, memory, parts, corners, cell.still)
    surveys, sides = memory.memo.surveys, memory.scratch.roles.sides
    if surveys[sides[EXACT].survey].dominated and surveys[sides[EXACT + 1].survey].dominated:
        return 0.0, EXACT  # Bound 3: other cells cover this one.
    bound = np.inf
    for role in (ROUGH, EXACT):
        if role == EXACT or run.task.roughness:
            tried, bound = _bound(run, memory, parts, corners, cell, role)
            if tried:  # The exact pair can always try its corners.
                break
    return bound, role


@step
def _bound(
    run: Run, memory: Memory, parts: Parts, corners: Floats, cell: Cell, role: int
) -> tuple[bool, float]:
    """Bound the cell by the exact pair, or by the rough one. False if a corner cannot be tried."""
    memo, sides, task, n = memory.memo, memory.scratch.roles.sides, run.task, len(corners) // 2
    ours, theirs = memo.surveys[sides[role].survey], memo.surveys[sides[role + 1].survey]
    rise, error = max(ours.rise, theirs.rise), task.roughness if role == ROUGH else 0.0
    for corner in (HIGHEST, LOWEST) if cell.known == HIGHEST else (LOWEST, HIGHEST):
        line, new = corners[n * corner : n * (corner + 1)], corner != cell.known
        for s, survey in enumerate((ours, theirs)):
            if survey.barcodes[corner] == NOWHERE:
                survey.barcodes[corner] = place_of_barcode(run, memory, parts, role + s, line)
        first = barcode_at(memo, ours.barcodes[corner], False).bars
        second = barcode_at(memo, theirs.barcodes[corner], False).bars
        if role == ROUGH:
            if not _try_roughly(task, first, second, new, memory.scratch.matcher, parts):
                return False, np.inf
        elif new:
            _try_exactly(run, line, first, second, memory.scratch.matcher, parts)
        if not new:
            bound = _from_one_corner(
                task, first, second, rise, error, memory.scratch.matcher, parts
            )
            if bound <= target(task.goal, task.tally.lower):
                return True, bound
    cell.spread = rise
    return True, _from_both_corners(run, memory, parts, corners, cell.still, ours, theirs, error)


@step
def _try_exactly(
    run: Run, line: Floats, first: Bars, second: Bars, matcher: Matcher, parts: Parts
) -> None:
    """Take the distance on a line, unless this round has. It may raise the lower bound."""
    tally, frame, best = run.task.tally, run.frame, run.best_line
    slot, new = run.tried[hash_of(line) & (len(run.tried) - 1)], False
    for j in range(len(line)):
        new, slot[j] = new or slot[j] != line[j], line[j]
    if new:
        tally.n_lines += 1
        distance = parts.bottleneck(first, second, tally.lower, matcher)
        if distance > tally.lower or tally.n_lines == 1:
            tally.lower = distance
            for i in range(len(best)):
                best[i].slope = slope(line, i, frame.spans)
                best[i].intercept, best[i].origin = line[2 * i], frame.origin[i]


@step
def _try_roughly(
    task: Task, first: Bars, second: Bars, new: bool, matcher: Matcher, parts: Parts
) -> bool:
    """Is the rough distance on a corner at most `_floor`? The exact one is then below `lower`."""
    floor = _floor(task, task.roughness)
    if parts.match_bars(first, second, 0.0, floor, matcher) > floor:
        return False
    task.tally.n_lines += new
    return True


@step
def _floor(task: Task, error: float) -> float:
    """Bound a pair's own distance on a corner that it has tried."""
    return task.tally.lower - 2 * error


@step
def _from_one_corner(
    task: Task, first: Bars, second: Bars, rise: float, error: float, matcher: Matcher, parts: Parts
) -> float:
    """Bound 1 from one corner: every end of a bar is within the rise of where it is there."""
    t = target(task.goal, task.tally.lower) - error
    return (
        parts.match_bars(first, second, rise, t, matcher) + error if rise <= t < np.inf else np.inf
    )


@step
def _from_both_corners(
    run: Run,
    memory: Memory,
    parts: Parts,
    corners: Floats,
    still: int,
    ours: Survey,
    theirs: Survey,
    error: float,
) -> float:
    """Bound 1 if that is enough, and else bound 2."""
    task, frame, memo, rise = run.task, run.frame, memory.memo, max(ours.rise, theirs.rise)
    if rise <= frame.rounding:  # The cell is one line, as far as float64 can tell.
        return task.tally.lower
    t, oscillation = target(task.goal, task.tally.lower) - error, _floor(task, error) + rise
    if oscillation <= t:
        return oscillation + error
    first = Corners(
        ours,
        barcode_at(memo, ours.barcodes[LOWEST], frame.pinning),
        barcode_at(memo, ours.barcodes[HIGHEST], frame.pinning),
    )
    second = Corners(
        theirs,
        barcode_at(memo, theirs.barcodes[LOWEST], frame.pinning),
        barcode_at(memo, theirs.barcodes[HIGHEST], frame.pinning),
    )
    return error + parts.sandwich(
        frame, corners, still, first, second, t, memory.scratch.matcher, memory.scratch.notes
    )
