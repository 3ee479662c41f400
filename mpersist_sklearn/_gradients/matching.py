"""The matching distance as a loss."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as check
from .._arrays import Floats
from .._distance.pair.matching import PAIR_NAMES, distance_of
from .._distance.pair.search import MAX_LINES, Settings, check_tolerances
from .._distance.reports.result import MatchingResult
from .._explanation.deciding import Pair, deciding_pair
from .._persistence.barcodes.queries import times_of
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import comparable, settings_of
from .reading import read_pair
from .tensors import result
from .tracing import Ends, Traced
from .variables import CONSTANT, Variable, arrays_of

#: Up to so many pairs of bars, it is quicker to try them all than to look for a matching.
_FEW_PAIRS = 50_000


def matching_distance(
    a: Any,
    b: Any,
    *,
    homology_dimensions: int | Sequence[int] | None = None,
    atol: float | None = None,
    rtol: float = 0.0,
    method: str = "adaptive",
    max_lines: int = MAX_LINES,
    coeff: int | None = None,
    infinity_values: ArrayLike | None = None,
    max_edge_length: float | None = None,
    verbose: bool = False,
) -> Any:
    """Return the lower end of the matching distance, as a scalar with a gradient.

    The gradient is that of the distance on the best line, which is held fixed. There one bar, or
    one pair of bars, decides the distance, so two numbers of the input have a gradient. Where
    several decide it, the choice is that of `explain`; other ties are broken as in `barcode`. A
    distance of 0 or ``inf`` has the gradient 0.

    Parameters
    ----------
    a, b : pair ``(x, values)`` as in `barcode`, or any sample of `matching_distance`
    homology_dimensions, atol, rtol, method, max_lines, coeff, infinity_values, verbose : optional
        As in the plain `matching_distance`.
    max_edge_length : float, optional
        The longest edge of the complex of each cloud that is given as ``(points, values)``.

    Returns
    -------
    scalar of the arrays' library

    Examples
    --------
    >>> from mpersist_sklearn import Shape, differentiable
    >>> path = Shape([[0, 1], [1, 2]])
    >>> float(differentiable.matching_distance((path, [0, 4, 1]), (path, [0, 5, 1])))
    1.0
    """
    check.choice(method, "method", ("adaptive", "lattice"))
    tolerances = check_tolerances(atol, rtol, max_lines)
    samples, _, dimensions = read_pair(a, b, homology_dimensions, max_edge_length)
    plain = [x.plain(dimensions[-1]) if isinstance(x, Variable) else x for x in samples]
    pair, _ = comparable(
        plain, homology_dimensions, names=PAIR_NAMES, coeff=coeff, infinity_values=infinity_values
    )
    found = distance_of(
        plain[0], plain[1], pair, Settings(dimensions, *tolerances), method, verbose
    )
    changes = []
    if moving := [i for i, x in enumerate(samples) if isinstance(x, Variable) and x.has_gradient]:
        bars, signs = _decisive(pair, found)
        for i in moving:
            _, axes, places = _ends(samples[i], pair[i], found, bars[i], signs[i])
            rates = signs[i] * found.direction.min() / found.direction[axes]
            changes += [change.sum() for change in samples[i].changes(axes, places, rates)]
    return result(found.lower, changes, arrays_of(samples))


def _decisive(pair: list[RankInvariant], found: MatchingResult) -> tuple[Floats, Floats]:
    """Return each sample's deciding bar, and the derivative of its cost by each end of it."""
    bars, signs = np.zeros((2, 2)), np.zeros((2, 2))
    if found.lower == np.inf:
        check.warn(
            "the distance is infinite, as the Betti numbers differ, and so it has no gradient; "
            "pass infinity_values='max'"
        )
    elif found.lower:
        barcodes = [x.barcode(found.direction, found.offset, found.dimension) for x in pair]
        first, second = (found.direction.min() * own for own in barcodes)
        cost = found.lower + pair[0].error + pair[1].error
        rows = _only_pair(first, second, cost) or deciding_pair(first, second, cost)
        for side, row in enumerate(rows):
            if row is not None:
                bars[side], signs[side] = barcodes[side][row], (-0.5, 0.5)
        if None not in rows:
            gaps = np.subtract(bars[0], bars[1], out=np.zeros(2), where=np.isfinite(bars[0]))
            signs = np.outer([1, -1], np.sign(gaps) * (np.arange(2) == np.abs(gaps).argmax()))
    return bars, signs


def _only_pair(first: Floats, second: Floats, cost: float) -> Pair | None:
    """If just one bar or pair has this cost, it decides. No pair of two short bars can."""
    found: set[Pair] = set()
    slack = 2.0**-30 * cost
    for own, others, turn in (first, second, 1), (second, first, -1):
        halves = (own[:, 1] - own[:, 0]) / 2
        long = np.flatnonzero(halves >= cost - slack)
        if len(long) * len(others) > _FEW_PAIRS:
            return None
        with np.errstate(invalid="ignore"):  # Two bars that never die differ by NaN there.
            costs = np.fmax(*np.abs(own.T[:, long, None] - others.T[:, None]))
        pairs: list[Pair] = [(i, None) for i in long[halves[long] <= cost + slack].tolist()]
        pairs += [(int(long[i]), int(j)) for i, j in np.argwhere(np.abs(costs - cost) <= slack)]
        found.update((i, j) if turn > 0 else (j, i) for i, j in pairs)
    return found.pop() if len(found) == 1 else None


def _ends(
    variable: Variable, invariant: RankInvariant, found: MatchingResult, bar: Floats, signs: Floats
) -> Ends:
    """Find the sources of a bar's ends that have a sign.

    Mostly the line reaches just one source at that time. Otherwise the ties must be broken.
    """
    ends = Ends(bar, np.zeros(2, np.int64), np.full(2, CONSTANT))
    direction, offset, q = found.direction, found.offset, found.dimension
    cap = settings_of(invariant)["infinity_values"]
    for end in np.flatnonzero(signs):
        candidates = [
            (axis, int(place))
            for axis, numbers in enumerate(variable.sources)
            for place in np.flatnonzero(
                times_of(numbers, direction[axis], offset[axis]) == bar[end]
            )
        ]
        if isinstance(cap, np.ndarray):
            candidates += [(0, CONSTANT)] * (bar[end] in times_of(cap, direction, offset))
        if len(candidates) != 1:
            traced = Traced(variable, (q,), invariant.coeff, cap)
            [every] = traced.bars(q, direction[None], offset[None])
            row = np.flatnonzero((every.times == bar).all(axis=1))[-1]
            return Ends(bar, every.axes[row], every.places[row])
        [(ends.axes[end], ends.places[end])] = candidates
    return ends
