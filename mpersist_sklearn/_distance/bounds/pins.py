"""Pinned bars: those that are known to be one and the same bar on every line of a cell.

A bar belongs to one row of the matrix that was reduced. If that row's cell stands still while all
others move one way past it, the bar's other end moves one way too. So if that end is at the same
place on both corners, it never moves. "Still" can mean in value or, for k = 2, in position. See
docs/proofs.md.
"""

from collections.abc import Callable
from typing import Annotated, NamedTuple

from numpy.typing import NDArray

from ..._arrays import Floats, FloatTable, Ints
from ..._jit import part, step
from ..._persistence.algebra.sorting import sort_by
from ..._persistence.barcodes.barcode import Bars
from ..._persistence.barcodes.workspace import Workspace, pairing_in
from ..._records import Record
from ..line.frame import Frame, slope
from .boxes import Marks


class Tag(Record):
    """What a bar is recognised by. Each is -1 if there is none."""

    #: The cell of its row.
    row: int
    #: A number for the coordinate that decides both its ends, and its other end's level in that.
    position: int


class Barcode(NamedTuple):
    bars: Bars
    #: One for each bar if the frame is `pinning`, and else none.
    tags: NDArray[Tag]


class Level(Record):
    """One coordinate of one grade."""

    #: How many distinct levels lie below.
    rank: int
    #: The gap to the nearest other.
    gap: float


#: For k = 2, a row for each coordinate; else no rows. `forget_levels` marks them as unknown.
Levels = Annotated[NDArray[Level], 2, "C"]


@step
def forget_levels(levels: Levels) -> None:
    for i in range(len(levels)):
        levels[i, 0].rank = -1


@step
def _write_levels(x: Floats, levels: NDArray[Level], order: Ints, buckets: Ints) -> None:
    for cell in range(len(order)):
        order[cell] = cell
    sort_by(order, x, buckets)
    start = rank = 0
    while start < len(order):
        level, stop = x[order[start]], start
        while stop < len(order) and x[order[stop]] == level:
            stop += 1
        below = level - x[order[start - 1]] if start else 1e300
        gap = min(below, x[order[stop]] - level) if stop < len(order) else below
        for place in range(start, stop):
            levels[order[place]].rank, levels[order[place]].gap = rank, gap
        start, rank = stop, rank + 1


@part
def write_tags(
    grades: FloatTable,
    levels: Levels,
    flipped: bool,
    frame: Frame,
    line: Floats,
    values: Floats,
    room: Workspace,
    tags: NDArray[Tag],
) -> None:
    """Tag the barcode that was last worked out in the workspace: that of these values, on a line.

    A coordinate counts only if rounding cannot give the ends the value of another of its levels.
    """
    work = pairing_in(room, 0)
    for i in range(len(levels)):
        if levels[i, 0].rank < 0:
            _write_levels(grades[i], levels[i], work.parent[: len(values)], work.buckets)
    for bar in range(len(tags)):
        born, tag = work.order[bar], tags[bar]
        killer = work.killer[born]
        row, other = (killer, born) if flipped else (born, killer)
        tag.row, tag.position = (row if killer >= 0 else -1), -1
        for i in range(len(levels) if killer >= 0 else 0):
            m, c, x = slope(line, i, frame.spans), line[2 * i], grades[i]
            decides = (m * x[born] + c == values[born]) & (m * x[killer] + c == values[killer])
            if decides and m * min(levels[i, born].gap, levels[i, killer].gap) > frame.rounding:
                tag.position = 2 * levels[i, other].rank + i


WriteTags = Annotated[Callable[..., None], write_tags]


@step
def pin(low: Barcode, high: Barcode, marks: Marks, by_row: Ints) -> None:
    """Mark the pinned bars of two corners.

    No value may be lower on `high` than on `low`. `by_row` is scratch, and may hold anything.
    """
    for j in range(len(high.tags)):
        if high.tags[j].row >= 0:
            by_row[high.tags[j].row] = j
    for i in range(len(low.tags)):
        tag = low.tags[i]
        j = by_row[tag.row] if tag.row >= 0 else -1
        if 0 <= j < len(high.tags) and high.tags[j].row == tag.row:
            start, finish = low.bars[i], high.bars[j]
            same_values = (start.birth == finish.birth) & (start.death == finish.death)
            if same_values | ((tag.position >= 0) & (tag.position == high.tags[j].position)):
                marks[i].becomes, marks[j].claimed_by = j, i
