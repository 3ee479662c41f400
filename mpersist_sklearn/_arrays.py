"""Array types, and the few array idioms that several layers share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._jit import kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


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
    return _counting_sort(np.array(rows.T, order="C"), limit)


@kernel
def _counting_sort(columns: Ints, limit: int) -> Ints:
    n = columns.shape[1]
    order, previous = np.empty(n, np.int64), np.empty(n, np.int64)
    places = np.empty(limit + 1, np.int64)
    for i in range(n):
        order[i] = i
    for j in range(len(columns) - 1, -1, -1):
        order, previous = previous, order
        for value in range(limit + 1):
            places[value] = 0
        for i in range(n):
            places[columns[j, i] + 1] += 1
        for value in range(limit):
            places[value + 1] += places[value]
        for row in previous:
            order[places[columns[j, row]]] = row
            places[columns[j, row]] += 1
    return order


def unique_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Return the distinct rows in lexicographic order, and each row's place among them."""
    order = stable_order(rows)
    ordered, first = rows.take(order, axis=0), np.zeros(len(rows), bool)
    first[:1] = True
    for column in ordered.T:
        first[1:] |= column[1:] != column[:-1]
    place = np.empty(len(rows), np.int64)
    place[order] = first.cumsum() - 1
    return ordered.compress(first, axis=0), place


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
