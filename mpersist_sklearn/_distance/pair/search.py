"""The adaptive search for one pair, with all that makes its interval true of the two samples."""

import math
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from ... import _validation as check
from ..._arrays import Floats
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.invariants.row import Content
from ..bounds.all_lines import is_same
from ..loop.batch import Round
from ..loop.branch_and_bound import BEST_LINE, ROUNDING, Goal
from ..reports.shortfall import Shortfall
from .dimensions import enclosure
from .far_cap import distance_with_cap, uncapped
from .rounding import allowance

MAX_LINES = 1_000_000
#: The default `atol`, as a share of the widest range.
DEFAULT_TOLERANCE = 0.01


class Settings(NamedTuple):
    """What every search in one call shares."""

    dimensions: tuple[int, ...]
    atol: float | None
    rtol: float
    max_lines: int


class Outcome(NamedTuple):
    """The interval that a search proved, with simplification and rounding allowed for."""

    lower: float
    upper: float
    dimension: int
    #: The search's final state, which holds the best line.
    state: Floats
    #: None if the tolerance was met.
    shortfall: Shortfall | None
    #: How far rounding moved each end.
    slack: float = 0.0


def check_tolerances(atol: Any, rtol: Any, max_lines: Any) -> tuple[float | None, float, int]:
    """Validate the arguments that say how far to search."""
    return (
        None if atol is None else check.non_negative(atol, "atol"),
        check.non_negative(rtol, "rtol"),
        check.integer(max_lines, "max_lines", 1),
    )


def absolute_tolerance(a: Content, b: Content, atol: float | None) -> float:
    """Resolve ``atol=None`` to 1% of the widest range that a coordinate has over both inputs."""
    if atol is not None:
        return atol
    ends = zip(*a.value_range.tolist(), *b.value_range.tolist(), strict=True)
    widest = max([max(end) - min(end) for end in ends])
    if not widest:  # Constant values: only infinity_values can set a scale.
        caps = [x.infinity_values for x in (a, b) if x.infinity_values is not None]
        widest = max((float((cap - a.value_range[0]).max()) for cap in caps), default=0.0)
    return DEFAULT_TOLERANCE * widest


def search(
    a: Content, b: Content, settings: Settings, enough: float = math.inf, ceiling: float = math.inf
) -> Generator[Round, Floats, Outcome]:
    """Search until the tolerance is met, or the lower bound reaches `enough`. For `run_searches`.

    `ceiling` is an upper bound already known for the two presentations. Every step treats them
    alike, so the result is exactly symmetric.
    """
    error, k = a.error + b.error, a.value_range.shape[1]
    if error:  # So that rounding cannot bring an abandoned pair back below `enough`.
        enough = math.nextafter(enough + error, math.inf)
    atol = absolute_tolerance(a, b, settings.atol)
    goal = Goal(atol, settings.rtol, enough, float(settings.max_lines), atol)
    pairs = {q: [a.presentations[q], b.presentations[q]] for q in settings.dimensions}
    pairs = {q: pair for q, pair in pairs.items() if not is_same(*pair)}
    if not pairs:
        return Outcome(0.0, error, settings.dimensions[0], np.zeros(BEST_LINE + 3 * k), None)
    left_out = {q: x for q in pairs if (x := uncapped(a, b, q))}
    found = yield from _rounded(pairs | {q: x.pair for q, x in left_out.items()}, goal, ceiling)
    if found.dimension in left_out:
        line = found.state[BEST_LINE:].reshape(3, k)
        lower = distance_with_cap(left_out[found.dimension], line, found.lower)
        if lower != found.lower:  # It is the distance on another line.
            lower = max(lower - found.slack, 0.0)
        if lower >= min(found.lower, found.upper - goal.tolerance(lower)):
            found = found._replace(lower=lower, upper=max(lower, found.upper))
        else:
            found = yield from _rounded(pairs, goal, min(ceiling, found.upper))
    lower, upper = max(found.lower - error, 0.0), found.upper + error
    shortfall = found.shortfall and found.shortfall._replace(width=upper - lower)
    return Outcome(lower, upper, found.dimension, found.state, shortfall)


def _rounded(
    pairs: dict[int, list[Presentation]], goal: Goal, ceiling: float
) -> Generator[Round, Floats, Outcome]:
    """Enclose the distance, and move both ends outwards if rounding could matter."""
    lower, upper, dimension, state, cut_short = yield from enclosure(pairs, goal, ceiling)
    presentations = (p for pair in pairs.values() for p in pair)
    slack = allowance(float(state[ROUNDING]), lower, goal.tolerance(lower), presentations)
    by_rounding = False
    if slack:
        tolerance = goal.tolerance(max(lower - slack, 0.0))
        by_rounding = 8 * slack > tolerance
        no_room = not by_rounding and not cut_short and upper - lower + 2 * slack > tolerance
        if no_room or lower >= goal.enough:  # A pair that was abandoned may be near after all.
            finer = goal._replace(atol=goal.atol / 2, rtol=goal.rtol / 2, enough=math.inf)
            lower, upper, dimension, state, cut_short = yield from enclosure(pairs, finer, ceiling)
        upper = min(upper + slack, ceiling)
        lower = min(max(lower - slack, 0.0), upper)
        cut_short = upper - lower > tolerance and (cut_short or by_rounding)
    shortfall = Shortfall(upper - lower, by_rounding) if cut_short else None
    return Outcome(lower, upper, dimension, state, shortfall, slack)
