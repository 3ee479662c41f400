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
        item, place = order[i], i
        while place >= gap and above(keys, order[place - gap], item):
            order[place] = order[place - gap]
            place -= gap
        order[place] = item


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
        low, high = min(low, keys[item]), max(high, keys[item])
    scale = (n - 1) / (high - low)
    if n < _FEW or not 0 < scale < np.inf:
        _shell_sort(order, keys)
        return
    items, ends = scratch[0], scratch[1]
    for i in range(n):
        items[i], ends[i + 1] = order[i], 0
    ends[0] = 0
    for item in order:
        ends[int((keys[item] - low) * scale) + 1] += 1
    for i in range(n):
        ends[i + 1] += ends[i]
    for i in range(n):
        bucket = int((keys[items[i]] - low) * scale)
        order[ends[bucket]] = items[i]
        ends[bucket] += 1
    start = 0
    for i in range(n):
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
