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
from .._persistence.barcodes.queries import times_of
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import comparable, settings_of
from .bottleneck import drifting_decider, sole_decider
from .reading import read_pair
from .tensors import constant_numbers, result
from .tracing import Ends, Traced
from .variables import CONSTANT, Variable, arrays_of

_NO_BAR = Ends(np.zeros(2), np.zeros(2, np.int64), np.full(2, CONSTANT))
#: The distance's derivative by the ends of each sample's deciding bar, and the sources of those.
_Cause = tuple[Floats, dict[int, Ends]]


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
    one pair of bars, decides the distance, so at most two numbers of the input have a gradient.
    Ties are broken as in `barcode`. A distance of 0 has the gradient 0, and ``inf`` is refused.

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
    infinity_values = constant_numbers(infinity_values, "infinity_values")
    samples, _, dimensions = read_pair(a, b, homology_dimensions, max_edge_length)
    plain = [x.plain(dimensions[-1]) if isinstance(x, Variable) else x for x in samples]
    pair, _ = comparable(
        plain, homology_dimensions, names=PAIR_NAMES, coeff=coeff, infinity_values=infinity_values
    )
    settings = Settings(dimensions, *tolerances)
    found = distance_of(plain[0], plain[1], pair, settings, method, verbose)
    moving = {i: x for i, x in enumerate(samples) if isinstance(x, Variable) and x.has_gradient}
    slopes, ends = np.zeros((2, 2)), dict.fromkeys(moving, _NO_BAR)
    if moving and found.lower == np.inf:
        raise ValueError(
            "the distance is infinite, as the Betti numbers differ, and so it has no gradient; "
            "pass infinity_values='max'"
        )
    if moving and found.lower:
        slopes, ends = _without_ties(moving, pair, found) or _with_ties(moving, pair, found)
    changes = []
    for i, (_, axes, places) in ends.items():
        rates = slopes[i] * found.direction.min() / found.direction[axes]
        changes += [change.sum() for change in moving[i].changes(axes, places, rates)]
    return result(found.lower, changes, arrays_of(samples))


def _in_times(pair: list[RankInvariant], found: MatchingResult) -> float:
    """Return the bottleneck distance between the barcodes on the best line."""
    return float((found.lower + pair[0].error + pair[1].error) / found.direction.min())


def _without_ties(
    moving: dict[int, Variable], pair: list[RankInvariant], found: MatchingResult
) -> _Cause | None:
    """Mostly two ends alone are the distance apart, and the line reaches one source at each."""
    line = direction, offset = found.direction, found.offset
    barcodes = [x.barcode(*line, found.dimension) for x in pair]
    decider = sole_decider(barcodes[0], barcodes[1], _in_times(pair, found))
    if decider is None:
        return None
    ends = {i: _NO_BAR.at([0, 1]) for i in moving}
    for i, variable in moving.items():
        cap = settings_of(pair[i])["infinity_values"]
        for end in np.flatnonzero(decider.slopes[i]):
            time = barcodes[i][decider.rows[i], end]
            sources = [
                (axis, int(place))
                for axis, numbers in enumerate(variable.sources)
                for place in np.flatnonzero(
                    times_of(numbers, direction[axis], offset[axis]) == time
                )
            ]
            if isinstance(cap, np.ndarray) and time in times_of(cap, *line):
                sources.append((0, CONSTANT))
            if len(sources) != 1:
                return None
            [(ends[i].axes[end], ends[i].places[end])] = sources
    return decider.slopes, ends


def _with_ties(
    moving: dict[int, Variable], pair: list[RankInvariant], found: MatchingResult
) -> _Cause:
    """Trace all bars, and let their sources drift apart in the order that breaks ties."""
    direction, offset, q = found.direction, found.offset, found.dimension
    barcodes, speeds = [], []
    every: dict[int, Ends] = {}
    for i, invariant in enumerate(pair):
        if i in moving:
            cap = settings_of(invariant)["infinity_values"]
            traced = Traced(moving[i], (q,), invariant.coeff, cap)
            [every[i]] = traced.bars(q, direction[None], offset[None])
            times, axes, places = every[i]
            # Odd powers and factors keep the differences of speeds from tying again.
            shares = np.where(places == CONSTANT, 1, (places + 1) / (places.max(initial=0) + 2))
            speeds.append((axes + shares**0.7315) * 0.618**i)
        else:
            times = invariant.barcode(direction, offset, q)
            speeds.append(np.zeros_like(times))
        barcodes.append(times)
    rows, slopes = drifting_decider(barcodes, speeds, _in_times(pair, found))
    return slopes, {
        i: _NO_BAR if rows[i] is None else bars.at(rows[i]) for i, bars in every.items()
    }
