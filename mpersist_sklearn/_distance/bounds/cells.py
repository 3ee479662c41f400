"""Cells of lines: the first ones, and how one is cut in two.

A cell holds all lines between a lowest and a highest one, its *corners*. They are stored end to
end, as 4k numbers, beside a record.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, FloatTable
from ..._jit import step
from ..._records import Record
from ..line.frame import slope

#: The two corners.
LOWEST, HIGHEST = 0, 1
NEITHER = -1


class Cell(Record):
    #: The coordinate whose h is the identity, which names the chart.
    still: int
    #: The corner that it shares with its parent, and that has therefore been tried.
    known: int
    #: A bound on how far the distance in the cell exceeds the search's lower bound.
    spread: float


class Cells(NamedTuple):
    """Several cells, with a row of `corners` for each."""

    corners: FloatTable
    records: NDArray[Cell]


def new_cells(n: int, k: int) -> Cells:
    """Make room for so many."""
    return Cells(np.empty((n, 4 * k)), np.empty(n, Cell.layout))


@cache
def no_cells(k: int) -> Cells:
    return new_cells(0, k)


def first_cells(cells: Cells, n: int) -> Cells:
    """Copy some, so that the memory of the rest can be used again."""
    corners, records = cells
    return Cells(corners[:n].copy(), records[:n].copy()) if n else no_cells(corners.shape[1] // 4)


@step
def copy_cells(source: Cells, start: int, target: Cells, place: int, count: int) -> None:
    """Copy some cells, which may be to an earlier place among the same ones."""
    for i in range(count):
        target.records[place + i] = source.records[start + i]
        for j in range(source.corners.shape[1]):
            target.corners[place + i, j] = source.corners[start + i, j]


@step
def write_roots(spans: Floats, cells: Cells, place: int) -> None:
    """Write one cell for each chart. Together they hold every line that matters.

    An h that stays below 0 decides nothing. One that starts above the span of the still coordinate
    leaves that coordinate out, and can be shifted down with the others at no cost.
    """
    k = len(spans)
    for still in range(k):
        corners, cell = cells.corners[place + still], cells.records[place + still]
        for i in range(k):
            low, high = (0.0, 0.0) if i == still else (-spans[i], spans[still])
            corners[2 * i], corners[2 * i + 1] = low, low + spans[i]
            corners[2 * (k + i)], corners[2 * (k + i) + 1] = high, high + spans[i]
        cell.still, cell.known, cell.spread = still, NEITHER, np.inf


@step
def bits_of(x: float) -> int:
    """Bits are ordered as their numbers are, if one is not negative, and compare many at a time."""
    return np.float64(x).view(np.int64)  # type: ignore[return-value]


@step
def from_bits(bits: int) -> float:
    return np.int64(bits).view(np.float64)


@step
def write_extents(
    grades: Floats, spans: Floats, still: int, high: Floats, low_values: Floats, extents: Floats
) -> None:
    """For each coordinate that moves, find the least and greatest x of the grades it may decide."""
    for i in range(len(spans)):
        m, c, x = slope(high, i, spans), high[2 * i], grades[i]
        least, most = top, bottom = bits_of(np.inf), bits_of(-np.inf)
        for p in range(0 if i == still else len(low_values)):
            decides, bits = m * x[p] + c > low_values[p], bits_of(x[p] + 0.0)
            least, most = (
                min(least, bits if decides else top),
                max(most, bits if decides else bottom),
            )
        extents[2 * i], extents[2 * i + 1] = from_bits(least), from_bits(most)


@step
def best_cut(spans: Floats, corners: Floats, first: Floats, second: Floats) -> int:
    """Given two `extents`, choose the one of a line's 2k numbers that moves some grade the most."""
    k, cut, largest = len(spans), 0, -1.0
    for i in range(k):
        least, most = min(first[2 * i], second[2 * i]), max(first[2 * i + 1], second[2 * i + 1])
        if least <= most:
            shares = (1 - least / spans[i], most / spans[i]) if spans[i] > 0 else (1.0, 0.0)
            for end in range(2):
                effect = shares[end] * (corners[2 * (k + i) + end] - corners[2 * i + end])
                if effect > largest:
                    cut, largest = 2 * i + end, effect
    return cut


@step
def split(cells: Cells, parent: int, cut: int, spans: Floats, place: int) -> None:
    """Halve the range of one of a line's numbers; write the lower and upper half from `place` on.

    The new corners are drawn in until their slopes are in [0, 1].
    """
    for half in range(2):
        copy_cells(cells, parent, cells, place + half, 1)
    cells.records[place].known, cells.records[place + 1].known = LOWEST, HIGHEST
    high, low = cells.corners[place, 2 * len(spans) :], cells.corners[place + 1]
    high[cut] = low[cut] = (low[cut] + high[cut]) / 2
    start, span = cut - cut % 2, spans[cut // 2]
    end = start + 1
    high[start], high[end] = min(high[start], high[end]), min(high[end], high[start] + span)
    low[start], low[end] = max(low[start], low[end] - span), max(low[end], low[start])
