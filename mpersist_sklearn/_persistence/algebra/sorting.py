"""Sorting cells by their values inside a kernel, without allocating."""

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import step

_GAPS = np.array([1, 7, 23, 57, 132, 301, 701, 1750, 4376, 10941, 27353, 68383, 170958, 427396])
#: Shorter lists are not dealt into buckets.
_FEW = 24


@step
def above(keys: Floats, item: int, other: int) -> bool:
    """Ties go by index."""
    ours, theirs = keys[np.uint64(item)], keys[np.uint64(other)]
    return (ours > theirs) | ((ours == theirs) & (item > other))


@step
def _insertion_pass(order: Ints, keys: Floats, gap: int) -> None:
    for i in range(gap, len(order)):
        item, place = order[np.uint64(i)], i
        while place >= gap and above(keys, order[np.uint64(place - gap)], item):
            order[np.uint64(place)] = order[np.uint64(place - gap)]
            place -= gap
        order[np.uint64(place)] = item


@step
def _shell_sort(order: Ints, keys: Floats) -> None:
    for level in range(len(_GAPS) - 1, -1, -1):
        if level == 0 or 3 * _GAPS[level] < len(order):
            _insertion_pass(order, keys, _GAPS[level])


@step
def sort_by(order: Ints, keys: Floats, scratch: Ints) -> None:
    """Deal the items into as many buckets, by their keys, and then sort each bucket.

    `scratch` has two rows that are longer than `order`. Clustered keys cost a Shell sort.
    """
    n, low, high = len(order), np.inf, -np.inf
    for item in order:
        low, high = min(low, keys[np.uint64(item)]), max(high, keys[np.uint64(item)])
    scale = (n - 1) / (high - low)
    if n < _FEW or not 0 < scale < np.inf:
        _shell_sort(order, keys)
        return
    items, ends = scratch[0], scratch[1]
    for i in range(n):
        items[i], ends[i + 1] = order[i], 0
    ends[0] = 0
    for item in order:
        ends[np.uint64(int((keys[np.uint64(item)] - low) * scale) + 1)] += 1
    total = fullest = 0
    for i in range(n + 1):
        total, fullest = total + ends[i], max(fullest, ends[i])
        ends[i] = total
    for i in range(n):
        bucket = np.uint64(int((keys[np.uint64(items[i])] - low) * scale))
        order[np.uint64(ends[bucket])] = items[i]
        ends[bucket] += 1
    start = 0
    for i in range(n if fullest > _FEW else 0):
        if ends[i] > start + _FEW:
            _shell_sort(order[start : ends[i]], keys)
        start = ends[i]
    _insertion_pass(order, keys, 1)


@step
def write_places(keys: Floats, order: Ints, places: Ints, scratch: Ints) -> None:
    """Put the items from 0 in order, as many as `order` holds, and note the place of each."""
    for item in range(len(order)):
        order[item] = item
    sort_by(order, keys, scratch)
    for place in range(len(order)):
        places[order[place]] = place
