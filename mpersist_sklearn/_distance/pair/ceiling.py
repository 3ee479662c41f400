"""When to try each bound on all lines at once, in the course of a search.

They close the pairs that are the worst for cell bounds, and are a waste on all others. So each
waits until the open cells promise to cost more than it does.
"""

from functools import partial
from itertools import compress, takewhile

from ..._arrays import Floats
from ..._persistence.algebra.presentation import Presentation
from ..bounds.all_lines import global_bound
from ..bounds.chains import Chain, as_chain, chain_bound
from ..bounds.on_grid import cost_in_lines
from ..bounds.quantised import grid_of, merging_bound, rounding_bound
from ..loop.state import Tally
from .rounds import RoughCopies

#: With fewer open cells than this, a search is about to end anyway.
MANY_CELLS = 16


class Ceiling:
    """The least bound that is known on all lines, for two presentations."""

    def __init__(self, first: Presentation, second: Presentation, value: float) -> None:
        self.value, self._pair = value, (first, second)
        self._size = first.grades.shape[1] + second.grades.shape[1]
        self._merged = False
        #: The last targets for which these were tried.
        self._chained, self._interleaved = -1.0, set[tuple[int, float]]()
        #: Found when needed: the sides as chains, as far as they are.
        self._chains: list[Chain] | None = None
        #: Likewise, for each side that lies on a grid: the other, itself, and the levels.
        self._grids: list[tuple[Presentation, Presentation, list[Floats]]] | None = None

    def reaches(self, target: float, tally: Tally, n_open: int, rough: RoughCopies | None) -> bool:
        """Try those that are due, until one is at most the target."""
        if n_open < MANY_CELLS:
            return self.value <= target
        pairs = [rough[:2], self._pair] if rough and not rough.error else [self._pair]
        attempts = [
            *(partial(self._interleave, *pair, target, n_open) for pair in pairs),
            partial(self._merge, target, tally),
            partial(self._chain, target, tally),
            partial(self._round, target, n_open),
        ]
        for attempt in attempts:
            if self.value > target:
                attempt()
        return self.value <= target

    def _merge(self, target: float, tally: Tally) -> None:
        """Are both one sample, but for tiny moves? Ask once, if no line says otherwise."""
        if 4 * tally.lower <= target and not self._merged:
            self._merged, gap = True, max(4 * float(tally.lower), float(tally.rounding))
            self.value = min(self.value, merging_bound(*self._pair, gap, target))

    def _chain(self, target: float, tally: Tally) -> None:
        if self._chains is None:
            chains = (as_chain(p, target - tally.lower) for p in self._pair)
            self._chains = list(takewhile(bool, chains))  # type: ignore[arg-type]
        step = float(target - tally.lower) / 8
        if len(self._chains) == 2 and target != self._chained and step > tally.rounding:
            self._chained, (first, second) = target, self._chains
            self.value = min(self.value, chain_bound(first, second, target, step))

    def _interleave(self, a: Presentation, b: Presentation, target: float, n_open: int) -> None:
        """It costs about one line for each grade."""
        size = a.grades.shape[1] + b.grades.shape[1]
        if n_open >= max(size // 4, 32) and (size, target) not in self._interleaved:
            self._interleaved.add((size, target))
            if global_bound(a, b, target) <= target:
                self.value = target

    def _round(self, target: float, n_open: int) -> None:
        """Is one side the other rounded? Ask once."""
        if self._grids is None:
            orders = (
                [self._pair, self._pair[::-1]] if all(p.grades.size for p in self._pair) else []
            )
            self._grids = [(fine, coarse, x) for fine, coarse in orders if (x := grid_of(coarse))]
        costs = [cost_in_lines(list(map(len, levels)), self._size) for *_, levels in self._grids]
        due = [cost <= 16 * n_open for cost in costs]
        bounds = [rounding_bound(*x, 4 * target) for x in compress(self._grids, due)]
        self._grids = [x for x, tried in zip(self._grids, due, strict=True) if not tried]
        self.value = min([self.value, *bounds])
