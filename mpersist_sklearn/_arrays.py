"""Array types, and the few array idioms that several layers share."""

from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from ._jit import kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
#: Contiguous, with two axes. Only the arguments of a `part` need to say so.
FloatTable = Annotated[Floats, 2, "C"]
IntTable = Annotated[Ints, 2, "C"]


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Mark an array that we own as read-only, and return it."""
    array.flags.writeable = False
    return array


def stable_order(rows: Ints) -> Ints:
    """Return the stable lexicographic order of rows of integers that are not negative.

    Where the numbers are not much larger than their count, as vertex ids and ranks are, this takes
    linear time.
    """
    limit = int(rows.max(initial=0)) + 1
    if limit > 64 * len(rows) + 4096:
        return np.lexsort(rows.T[::-1])
    return _counting_sort(np.require(rows, np.int64, ["C", "W"]), limit)


@kernel
def _counting_sort(rows: Ints, limit: int) -> Ints:
    n, width = rows.shape
    order, previous = np.empty(n, np.int64), np.empty(n, np.int64)
    places = np.empty(limit + 1, np.int64)
    for i in range(n):
        order[i] = i
    for j in range(width - 1, -1, -1):
        order, previous = previous, order
        for value in range(limit + 1):
            places[value] = 0
        for i in range(n):
            places[rows[i, j] + 1] += 1
        for value in range(limit):
            places[value + 1] += places[value]
        for row in previous:
            order[places[rows[row, j]]] = row
            places[rows[row, j]] += 1
    return order


def unique_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Return the distinct rows in lexicographic order, and each row's place among them."""
    rows = np.require(rows, np.int64, ["C", "W"])
    firsts, place = _number_runs(rows, stable_order(rows))
    return rows.take(firsts, axis=0), place


@kernel
def _number_runs(rows: Ints, order: Ints) -> tuple[Ints, Ints]:
    """Return the first row of each run of equal ones, written over `order`, and each row's run."""
    place, count = np.empty(len(rows), np.int64), 0
    for i in range(len(rows)):
        row, new = order[i], count == 0
        for j in range(rows.shape[1]):
            new = new or rows[row, j] != rows[order[count - 1], j]
        if new:
            order[count] = row
            count += 1
        place[row] = count - 1
    return order[:count], place


def offsets(counts: Any) -> Ints:
    """Return where each of several runs starts, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def sums(bins: Ints, weights: Floats, n_bins: int) -> Floats:
    """Add up the weights that fall in each bin."""
    return np.bincount(bins.ravel(), weights.ravel(), n_bins).astype(np.float64)


def joint_range(ranges: Iterable[Floats]) -> Floats:
    """Return the ``(2, k)`` least and greatest coordinates over several ``(n, k)`` arrays."""
    points = np.concatenate(list(ranges))
    return np.array([points.min(axis=0), points.max(axis=0)])


def spread_beside_fill(values: Floats) -> float:
    """Return the range of some values, or what is left of it without its few widest gaps.

    Those are left out only if they make it a million times as wide, as fill values like 1e20 do.
    """
    levels = np.unique(values)
    gaps, whole = np.diff(levels), float(levels[-1] - levels[0])
    # 0.1 + 0.2 is no other level than 0.3; and the range divided by a gap must not overflow.
    gaps = np.sort(gaps[gaps > 2.0**-40 * np.abs(levels[1:]) + 2.0**-900 * whole])
    rest = float(gaps[: max(len(gaps) - 8, 1)].sum())
    return rest if 0 < rest < 2.0**-20 * whole else whole
