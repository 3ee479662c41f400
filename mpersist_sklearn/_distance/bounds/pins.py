"""Pinned bars: those that are known to be one and the same bar on every line of a cell.

A bar belongs to one row of the matrix that was reduced. If that row's cell stands still while all
others move one way past it, the bar's other end moves one way too. So if that end is at the same
place on both corners, it never moves. "Still" can mean in value or, for k = 2, in position. See
docs/proofs.md.
"""

from ..._arrays import Floats, Ints
from ..._jit import keep_small, pasted, step
from ..._persistence.algebra.sorting import sort_by
from ..line.frame import Side, slope

#: A bar's tag: its row, and a number for the coordinate that decides both its ends and for the
#: level of its other end in that coordinate. Each is -1 if there is none.
ROW, PLACE = 0, 1
#: For each cell in each coordinate: how many distinct levels lie below, and the gap to the nearest.
_RANK, _GAP = 0, 1


@step
def _write_levels(x: Floats, order: Ints, buckets: Ints, levels: Floats) -> None:
    keep_small()
    for cell in range(len(x)):
        order[cell] = cell
    sort_by(order, x, buckets)
    start = rank = 0
    while start < len(x):
        level, stop = x[order[start]], start
        while stop < len(x) and x[order[stop]] == level:
            stop += 1
        below = level - x[order[start - 1]] if start else 1e300
        gap = min(below, x[order[stop]] - level) if stop < len(x) else below
        for cell in order[start:stop]:
            levels[cell, _RANK], levels[cell, _GAP] = rank, gap
        start, rank = stop, rank + 1


@pasted
def prepare_tags(side: Side) -> None:
    """Work out the levels, if that is still to do. It overwrites the workspace."""
    if len(side.levels) and side.levels[0, 0, _RANK] < 0:
        n, scratch = side.grades.shape[1], side.work.pairing
        for i in range(2):
            _write_levels(side.grades[i], scratch.order[:n], scratch.buckets, side.levels[i])


@pasted
def write_tags(side: Side, spans: Floats, line: Floats, slack: float, tags: Floats) -> None:
    """Tag the bars that `write_barcode` has just found on this line.

    A coordinate counts only if rounding cannot give the ends the value of another of its levels.
    """
    values, levels, work = side.values[0], side.levels, side.work
    for bar in range(len(tags)):
        born = work.pairing.order[bar]
        killer = work.killer[born]
        row, other = (killer, born) if work.flipped else (born, killer)
        tags[bar, ROW], tags[bar, PLACE] = (row if killer >= 0 else -1), -1
        for i in range(len(levels) if killer >= 0 else 0):
            m, c, x = slope(line, i, spans), line[2 * i], side.grades[i]
            decides = (m * x[born] + c == values[born]) & (m * x[killer] + c == values[killer])
            if decides and m * min(levels[i, born, _GAP], levels[i, killer, _GAP]) > slack:
                tags[bar, PLACE] = 2 * levels[i, other, _RANK] + i


@step
def pin(low: Floats, high: Floats, becomes: Ints, claimed_by: Ints, by_row: Ints) -> None:
    """Mark the pinned bars of two corners, each given as its bars followed by their tags.

    No value may be lower on `high` than on `low`. `by_row` is scratch, and may hold anything.
    """
    keep_small()
    m, n = len(low) // 2, len(high) // 2
    for j in range(n):
        if high[n + j, ROW] >= 0:
            by_row[int(high[n + j, ROW])] = j
    for i in range(m):
        row, place = low[m + i, ROW], low[m + i, PLACE]
        j = by_row[int(row)] if row >= 0 else -1
        if 0 <= j < n and high[n + j, ROW] == row:
            same_values = (low[i, 0] == high[j, 0]) & (low[i, 1] == high[j, 1])
            if same_values | ((place >= 0) & (place == high[n + j, PLACE])):
                becomes[i], claimed_by[j] = j, i
