"""What was worked out for one presentation on a line or in a cell, kept for other cells and pairs.

An entry is a key followed by its numbers, in one store. Entries are only ever added, until all are
forgotten together. Each is a function of its key, so no result depends on what is remembered.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import inline

USED, N_ENTRIES, N_SUBJECTS = 0, 1, 2


class Memo(NamedTuple):
    """A hash table with open addressing."""

    store: Floats
    #: The same memory in two columns, for barcodes. Every entry has an even length.
    in_twos: Floats
    #: Where the numbers of each entry start, or 0. The length is a power of two.
    slots: Ints
    #: `USED` places in the store, `N_ENTRIES`, and `N_SUBJECTS`, which never falls.
    counts: Ints


def new_memo(n_slots: int, room: int) -> Memo:
    """Make an empty one."""
    store = np.empty((room // 2 + 1, 2))
    return Memo(store.ravel(), store, np.zeros(n_slots, np.int64), np.zeros(3, np.int64))


@inline
def make_room(memo: Memo, n_entries: int, n_numbers: int) -> None:
    """Forget everything, unless so much more fits."""
    crowded = 2 * (memo.counts[N_ENTRIES] + n_entries) > len(memo.slots)
    if crowded or memo.counts[USED] + n_numbers > len(memo.store):
        memo.counts[USED] = memo.counts[N_ENTRIES] = 0
        for slot in range(len(memo.slots)):
            memo.slots[slot] = 0


@inline
def hash_of(key: Floats) -> int:
    mixed = np.uint64(0)
    for j in range(len(key)):
        mixed = (mixed ^ np.float64(key[j]).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return np.int64(mixed * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32))  # type: ignore[return-value]


@inline
def find(memo: Memo, subject: float, key: Floats, hashed: int) -> int:
    """Return the entry's slot, which holds 0 if there is none. A subject's keys have one length."""
    slot = (hashed + 0x9E3779B1 * int(subject)) & (len(memo.slots) - 1)
    while memo.slots[slot]:
        end = memo.slots[slot] - 1
        same = memo.store[end] == subject
        for j in range(len(key) if same else 0):
            same &= memo.store[end - 1 - j] == key[j]
        if same:
            break
        slot = (slot + 1) & (len(memo.slots) - 1)
    return slot


@inline
def next_place(memo: Memo, key: Floats) -> int:
    """Return where the numbers of the next entry will start."""
    return memo.counts[USED] + len(key) + 1


@inline
def add(memo: Memo, slot: int, subject: float, key: Floats, n_numbers: int) -> None:
    """Make an entry, in the slot that `find` gave, of the numbers at `next_place`."""
    place = memo.slots[slot] = next_place(memo, key)
    memo.store[place - 1] = subject
    for j in range(len(key)):
        memo.store[place - 2 - j] = key[j]
    memo.counts[USED] = place + n_numbers
    memo.counts[N_ENTRIES] += 1
