"""Kernels and images of bigraded matrices (Lesnick and Wright; Kerber and Rolle).

Columns arrive in order of their first coordinate and are kept reduced in order of their second:
only a column that is earlier in the second may be added to a later one. So, after the arrivals up
to x, the columns up to y are a reduced form of the matrix at the grade (x, y), for every y at once.
Grades are given as ranks.
"""

from collections.abc import Sequence

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._jit import kernel
from ..algebra.columns import (
    Column,
    Echelon,
    add_entry,
    add_multiple,
    appended,
    discard,
    eliminate,
    load,
    new_column,
    new_echelon,
    pop_pivot,
    stored,
    swapped,
)
from ..algebra.matrix import Matrix, from_lists, is_graph, select
from .chains import lexicographic
from .forest import closes_a_cycle


def redundant(matrix: Matrix, row_grades: Floats, grades: Floats, prime: int) -> Bools:
    """Mark the columns that others of the same or a lower grade span. Grades are ``(2, n)``.

    Of columns with one grade the earlier ones are kept, so all marked ones can go together.
    """
    if is_graph(matrix, prime, True):
        return closes_a_cycle(matrix, lexicographic(grades), grades[1].copy()) > 0
    order = lexicographic(grades[::-1])
    closer, _ = _run(matrix, order, row_grades.sum(axis=0), grades[0, order], prime, False)
    marked = np.empty(len(order), bool)
    marked[order] = closer == np.arange(len(order))
    return marked


def rewrite_in_kernel(
    boundary: Matrix, cycles: Matrix, ranks: Sequence[Floats], prime: int
) -> tuple[Floats, Matrix]:
    """Find a basis of the kernel of `boundary`, which is free, and write `cycles` in it.

    `ranks` holds the grades of the boundary's rows, of its columns, and of the cycles. Returns the
    basis elements' grades, and the new matrix.
    """
    order = lexicographic(ranks[1][::-1])
    x, y = ranks[1][:, order]
    closer, echelon = _run(boundary, order, ranks[0][1], x, prime, True)
    basis = np.flatnonzero(closer >= 0)
    grades, n = np.array([x[closer[basis]], y[basis]]), len(basis)
    # A cycle is known by its entries in the rows that are pivots, so the others are dropped.
    places = np.where(closer >= 0, np.cumsum(closer >= 0) - 1, -1)
    cycles, echelon = (
        select(cycles, rows=order[basis]),
        echelon._replace(spans=echelon.spans[basis]),
    )
    heights = ranks[2].sum(axis=0), grades.sum(axis=0)
    starts, entries = _coordinates(cycles, *heights, echelon, places, new_column(n, prime))
    return grades, Matrix(starts, entries, n)


def kernel_basis(boundary: Matrix, prime: int) -> Matrix:
    """Return a basis of the kernel, without regard to grades."""
    n_columns = len(boundary.starts) - 1
    heights, x = np.zeros(boundary.n_rows), np.zeros(n_columns)
    closer, echelon = _run(boundary, np.arange(n_columns), heights, x, prime, True)
    parts = [np.empty((0, 2), np.int64)]
    basis = np.flatnonzero(closer >= 0)
    for j in basis:
        parts += [np.array([[j, 1]]), echelon.entries[slice(*echelon.spans[j])]]
    rows, coefficients = np.concatenate(parts).T
    return from_lists(np.diff(echelon.spans[basis]).ravel() + 1, rows, coefficients, n_columns)


def _run(
    matrix: Matrix, columns: Ints, heights: Floats, x: Floats, prime: int, track: bool
) -> tuple[Ints, Echelon]:
    """Sweep some columns, with the rows in order of some heights that rise with their grades.

    Any order gives the same grades, but the reverse one can take a thousand times as long.
    """
    matrix = select(matrix, rows=lexicographic(heights[None]), columns=columns)
    n = matrix.n_rows + (len(x) if track else 0)
    column, echelon = new_column(n, prime), new_echelon(n, 2 * len(matrix.entries) + n)
    closer, entries = _sweep(matrix, lexicographic(x[None]), column, echelon)
    return closer, echelon._replace(entries=entries)


