"""From a graded chain complex to small presentations, which are minimal for k <= 2."""

from collections.abc import Iterable

import numpy as np

from ..._arrays import Floats
from ..algebra.matrix import column_lengths, from_lists, select, side_by_side, zero
from ..algebra.presentation import Presentation, assemble, split_grades
from .cancel import cancel
from .chains import Chains, from_matrices, lexicographic, unranked
from .sweep import kernel_basis, redundant, rewrite_in_kernel


def present(chains: Chains, dimensions: Iterable[int], prime: int) -> dict[int, Presentation]:
    """Present the homology in each dimension. The lists in `chains` are used up."""
    ranks, boundaries, levels = chains
    for d in range(1, len(ranks)):  # Cancel all pairs of equal grade.
        heights = ranks[d - 1].sum(axis=0, dtype=float), ranks[d].sum(axis=0, dtype=float)
        boundaries[d], rows, columns = cancel(boundaries[d], *heights, prime)
        del heights
        ranks[d - 1], ranks[d] = ranks[d - 1].take(rows, axis=1), ranks[d].take(columns, axis=1)
        boundaries[d - 1] = select(boundaries[d - 1], columns=rows)
        if d + 1 < len(ranks):
            boundaries[d + 1] = select(boundaries[d + 1], rows=columns)
    ranks += [np.empty((len(levels), 0))] * 2  # These stand for all higher dimensions.
    boundaries += [zero(ranks[-3].shape[1], 0), zero(0, 0)]
    found = {}
    for q in sorted(dimensions, reverse=True):  # Downwards, so that higher cells are freed early.
        del ranks[q + 2 :], boundaries[q + 2 :]
        found[q] = _present_one(chains, len(ranks) - 2, prime)
    return dict(sorted(found.items()))


def _present_one(chains: Chains, q: int, prime: int) -> Presentation:
    born, killed = chains.ranks[q], chains.ranks[q + 1]
    boundaries, relations = chains.boundaries[q], chains.boundaries[q + 1]
    k = len(born)
    if k <= 2 and len(boundaries.entries):
        below = chains.ranks[q - 1] if q else np.zeros((k, boundaries.n_rows))
        planar = [_planar(part) for part in (below, born, killed)]
        born, relations = rewrite_in_kernel(boundaries, relations, planar, prime)
        born = born[-k:]
        relations, rows, columns = cancel(relations, born.sum(axis=0), killed.sum(axis=0), prime)
        born, killed = born[:, rows], killed[:, columns]
        boundaries = zero(0, len(rows))
    columns = np.flatnonzero(column_lengths(relations))
    if k <= 2:
        nonzero, entering = select(relations, columns=columns), killed.take(columns, axis=1)
        columns = columns[~redundant(nonzero, _planar(born), _planar(entering), prime)]
    # Sorting makes the result depend as little as possible on how the input was numbered.
    rows, columns = lexicographic(born), columns[lexicographic(killed[:, columns])]
    grades = unranked(np.concatenate([born[:, rows], killed[:, columns]], axis=1), chains.levels)
    faces = np.flatnonzero(np.bincount(boundaries.entries[:, 0]))
    boundaries = select(boundaries, rows=faces, columns=rows)
    return assemble(grades, select(relations, rows=rows, columns=columns), boundaries, prime)


def _planar(grades: Floats) -> Floats:
    """View one parameter as two, of which the first is constant."""
    return grades if len(grades) == 2 else np.concatenate([np.zeros_like(grades), grades])


def regraded(old: Presentation, grades: Floats) -> Presentation:
    """Give the cells new grades, which the matrices must respect, and reduce again."""
    blocks = np.split(grades, [old.relations.n_rows], axis=1)
    return present(from_matrices(blocks, [old.boundaries, old.relations]), [0], old.prime)[0]


def kill_at(presentation: Presentation, grade: Floats) -> Presentation:
    """Add relations that kill every class at `grade`, which is at or above all other grades."""
    relations, prime = presentation.relations, presentation.prime
    n, n_old = relations.n_rows, split_grades(presentation)[1].shape[1]
    if presentation.boundaries.n_rows:
        cycles = kernel_basis(presentation.boundaries, prime)
    else:
        cycles = from_lists(np.ones(n, np.int64), np.arange(n), 1, n)
    both = side_by_side(relations, cycles)
    needed = ~redundant(both, np.zeros((2, n)), np.zeros((2, len(both.starts) - 1)), prime)
    needed[:n_old] = True
    added = np.repeat(grade[:, None], needed.sum() - n_old, axis=1)
    grades = np.concatenate([presentation.grades, added], axis=1)
    relations = select(both, columns=np.flatnonzero(needed))
    return regraded(presentation._replace(relations=relations), grades)


def snap(
    presentation: Presentation, origin: Floats, step: float, top: Floats | None
) -> tuple[Presentation, float]:
    """Round the grades to a grid and reduce again; return the result and how far a grade moved.

    A coordinate at `top` stays there, and none passes it.
    Rounding is monotone, so the matrices still respect the grades. The two modules are
    interleaved by the largest move, which therefore bounds their matching distance.
    """
    grades = presentation.grades
    with np.errstate(over="ignore"):
        rounded = np.round((grades - origin[:, None]) / step) * step + origin[:, None]
    if top is not None:
        rounded = np.where(grades >= top[:, None], top[:, None], np.minimum(rounded, top[:, None]))
    moved = float(np.abs(rounded - grades).max(initial=0.0))
    if not moved <= step:  # The grid is finer than float64 can express.
        return presentation, 0.0
    return regraded(presentation, rounded), moved
