"""Which source sets each end of each bar.

The sample is reduced with its ties broken. Each coordinate of a grade in the presentation then
names one source. On a line those are sorted by when the line reaches them, and a cell enters at the
last of its own. So a barcode of these positions names a source at each end.
"""

from typing import Any, NamedTuple

import numpy as np

from .._arrays import Floats, Ints, offsets
from .._persistence.barcodes.barcode import barcodes
from .._persistence.barcodes.queries import finite_times, times_of
from .._persistence.invariants.compute import invariant_of, last_grade
from .._persistence.reduction.chains import ranked
from .variables import CONSTANT, Variable


class Ends(NamedTuple):
    """Ends of bars on a line, as arrays of one shape."""

    times: Floats
    #: The source of each.
    axes: Ints
    places: Ints


class Traced:
    """The homology of a `Variable`, which knows the sources of its grades."""

    def __init__(
        self, variable: Variable, dimensions: tuple[int, ...], prime: int, infinity_values: Any
    ) -> None:
        self._sources = variable.sources
        self._orders = list(map(_stable_order, self._sources))
        sample, self._keys = variable.untied(dimensions[-1], self._orders)
        is_fixed = not (infinity_values is None or isinstance(infinity_values, str))
        beyond = [2 * keys[-1] + 1 for keys in self._keys] if is_fixed else infinity_values
        self._invariant = invariant_of(sample, dimensions, prime, beyond, 0.0)
        self._cap: Floats | None = None
        ends = self._invariant.value_range.T
        self.value_range = np.array([self._look_up(*axis)[0] for axis in enumerate(ends)]).T
        self._cap = last_grade(infinity_values, self.value_range)

    def _look_up(self, axis: int, keys: Floats) -> tuple[Floats, Ints]:
        """Return the numbers that some coordinates stand for, and their places."""
        ranks, order = np.searchsorted(self._keys[axis], keys), self._orders[axis]
        places = np.where(ranks < len(order), order.take(ranks, mode="clip"), CONSTANT)
        numbers = self._sources[axis][places]
        if self._cap is not None:
            numbers[places == CONSTANT] = self._cap[axis]
        return numbers, places

    def bars(self, dimension: int, directions: Floats, starts: Floats) -> list[Ends]:
        """Return the ``(n, 2)`` ends of the barcode on each line."""
        presentation = self._invariant._presentation(dimension)
        [ranks], keys = ranked([presentation.grades])
        found = [self._look_up(*axis) for axis in enumerate(keys)]
        numbers, places = map(np.concatenate, zip(*found, strict=True))
        counts = list(map(len, keys))
        axes = np.repeat(np.arange(len(keys)), counts)
        own = ranks.astype(np.int64) + offsets(counts)[:-1, None]
        # One more source stands for the death of the bars that have none.
        never = len(numbers)
        axes, places = np.append(axes, 0), np.append(places, CONSTANT)
        result = []
        for direction, start in zip(directions, starts, strict=True):
            times = np.append(times_of(numbers, direction[axes[:-1]], start[axes[:-1]]), np.inf)
            order, positions = np.argsort(times, kind="stable"), np.empty(len(times))
            positions[order] = np.arange(len(times))
            finite_times(times[own].max(axis=0))
            [bars] = barcodes(presentation, positions[own].max(axis=0)[None])
            ends = order[np.minimum(bars, never).astype(np.int64)]
            ends = ends[times[ends[:, 0]] < times[ends[:, 1]]]
            result.append(Ends(times[ends], axes[ends], places[ends]))
        return result


def _stable_order(numbers: Floats) -> Ints:
    """Sort quickly, and then put only the equal numbers in their given order."""
    order = np.argsort(numbers)
    ascending = numbers[order]
    if (rises := ascending[1:] != ascending[:-1]).all():
        return order
    return np.sort(offsets(rises) * len(order) + order) % len(order)
