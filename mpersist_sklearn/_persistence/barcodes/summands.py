"""Splitting off the bars that keep their generator and relation on a whole band of diagonals.

On the diagonal through x, a grade g enters at ``max_i (g_i - x_i)``. Let D_ij be the least ``x_i -
x_j`` over the band's points. Raising g to ``g'_i = max_j (g_j + D_ij)`` changes its entry on none
of these diagonals, since ``g_j + D_ij - x_i <= g_j - x_j``. So the band may work with the raised
grades. Say that g *precedes* h if ``g' <= h'``.

Adding to a relation a multiple of one that precedes it keeps the module. If all entries of a
relation precede one of them, its *pivot*, the relation can replace the pivot in the basis; each
pivot serves one relation. Relations without a pivot stay behind. So do the generators in a relation
that stays, the relations of which these are the pivots, and generators that are neither cycles nor
pivots. Each other relation, with its pivot, is a direct summand: one bar on each diagonal. Each
other generator is an essential bar. The layers of a direct sum are the highest tents of its parts,
and what stays goes to the band's two halves. The narrower the band, the less stays behind.

Raised grades are rounded, and these steps are exact for the rounded ones. So each halving can move
a tent by a few units in the last place of the largest coordinate, among the grades and the points.
It can also put a relation just before one of its generators; on a single diagonal the relation is
then delayed to it.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import NO_NAN, shared, step
from ..algebra.columns import Column, add_placed, inverse, pop_pivot
from ..algebra.matrix import Matrix
from ..algebra.presentation import Presentation
from ..algebra.sorting import sort_by, write_places


class _Reduced(NamedTuple):
    """The relations after reduction, each with its highest row first."""

    #: The relations in the order of the columns here, as cells.
    cells: Ints
    starts: Ints
    entries: Ints
    #: For each generator, the column of which it is the pivot; or -1.
    owner: Ints


class _Order(NamedTuple):
    """The generators from the lowest, and the place of each. A `Column` goes by these places."""

    rows: Ints
    places: Ints


@step(fastmath=NO_NAN)
def _least_difference(first: Floats, second: Floats) -> float:
    least = np.inf
    for p in range(len(first)):
        least = min(least, first[p] - second[p])
    return least


@shared
def _raised(grades: Floats, points: Floats, start: int, stop: int) -> tuple[Floats, Floats]:
    """Raise each grade as far as changes its entry on no diagonal through one of the points.

    A cell precedes another if its raised grade is at or below the other's. Returns these grades
    as ``(n, k)``, and their sums.
    """
    k, n = grades.shape
    raised, sums = np.empty((n, k)), np.empty(n)
    for cell in range(n):
        sums[cell] = 0.0
    for i in range(k):
        for cell in range(n):
            raised[cell, i] = grades[i, cell]
        for j in range(k):
            if j != i:
                shift = _least_difference(points[i, start:stop], points[j, start:stop])
                for cell in range(n):
                    raised[cell, i] = max(raised[cell, i], grades[j, cell] + shift)
        for cell in range(n):
            sums[cell] += raised[cell, i]
    return raised, sums


@step
def _precedes(raised: Floats, cell: int, other: int) -> bool:
    below = True
    for i in range(raised.shape[1]):
        below &= raised[cell, i] <= raised[other, i]
    return below


@step
def _reduce(
    relations: Matrix, raised: Floats, order: _Order, column: Column, reduced: _Reduced
) -> bool:
    """Clear from each relation the pivots of those that precede it. False if out of room."""
    cells, starts, entries, owner = reduced
    n, prime = relations.n_rows, column.prime
    for row in range(n):
        owner[row] = -1
    used = starts[0] = 0
    for j in range(len(cells)):
        if used + n > len(entries):
            return False
        bounds = relations.starts[cells[j] - n :]
        add_placed(column, relations.entries[bounds[0] : bounds[1]], order.places, 1)
        has_pivot = True
        while True:
            place, coefficient = pop_pivot(column)
            if place < 0:
                break
            row = order.rows[place]
            other = owner[row]
            if other >= 0 and _precedes(raised, cells[other], cells[j]):
                factor, lead = prime - coefficient, entries[starts[other], 1]
                if lead != 1:
                    factor = factor * inverse(lead, prime) % prime
                below = entries[starts[other] + 1 : starts[other + 1]]
                add_placed(column, below, order.places, factor)
            else:
                entries[used, 0], entries[used, 1] = row, coefficient
                has_pivot &= _precedes(raised, row, entries[starts[j], 0])
                used += 1
        starts[j + 1] = used
        if used > starts[j] and has_pivot and owner[entries[starts[j], 0]] < 0:
            owner[entries[starts[j], 0]] = j
    return True


@step
def _hold(reduced: _Reduced, boundaries: Matrix, held: Ints, waiting: Ints) -> None:
    """Mark the cells that stay: relations without a pivot, what they hold, and so on."""
    cells, starts, entries, owner = reduced
    for row in range(len(owner)):
        held[row] = owner[row] < 0 and boundaries.starts[row + 1] > boundaries.starts[row]
    n_waiting = 0
    for j in range(len(cells)):
        held[cells[j]] = starts[j + 1] > starts[j] and owner[entries[starts[j], 0]] != j
        waiting[n_waiting] = j
        n_waiting += held[cells[j]]
    while n_waiting:
        n_waiting -= 1
        j = waiting[n_waiting]
        for e in range(starts[j], starts[j + 1]):
            row = entries[e, 0]
            if not held[row] and owner[row] >= 0:
                held[cells[owner[row]]], waiting[n_waiting] = 1, owner[row]
                n_waiting += 1
            held[row] = 1


@shared
def _rest(whole: Presentation, reduced: _Reduced, held: Ints, place: Ints) -> Presentation:
    """Gather the held cells. `place` is scratch."""
    cells, starts, entries, _ = reduced
    old, n, n_cells = whole.boundaries, 0, 0
    for cell in range(len(held)):
        n, n_cells = n + held[cell] * (cell < whole.relations.n_rows), n_cells + held[cell]
    grades = np.empty((len(whole.grades), n_cells))
    bounds = np.empty(n_cells + 2, np.int64)
    faces = np.empty((len(old.entries), 2), np.int64)
    at = used = bounds[0] = 0
    for row in range(whole.relations.n_rows):
        if held[row]:
            for i in range(len(grades)):
                grades[i, at] = whole.grades[i, row]
            for e in range(old.starts[row], old.starts[row + 1]):
                faces[used, 0], faces[used, 1] = old.entries[e, 0], old.entries[e, 1]
                used += 1
            place[row], bounds[at + 1] = at, used
            at += 1
    boundaries = Matrix(bounds[: n + 1], faces[:used], old.n_rows)
    used = bounds[n + 1] = 0
    for j in range(len(cells)):
        if held[cells[j]]:
            for i in range(len(grades)):
                grades[i, at] = whole.grades[i, cells[j]]
            for e in range(starts[j], starts[j + 1]):
                entries[used, 0], entries[used, 1] = place[entries[e, 0]], entries[e, 1]
                used += 1
            bounds[at + 2] = used
            at += 1
    relations = Matrix(bounds[n + 1 :], entries[:used], n)
    return Presentation(grades, relations, boundaries, whole.prime, whole.graph)


@shared
def split_off_bars(
    whole: Presentation, points: Floats, start: int, stop: int, column: Column
) -> tuple[Ints, Presentation]:
    """Split the module, on the diagonals through ``points[:, start:stop]``, into bars and a rest.

    A bar is a generator and a relation, as cells of `whole`; -1 stands for no relation. The rest is
    valid on those lines only, and there a relation may enter before its generators by rounding.
    `column` is empty, and has enough rows.
    """
    n, n_cells = whole.relations.n_rows, whole.grades.shape[1]
    raised, sums = _raised(whole.grades, points, start, stop)
    scratch = np.empty((7, n_cells + 1), np.int64)
    cells, starts, owner = scratch[2, : n_cells - n], scratch[3], scratch[4, :n]
    for j in range(len(cells)):
        cells[j] = n + j
    sort_by(cells, sums, scratch[:2])
    order = _Order(scratch[5, :n], scratch[6])
    write_places(sums, order.rows, order.places, scratch[:2])
    room = len(whole.relations.entries) + n
    while True:
        room *= 2
        reduced = _Reduced(cells, starts, np.empty((room, 2), np.int64), owner)
        if _reduce(whole.relations, raised, order, column, reduced):
            break
    held = scratch[0, :n_cells]
    _hold(reduced, whole.boundaries, held, scratch[1])
    bars, n_bars = np.empty((n, 2), np.int64), 0
    for row in range(n):
        killer = cells[owner[row]] if owner[row] >= 0 else -1
        if not held[row] and (killer < 0 or not _precedes(raised, killer, row)):
            bars[n_bars, 0], bars[n_bars, 1] = row, killer
            n_bars += 1
    return bars[:n_bars], _rest(whole, reduced, held, scratch[1])
