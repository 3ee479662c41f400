"""When a search stops. The loop and the Python that drives it both ask these."""

import math
from typing import NamedTuple

from ..._jit import shared

#: An interval is *sharp* if it is no wider than this share of its lower end.
_SHARP = 0.1


class Goal(NamedTuple):
    atol: float
    rtol: float
    #: Stop as soon as the lower bound reaches this.
    enough: float
    max_lines: float
    #: The `atol` that picks the frame. Open cells depend on it, so it never changes.
    framing: float
    #: Beyond the tolerance, try for an interval that is sharp, or else no wider than this.
    floor: float = math.inf


@shared
def tolerance(goal: Goal, lower: float) -> float:
    """Return the greatest width of an interval that starts at `lower`."""
    return max(goal.atol, goal.rtol * lower) if lower < math.inf else goal.atol


@shared
def target(goal: Goal, lower: float) -> float:
    """Return the greatest bound that closes a cell."""
    return lower + min(tolerance(goal, lower), max(goal.floor, max(_SHARP, goal.rtol) * lower))


@shared
def must_stop(goal: Goal, n_lines: int, spread: float) -> bool:
    """Is the next cell, with this spread, beyond the budget?

    A visit may try two lines. Root cells, whose spread is infinite, are always visited: without
    them there is no finite upper bound.
    """
    return n_lines + 2 > goal.max_lines and spread < math.inf
