"""Inserting points into a Delaunay triangulation (Bowyer; Watson), noting what each destroys.

A point destroys the simplices whose circumspheres hold it strictly. That is what happens if each
point is lifted infinitesimally more than those before it, so ties need no other care. The points
start inside one far simplex, so flat clouds need none either.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..._arrays import Floats, Ints
from ..._jit import kernel, step
from ..._records import Record
from .predicates import Scratch, encloses, new_scratch, orientation

#: Simplices that are made in one call of the kernel, which keeps Ctrl-C prompt.
_BATCH = 100_000


class _Counts(Record):
    n_inserted: int
    n_made: int


class _History(NamedTuple):
    """Every simplex that was ever made."""

    #: Positively oriented.
    corners: Ints
    #: The simplex across from each corner, or -1.
    neighbors: Ints
    #: The point that destroyed each, or -1.
    destroyer: Ints
    #: The last point that was tested against each.
    tested: Ints
    #: For each point, a living simplex at it, or one at its twin.
    homes: Ints
    #: For each point, an earlier one at the same place, or else itself.
    twins: Ints
    counts: _Counts


def conflicts(grid: Floats, low: float, side: float, limit: int) -> tuple[Ints, Ints] | None:
    """Insert points of 2 or 3 whole coordinates in turn; give up after `limit` simplices.

    Every coordinate lies from `low` to ``low + side``. Returns each destroyed simplex followed by
    its destroyer, where ids from ``len(grid)`` on are far corners; and each point's first twin.
    """
    n, d = grid.shape
    far = low + side * (np.concatenate([np.zeros((1, d)), 40 * np.eye(d)]) - 8)
    located, hints = np.concatenate([grid, far]), _hints(cKDTree(grid).indices.astype(np.int64))
    history = _History(
        corners=n + np.arange(d + 1)[None],
        neighbors=np.full((1, d + 1), -1),
        destroyer=np.full(1, -1),
        tested=np.full(1, -1),
        homes=np.zeros(n + d + 1, np.int64),
        twins=np.arange(n),
        counts=np.array([(0, 1)], _Counts.layout)[0],
    )
    room, work = min(8 * n, _BATCH), new_scratch(located)
    while (done := history.counts.n_inserted) < n:
        made = history.counts.n_made
        if made > limit:
            return None
        if made + room > len(history.corners):
            grown = [np.empty((made + max(room, made), *x.shape[1:]), x.dtype) for x in history[:4]]
            for new, old in zip(grown, history[:4], strict=True):
                new[:made] = old[:made]
            history = _History._make([*grown, *history[4:]])
        _insert(located, hints, history, made + room, work)
        if history.counts.n_inserted == done:
            room *= 2
    gone = np.flatnonzero(history.destroyer[: history.counts.n_made] >= 0)
    return np.column_stack([history.corners[gone], history.destroyer[gone]]), history.twins


@kernel
def _hints(order: Ints) -> Ints:
    """For each point but the first, find an earlier one that is near it in a spatial order."""
    hints, stack, depth = np.empty(len(order), np.int64), np.empty(len(order), np.int64), 0
    for point in order:
        while depth and stack[depth - 1] > point:
            depth -= 1
            if not depth:
                hints[stack[0]] = point
        hints[point] = stack[depth - 1] if depth else point
        stack[depth] = point
        depth += 1
    return hints


@step
def _locate(points: Floats, history: _History, point: int, here: int, work: Scratch) -> int:
    """Walk towards the point. In a Delaunay triangulation such a walk cannot go round."""
    corner, previous = 0, -1
    while corner < history.corners.shape[1]:
        there = history.neighbors[here, corner]
        if (
            there != previous
            and orientation(points, history.corners[here], corner, point, work) < 0
        ):
            previous, here, corner = here, there, 0
        else:
            corner += 1
    return here


@step
def _place_of(row: Ints, item: int) -> int:
    place = 0
    while row[place] != item:
        place += 1
    return place


@step
def _dig(points: Floats, history: _History, point: int, cavity: Ints, work: Scratch) -> int:
    """List the simplices that the point destroys, from ``cavity[0]``; return how many."""
    history.destroyer[cavity[0]] = history.tested[cavity[0]] = point
    head, tail = 0, 1
    while head < tail:
        for other in history.neighbors[cavity[head]]:
            if other >= 0 and history.tested[other] != point:
                history.tested[other] = point
                if encloses(points, history.corners[other], point, work):
                    history.destroyer[other], cavity[tail] = point, other
                    tail += 1
        head += 1
    return tail


@step
def _fill(history: _History, point: int, cavity: Ints) -> None:
    """Join the point to each wall of the cavity, and the new simplices to each other."""
    corners, neighbors = history.corners, history.neighbors
    size, first = corners.shape[1], history.counts.n_made
    for old in cavity:
        for wall in range(size):
            outside = neighbors[old, wall]
            if outside < 0 or history.destroyer[outside] != point:
                new = history.counts.n_made
                history.counts.n_made += 1
                for i in range(size):
                    corners[new, i] = point if i == wall else corners[old, i]
                    history.homes[corners[new, i]] = new
                history.destroyer[new], history.tested[new] = -1, old
                neighbors[new, wall], neighbors[old, wall] = outside, new
                if outside >= 0:
                    neighbors[outside, _place_of(neighbors[outside], old)] = new
    for new in range(first, history.counts.n_made):
        wall = _place_of(corners[new], point)
        for side in range(size):
            if side != wall:
                # Turn about the ridge that lacks these two corners, until the next wall.
                here = history.tested[new]
                left, kept = corners[here, side], corners[here, wall]
                there = neighbors[here, side]
                while there < first:
                    left, kept = kept, corners[there, _place_of(neighbors[there], here)]
                    here, there = there, neighbors[there, _place_of(corners[there], left)]
                neighbors[new, side] = there
        history.tested[new] = -1


@kernel
def _insert(points: Floats, hints: Ints, history: _History, capacity: int, work: Scratch) -> None:
    """Insert points for as long as the new simplices are sure to fit."""
    cavity = np.empty(capacity, np.int64)
    for point in range(history.counts.n_inserted, len(hints)):
        start = history.homes[history.twins[hints[point]]]
        here = cavity[0] = _locate(points, history, point, start, work)
        for corner in history.corners[here]:
            n_equal = 0
            for axis in range(points.shape[1]):
                n_equal += points[corner, axis] == points[point, axis]
            if n_equal == points.shape[1]:
                history.twins[point] = corner
        if history.twins[point] == point:
            size = _dig(points, history, point, cavity, work)
            if history.counts.n_made + size * history.corners.shape[1] > capacity:
                for i in range(history.counts.n_made):
                    history.tested[i] = -1
                for i in range(size):
                    history.destroyer[cavity[i]] = -1
                return
            _fill(history, point, cavity[:size])
        history.counts.n_inserted += 1
