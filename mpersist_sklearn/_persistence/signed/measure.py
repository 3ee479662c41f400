"""The Hilbert signed measure, whose mass at or below a grade is the Betti number there.

By rank and nullity, that number is

    nullity(boundaries) - number of relations + nullity(relations),

counting the columns that have entered. In two parameters a kernel is free, so each nullity counts
the basis elements at or below the grade. With more parameters the measure is the difference
between successive two-parameter slices.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..algebra.matrix import Matrix, column_of_entries, select, zero
from ..algebra.presentation import Presentation
from ..reduction.chains import unranked
from ..reduction.sweep import rewrite_in_kernel
from .sums import Terms, check_size, increments, on_levels, total


def signed_measure(given: Presentation, grid: Sequence[Floats] | None) -> tuple[Floats, Ints]:
    """Return the ``(n, k)`` points in lexicographic order, and their weights."""
    presentation, places, levels = on_levels(given, grid)
    k, n_cells = places.shape
    if not n_cells:
        return np.empty((0, k)), np.empty(0, np.int64)
    check_size(places[2:], n_cells, "signed measure")
    padded = places if k > 1 else np.vstack([places, np.zeros_like(places)])
    found, weights = _measure(presentation, padded, np.ones(n_cells, bool))
    points = unranked(found.T[:k], levels).T
    within = np.isfinite(points).all(axis=1)
    return points[within], weights[within]


def _measure(presentation: Presentation, places: Ints, present: Bools) -> Terms:
    """Return the measure of the cells that are present, in the coordinates that are left."""
    if len(places) == 2:
        parts = planar_measure(presentation, places, present)
        return total(Terms(at.T, np.full(at.shape[1], sign)) for sign, at in parts)

    def up_to(level: int) -> Terms:
        return _measure(presentation, places[:-1], present & (places[-1] <= level))

    return total(increments(places[-1], up_to, len(places) - 1))


def planar_measure(
    presentation: Presentation, ranks: Ints, present: Bools
) -> Iterator[tuple[int, Ints]]:
    """Yield the signs and ``(2, n)`` grades of the masses, for the cells that are present."""
    _, relations, boundaries, prime, _ = presentation
    born, killed = np.split(ranks, [relations.n_rows], axis=1)
    generators, killers = map(np.flatnonzero, np.split(present, [relations.n_rows]))
    yield 1, _kernel_grades(select(boundaries, columns=generators), born[:, generators], prime)
    yield -1, killed[:, killers]
    yield 1, _kernel_grades(select(relations, columns=killers), killed[:, killers], prime, born)


def _kernel_grades(matrix: Matrix, grades: Ints, prime: int, rows: Ints | None = None) -> Ints:
    """Return the grades of a basis of the kernel. Those of the `rows` matter only for speed."""
    if not len(matrix.entries):
        return grades
    if rows is None:  # A row is there no later than its first column.
        rows = np.full((2, matrix.n_rows), grades[1].max())
        np.minimum.at(rows[1], matrix.entries[:, 0], grades[1, column_of_entries(matrix)])
    parts = [part.astype(np.float64) for part in (rows, grades, grades[:, :0])]
    return rewrite_in_kernel(matrix, zero(grades.shape[1], 0), parts, prime)[0].astype(np.int64)
