"""Bounds on all lines at once, for two samples that become one when their grades go onto a grid.

Such a pair is the worst case for cell bounds: nearly every line is nearly the best, and every bar
has many near partners. One sample may be the other rounded; or both may be one sample, in two
orders and moved by very little. See bound 4 in docs/proofs.md.
"""

import math

import numpy as np

from ..._arrays import Floats
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.reduction.presenting import regraded
from .on_grid import agree

_MOST_LEVELS = 256
#: With more grades than this, a coarse grid is tried first, as it costs far less.
_MANY_GRADES = 3000


def merging_bound(first: Presentation, second: Presentation, gap: float, width: float) -> float:
    """Merge near levels of both, and if they then agree return the widest merger; else ``inf``.

    None is wider than `width`. One try merges only across gaps of up to `gap`, and the other as
    much as it can.
    """
    grades, n = np.concatenate([first.grades, second.grades], axis=1), first.grades.shape[1]
    levels = [np.unique(x) for x in grades]
    for own_gap in (gap, math.inf) if grades.shape[1] < _MANY_GRADES else (math.inf, gap):
        runs = [_runs(x, own_gap, width) for x in levels]
        ranks = np.array([run[:, 1].searchsorted(x) for run, x in zip(runs, grades, strict=True)])
        ours, theirs = np.split(ranks.astype(np.float64), [n], axis=1)
        if agree(regraded(first, ours), regraded(second, theirs), list(map(len, runs))):
            return max(float(np.ptp(run, axis=1).max()) for run in runs)
    return math.inf


def _runs(levels: Floats, gap: float, width: float) -> Floats:
    """Cut at every gap above `gap`, and then at the widest ones; return the ends of each run.

    Two samples that are nearer than the gap at each cut have the same modules there.
    """
    gaps = np.diff(levels)
    cuts = np.flatnonzero(gaps > gap)
    pending, runs = list(zip([0, *(cuts + 1)], [*cuts, len(gaps)], strict=True)), []
    while pending:
        first, last = pending.pop()
        if levels[last] - levels[first] <= width:
            runs.append((first, last))
        else:
            widest = np.flatnonzero(gaps[first:last] == gaps[first:last].max())
            cut = first + widest[len(widest) // 2]
            pending += [(first, cut), (cut + 1, last)]
    return levels[np.array(sorted(runs))]


def grid_of(presentation: Presentation) -> list[Floats] | None:
    """Return each coordinate's levels, if they are far fewer than the grades."""
    levels = [np.unique(x) for x in presentation.grades]
    most = min(_MOST_LEVELS, presentation.grades.shape[1] // 2)
    return levels if all(0 < len(x) <= most for x in levels) else None


def rounding_bound(
    fine: Presentation, coarse: Presentation, levels: list[Floats], below: float
) -> float:
    """Return how far `fine` moves, if rounding it gives the ranks of `coarse`; else ``inf``.

    Rounding to the nearest level, down and up are tried, if they move it by less than `below`.
    """
    for share in (0.5, 1.0, 0.0):
        grades = np.array([_rounded(*x, share) for x in zip(fine.grades, levels, strict=True)])
        moved = float(np.abs(grades - fine.grades).max(initial=0.0))
        if moved < below and _agree_on_levels(regraded(fine, grades), coarse):
            return moved
    return math.inf


def _agree_on_levels(first: Presentation, second: Presentation) -> bool:
    """As `agree`, on the grid of all levels that either has."""
    levels = [np.union1d(*x) for x in zip(first.grades, second.grades, strict=True)]
    ours, theirs = (
        p._replace(grades=np.array(list(map(np.searchsorted, levels, p.grades)), np.float64))
        for p in (first, second)
    )
    return agree(ours, theirs, list(map(len, levels)))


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
