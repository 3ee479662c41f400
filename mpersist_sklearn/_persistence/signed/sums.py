"""Sums of places on a grid, with whole weights of either sign."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints, sums, unique_rows
from ..algebra.presentation import Presentation
from ..reduction.chains import ranked
from ..reduction.presenting import regraded

#: The most cells that all sweeps of one result may visit together: about half a minute.
MAX_VISITS = 200_000_000
#: A sweep takes as long to set up as to visit this many cells.
_SETTING_UP = 1_000


class Terms(NamedTuple):
    """Places, and their weights."""

    #: ``(n, n_coordinates)`` places among the levels of each coordinate.
    places: Ints
    weights: Ints

    def negated(self) -> "Terms":
        return Terms(self.places, -self.weights)

    def where(self, kept: Bools) -> "Terms":
        return Terms(self.places[kept], self.weights[kept])


def total(parts: Iterable[Terms]) -> Terms:
    """Add sums up. Each place then stands once, in lexicographic order, and no weight is 0."""
    listed, given = map(np.concatenate, zip(*parts, strict=True))
    places, which = unique_rows(listed)
    weights = sums(which, given, len(places)).astype(np.int64)
    return Terms(places, weights).where(weights != 0)


def increments(levels: Ints, terms_at: Callable[[int], Terms], column: int) -> Iterable[Terms]:
    """Invert a cumulative sum: yield what each level adds, and insert the level as a column."""
    before: list[Terms] = []
    for level in np.unique(levels):
        now = terms_at(level)
        places, weights = total([now, *before])
        yield Terms(np.insert(places, column, level, axis=1), weights)
        before = [now.negated()]


def on_levels(
    presentation: Presentation, grid: Sequence[Floats] | None
) -> tuple[Presentation, Ints, list[Floats]]:
    """Return a presentation, the ``(k, n)`` places of its grades, and the levels of each axis.

    The last level is ``inf``. With a grid each grade is rounded up, which changes nothing at the
    points of the grid.
    """
    if grid is None:
        [places], levels = ranked([presentation.grades])
    else:
        levels = [np.unique(axis) for axis in grid]
        rounded = np.array(list(map(np.searchsorted, levels, presentation.grades)), np.float64)
        presentation = regraded(presentation, rounded)
        places = presentation.grades
    return presentation, places.astype(np.int64), [np.append(axis, np.inf) for axis in levels]


def check_size(swept: Iterable[Ints], n_cells: int, result: str) -> None:
    """Refuse a result that needs a sweep for each combination of too many levels."""
    n_sweeps = np.prod([len(np.unique(levels)) for levels in swept], dtype=np.float64)
    if n_sweeps > 1 and n_sweeps * (n_cells + _SETTING_UP) > MAX_VISITS:
        raise ValueError(
            f"the {result} would need {n_sweeps:,.0f} passes over {n_cells:,} generators and "
            "relations, which is too many; pass a grid, such as grid=20, or a coarser one"
        )
