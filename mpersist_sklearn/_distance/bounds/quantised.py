"""A bound on all lines at once, where one sample is the other rounded to a grid.

Such a pair is the worst case for cell bounds: nearly every line is nearly the best, and every bar
has many near partners. See docs/proofs.md.
"""

import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from ..._arrays import Floats
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.barcode import barcodes
from ..._persistence.reduction.presenting import regraded

_MOST_LEVELS = 256
#: Paths times grades in one call of a kernel.
_BATCH = 1 << 20


def grid_of(presentation: Presentation) -> list[Floats] | None:
    """Return each coordinate's levels, if they are far fewer than the grades."""
    levels = [np.unique(x) for x in presentation.grades]
    most = min(_MOST_LEVELS, presentation.grades.shape[1] // 2)
    return levels if all(0 < len(x) <= most for x in levels) else None


def count_paths(levels: list[Floats]) -> int:
    """Return how many barcodes `have_equal_ranks` takes from each side."""
    n = [len(x) for x in levels]
    return n[0] * n[-1] * math.prod(m * (m + 1) // 2 for m in n[1:-1])


def rounding_bound(
    fine: Presentation, coarse: Presentation, levels: list[Floats], below: float
) -> float:
    """Return how far `fine` moves, if rounding it gives the ranks of `coarse`; else ``inf``.

    Rounding to the nearest level, down and up are tried, if they move it by less than `below`.
    """
    for share in (0.5, 1.0, 0.0):
        grades = np.array([_rounded(*x, share) for x in zip(fine.grades, levels, strict=True)])
        moved = float(np.abs(grades - fine.grades).max(initial=0.0))
        if moved < below and have_equal_ranks(regraded(fine, grades), coarse, levels):
            return moved
    return math.inf


def _rounded(x: Floats, levels: Floats, share: float) -> Floats:
    """Round up from this share of the way between two levels. The map is monotone.

    Levels at which nothing happens are missing, so gaps and both sides are filled in evenly.
    """
    if len(levels) > 1 and len(x):
        step = np.diff(levels).min()
        ends = np.array([min(x.min(), levels[0]), max(x.max(), levels[-1])]) - levels[0]
        if ends[1] - ends[0] < 4 * _MOST_LEVELS * step:
            even = levels[0] + step * np.arange(ends[0] // step, ends[1] // step + 2)
            levels = np.union1d(levels, even[np.abs(even[:, None] - levels).min(1) > step / 2])
    cuts = (1 - share) * levels[:-1] + share * levels[1:]
    return levels[np.searchsorted(np.sort(cuts), x, side="right" if share == 1 else "left")]


def have_equal_ranks(first: Presentation, second: Presentation, levels: list[Floats]) -> bool:
    """Do both lie on the grid, with one barcode on paths through any two comparable points?"""
    ranks = []
    for presentation in (first, second):
        axes = list(zip(presentation.grades, levels, strict=True))
        if not all(np.isin(x, axis).all() for x, axis in axes):
            return False
        ranks.append(np.array([np.searchsorted(axis, x) for x, axis in axes], dtype=np.float64))
    sizes = [len(x) for x in levels]
    for turns in _paths(sizes, max(1, _BATCH // (ranks[0].size + ranks[1].size + 1))):
        ours, theirs = (
            _in_order(barcodes(presentation, _times(x, turns, max(sizes))))
            for presentation, x in zip((first, second), ranks, strict=True)
        )
        if not np.array_equal(ours, theirs):
            return False
    return True


def _paths(sizes: list[int], batch: int) -> Iterator[Floats]:
    """Yield ``(n, k, 2)``: a path raises each coordinate in turn, from one level to another."""
    legs = [[(a, b) for b in range(n) for a in range(b + 1)] for n in sizes]
    legs[0] = [leg for leg in legs[0] if leg[0] == 0]
    legs[-1] = [leg for leg in legs[-1] if leg[1] == sizes[-1] - 1]
    paths, size = product(*(x[::-1] for x in legs)), 4
    while some := list(islice(paths, size)):  # A few come first, which tell unlike samples apart.
        yield np.array(some, dtype=np.float64)
        size = batch


def _times(ranks: Floats, turns: Floats, n: int) -> Floats:
    """Return when each path reaches each grade. Its last step is to the top of the grid."""
    start, end, k = turns[:, :, :1], turns[:, :, 1:], len(ranks)
    on_the_way = np.where(ranks <= start, 0.0, n * np.arange(k)[:, None] + ranks)
    return np.asarray(np.where(ranks <= end, on_the_way, k * n).max(axis=1))


def _in_order(bars: Floats) -> Floats:
    bars = np.nan_to_num(bars, nan=-1.0, posinf=np.inf)
    order = np.lexsort((bars[..., 1], bars[..., 0]))
    return np.take_along_axis(bars, order[..., None], axis=1)
