"""Presentations for k >= 3 that take over the chain complex's own matrices.

No kernel is computed for k >= 3, so a presentation is two boundary matrices as they stand, and may
be nearly as large as the complex. The relations of one dimension are then the boundaries of the
next, and the two share their entries.
"""

from collections.abc import Iterable

import numpy as np

from ..._arrays import Floats, Ints
from ..algebra.matrix import Matrix, column_lengths, is_graph, select
from ..algebra.presentation import Presentation
from .chains import Chains, lexicographic
from .presenting import cancel_throughout


def present_in_place(
    chains: Chains, dimensions: Iterable[int], prime: int
) -> dict[int, Presentation]:
    """Do as `presenting.present` does, in less memory. The ranks may be of any numeric type."""
    cancel_throughout(chains, prime)
    ranks, boundaries, _ = chains
    below = None
    for d in range(len(ranks)):
        order = lexicographic(ranks[d])
        ranks[d] = ranks[d].take(order, axis=1)
        boundaries[d] = select(boundaries[d], rows=below, columns=order)
        below = order
    return {q: _present_one(chains, min(q, len(ranks) - 2), prime) for q in dimensions}


def _present_one(chains: Chains, q: int, prime: int) -> Presentation:
    relations, boundaries = chains.boundaries[q + 1], _without_empty_rows(chains.boundaries[q])
    columns = np.flatnonzero(column_lengths(relations))
    relations = relations._replace(starts=relations.starts[np.append(columns, -1)])
    graph = boundaries.n_rows == 0 and is_graph(relations, prime, True)
    return Presentation(_grades(chains, q, columns), relations, boundaries, prime, graph)


def _without_empty_rows(matrix: Matrix) -> Matrix:
    used = np.zeros(matrix.n_rows, bool)
    used[matrix.entries[:, 0]] = True
    return matrix if used.all() else select(matrix, rows=np.flatnonzero(used))


def _grades(chains: Chains, q: int, relations: Ints) -> Floats:
    born, killed = chains.ranks[q : q + 2]
    n = born.shape[1]
    grades = np.empty((len(born), n + len(relations)))
    for i, level in enumerate(chains.levels):
        grades[i, :n] = level[born[i].astype(np.int32, copy=False)]
        grades[i, n:] = level[killed[i, relations].astype(np.int32, copy=False)]
    return grades
