"""Rounds of branch and bound in several homology dimensions, which share one lower bound."""

from typing import NamedTuple

import numpy as np

from ..._persistence.algebra.presentation import Presentation
from ..bounds.cells import no_cells
from ..loop.goal import Goal, must_stop, target, tolerance
from ..loop.state import BestLine, Tally
from ..reports.long_search import Watch
from .ceiling import MANY_CELLS, Ceiling
from .rough import SHARE, depth_for, is_worth_pruning, pruned_copies, snapped_copies
from .rounds import RoughCopies, Round, Search

#: How many new cells the first round may make: mostly, and where pruned copies are to take over.
FIRST_ROUND, _SCOUTING = 256, 16
#: After a round that takes it past so many lines, a search settles for its tolerance.
_SHARPENING = 1000


class Enclosure(NamedTuple):
    """An interval around the distance between presentations, as float64 computes it."""

    lower: float
    upper: float
    #: Where `lower` is attained.
    dimension: int
    best_line: BestLine
    tally: Tally
    #: Whether `max_lines` ended it before the tolerance was met.
    cut_short: bool


def first_round(first: Presentation, second: Presentation) -> int:
    """Return how many new cells it may make, in a search of one dimension."""
    return _SCOUTING if is_worth_pruning(first, second) else FIRST_ROUND


def next_round(n_new_cells: int) -> int:
    return min(16 * n_new_cells, 1 << 17)


def enclosure(
    pairs: dict[int, list[Presentation]], goal: Goal, ceiling: float, watch: Watch
) -> Search[Enclosure]:
    """Enclose the largest distance over some dimensions. `ceiling` is known to bound it."""
    unsettled = dimensions = [_Dimension(q, pair, ceiling) for q, pair in pairs.items()]
    tally, best_line = np.zeros(1, Tally.layout)[0], None
    best, lower = unsettled[0].dimension, 0.0
    this_round, n_new_cells = goal, first_round(unsettled[0].first, unsettled[0].second)
    if len(unsettled) > 1:
        # A short first round finds the dimension that matters, whose lower bound spares the others.
        # It keeps back the lines that each of them needs for a finite bound.
        spare = goal.max_lines - 2 * len(unsettled[0].first.grades) * (len(unsettled) - 1)
        this_round, n_new_cells = goal._replace(max_lines=spare), 32
    while True:
        for own in unsettled:
            tally, own.cells, line = yield Round(
                own.first, own.second, this_round, tally, own.cells, n_new_cells, own.rough
            )
            own.closed, tally.closed = max(own.closed, float(tally.closed)), 0.0
            if tally.lower > lower or best_line is None:
                best, lower, best_line = own.dimension, float(tally.lower), line
        if 0 < goal.atol < tally.rounding:  # No finer interval could be trusted.
            goal = goal._replace(atol=float(tally.rounding))
        if tally.n_lines > _SHARPENING:
            goal = goal._replace(floor=np.inf)
        if lower >= goal.enough:
            break
        unsettled = [own for own in unsettled if not own.settle(tally, target(goal, lower))]
        if all(must_stop(goal, tally.n_lines, own.cells.records[0].spread) for own in unsettled):
            break
        watch(lower, max([lower, *[own.bound(lower) for own in dimensions]]))
        for own in unsettled:
            own.roughen(lower)
        unsettled.sort(key=lambda own: own.dimension != best)
        this_round, n_new_cells = goal, next_round(n_new_cells)
    upper = max([lower, *[own.bound(lower) for own in dimensions]])
    cut_short = upper > lower + tolerance(goal, lower) and lower < goal.enough
    assert best_line is not None
    return Enclosure(lower, upper, best, best_line, tally, cut_short)


class _Dimension:
    """The open cells in one homology dimension."""

    def __init__(self, dimension: int, pair: list[Presentation], ceiling: float) -> None:
        self.dimension, (self.first, self.second) = dimension, pair
        self.cells = no_cells(len(self.first.grades))
        self.ceiling = Ceiling(self.first, self.second, ceiling)
        #: A bound on its closed cells.
        self.closed = 0.0
        self.rough: RoughCopies | None = None
        #: The last that were tried for rough copies.
        self.depth = self.step = 0.0

    @property
    def n_open(self) -> int:
        return len(self.cells.records)

    def settle(self, tally: Tally, target: float) -> bool:
        """Close this dimension if no cell is open, or if one bound covers all lines."""
        return not self.n_open or self.ceiling.reaches(target, tally, self.n_open, self.rough)

    def roughen(self, lower: float) -> None:
        """Make rough copies, and again whenever the lower bound has doubled.

        Only a long search pays for snapping, or for a look at the dual graphs.
        """
        pair, is_long = (self.first, self.second), self.n_open >= 4 * MANY_CELLS
        if depth_for(lower) > self.depth and (is_long or is_worth_pruning(*pair)):
            self.depth = depth_for(lower)
            self.rough = pruned_copies(*pair, self.depth) or self.rough
        is_pruned = self.rough and not self.rough.error
        if lower * SHARE > 2 * self.step and is_long and not is_pruned:
            self.step = lower * SHARE
            self.rough = snapped_copies(*pair, self.step)

    def bound(self, lower: float) -> float:
        """Bound the distance on all lines."""
        spread = float(self.cells.records["spread"].max()) if self.n_open else 0.0
        return min(self.ceiling.value, max(self.closed, lower + spread))
