"""Cells that enter at several incomparable grades."""

from typing import NamedTuple

import numpy as np

from .._arrays import Bools, Floats, Ints, offsets
from .._jit import kernel, step


class Copies(NamedTuple):
    """The grades of the cells of one dimension. Those of a cell are in lexicographic order."""

    #: ``(n_copies, k)``
    grades: Floats
    #: Cell i has the rows from ``starts[i]`` to ``starts[i + 1]``.
    starts: Ints

    @property
    def owners(self) -> Ints:
        """The cell of each row."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    @property
    def single(self) -> bool:
        """Has every cell one grade?"""
        return len(self.grades) == len(self.starts) - 1


def one_each(grades: Floats) -> Copies:
    """Give each cell one grade."""
    return Copies(grades, np.arange(len(grades) + 1))


def least_grades(owners: Ints, grades: Floats, n_cells: int) -> Copies:
    """Group grades by cell, and drop each that is at or above another of its cell's."""
    if len(owners) == n_cells:
        return one_each(grades[np.argsort(owners)])
    order = np.lexsort([*grades.T[::-1], owners])
    owners, grades = owners[order], np.ascontiguousarray(grades[order])
    kept = _minimal(owners, grades)
    return Copies(grades[kept], offsets(np.bincount(owners[kept], minlength=n_cells)))


def copies_below(copies: Copies, cells: Ints, grades: Floats, rows: Ints) -> Ints:
    """For each i find a copy of ``cells[i]`` at or below ``grades[rows[i]]``; else give -1."""
    own, others = (np.require(x, np.float64, ["C", "W"]) for x in (copies.grades, grades))
    return _first_below(own, others, copies.starts, cells, rows)


@step
def _at_or_below(first: Floats, second: Floats) -> bool:
    for i in range(len(first)):  # noqa: SIM110 (Numba has no generators)
        if first[i] > second[i]:
            return False
    return True


@kernel
def _minimal(owners: Ints, grades: Floats) -> Bools:
    kept = np.ones(len(owners), np.bool_)
    for row in range(len(owners)):
        earlier = row - 1
        while kept[row] and earlier >= 0 and owners[earlier] == owners[row]:
            kept[row] = not _at_or_below(grades[earlier], grades[row])
            earlier -= 1
    return kept


@kernel
def _first_below(own: Floats, grades: Floats, starts: Ints, cells: Ints, rows: Ints) -> Ints:
    found = np.empty(len(cells), np.int64)
    for i in range(len(cells)):
        found[i], first, stop = -1, starts[cells[i]], starts[cells[i] + 1]
        last = stop if own.shape[1] == 2 else first
        while first < last:  # In the plane the second coordinate falls as the first rises.
            middle = (first + last) >> 1
            too_high = own[middle, 1] > grades[rows[i], 1]
            first, last = (middle + 1, last) if too_high else (first, middle)
        for copy in range(first, stop):
            if _at_or_below(own[copy], grades[rows[i]]):
                found[i] = copy
                break
    return found
