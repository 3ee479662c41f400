"""Ranks, Hilbert functions, Betti numbers and barcodes on lines, from one presentation.

Each query turns the grades into one-parameter values and reads the answer off a barcode. Ranks
use only comparisons of grades, so they are exact.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..algebra.matrix import zero
from ..algebra.presentation import Presentation, split_grades
from ..reduction.chains import lexicographic, ranked, unranked
from ..reduction.sweep import rewrite_in_kernel
from .barcode import barcodes

_VALUES_IN_A_BATCH = 1_000_000


def batches(presentation: Presentation, n_queries: int) -> Iterator[slice]:
    """Split queries, each with a value for every cell, so that memory stays small."""
    size = max(1, _VALUES_IN_A_BATCH // max(1, presentation.grades.size))
    return (slice(start, start + size) for start in range(0, n_queries, size))


def _at_or_below(grades: Floats, points: Floats) -> Bools:
    """``(n_points, n_cells)``: has each cell entered at each point?"""
    return np.logical_and.reduce(grades <= points[:, :, None], axis=1)


def ranks(presentation: Presentation, alphas: Floats, betas: Floats) -> Ints:
    """Return the rank from each row of `alphas` to the same row of `betas`."""
    result = np.empty(len(alphas), np.int64)
    for batch in batches(presentation, len(alphas)):
        # Cells enter at stage 0 (alpha), at stage 1 (beta), or at stage 2 (later).
        stage = np.where(_at_or_below(presentation.grades, alphas[batch]), 1.0, 2.0)
        stage -= _at_or_below(presentation.grades, betas[batch])
        bars = barcodes(presentation, stage)
        result[batch] = ((bars[:, :, 0] == 0) & (bars[:, :, 1] >= 2)).sum(axis=1)
    return result


def hilbert_function(presentation: Presentation, axes: Sequence[Floats]) -> Ints:
    """Return the dimension at each point of a grid, by one barcode for each line of the grid."""
    shape = [len(axis) for axis in axes]
    last, place = np.unique(axes[-1], return_inverse=True)
    starts = np.array(list(product(*axes[:-1])), dtype=np.float64)
    grades, never = presentation.grades, len(last)
    entry = np.searchsorted(last, grades[-1])
    change = np.zeros((len(starts), never + 1), np.int64)
    for batch in batches(presentation, len(starts)):
        present = _at_or_below(grades[:-1], starts[batch])
        bars = barcodes(presentation, np.where(present, entry, never))
        line, bar = np.nonzero(bars[:, :, 0] < never)
        ends = np.minimum(bars[line, bar], never).astype(np.int64)
        np.add.at(change[batch], (line, ends[:, 0]), 1)
        np.add.at(change[batch], (line, ends[:, 1]), -1)
    return change.cumsum(axis=1)[:, place].reshape(shape)


def betti_grades(presentation: Presentation) -> tuple[Floats, Floats, Floats]:
    """Return the grades in a minimal free resolution of a two-parameter module, as ``(n, 2)``."""
    born, killed = split_grades(presentation)
    parts, levels = ranked([born, killed, killed[:, :0]])
    nothing = zero(killed.shape[1], 0)
    found, _ = rewrite_in_kernel(presentation.relations, nothing, parts, presentation.prime)
    return born.T.copy(), killed.T.copy(), unranked(found[:, lexicographic(found)], levels).T


def times_of(values: Floats, directions: Any, offsets: Any) -> Floats:
    """Return the t at which one coordinate of ``offset + t * direction`` reaches each value."""
    with np.errstate(over="ignore"):
        return np.asarray((values - offsets) / directions)


def finite_times(times: Floats) -> Floats:
    """Check that none has overflowed."""
    if not np.isfinite(times).all():
        raise ValueError("direction is so close to 0 that t overflows; scale it up")
    return times


def padded_line_barcodes(
    presentation: Presentation, directions: Floats, offsets: Floats
) -> Iterator[Floats]:
    """Yield the barcodes in t along ``offset + t * direction``, in batches padded with NaN."""
    for batch in batches(presentation, len(directions)):
        times = times_of(presentation.grades, directions[batch, :, None], offsets[batch, :, None])
        yield barcodes(presentation, finite_times(times.max(axis=1)))


def line_barcodes(presentation: Presentation, directions: Floats, offsets: Floats) -> list[Floats]:
    """Return the barcode in t along each line ``offset + t * direction``."""
    padded = padded_line_barcodes(presentation, directions, offsets)
    return [bars[~np.isnan(bars[:, 0])] for batch in padded for bars in batch]
