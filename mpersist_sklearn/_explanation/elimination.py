"""Column reduction of a sparse matrix over a prime field, keeping the reduced columns."""

import heapq

import numpy as np
from scipy import sparse

from .._arrays import Ints
from .._jit import kernel
from .._persistence.algebra.columns import inverse


def reduce_columns(matrix: sparse.spmatrix, prime: int) -> tuple[Ints, Ints]:
    """Add multiples of earlier columns to each column, until no two end in the same row.

    Returns `starts` and `rows`. Column j is then not zero in ``rows[starts[j]:starts[j + 1]]``,
    which descend.
    """
    columns = matrix.tocsc()
    starts, rows, values = (
        x.astype(np.int64) for x in (columns.indptr, columns.indices, columns.data)
    )
    return _reduce(starts, rows, values % prime, columns.shape[0], prime)


@kernel
def _reduce(starts: Ints, rows: Ints, values: Ints, n_rows: int, prime: int) -> tuple[Ints, Ints]:
    """The column at work is `dense`. The heap has each row that is not zero there, negated."""
    dense, owner = np.zeros(n_rows, np.int64), np.full(n_rows, -1, np.int64)
    ends = np.zeros(len(starts), np.int64)
    heap, kept_rows, kept_values = [0][:0], [0][:0], [0][:0]
    for j in range(len(starts) - 1):
        for i in range(starts[j], starts[j + 1]):
            dense[rows[i]] = values[i]
            heapq.heappush(heap, -rows[i])
        scale = 0  # Once the last row is found, what makes its entry 1.
        while heap:
            row = -heapq.heappop(heap)
            value, dense[row] = dense[row], 0
            if value and not scale and owner[row] >= 0:
                for i in range(ends[owner[row]] + 1, ends[owner[row] + 1]):
                    other = kept_rows[i]
                    if not dense[other]:
                        heapq.heappush(heap, -other)
                    dense[other] = (dense[other] + (prime - value) * kept_values[i]) % prime
            elif value:
                if not scale:
                    scale, owner[row] = inverse(value, prime), j
                kept_rows.append(row)
                kept_values.append(value * scale % prime)
        ends[j + 1] = len(kept_rows)
    return ends, np.array(kept_rows)
