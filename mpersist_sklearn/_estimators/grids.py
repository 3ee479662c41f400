"""The range that features are laid over, and the samples that do not suit it."""

import numpy as np

from .._arrays import Bools, Floats
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.usual import usual

#: A sample stretches a grid if it reaches this many times as far as a typical one. And a grade
#: is outside a grid if it lies beyond it by this many of the grid's widths.
_STRETCH = 4
#: A sample holds a fill value if that is at least this large, and its range this many times as
#: long with it as without, on every axis.
_FILL = 999
#: A sample is lost in a grid if all its values are smaller than this share of the grid's widths.
_SPECK = 0.01


def range_without_fill(x: RankInvariant) -> Floats:
    """Return a sample's ``(2, k)`` range. A fill value that all hold would not stand out."""
    whole = x.value_range
    if np.abs(whole).max() < _FILL:
        return whole
    ends = usual(x._content, x.homology_dimensions).ends
    return ends if (np.ptp(whole, axis=0) > _FILL * np.ptp(ends, axis=0).max()).all() else whole


def stretching(samples: list[RankInvariant], ranges: Floats) -> Bools:
    """Mark the samples that reach much farther than most, unless they may be a kind of their own.

    Up to a fifth are marked if only their ends stand out, or if they are larger as a whole. More
    are marked only if just their ends stand out, and are as large as fill values.
    """
    grades = list(map(_grades, samples))
    centre = np.median([np.median(x, axis=0) for x in grades], axis=0)
    reaches = np.abs(ranges - centre).max(axis=1)
    far, reach = _exceeding(reaches), reaches.max(axis=1)
    usual_bulk = ~_exceeding(np.array([np.median(np.abs(x - centre), axis=0) for x in grades]))
    if far.sum() <= max(len(far) // 5, len(far) > 3):
        return np.asarray(far & (usual_bulk | (reach > np.abs(centre).max())))
    return np.asarray(far & usual_bulk & (reach >= _FILL) & ~far.all())


def _exceeding(sizes: Floats) -> Bools:
    """Mark the rows of ``(n, k)`` sizes that stand out. An axis that is all small has no say."""
    typical = np.quantile(sizes, 0.5, axis=0, method="lower")
    return np.any(sizes > np.maximum(_STRETCH * typical, typical.max() or np.inf), axis=1)


def check_inside(samples: list[RankInvariant], grid: Floats) -> None:
    """Refuse samples of which features on a grid with this ``(2, k)`` range would say nothing.

    One sample that is faint or has far values is described rightly. Many hint at other units.
    """
    widths = np.ptp(grid, axis=0)
    if not (widths > 1e-9 * np.abs(grid).max(axis=0)).any():
        return
    ranges = np.array([x.value_range for x in samples])
    low, high, reach = ranges[:, 0], ranges[:, 1], _STRETCH * widths.max()
    misses = (np.maximum(low - grid[1], grid[0] - high) > widths.max()).any(axis=1)
    odd = (np.abs(ranges).max(axis=1) < _SPECK * widths).all(axis=1) & (high > low).any(axis=1)
    for i in np.flatnonzero((np.maximum(high - grid[1], grid[0] - low) > reach).any(axis=1)):
        grades = _grades(samples[i])
        odd[i] = (np.maximum(grades - grid[1], grid[0] - grades) > reach).any(axis=1).mean() > 0.75
    if misses.any() or 2 * odd.sum() >= len(odd):
        i = misses.argmax() if misses.any() else odd.argmax()
        raise ValueError(
            f"sample {i} has values {_span(ranges[i])}, of which features on a grid "
            f"{_span(grid)} would say nothing. Use the same units for all samples, or fit on "
            "samples like it; outliers='ignore' accepts it as it is"
        )


def _grades(x: RankInvariant) -> Floats:
    """Return ``(n, k)`` grades, with the least values so that there is one."""
    return np.vstack([*(p.grades.T for p in x._content.presentations.values()), x.value_range[0]])


def _span(ends: Floats) -> str:
    low, high = (", ".join(f"{x:.3g}" for x in end) for end in ends)
    return f"from ({low}) to ({high})"
