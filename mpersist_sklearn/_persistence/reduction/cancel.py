"""Cancelling pairs of cells of equal grade: multi-chunk reduction (Fugacci and Kerber).

Gaussian elimination at an entry whose row and column have the same grade changes no sublevel
complex's homology. Grades are passed as heights: any strictly monotone function of the grade, so
that a row and a column that share an entry have the same grade exactly if their heights agree.
"""

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import kernel
from ..algebra.columns import (
    Column,
    Echelon,
    appended,
    enlarged,
    has_room,
    load,
    new_column,
    new_echelon,
    pop_new_pivot,
    store,
)
from ..algebra.matrix import Matrix, column_of_entries, is_graph
from ..algebra.union_find import find_root


def cancel(
    matrix: Matrix, row_height: Floats, column_height: Floats, prime: int
) -> tuple[Matrix, Ints, Ints]:
    """Eliminate all entries of equal grade; return what is left, and its rows and columns."""
    if is_graph(matrix, prime, False):
        starts, entries, row_left, column_left = _contract(matrix, row_height, column_height, prime)
    elif is_graph(matrix, prime, True) and _all_differ(matrix, row_height, column_height):
        # As `_chunk` would give it. H0 with infinity_values has no other use for that kernel.
        rows, columns = matrix.entries[:, 0], column_of_entries(matrix)
        entries = matrix.entries[np.lexsort((-rows, -row_height[rows], columns))]
        left = np.arange(matrix.n_rows), np.arange(len(column_height))
        return matrix._replace(entries=entries), *left
    else:
        echelon = new_echelon(matrix.n_rows, len(matrix.entries))
        column = new_column(row_height, prime)
        starts, entries, column_left = _chunk(matrix, column_height, column, echelon)
        row_left = (echelon.spans[:, 0] < 0).astype(np.int64)
        del column, echelon
    rows, columns = np.flatnonzero(row_left), np.flatnonzero(column_left)
    # What is gone holds no entries, so the rest can be renumbered without a copy.
    _renumber(entries, row_left)
    return Matrix(starts[np.append(columns, -1)], entries, len(rows)), rows, columns


def _all_differ(matrix: Matrix, row_height: Floats, column_height: Floats) -> bool:
    """Is each entry's row lower than its column?"""
    return bool((row_height[matrix.entries[:, 0]] < column_height[column_of_entries(matrix)]).all())


@kernel
def _renumber(entries: Ints, row_left: Ints) -> None:
    """Number the rows that are left from 0, overwriting `row_left`."""
    for row in range(1, len(row_left)):
        row_left[row] += row_left[row - 1]
    for e in range(len(entries)):
        entries[e, 0] = row_left[entries[e, 0]] - 1


@kernel
def _contract(
    matrix: Matrix, row_height: Floats, column_height: Floats, prime: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """Cancel in a graph, by contracting each edge that enters together with one of its ends.

    Roots only fall, so an edge that cannot be contracted in its turn never can be.
    """
    n_columns = len(column_height)
    parent, row_left = np.empty(matrix.n_rows, np.int64), np.empty(matrix.n_rows, np.int64)
    for row in range(matrix.n_rows):
        parent[row], row_left[row] = row, 1
    column_left = np.empty(n_columns, np.int64)
    for j in range(n_columns):
        column_left[j] = 1
        first = matrix.starts[j]
        if matrix.starts[j + 1] > first:
            u = find_root(parent, matrix.entries[first, 0])
            v = find_root(parent, matrix.entries[first + 1, 0])
            if row_height[u] < row_height[v]:
                u, v = v, u
            if u != v and row_height[u] == column_height[j]:
                parent[u] = v
                row_left[u] = column_left[j] = 0
    starts = np.empty(n_columns + 1, np.int64)
    entries = np.empty((len(matrix.entries), 2), np.int64)
    used = starts[0] = 0
    for j in range(n_columns):
        first = matrix.starts[j]
        if matrix.starts[j + 1] > first:
            entries[used, 0] = find_root(parent, matrix.entries[first, 0])
            entries[used + 1, 0] = find_root(parent, matrix.entries[first + 1, 0])
            entries[used, 1] = matrix.entries[first, 1]
            entries[used + 1, 1] = prime - matrix.entries[first, 1]
            if entries[used, 0] != entries[used + 1, 0]:
                used += 2
        starts[j + 1] = used
    return starts, entries[:used], row_left, column_left


@kernel
def _chunk(
    matrix: Matrix, column_height: Floats, column: Column, echelon: Echelon
) -> tuple[Ints, Ints, Ints]:
    """Pair columns with pivots of their own grade; then clear those rows from the other columns.

    A stored column has its pivot's grade, so it may be added to any column that holds that row.
    """
    n_columns = len(column_height)
    column_left = np.empty(n_columns, np.int64)
    for j in range(n_columns):
        load(column, matrix, j)
        row, coefficient = pop_new_pivot(column, echelon, column_height[j])
        column_left[j] = row < 0
        if row >= 0:
            if not has_room(echelon, column):
                echelon = enlarged(echelon, column)
            store(column, echelon, row, coefficient)
    starts = np.empty(n_columns + 1, np.int64)
    entries = np.empty((len(matrix.entries), 2), np.int64)
    used = starts[0] = 0
    for j in range(n_columns):
        if column_left[j]:
            load(column, matrix, j)
            row, coefficient = pop_new_pivot(column, echelon, -np.inf)
            while row >= 0:
                entries = appended(entries, used, row, coefficient)
                used += 1
                row, coefficient = pop_new_pivot(column, echelon, -np.inf)
        starts[j + 1] = used
    return starts, entries[:used], column_left
