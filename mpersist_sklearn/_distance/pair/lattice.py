"""The algorithm of the paper's section 5.1: a fixed lattice of lines, for two parameters.

The grades are mapped into the unit square by one translation and one factor s, which scales D by s.
The directions (a, 1 - a) and offsets (b, -b) are tried at the centres of squares of side 2^-N that
tile 0 < a < 1, -1 < b < 1. Then ``upper = lower + 18 s 2^-N``, for these reasons.

For a <= 1/2 the weighted function is ``f = max(x - b, (y + b) a / (1 - a))``, and likewise beyond.
With ``|y + b| <= 2``, it changes by at most 8 for a unit of a, and by 1 for a unit of b. Every line
with ``|b| <= 1`` is within 2^-(N+1) of a tried one in both, so f differs by at most 4.5 * 2^-N, and
the distance between two barcodes by at most twice that. For ``|b| >= 1`` one coordinate decides
every grade, so the distance is at most that of a one-parameter limit. The two outer lines, the
diagonals with b = 2 and b = -2, are those limits. So 9 would do, and 18 is the paper's constant.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._arrays import Floats, joint_range
from ..._persistence.invariants.row import Content
from ..line.distances import distances_on_lines
from ..reports.result import MatchingResult
from ..reports.shortfall import Shortfall
from .rounding import allowance
from .search import Settings, absolute_tolerance


def _count(n: int) -> int:
    return 2 ** (2 * n + 1) + 2


def _lines(n: int) -> Iterator[tuple[Floats, Floats]]:
    """Yield the two outer lines, then the lattice row by row, as directions and offsets."""
    yield np.full((2, 2), 0.5), np.array([[2.0, -2.0], [-2.0, 2.0]])
    b = 1 - (2 * np.arange(2 ** (n + 1)) + 1) / 2 ** (n + 1)
    for i in range(2**n):
        a = (2 * i + 1) / 2 ** (n + 1)
        yield np.tile([a, 1 - a], (len(b), 1)), np.column_stack([b, -b])


def _depth(epsilon: float, scale: float, max_lines: int) -> tuple[int, bool]:
    """Return the least N with ``1 / 2**N <= epsilon / 18``, or the most that the budget allows."""
    n = 0
    while 18 * scale > epsilon * 2**n and _count(n + 1) <= max_lines:
        n += 1
    return n, 18 * scale > epsilon * 2**n


def lattice(a: Content, b: Content, settings: Settings) -> tuple[MatchingResult, Shortfall | None]:
    """Take the largest distance over the lattice, which the budget may make coarser."""
    if a.value_range.shape[1] != 2:
        raise ValueError("method='lattice' is the paper's, for k = 2 only; use method='adaptive'")
    if settings.rtol:
        raise ValueError("method='lattice' has no relative tolerance; give its epsilon as atol")
    epsilon = absolute_tolerance(a, b, settings.atol)
    grades = [x.value_range for x in (a, b)]
    grades += [x.presentations[q].grades.T for x in (a, b) for q in settings.dimensions]
    low, high = joint_range(grades)
    origin, scale, budget = np.zeros(2), 1.0, settings.max_lines // len(settings.dimensions)
    n, cut_short = _depth(epsilon, scale, budget)
    if cut_short or low.min() < 0 or high.max() > 1:
        # One factor for both coordinates scales the distance and changes nothing else.
        origin, scale = low, float((high - low).max())
        n, cut_short = _depth(epsilon, scale, budget)
    best = (-1.0, np.empty(2), np.empty(2), 0)
    for q in settings.dimensions:
        first, second = (
            x.presentations[q]._replace(grades=x.presentations[q].grades - origin[:, None])
            for x in (a, b)
        )
        for directions, offsets in _lines(n):
            found = distances_on_lines(first, second, directions, scale * offsets, running=True)
            i = int(np.argmax(found))
            if found[i] > best[0]:
                best = (float(found[i]), directions[i], origin + scale * offsets[i], q)
            if best[0] == math.inf:
                break
    value, direction, point, dimension = best
    presentations = (x.presentations[q] for x in (a, b) for q in settings.dimensions)
    error = a.error + b.error + allowance(2.0**-46 * scale, value, epsilon, presentations)
    result = MatchingResult(
        max(value - error, 0.0),
        value + 18 * scale / 2**n + error,
        direction,
        point - point.sum() * direction,
        dimension,
        _count(n) * len(settings.dimensions),
    )
    missed = cut_short and value < math.inf
    return result, Shortfall(result.upper - result.lower, False) if missed else None
