"""Kernels and images of bigraded matrices (Lesnick and Wright; Kerber and Rolle).

Columns arrive in order of their first coordinate and are kept reduced in order of their second:
only a column that is earlier in the second may be added to a later one. So, after the arrivals up
to x, the columns up to y are a reduced form of the matrix at the grade (x, y), for every y at once.
"""

import numpy as np

from .._arrays import Bools, Floats, Ints
from .._jit import kernel
from .columns import (
    Echelon,
    add_entry,
    add_multiple,
    appended,
    eliminate,
    enlarged,
    has_room,
    load,
    new_column,
    new_echelon,
    pop_pivot,
    store,
)
from .matrix import Matrix, column_lengths, from_lists, is_graph, select


def redundant(matrix: Matrix, grades: Floats, prime: int) -> Bools:
    """Mark the columns that others of the same or a lower grade span. `grades` is ``(2, n)``.

    Of columns with one grade the earlier ones are kept, so all marked ones can go together.
    """
    order = np.lexsort(grades)
    closer, _ = _run(select(matrix, columns=order), grades[0, order], prime, track=False)
    marked = np.empty(len(order), bool)
    marked[order] = closer == np.arange(len(order))
    return marked


def rewrite_in_kernel(
    boundary: Matrix, grades: Floats, cycles: Matrix, prime: int
) -> tuple[Floats, Matrix]:
    """Find a basis of the kernel of `boundary`, which is free, and write `cycles` in it.

    Returns the basis elements' grades, and the new matrix.
    """
    order = np.lexsort(grades)
    x, y = grades[:, order]
    closer, echelon = _run(select(boundary, columns=order), x, prime, track=True)
    basis = np.flatnonzero(closer >= 0)
    starts, entries = _coordinates(select(cycles, rows=order), echelon, prime)
    rewritten = select(Matrix(starts, entries, len(order)), rows=basis)
    return np.array([x[closer[basis]], y[basis]]), rewritten


def kernel_basis(boundary: Matrix, prime: int) -> Matrix:
    """Return a basis of the kernel, without regard to grades."""
    n_columns = len(boundary.starts) - 1
    closer, echelon = _run(boundary, np.zeros(n_columns), prime, track=True)
    parts = [np.empty((0, 2), np.int64)]
    basis = np.flatnonzero(closer >= 0)
    for j in basis:
        parts += [np.array([[j, 1]]), echelon.entries[slice(*echelon.spans[j])]]
    rows, coefficients = np.concatenate(parts).T
    return from_lists(np.diff(echelon.spans[basis]).ravel() + 1, rows, coefficients, n_columns)


def _run(matrix: Matrix, x: Floats, prime: int, track: bool) -> tuple[Ints, Echelon]:
    n_tracked = len(column_lengths(matrix)) if track else 0
    height = np.arange(n_tracked + matrix.n_rows, dtype=np.float64)
    if not track and is_graph(matrix, prime, True):
        # In a graph the reduced columns form a forest, which a scrambled order keeps shallow.
        height = height * 0.6180339887498949 % 1
    return _sweep(matrix, np.argsort(x, kind="stable"), height, prime)


@kernel
def _sweep(matrix: Matrix, arrivals: Ints, height: Floats, prime: int) -> tuple[Ints, Echelon]:
    """Return, for each column, the one whose arrival reduced it to zero, or -1.

    If `height` has extra rows, they come first and record which columns were added up. A column
    that vanishes is then stored under its own index, as an element of the kernel.
    """
    n_tracked = len(height) - matrix.n_rows
    column = new_column(height, prime)
    echelon = new_echelon(len(height), 2 * len(matrix.entries))
    owner = np.empty(len(height), np.int64)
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
            if echelon.spans[row, 0] >= 0 and owner[row] < current:
                eliminate(column, echelon, row, coefficient)
                continue
            if not has_room(echelon, column):
                echelon = enlarged(echelon, column)
            start, stop = echelon.spans[row, 0], echelon.spans[row, 1]
            store(column, echelon, row, coefficient)
            current, owner[row] = owner[row], current
            if start < 0:
                break
            # The pivot was a later column's, which must now be reduced further.
            add_multiple(column, echelon.entries, start, stop, coefficient)
            eliminate(column, echelon, row, coefficient)
    return closer, echelon


@kernel
def _coordinates(cycles: Matrix, basis: Echelon, prime: int) -> tuple[Ints, Ints]:
    """Solve for each cycle in the kernel's basis, whose element j has the pivot j."""
    height = np.empty(cycles.n_rows)
    for row in range(cycles.n_rows):
        height[row] = row
    column = new_column(height, prime)
    starts = np.empty(len(cycles.starts), np.int64)
    entries = np.empty((0, 2), np.int64)
    used = starts[0] = len(entries)
    for j in range(len(starts) - 1):
        load(column, cycles, j)
        row, coefficient = pop_pivot(column)
        while row >= 0:
            entries = appended(entries, used, row, coefficient)
            used += 1
            eliminate(column, basis, row, coefficient)
            row, coefficient = pop_pivot(column)
        starts[j + 1] = used
    return starts, entries[:used]
