"""Column reduction of a sparse matrix over a prime field, keeping the reduced columns."""

import numpy as np
from scipy import sparse

from .._arrays import Ints
from .._jit import kernel
from .._persistence.algebra import columns
from .._persistence.algebra.matrix import Matrix, from_lists


def reduce_columns(matrix: sparse.spmatrix, prime: int) -> tuple[Ints, columns.Echelon]:
    """Add multiples of earlier columns to each column, until no two end in the same row.

    Returns each column's last row, or -1 if it vanishes, and the reduced columns by those rows.
    """
    given, n = matrix.tocsc(), matrix.shape[0]
    ours = from_lists(np.diff(given.indptr), given.indices, given.data % prime, n)
    echelon = columns.new_echelon(n, given.nnz + n)
    pivots, entries = _reduce(ours, columns.new_column(n, prime), echelon)
    return pivots, echelon._replace(entries=entries)


def rows_of(reduced: columns.Echelon, pivot: int) -> Ints:
    """Return the descending rows in which the column with this last row is not zero."""
    return np.append(pivot, reduced.entries[slice(*reduced.spans[pivot]), 0])


@kernel
def _reduce(matrix: Matrix, column: columns.Column, echelon: columns.Echelon) -> tuple[Ints, Ints]:
    pivots = np.empty(len(matrix.starts) - 1, np.int64)
    for j in range(len(pivots)):
        columns.load(column, matrix, j)
        pivots[j], coefficient = columns.pop_new_pivot(column, echelon, 0)
        if pivots[j] >= 0:
            echelon = columns.stored(column, echelon, pivots[j], coefficient)
    return pivots, echelon.entries