@kernel
def _sweep(matrix: Matrix, arrivals: Ints, column: Column, echelon: Echelon) -> tuple[Ints, Ints]:
    """Return, for each column, the one whose arrival reduced it to zero, or -1; and the entries.

    If `column` has extra rows, they come first and record which columns were added up. A column
    that vanishes is then stored under its own index, as an element of the kernel.
    """
    n_tracked = len(echelon.spans) - matrix.n_rows
    owner = np.empty(len(echelon.spans), np.int64)
    closer = np.empty(len(arrivals), np.int64)
    for arrival in arrivals:
        closer[arrival] = -1
        for e in range(matrix.starts[arrival], matrix.starts[arrival + 1]):
            add_entry(column, n_tracked + matrix.entries[e, 0], matrix.entries[e, 1])
        if n_tracked:
            add_entry(column, arrival, 1)
        current = arrival
        while True:
            row, coefficient = pop_pivot(column)
            if row < n_tracked:
                closer[current] = arrival
            if row < 0:
                break
            is_taken = echelon.spans[row, 0] >= 0
            if is_taken and owner[row] < current:
                eliminate(column, echelon, row, coefficient)
                continue
            # If the pivot was a later column's, that one must now be reduced further.
            echelon = swapped(column, echelon, row, coefficient)
            current, owner[row] = owner[row], current
            if not is_taken:
                break
    return closer, echelon.entries


@kernel
def _coordinates(
    cycles: Matrix,
    cycle_height: Floats,
    basis_height: Floats,
    basis: Echelon,
    places: Ints,
    column: Column,
) -> tuple[Ints, Ints]:
    """Solve for each cycle in the kernel's basis, whose element j has the pivot j.

    Its entries are first moved to the rows that `places` gives, or dropped if that is -1.
    A cycle with the pivot and the grade of a basis element first takes that element's place. Most
    elements are replaced so, and these cycles are far shorter than those that the sweep finds.
    Such an element is zero in homology. So it is left out of all other cycles, and out of the
    replaced elements above it, whose chains would otherwise be followed again and again.
    """
    for row in range(len(basis.spans)):
        used = basis.spans[row, 0]
        for e in range(used, basis.spans[row, 1]):
            place = places[basis.entries[e, 0]]
            basis.entries[used, 0], basis.entries[used, 1] = place, basis.entries[e, 1]
            used += place >= 0
        basis.spans[row, 1] = used
    replacer = np.empty(len(basis.spans), np.int64)
    for row in range(len(replacer)):
        replacer[row] = -1
    for j in range(len(cycle_height)):
        load(column, cycles, j)
        row, coefficient = pop_pivot(column)
        if row >= 0 and cycle_height[j] == basis_height[row]:
            basis, replacer[row] = stored(column, basis, row, coefficient), j
        discard(column)
    starts, entries = np.empty(len(cycles.starts), np.int64), np.empty((0, 2), np.int64)
    used = starts[0] = 0
    for j in range(-len(replacer), len(starts) - 1):  # First the replaced elements, in order.
        own = j + len(replacer)
        if j >= 0:
            load(column, cycles, j)
        elif replacer[own] >= 0:
            eliminate(column, basis, own, column.prime - 1)
        while True:
            row, coefficient = pop_pivot(column)
            if row < 0:
                break
            if replacer[row] < 0 or replacer[row] == j:
                entries, used = appended(entries, used, row, coefficient), used + 1
            if replacer[row] >= 0 or j >= 0:
                eliminate(column, basis, row, coefficient)
        if j >= 0:
            starts[j + 1] = used
        elif replacer[own] >= 0:
            add_multiple(column, entries, 0, used, 1)
            basis, used = stored(column, basis, own, 1), 0
    return starts, entries[:used]
