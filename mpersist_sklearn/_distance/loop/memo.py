"""What was worked out for one presentation on a line or in a cell, kept for other cells and pairs.

The store is counted in *units* of two numbers. An entry is a key, a header and a content, each of
whole units, and its *place* is that of its header. Entries are only ever added, until all are
forgotten together. Each is a function of its subject and key, so no result depends on what is
remembered.

The whole key is compared, and a presentation is kept alive for as long as its address names it. A
cell's entry points to its corners' barcodes, so entries are forgotten only before a visit whose
entries might not fit.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..._jit import shared, step
from ..._persistence.barcodes.barcode import Bar, Bars
from ..._records import Record
from ..bounds.pins import Tag
from ..bounds.survey import Survey

UNIT_BYTES = 16
SURVEY_UNITS = -(-Survey.layout.itemsize // UNIT_BYTES)
#: No entry has this place. Its header stands for an empty barcode.
NOWHERE = 0


class Header(Record):
    #: Whose entry it is. All keys of one subject have one length.
    subject: int
    #: For a barcode, its number of bars. For a frame, the first subject that it was given.
    number: int


class Slot(Record):
    #: The entry's place, or `NOWHERE`.
    place: np.int32
    #: More bits of its hash. They spare a look at the store, which is seldom in the cache.
    check: np.int32


class Usage(Record):
    n_units: int
    n_entries: int
    #: This never falls, so subjects outlast their entries.
    n_subjects: int


class Memo(NamedTuple):
    """A hash table with open addressing. The first five arrays are views of the one store."""

    #: Two for each unit. The others have an item that starts at each unit.
    numbers: Floats
    headers: NDArray[Header]
    bars: Bars
    tags: NDArray[Tag]
    surveys: Annotated[NDArray[Survey], 1, "A"]
    #: The length is a power of two.
    slots: NDArray[Slot]
    #: One item.
    usage: NDArray[Usage]


def new_memo(n_slots: int, n_units: int) -> Memo:
    """Make an empty one."""
    numbers = np.empty(2 * (n_units + SURVEY_UNITS))
    headers, bars, tags = (numbers[: 2 * n_units].view(x.layout) for x in (Header, Bar, Tag))
    assert headers.itemsize == bars.itemsize == tags.itemsize == UNIT_BYTES
    surveys: NDArray[Survey] = np.ndarray(n_units, Survey.layout, numbers, strides=(UNIT_BYTES,))
    headers[NOWHERE] = 0, 0
    usage = np.array([(NOWHERE + 1, 0, 0)], Usage.layout)
    return Memo(numbers, headers, bars, tags, surveys, np.zeros(n_slots, Slot.layout), usage)


@shared
def units_of_entry(key_length: int, content_units: int) -> int:
    return key_length // 2 + 1 + content_units


@step
def make_room(memo: Memo, n_entries: int, n_units: int) -> None:
    """Forget everything, unless so much more fits. Nothing else checks for room."""
    usage = memo.usage[0]
    crowded = 2 * (usage.n_entries + n_entries) > len(memo.slots)
    if crowded or usage.n_units + n_units > len(memo.headers):
        usage.n_units, usage.n_entries = NOWHERE + 1, 0
        for slot in range(len(memo.slots)):
            memo.slots[slot].place = memo.slots[slot].check = NOWHERE


@step
def hash_of(key: Floats) -> int:
    mixed = np.uint64(0)
    for j in range(len(key)):
        mixed = (mixed ^ np.float64(key[j]).view(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return np.int64(mixed * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32))  # type: ignore[return-value]


@step
def find(memo: Memo, subject: int, key: Floats) -> int:
    """Return the entry's slot; or else a free one, whose place is `NOWHERE`, for `add`."""
    slots, hashed = memo.slots, hash_of(key) + 0x9E3779B1 * subject
    slot, check = hashed & (len(slots) - 1), hashed >> 16 & 0x7FFFFFFF
    while slots[slot].place != NOWHERE:
        place = slots[slot].place
        if slots[slot].check == check and memo.headers[place].subject == subject:
            n_equal, start = 0, 2 * place - len(key)
            while n_equal < len(key) and memo.numbers[start + n_equal] == key[n_equal]:
                n_equal += 1
            if n_equal == len(key):
                return slot
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot].check = check
    return slot


@step
def next_place(memo: Memo, key: Floats) -> int:
    """Return the place of the next entry. Its content is written after that, before `add`."""
    return memo.usage[0].n_units + len(key) // 2


@step
def add(memo: Memo, slot: int, subject: int, key: Floats, number: int, content_units: int) -> None:
    """Complete the next entry, in the slot that `find` gave."""
    place = memo.slots[slot].place = next_place(memo, key)
    for j in range(len(key)):
        memo.numbers[2 * place - len(key) + j] = key[j]
    memo.headers[place].subject, memo.headers[place].number = subject, number
    memo.usage[0].n_units += units_of_entry(len(key), content_units)
    memo.usage[0].n_entries += 1
