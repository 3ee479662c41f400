"""Cancelling pairs of cells of equal grade: multi-chunk reduction (Fugacci and Kerber).

Gaussian elimination at an entry whose row and column have the same grade changes no sublevel
complex's homology. Grades are passed as heights: whole numbers that rise strictly with the grade.
So a row and a column that share an entry have the same grade exactly if their heights agree.
"""

import numpy as np

from ..._arrays import Floats, Ints, offsets, stable_order
from ..._jit import kernel
from ..algebra.columns import (
    Column,
    Echelon,
    add_placed,
    appended,
    discard,
    new_column,
    new_echelon,
    pop_new_pivot,
    stored,
)
from ..algebra.matrix import Matrix, is_graph
from ..algebra.union_find import find_root


def cancel(
    matrix: Matrix, row_height: Floats, column_height: Floats, prime: int
) -> tuple[Matrix, Ints, Ints]:
    """Eliminate all entries of equal grade; return what is left, and its rows and columns."""
    if is_graph(matrix, prime, False):
        starts, entries, row_left, column_left = _contract(matrix, row_height, column_height, prime)
    else:
        starts, entries, row_left, column_left = _eliminate(
            matrix, row_height, column_height, prime
        )
    rows, columns = np.flatnonzero(row_left), np.flatnonzero(column_left)
    # What is gone holds no entries, so the rest can be renumbered in place.
    entries[:, 0] = (row_left.cumsum() - 1)[entries[:, 0]]
    return Matrix(starts[np.append(columns, -1)], entries, len(rows)), rows, columns


def _eliminate(
    matrix: Matrix, row_height: Floats, column_height: Floats, prime: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """Do as `_contract` does, in any matrix."""
    (places, floors), n = _places_and_floors(row_height, column_height), matrix.n_rows
    echelon = new_echelon(n, len(matrix.entries) + n)
    starts, entries, column_left = _chunk(matrix, places, floors, new_column(n, prime), echelon)
    row_left = (echelon.spans[:, 0] < 0)[places]
    del echelon, floors  # This is where a large image's memory peaks.
    order = np.empty(n, np.int64)
    order[places] = np.arange(n)
    entries[:, 0] = order[entries[:, 0]]
    return starts, entries, row_left.astype(np.int64), column_left


def _places_and_floors(row_height: Floats, column_height: Floats) -> tuple[Ints, Ints]:
    heights, places = row_height.astype(np.int64), np.empty(len(row_height), np.int64)
    places[stable_order(heights[:, None])] = np.arange(len(heights))
    firsts = offsets(np.bincount(heights, minlength=int(column_height.max(initial=0)) + 1))
    return places, firsts[column_height.astype(np.int64)]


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
    matrix: Matrix, places: Ints, floors: Ints, column: Column, echelon: Echelon
) -> tuple[Ints, Ints, Ints]:
    """Pair columns with pivots of their own grade; then clear those rows from the other columns.

    Rows go by their `places` in order of height, and those of a column's height start at its floor.
    A stored column has its pivot's grade, so it may be added to any column that holds that row.
    """
    n_columns = len(floors)
    column_left = np.empty(n_columns, np.int64)
    for j in range(n_columns):
        add_placed(column, matrix.entries[matrix.starts[j] : matrix.starts[j + 1]], places, 1)
        row, coefficient = pop_new_pivot(column, echelon, floors[j])
        column_left[j] = row < floors[j]
        if column_left[j]:
            discard(column)
        else:
            echelon = stored(column, echelon, row, coefficient)
    starts = np.empty(n_columns + 1, np.int64)
    entries = np.empty((len(matrix.entries), 2), np.int64)
    used = starts[0] = 0
    for j in range(n_columns):
        if column_left[j]:
            add_placed(column, matrix.entries[matrix.starts[j] : matrix.starts[j + 1]], places, 1)
            while True:
                row, coefficient = pop_new_pivot(column, echelon, 0)
                if row < 0:
                    break
                entries = appended(entries, used, row, coefficient)
                used += 1
        starts[j + 1] = used
    return starts, entries[:used], column_left
