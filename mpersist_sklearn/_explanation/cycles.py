"""A cycle that is born with a bar of dimension 1 or more, and dies with it."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from .._arrays import Ints
from .bars import Bars, boundary
from .cells import Cells
from .elimination import reduce_columns, rows_of


def representative(cells: list[Cells], bars: Bars, bar: int, prime: int) -> Ints:
    """Return the places of the cycle's cells. The last to enter is the one that starts the bar.

    In dimension 1 it is the loop of fewest edges through that one, unless this outlives the bar,
    by running around another hole. Then it is the outline of what fills the bar's own hole.
    """
    own, above = cells[-2:]
    creator, destroyer = int(bars.creators[bar]), int(bars.destroyers[bar])
    is_loop = len(cells) == 3
    if destroyer < 0 and not is_loop:
        return _closed(own, len(cells[-3].times), bars, creator, prime)
    loops = [_short_loop(own.facets, np.arange(creator), creator)] if is_loop else []
    if destroyer < 0:
        return np.asarray(loops[0].indices, np.int64)
    # Cells that end no bar reduce to zero, so they can be left out (Cufar and Virk, 2023).
    fillers = np.flatnonzero(bars.negative[1][: destroyer + 1])
    filled = boundary(above.facets[fillers], len(own.times))
    pivots, reduced = reduce_columns(sparse.hstack([filled, *loops]), prime)
    outline = rows_of(reduced, pivots[len(fillers) - 1])
    if not is_loop:
        return outline
    if pivots[-1] >= 0:  # The outline may still have detours, and islands.
        near = np.isin(own.facets[:creator], own.facets[outline]).all(axis=1)
        loops = [_short_loop(own.facets, np.flatnonzero(near), creator)]
        pivots, _ = reduce_columns(sparse.hstack([filled, *loops]), prime)
    return outline if pivots[-1] >= 0 else np.asarray(loops[0].indices, np.int64)


def _short_loop(ends: Ints, usable: Ints, closing: int) -> sparse.csc_matrix:
    """Return, as a column, the closing edge and a shortest way back over the usable edges."""
    n = int(ends.max()) + 1
    numbered = sparse.csr_matrix((usable + 1, ends[usable].T), shape=(n, n))
    head, tail = ends[closing]
    _, previous = breadth_first_order(numbered, tail, directed=False)
    path = [head]
    while path[-1] != tail:
        path.append(previous[path[-1]])
    signed = np.asarray((numbered - numbered.T)[path[1:], path[:-1]]).ravel()
    edges, signs = np.append(np.abs(signed) - 1, closing), np.append(np.sign(signed), 1)
    return sparse.csc_matrix((signs, edges, [0, len(edges)]), shape=(len(ends), 1))


def _closed(own: Cells, n_below: int, bars: Bars, creator: int, prime: int) -> Ints:
    """Return the creator and the older cells that cancel its boundary."""
    chosen = np.append(np.flatnonzero(bars.negative[0][:creator]), creator)
    # The rows on top record which columns were added up.
    record = sparse.identity(len(chosen), np.int64, "csc")
    matrix = sparse.vstack([record, boundary(own.facets[chosen], n_below)])
    pivots, reduced = reduce_columns(matrix, prime)
    return chosen[rows_of(reduced, pivots[-1])]
