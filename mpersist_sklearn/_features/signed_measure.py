"""The Hilbert signed measure, convolved with a Gaussian (Loiseaux et al., 2023)."""

from itertools import product

import numpy as np

from .._arrays import Floats
from .._persistence.algebra.presentation import Presentation
from .._persistence.signed.measure import planar_measure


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
        for sign, (x, y) in planar_measure(presentation, cells[:2], present):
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
