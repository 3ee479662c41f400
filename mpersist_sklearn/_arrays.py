"""Array types, and the few array idioms that several layers share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Mark an array that we own as read-only, and return it."""
    array.flags.writeable = False
    return array


def unique_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Return the distinct rows in lexicographic order, and each row's place among them.

    Entries are not negative. Rows are packed into one integer where they fit, which is many
    times faster than ``np.unique(axis=0)``.
    """
    n_rows, width = rows.shape
    if n_rows == 0:
        return rows, np.zeros(0, np.int64)
    bits, index_bits = int(rows.max()).bit_length(), n_rows.bit_length()
    first = np.ones(n_rows, bool)
    if width * bits <= 63:
        keys = rows[:, 0]
        for column in rows.T[1:]:
            keys = keys << bits | column
        if width * bits + index_bits <= 63:  # Sorting numbers is much faster than sorting by them.
            keys = np.sort(keys << index_bits | np.arange(n_rows))
            keys, order = keys >> index_bits, keys & (1 << index_bits) - 1
        else:
            order = np.argsort(keys)
            keys = keys[order]
        first[1:] = keys[1:] != keys[:-1]
    else:
        order = np.lexsort(rows.T[::-1])
        first[1:] = np.diff(rows[order], axis=0).any(axis=1)
    place = np.empty(n_rows, np.int64)
    place[order] = np.cumsum(first) - 1
    return rows.take(order[first], axis=0), place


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
