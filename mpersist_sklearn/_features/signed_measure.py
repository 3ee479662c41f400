"""The Hilbert signed measure, convolved with a Gaussian (Loiseaux et al., 2023).

The measure's mass at or below a grade is the Betti number there. By rank and nullity, that is

    nullity(boundaries) - number of relations + nullity(relations),

counting the columns that have entered. In two parameters a kernel is free, so each nullity counts
the basis elements at or below the grade, and the measure is exact. With more parameters it is the
difference between successive two-parameter slices.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from .._arrays import Bools, Floats, Ints
from .._persistence.algebra.matrix import Matrix, column_of_entries, select, zero
from .._persistence.algebra.presentation import Presentation
from .._persistence.reduction.sweep import rewrite_in_kernel


def smoothed_measure(
    presentation: Presentation, value_range: Floats, grid: Floats, widths: Floats, n_slices: int
) -> Floats:
    """Return the smoothed measure on a ``(k, n_bins)`` grid, as an array with k axes.

    `widths` holds the Gaussian's deviation along each axis. `value_range` is the sample's own.
    """
    k, n_bins = grid.shape
    grades = _thinned(presentation.grades, value_range, n_slices)
    if not grades.shape[1]:
        return np.zeros((n_bins,) * k)
    levels, ranks = zip(*(np.unique(row, return_inverse=True) for row in grades), strict=True)
    bumps = [_gaussians(*axis) for axis in zip(levels, grid, widths, strict=True)]
    if k == 1:
        bumps, ranks = [np.ones((1, 1)), *bumps], (np.zeros_like(ranks[0]), *ranks)
    cells, counts = np.array(ranks), [len(bump) for bump in bumps[2:]]
    images = np.zeros((*counts, bumps[0].shape[1], n_bins))
    for place in product(*map(range, counts)):
        present = np.logical_and.reduce(np.array(place) >= cells[2:].T, axis=1)
        for sign, (x, y) in _planar_measure(presentation, cells[:2], present):
            images[place] += sign * (bumps[0][x].T @ bumps[1][y])
    for bump in bumps[2:]:  # Each turn takes the first axis, and appends its smoothed form.
        images = np.tensordot(np.diff(images, axis=0, prepend=0.0), bump, axes=(0, 0))
    return images.reshape((n_bins,) * k)


def _thinned(grades: Floats, value_range: Floats, n_slices: int) -> Floats:
    """Round each coordinate after the second that has too many values. Rounding is monotone."""
    grades, n_extra = grades.copy(), len(grades) - 2
    for row, (low, high) in zip(grades[2:], value_range.T[2:], strict=True):
        count = max(2, int(n_slices ** (1 / n_extra) + 1e-9))
        inside = (low <= row) & (row <= high)  # A far cap keeps its place.
        if len(np.unique(row[inside])) > count:
            steps = np.round((row[inside] - low) / (high - low) * (count - 1))
            row[inside] = np.linspace(low, high, count)[steps.astype(np.int64)]
    return grades


def _gaussians(values: Floats, centres: Floats, width: float) -> Floats:
    with np.errstate(over="ignore"):
        squares = ((values[:, None] - centres) / width) ** 2
    # Products of far tails would be subnormal numbers, on which arithmetic is slow.
    return np.exp(-squares / 2, out=np.zeros_like(squares), where=squares < 80)


def _planar_measure(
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
