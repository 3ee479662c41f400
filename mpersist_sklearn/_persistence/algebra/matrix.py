"""Sparse matrices over a prime field, stored by columns."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Ints, IntTable, offsets
from ..._jit import kernel, shared, step


class Matrix(NamedTuple):
    """Column j is ``entries[starts[j]:starts[j + 1]]``; no row stands twice in a column."""

    starts: Ints
    #: ``(n_entries, 2)``: the row, and a coefficient from 1 to the prime less 1.
    entries: IntTable
    n_rows: int


def from_lists(lengths: Ints, rows: Ints, coefficients: Ints | int, n_rows: int) -> Matrix:
    """Build a matrix from its columns' lengths and their entries in turn."""
    entries = np.empty((len(rows), 2), np.int64)
    entries[:, 0], entries[:, 1] = rows, coefficients
    return Matrix(offsets(lengths), entries, int(n_rows))


def zero(n_rows: int, n_columns: int) -> Matrix:
    """Return the zero matrix."""
    return Matrix(np.zeros(n_columns + 1, np.int64), np.empty((0, 2), np.int64), int(n_rows))


def side_by_side(left: Matrix, right: Matrix) -> Matrix:
    """Append the columns of one matrix to those of another."""
    starts = np.concatenate([left.starts, right.starts[1:] + left.starts[-1]])
    return Matrix(starts, np.concatenate([left.entries, right.entries]), left.n_rows)


def column_lengths(matrix: Matrix) -> Ints:
    """Count the entries in each column."""
    return matrix.starts[1:] - matrix.starts[:-1]


def column_of_entries(matrix: Matrix) -> Ints:
    """Return the column of each entry."""
    return np.repeat(np.arange(len(matrix.starts) - 1), column_lengths(matrix))


def select(matrix: Matrix, *, rows: Ints | None = None, columns: Ints | None = None) -> Matrix:
    """Return the submatrix with the listed rows and columns, in the listed order."""
    new_row = np.arange(matrix.n_rows)
    if rows is not None:
        new_row[:] = -1
        new_row[rows] = np.arange(len(rows))
    if columns is None:
        columns = np.arange(len(matrix.starts) - 1)
    starts, entries = _select(matrix, new_row, columns)
    return Matrix(starts, entries, matrix.n_rows if rows is None else len(rows))


@kernel
def _select(matrix: Matrix, new_row: Ints, columns: Ints) -> tuple[Ints, Ints]:
    size = 0
    for j in columns:
        size += matrix.starts[j + 1] - matrix.starts[j]
    starts = np.empty(len(columns) + 1, np.int64)
    entries = np.empty((size, 2), np.int64)
    used = starts[0] = 0
    for i in range(len(columns)):
        for e in range(matrix.starts[columns[i]], matrix.starts[columns[i] + 1]):
            row = new_row[matrix.entries[e, 0]]
            if row >= 0:
                entries[used, 0] = row
                entries[used, 1] = matrix.entries[e, 1]
                used += 1
        starts[i + 1] = used
    return starts, entries[:used]


@shared
def antitransposed(matrix: Matrix) -> Matrix:
    """Transpose, and reverse the order of both the rows and the columns."""
    n, m = matrix.n_rows, len(matrix.starts) - 1
    starts, entries = np.empty(n + 2, np.int64), np.empty((len(matrix.entries), 2), np.int64)
    for row in range(n + 2):
        starts[row] = 0
    for e in range(len(matrix.entries)):
        starts[n + 1 - matrix.entries[e, 0]] += 1
    for row in range(n):
        starts[row + 2] += starts[row + 1]
    for j in range(m):
        for e in range(matrix.starts[j], matrix.starts[j + 1]):
            place = starts[n - matrix.entries[e, 0]]
            entries[place, 0], entries[place, 1] = m - 1 - j, matrix.entries[e, 1]
            starts[n - matrix.entries[e, 0]] += 1
    return Matrix(starts[: n + 1], entries, m)


@kernel
def is_graph(matrix: Matrix, prime: int, grounded: bool) -> bool:
    """`has_graph_columns`, for Python."""
    return has_graph_columns(matrix, prime, grounded)


@step
def has_graph_columns(matrix: Matrix, prime: int, grounded: bool) -> bool:
    """Is every column zero or ``c * (u - v)``, or else, if `grounded`, a single entry?"""
    for j in range(len(matrix.starts) - 1):
        first = matrix.starts[j]
        length = matrix.starts[j + 1] - first
        if length > 2 or (length == 1 and not grounded):
            return False
        if length == 2 and matrix.entries[first, 1] + matrix.entries[first + 1, 1] != prime:
            return False
    return True


@step
def ends_of(graph: Matrix, j: int) -> tuple[int, int]:
    """Return the ends of edge j. A missing end is the ground, an extra vertex after all others."""
    starts, entries, ground = graph
    u = entries[starts[j], 0] if starts[j + 1] > starts[j] else ground
    return u, entries[starts[j] + 1, 0] if starts[j + 1] > starts[j] + 1 else ground
