"""Rounds of branch and bound in several homology dimensions, which share one lower bound."""

import math
from collections.abc import Generator
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.barcode import first_capacity
from ..bounds.all_lines import global_bound
from ..bounds.cells import SPREAD, cell_width
from ..bounds.quantised import count_paths, grid_of, rounding_bound
from ..loop.batch import Round
from ..loop.branch_and_bound import BEST_LINE, CLOSED, CRAMPED, LOWER, N_LINES, ROUNDING, Goal
from .rough import SHARE, rough_copies

#: How many new cells the first round may make.
FIRST_ROUND = 256
#: With fewer open cells than this, a search is about to end anyway.
_MANY_CELLS = 16


class Enclosure(NamedTuple):
    """An interval around the distance between presentations, as float64 computes it."""

    lower: float
    upper: float
    dimension: int
    #: The search's final state, which holds the best line.
    state: Floats
    #: Whether `max_lines` ended it before the tolerance was met.
    cut_short: bool


def enclosure(
    pairs: dict[int, list[Presentation]], goal: Goal, ceiling: float
) -> Generator[Round, Floats, Enclosure]:
    """Enclose the largest distance over some dimensions. `ceiling` is known to bound it."""
    fronts = [_Front(q, pair, ceiling) for q, pair in pairs.items()]
    k = len(fronts[0].first.grades)
    state = np.zeros(BEST_LINE + 3 * k)
    best, lower, target = fronts[0].dimension, 0.0, goal.atol
    this_round, n_new_cells = goal, FIRST_ROUND
    if len(fronts) > 1:
        # A short first round finds the dimension that matters, whose lower bound spares the others.
        # It keeps back the lines that each of them needs for a finite bound.
        spare = goal.max_lines - 2 * k * (len(fronts) - 1)
        this_round, n_new_cells = goal._replace(max_lines=spare), 32
    while fronts:
        for front in fronts:
            front.cells = yield Round(
                front.first,
                front.second,
                front.cells,
                state,
                this_round._replace(roughness=front.roughness),
                n_new_cells,
                front.capacity,
                front.rough,
            )
            if state[CRAMPED]:
                state[CRAMPED], front.capacity = 0, int(state[CRAMPED]) * front.capacity
            if state[LOWER] > lower:
                best, lower = front.dimension, float(state[LOWER])
        if 0 < goal.atol < state[ROUNDING]:  # No finer interval could be trusted.
            goal = goal._replace(atol=float(state[ROUNDING]))
        target = lower + goal.tolerance(lower) if lower < math.inf else lower
        if lower >= goal.enough:
            break
        fronts = [front for front in fronts if not front.settle(state, target)]
        if state[N_LINES] + 2 > goal.max_lines and all(front.started for front in fronts):
            break
        for front in fronts:
            front.roughen(lower)
        fronts.sort(key=lambda front: front.dimension != best)
        this_round, n_new_cells = goal, min(16 * n_new_cells, 1 << 17)
    upper = max([float(state[CLOSED]), *[front.bound(lower) for front in fronts]])
    upper = max(lower, min(upper, ceiling))
    cut_short = upper > target and lower < goal.enough
    return Enclosure(lower, upper, best, state, cut_short)


class _Front:
    """The open cells in one homology dimension."""

    def __init__(self, dimension: int, pair: list[Presentation], ceiling: float) -> None:
        self.dimension, (self.first, self.second), self.ceiling = dimension, pair, ceiling
        self.cells, self.last_tried = np.empty((0, cell_width(len(self.first.grades)))), -1.0
        self.capacity = max(map(first_capacity, pair))
        self.rough: tuple[Presentation, Presentation] | None = None
        self.roughness = self.step = 0.0
        #: For each side that lies on a grid: the other, itself, and the levels. Found when needed.
        self.grids: list[tuple[Presentation, Presentation, list[Floats]]] | None = None

    @property
    def started(self) -> bool:
        """Have all root cells been visited? They are first in the queue."""
        return bool(self.cells[0, SPREAD] < math.inf)

    def settle(self, state: Floats, target: float) -> bool:
        """Close this dimension if no cell is open, or if one bound covers all lines."""
        if not len(self.cells):
            return True
        # Near copies are the worst case for cell bounds, and the best for matched presentations.
        # Trying them costs about one line for each grade.
        size = self.first.grades.shape[1] + self.second.grades.shape[1]
        worthwhile = len(self.cells) >= max(size // 4, 32) and target != self.last_tried
        if self.ceiling > target and worthwhile:
            self.last_tried = target
            self.ceiling = min(self.ceiling, global_bound(self.first, self.second, target))
        if self.ceiling > target:
            self._try_rounding(target)
        if self.ceiling > target:
            return False
        state[CLOSED] = max(state[CLOSED], self.ceiling)
        return True

    def _try_rounding(self, target: float) -> None:
        """See if one side is the other rounded: once, when the open cells make it worth a try."""
        if len(self.cells) < _MANY_CELLS or not self.first.grades.size * self.second.grades.size:
            return
        if self.grids is None:
            orders = (self.first, self.second), (self.second, self.first)
            self.grids = [(fine, coarse, x) for fine, coarse in orders if (x := grid_of(coarse))]
        due = [count_paths(levels) <= 16 * len(self.cells) for _, _, levels in self.grids]
        bounds = [rounding_bound(*x, 4 * target) for x in compress(self.grids, due)]
        self.grids = [x for x, tried in zip(self.grids, due, strict=True) if not tried]
        self.ceiling = min([self.ceiling, *bounds])

    def roughen(self, lower: float) -> None:
        """Make rough copies for a long search, and again whenever the lower bound has doubled."""
        if lower * SHARE > 2 * self.step and len(self.cells) >= 4 * _MANY_CELLS:
            self.step = lower * SHARE
            self.rough, self.roughness = rough_copies(self.first, self.second, self.step)

    def bound(self, lower: float) -> float:
        """Bound the distance over the open cells."""
        return min(self.ceiling, lower + float(self.cells[:, SPREAD].max(initial=0.0)))
