"""The adaptive search for one pair, with all that makes its interval true of the two samples."""

import math
from operator import sub
from typing import Any, NamedTuple

import numpy as np

from ... import _validation as check
from ..._arrays import joint_range
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.invariants.row import Content
from ..._persistence.invariants.usual import usual
from ..bounds.all_lines import is_same
from ..line.frame import Line
from ..loop.goal import Goal, target, tolerance
from ..reports.long_search import Watch, new_watch
from ..reports.shortfall import Shortfall
from .dimensions import enclosure
from .far_cap import distance_with_cap, uncapped
from .far_values import distance_on, in_parts
from .rounding import allowance
from .rounds import Search, line_of

MAX_LINES = 1_000_000
#: The default `atol`, as a share of the widest range.
_DEFAULT_TOLERANCE = 0.01
#: If the values fill less than this share of that range, far ones have decided it. The search then
#: tries for a sharp interval, unless the pair is within the second share of their usual range.
_FILLED, _NEAR_COPIES = 0.05, 1e-4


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
    #: Where `lower` is attained.
    dimension: int
    line: Line
    n_lines: int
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
    (a_low, a_high), (b_low, b_high) = a.value_range.tolist(), b.value_range.tolist()
    widest = max(map(sub, map(max, a_high, b_high), map(min, a_low, b_low)))
    if not widest:  # Constant values: only infinity_values can set a scale.
        caps = [x.infinity_values for x in (a, b) if x.infinity_values is not None]
        widest = max((float((cap - a.value_range[0]).max()) for cap in caps), default=0.0)
    return _DEFAULT_TOLERANCE * widest


def goal_for(a: Content, b: Content, settings: Settings, enough: float = math.inf) -> Goal:
    """Return when a search between the two samples' presentations may stop."""
    if error := a.error + b.error:  # So that rounding cannot bring a pair back below `enough`.
        enough = math.nextafter(enough + error, math.inf)
    atol = absolute_tolerance(a, b, settings.atol)
    floor = math.inf
    if settings.atol is None:
        ours, theirs = usual(a, settings.dimensions), usual(b, settings.dimensions)
        if _DEFAULT_TOLERANCE * max(ours.filled, theirs.filled) < _FILLED * atol:
            floor = _NEAR_COPIES * float(np.ptp([ours.ends, theirs.ends], axis=1).max())
    return Goal(atol, settings.rtol, enough, float(settings.max_lines), atol, floor)


def search(
    a: Content, b: Content, settings: Settings, enough: float = math.inf, ceiling: float = math.inf
) -> Search[Outcome]:
    """Search until the tolerance is met, or the lower bound reaches `enough`. For `run_searches`.

    `ceiling` is an upper bound already known for the two presentations. Every step treats them
    alike, so the result is exactly symmetric.
    """
    pairs = {q: [a.presentations[q], b.presentations[q]] for q in settings.dimensions}
    pairs = {q: pair for q, pair in pairs.items() if not is_same(*pair)}
    error, goal = a.error + b.error, goal_for(a, b, settings, enough)
    if not pairs:
        diagonal = Line(*np.zeros((3, a.value_range.shape[1])))
        return Outcome(0.0, error, settings.dimensions[0], diagonal, 0, None)
    left_out = {q: x for q in pairs if (x := uncapped(a, b, q))}
    watch = new_watch(settings, a.value_range.shape[1], math.inf if left_out else error, error)
    searched = pairs | {q: x.pair for q, x in left_out.items()}
    found = yield from _rounded(searched, goal, ceiling, watch)
    if found.dimension in left_out:
        lower, line = distance_with_cap(left_out[found.dimension], found.line, found.lower)
        if lower != found.lower:  # It is the distance on another line, and is rounded too.
            lower = max(lower - found.slack, 0.0)
        if lower >= min(found.lower, found.upper - tolerance(goal, lower)):
            found = found._replace(lower=lower, upper=max(lower, found.upper), line=line)
        else:
            found = yield from _rounded(pairs, goal, min(ceiling, found.upper), watch)
    if goal.floor < math.inf and found.lower < goal.enough and not found.shortfall:
        found = yield from _sharpened(found, a, b, settings.dimensions, goal, watch)
    lower, upper = max(found.lower - error, 0.0), found.upper + error
    shortfall = found.shortfall and found.shortfall._replace(width=upper - lower)
    return Outcome(lower, upper, found.dimension, found.line, found.n_lines, shortfall)


def _sharpened(
    found: Outcome, a: Content, b: Content, dimensions: tuple[int, ...], goal: Goal, watch: Watch
) -> Search[Outcome]:
    """If far values have kept an interval from being sharp, search the parts without them."""
    if found.upper <= target(goal, found.lower):
        return found
    window = joint_range(usual(x, dimensions).ends for x in (a, b))
    split = {q: in_parts(a, b, q, window) for q in dimensions}
    if not any(x.has_far_values for x in split.values()):
        return found
    width, upper = float(np.ptp(window, axis=0).max()), 0.0
    for q, (pairs, rest, _) in split.items():
        upper = max(upper, rest)
        for pair in (pair for pair in pairs if not is_same(*pair)):
            budget = max(goal.max_lines - found.n_lines, 0.0)
            own = yield from _rounded({q: pair}, goal._replace(max_lines=budget), math.inf, watch)
            upper = max(upper, own.upper)
            found = found._replace(n_lines=found.n_lines + own.n_lines)
            whole = a.presentations[q], b.presentations[q]
            if not own.slack and (lower := distance_on(whole, own.line, width)) > found.lower:
                found = found._replace(lower=lower, line=own.line, dimension=q)
    return found._replace(upper=max(found.lower, min(found.upper, upper)))


def _rounded(
    pairs: dict[int, list[Presentation]], goal: Goal, ceiling: float, watch: Watch
) -> Search[Outcome]:
    """Enclose the distance, and move both ends outwards if rounding could matter."""
    found = yield from enclosure(pairs, goal, ceiling, watch)
    lower, upper, cut_short = found.lower, found.upper, found.cut_short
    presentations = (p for pair in pairs.values() for p in pair)
    slack = allowance(float(found.tally.rounding), lower, tolerance(goal, lower), presentations)
    by_rounding = False
    if slack:
        width = tolerance(goal, max(lower - slack, 0.0))
        by_rounding = 8 * slack > width
        no_room = not by_rounding and not cut_short and upper - lower + 2 * slack > width
        if no_room or lower >= goal.enough:  # A pair that was abandoned may be near after all.
            finer = goal._replace(atol=goal.atol / 2, rtol=goal.rtol / 2, enough=math.inf)
            found = yield from enclosure(pairs, finer, ceiling, watch)
        upper = min(found.upper + slack, ceiling)
        lower = min(max(found.lower - slack, 0.0), upper)
        cut_short = upper - lower > width and (found.cut_short or by_rounding)
    shortfall = Shortfall(upper - lower, by_rounding) if cut_short else None
    line, n_lines = line_of(found.best_line), int(found.tally.n_lines)
    return Outcome(lower, upper, found.dimension, line, n_lines, shortfall, slack)
