"""Which ends of which bars decide a bottleneck distance d.

It is the gap between two births or two deaths, or half the length of a bar. If only one such number
is d, that one decides. Of several, not all need matter: a bar that could stay alone may be needed
as a partner. Then the ends are moved a little, each at its own speed, until only one is left.
"""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, joint_range
from .._distance.pair.matching import distance_of
from .._distance.pair.search import MAX_LINES, Settings
from .._persistence.algebra.matrix import from_lists, zero
from .._persistence.algebra.presentation import Presentation
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.row import Content


class Decider(NamedTuple):
    """What the distance follows."""

    #: A row of each barcode, or None.
    rows: tuple[int | None, int | None]
    #: ``(2, 2)``: the derivative of the distance by the birth and the death of each.
    slopes: Floats


def sole_decider(first: Floats, second: Floats, distance: float) -> Decider | None:
    """Return it, unless several numbers are the distance, up to the search's rounding."""
    slack = 2.0**-36 * distance + 2.0**-46 * np.abs(_extent(first, second)).max()
    found = _candidates(first, second, distance, slack)
    return found[0] if len(found) == 1 else None


def drifting_decider(barcodes: list[Floats], speeds: list[Floats], distance: float) -> Decider:
    """Return the one that decides once the ends have moved, at ``(n_bars, 2)`` speeds."""
    low, high = _extent(*barcodes)
    # Short beside the distance, and if possible long beside the ends' last digits.
    moment = min(max(2.0**-22 * distance, 2.0**-26 * (high - low)), 2.0**-8 * distance)
    first, second = (bars - low + moment * own for bars, own in zip(barcodes, speeds, strict=True))
    pair, exactly = [_module_of(first), _module_of(second)], Settings((0,), 0.0, 0.0, MAX_LINES)
    moved = distance_of(None, None, pair, exactly, "adaptive", False).lower
    found = _candidates(first, second, moved, 2.0**-51 * (high - low + moved))
    return found[0] if found else Decider((None, None), np.zeros((2, 2)))


def _extent(first: Floats, second: Floats) -> Floats:
    ends = np.concatenate([first, second], axis=None)
    return joint_range([ends[ends < np.inf]])


def _candidates(first: Floats, second: Floats, distance: float, slack: float) -> list[Decider]:
    """List the numbers that are the distance; of each kind, at most two with distinct ends."""
    found = []
    for side, bars in enumerate((first, second)):
        rows = np.flatnonzero(np.abs((bars[:, 1] - bars[:, 0]) / 2 - distance) <= slack)
        for row in [*rows[:1], *rows[(bars[rows] != bars[rows[:1]]).any(axis=1)][:1]]:
            slopes = np.outer(np.arange(2) == side, [-0.5, 0.5])
            found.append(Decider((None, int(row)) if side else (int(row), None), slopes))
    for end in (0, 1):
        ours, theirs = (np.unique(bars[bars[:, end] < np.inf, end]) for bars in (first, second))
        for sign in (1, -1):
            starts = np.searchsorted(theirs, ours - sign * distance - slack)
            stops = np.searchsorted(theirs, ours - sign * distance + slack, "right")
            for i in np.flatnonzero(starts < stops)[:2]:
                for other in theirs[starts[i] : stops[i]][:2]:
                    own = (first[:, end] == ours[i]).argmax()
                    partner = (second[:, end] == other).argmax()
                    slopes = np.outer([sign, -sign], np.arange(2) == end).astype(np.float64)
                    found.append(Decider((int(own), int(partner)), slopes))
    return found


def _module_of(bars: Floats) -> RankInvariant:
    """Return a module of one parameter with these bars."""
    dying, n = np.flatnonzero(bars[:, 1] < np.inf), len(bars)
    grades = np.concatenate([bars[:, 0], bars[dying, 1].clip(bars[dying, 0])])
    relations = from_lists(np.ones_like(dying), dying, 1, n)
    presentation = Presentation(grades[None].copy(), relations, zero(0, n), 2, True)
    value_range = np.array([[0.0], [grades.max(initial=0.0)]])
    return RankInvariant(Content({0: presentation}, 2, value_range, None, 0.0))
