"""Which ends of which bars decide a known bottleneck distance d.

A matching of cost d exists if, on each side alone, the bars that cost d or more without a partner
can all be served (Mendelsohn and Dulmage). A *way* to serve one is a partner, or none, at a cost of
at most d. If several ways cost just d, not all need matter. So let each end drift at its own speed.
The distance then follows the slowest of these ways with which all bars can still be served.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.spatial import cKDTree

from .._arrays import Floats, Ints

ALONE = -1


class Ways(NamedTuple):
    """The ways to serve the long bars of one side."""

    #: ``(n, 2)``: a row of each barcode, or `ALONE`.
    rows: Ints
    #: ``(n, 2)``: at births and at deaths, the sign of the first bar's end less the second's, if
    #: they are d apart; else 0. A bar alone is compared with its own middle.
    signs: Floats


class Decider(NamedTuple):
    """What the distance follows."""

    #: A row of each barcode.
    rows: Ints
    #: ``(2, 2)``: the derivative of the distance by the birth and the death of each.
    slopes: Floats


def ways_of(first: Floats, second: Floats, distance: float) -> tuple[Ways, Ways]:
    """Return the ways of each side."""
    ends = np.abs(np.concatenate([first, second]))
    extent = ends[ends < np.inf].max()
    first, second = (np.minimum(bars, 8 * (extent + distance)) for bars in (first, second))
    # The search rounded in its own way, so its distance may differ a little from ours.
    for margin in 2.0**-36, 2.0**-24, 2.0**-12, 0.5:
        slack = min(margin * distance + 2.0**-48 * extent, distance / 2)
        ours, (rows, signs) = (
            _ways(first, second, distance, slack),
            _ways(second, first, distance, slack),
        )
        if ours.signs.any() or signs.any():
            break
    return ours, Ways(rows[:, ::-1], -signs)


def _ways(own: Floats, others: Floats, distance: float, slack: float) -> Ways:
    halves = (own[:, 1] - own[:, 0]) / 2
    long = np.flatnonzero(halves >= distance - slack)
    alone = long[halves[long] <= distance + slack]
    near = cKDTree(own[long]).sparse_distance_matrix(
        cKDTree(others), distance + slack, p=np.inf, output_type="ndarray"
    )
    rows = np.full((len(near) + len(alone), 2), ALONE)
    rows[:, 0], rows[: len(near), 1] = np.concatenate([long[near["i"]], alone]), near["j"]
    gaps = np.concatenate([own[long[near["i"]]] - others[near["j"]], halves[alone, None] * [-1, 1]])
    return Ways(rows, np.sign(gaps) * (np.abs(gaps) >= distance - slack))


def _decider(rows: Ints, signs: Floats, end: int) -> Decider:
    slopes = np.zeros((2, 2))
    if ALONE in rows:
        slopes[rows != ALONE] = -0.5, 0.5
    else:
        slopes[:, end] = signs[end], -signs[end]
    return Decider(rows, slopes)


def sole_decider(first: Floats, second: Floats, sides: tuple[Ways, Ways]) -> Decider | None:
    """Return one, if all ways that cost d do so between the same two numbers."""
    rows, signs = map(np.concatenate, zip(*sides, strict=True))
    found: dict[bytes, Decider] = {}
    for way, end in np.argwhere(signs):
        decider = _decider(rows[way], signs[way], end)
        pairs = zip((first, second), *decider, strict=True)
        numbers = [bars[row, slopes != 0] for bars, row, slopes in pairs if row != ALONE]
        found[decider.slopes.tobytes() + np.concatenate(numbers).tobytes()] = decider
        if len(found) > 1:
            return None
    return next(iter(found.values()), None)


def drifting_decider(sides: tuple[Ways, Ways], speeds: list[Floats]) -> Decider:
    """Return the one that decides once the ends have drifted, at ``(n_bars, 2)`` speeds."""
    best, decider = -np.inf, Decider(np.full(2, ALONE), np.zeros((2, 2)))
    for side, (rows, signs) in enumerate(sides):
        own, partners = speeds[side][rows[:, side]], rows[:, 1 - side]
        theirs = np.repeat(own.mean(axis=1, keepdims=True), 2, axis=1)
        theirs[partners != ALONE] = speeds[1 - side][partners[partners != ALONE]]
        growth = np.where(signs, signs * (theirs - own if side else own - theirs), -np.inf)
        if len(rows):
            way = _slowest(rows[:, side], partners, growth.max(axis=1))
            if growth[way].max() > best:
                best, decider = (
                    growth[way].max(),
                    _decider(rows[way], signs[way], growth[way].argmax()),
                )
    return decider


def _slowest(bars: Ints, partners: Ints, growth: Floats) -> int:
    """Return the way of least growth such that those of no more growth serve all the bars."""
    bars = np.unique(bars, return_inverse=True)[1]
    n, order = bars.max() + 1, np.argsort(growth)
    bars, columns = bars[order], np.where(partners == ALONE, bars, n + partners)[order]

    def is_enough(last: int) -> bool:
        edges = np.ones(last + 1, bool), (bars[: last + 1], columns[: last + 1])
        graph = sparse.csr_matrix(edges, shape=(n, columns.max() + 1))
        return bool((maximum_bipartite_matching(graph, "column") >= 0).all())

    least = max(int(np.count_nonzero(growth == -np.inf)) - 1, 0)
    return int(order[bisect_left(range(len(order) - 1), True, least, key=is_enough)])
