"""Measuring a cell along one of the coordinates that move, for k >= 3.

Where both ends of a bar move with one coordinate, their values tell little. Their *positions* along
it stand still. Positions are least on the corner where that h is highest and all others lowest, and
greatest on the opposite one: the two *mixed corners*. See bound 2 in docs/proofs.md.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, FloatTable
from ..._jit import NO_NAN, step
from ..._persistence.barcodes.barcode import Bars
from ..line.frame import Frame, push

#: The most that a position may rise for a unit of value. Rounding errors grow by as much.
MOST_STRETCH = 16


class Ruler(NamedTuple):
    """Turns the values on one corner into positions, times the cell's steepest slope."""

    #: The values at the two ends of the frame. Beyond them, positions rise as values do.
    start: float
    end: float
    stretch: float


@step
def write_mixed(corners: Floats, axis: int, mixed: Floats) -> None:
    """Write the two mixed corners, that of the least positions first."""
    n = len(corners) // 2
    for j in range(n):
        low, high = corners[j], corners[n + j]
        mixed[j], mixed[n + j] = (high, low) if j >> 1 == axis else (low, high)


@step
def ruler_on(line: Floats, corners: Floats, axis: int, span: float) -> Ruler:
    """The stretch is ``inf`` or NaN if the line is flat."""
    start, end = line[2 * axis], line[2 * axis + 1]
    steepest = min(span, corners[len(corners) // 2 + 2 * axis + 1] - corners[2 * axis])
    return Ruler(start, end, max(steepest, end - start) / (end - start))


@step(fastmath=NO_NAN)
def position_of(ruler: Ruler, value: float) -> float:
    within = min(max(value, ruler.start), ruler.end)
    return ruler.stretch * (within - ruler.start) + (value - within)


@step
def write_positions(bars: Bars, ruler: Ruler, moved: Bars) -> None:
    for i in range(len(bars)):
        moved[i].birth = position_of(ruler, bars[i].birth)
        moved[i].death = position_of(ruler, bars[i].death) if bars[i].death < np.inf else np.inf


@step(fastmath=NO_NAN)
def greatest_advance(
    grades: FloatTable,
    frame: Frame,
    mixed: Floats,
    rulers: tuple[Ruler, Ruler],
    low: Floats,
    high: Floats,
) -> float:
    """Return the most that the position of a grade rises. `low` and `high` are room for values."""
    push(grades, frame.spans, mixed[: len(mixed) // 2], low)
    push(grades, frame.spans, mixed[len(mixed) // 2 :], high)
    advance = 0.0
    for p in range(len(low)):
        advance = max(advance, position_of(rulers[1], high[p]) - position_of(rulers[0], low[p]))
    return advance
