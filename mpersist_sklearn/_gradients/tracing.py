"""Which source sets each end of each bar.

The sample is reduced with its ties broken. Each coordinate of a grade in the presentation then
names one source. On a line those are sorted by when the line reaches them, and a cell enters at the
last of its own. So a barcode of these positions names a source at each end.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Floats, Ints, offsets
from .._persistence.algebra.presentation import Presentation
from .._persistence.barcodes.barcode import barcodes
from .._persistence.barcodes.queries import batches, finite_times, times_of
from .._persistence.invariants.compute import invariant_of, last_grade
from .._persistence.reduction.chains import ranked
from .variables import CONSTANT, Variable


class Ends(NamedTuple):
    """Ends of bars on a line, as arrays of one shape."""

    times: Floats
    #: The source of each.
    axes: Ints
    places: Ints

    def at(self, bars: Any) -> "Ends":
        """Index all three. A list or a mask gives a copy."""
        return Ends(self.times[bars], self.axes[bars], self.places[bars])


class Traced:
    """The homology of a `Variable`, which knows the sources of its grades."""

    def __init__(
        self, variable: Variable, dimensions: tuple[int, ...], prime: int, infinity_values: Any
    ) -> None:
        self._sources = variable.sources
        self._orders = [np.argsort(own, kind="stable") for own in self._sources]
        sample, self._keys = variable.untied(dimensions[-1], self._orders)
        self._invariant = invariant_of(sample, dimensions, prime, None, 0.0)
        ends = self._invariant.value_range.T
        numbers, places = zip(*map(self._look_up, range(len(ends)), ends), strict=True)
        self.value_range = np.array(numbers).T
        # Each axis has a last source, at which the bars end that would never die.
        cap = last_grade(infinity_values, self.value_range)
        self._last_numbers = np.full(len(ends), np.inf) if cap is None else cap
        is_own = isinstance(infinity_values, str)
        self._last_places = [greatest if is_own else CONSTANT for _, greatest in places]

    def _look_up(self, axis: int, keys: Floats) -> tuple[Floats, Ints]:
        """Return the sources that some coordinates stand for, and their places."""
        places = self._orders[axis][np.searchsorted(self._keys[axis], keys)]
        return self._sources[axis][places], places

    def bars(self, dimension: int, directions: Floats, starts: Floats) -> list[Ends]:
        """Return the ``(n, 2)`` ends of the barcode on each line."""
        presentation = self._invariant._presentation(dimension)
        [ranks], keys = ranked([presentation.grades])
        counts = [len(own) + 1 for own in keys]
        bounds, axes = offsets(counts), np.repeat(np.arange(len(keys)), counts)
        numbers, places = np.empty(len(axes)), np.empty_like(axes)
        for axis, (first, stop) in enumerate(pairwise(bounds)):
            numbers[first : stop - 1], places[first : stop - 1] = self._look_up(axis, keys[axis])
        numbers[bounds[1:] - 1], places[bounds[1:] - 1] = self._last_numbers, self._last_places
        own = np.column_stack([ranks.astype(np.int64) + bounds[:-1, None], bounds[1:] - 1])
        found = []
        for batch in batches(presentation, len(directions)):
            times = times_of(numbers, directions[batch][:, axes], starts[batch][:, axes])
            ends = _sources_of_ends(presentation, own, times)
            for line, bars in zip(times, ends, strict=True):
                bars = bars[line[bars[:, 0]] < line[bars[:, 1]]]
                found.append(Ends(line[bars], axes[bars], places[bars]))
        return found


def _sources_of_ends(presentation: Presentation, own: Ints, times: Floats) -> Ints:
    """Return ``(n_lines, most_bars, 2)`` columns of `times`, padded with bars of no length.

    `own` holds the k columns of each cell, and last those of the cap.
    """
    finite_times(times[:, own[:, :-1]].max(axis=1))
    order, positions = np.argsort(times, kind="stable"), np.empty(times.shape)
    lines = np.arange(len(times))[:, None]
    positions[lines, order] = np.arange(times.shape[1])
    entering = positions[:, own].max(axis=1)
    bars = np.fmin(barcodes(presentation, entering[:, :-1]), entering[:, -1, None, None])
    return order[lines[..., None], bars.astype(np.int64)]
