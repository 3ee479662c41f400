"""One presentation's share of the work in a cell, which does not depend on the other.

Frames are coarse, so a sample meets the same cells and lines in most of its pairs.
"""

from typing import Any, TypeAlias

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import inline, item, keep_small, pasted, step
from ..._persistence.barcodes.barcode import NO_ROOM, write_barcode
from ..bounds.cells import STILL, write_extents
from ..bounds.one_cell import is_dominated, oscillation, rounding
from ..bounds.pins import prepare_tags, write_tags
from ..line.frame import Frame, push
from .memo import N_SUBJECTS, Memo, add, find, hash_of, next_place

#: A borrowed list of `Side`: the two presentations, and then any rough copies of them.
Sides: TypeAlias = Any

#: A survey of a cell: three facts, the places of the barcodes at its corners (or 0), and for each
#: coordinate the extent of the grades that it may decide. `FALL` is 0 unless rounding lowers a
#: value, or nothing is to be pinned.
RISE, FALL, DOMINATED, CORNERS, EXTENTS = 0, 1, 2, 3, 6


@step
def subject_of(memo: Memo, token: int, frame: Frame) -> float:
    """Return the number that stands for a presentation in a frame. The next is for its lines."""
    keep_small()
    slot = find(memo, -1.0 - token, frame.key, hash_of(frame.key))
    if not memo.slots[slot]:
        memo.store[next_place(memo, frame.key)] = 2 * memo.counts[N_SUBJECTS]
        memo.counts[N_SUBJECTS] += 1
        add(memo, slot, -1.0 - token, frame.key, 2)
    return memo.store[memo.slots[slot]]


@inline
def room_for(n_generators: int, k: int) -> int:
    """Bound the numbers that one cell adds to the memo for one presentation."""
    return 8 * n_generators + 12 * k + 20


@step
def _write_survey(sides: Sides, own: int, frame: Frame, cell: Floats, found: Floats) -> None:
    side = item(sides, own)
    grades, values, spans = side.grades, side.values, frame.spans
    k, low, high = len(spans), values[0], values[1]
    push(grades, spans, cell[: 2 * k], low)
    push(grades, spans, cell[2 * k : 4 * k], high)
    found[RISE] = oscillation(low, high)
    found[FALL] = oscillation(high, low) if frame.pinning else np.inf
    found[DOMINATED] = is_dominated(grades[int(cell[STILL])], low)
    found[CORNERS] = found[CORNERS + 1] = 0.0
    write_extents(grades, spans, cell, low, found[EXTENTS:])


@inline
def survey(
    memo: Memo, subjects: Floats, sides: Sides, frame: Frame, cell: Floats, places: Ints
) -> None:
    """Write the place of each side's survey of a cell."""
    k = len(frame.spans)
    key = cell[: 4 * k + 1]
    hashed = hash_of(key)
    for own in range(len(places)):
        slot = find(memo, subjects[own], key, hashed)
        if not memo.slots[slot]:
            _write_survey(sides, own, frame, cell, memo.store[next_place(memo, key) :])
            add(memo, slot, subjects[own], key, EXTENTS + 2 * k)
        places[own] = memo.slots[slot]


@step
def barcode_on(
    memo: Memo, subject: float, sides: Sides, own: int, frame: Frame, line: Floats
) -> int:
    """Return the place of the barcode on a line, which its tags may follow; or `NO_ROOM`."""
    slot = find(memo, subject + 1, line, hash_of(line))
    if not memo.slots[slot]:
        place, side = next_place(memo, line), item(sides, own)
        if frame.pinning:
            prepare_tags(side)
        push(side.grades, frame.spans, line, side.values[0])
        room = memo.in_twos[(place + 1) >> 1 :]
        n_bars = write_barcode(side.presentation, side.values[0], side.work, room)
        if n_bars == NO_ROOM:
            return NO_ROOM
        memo.store[place] = n_bars
        if frame.pinning:
            write_tags(side, frame.spans, line, rounding(frame), room[n_bars : 2 * n_bars])
        add(memo, slot, subject + 1, line, 1 + 2 * n_bars * (1 + frame.pinning))
    return memo.slots[slot]


@pasted
def bars_at(memo: Memo, place: float, tagged: bool) -> Floats:
    """View a stored barcode: its bars, and if `tagged` their tags after them."""
    start = (int(place) + 1) >> 1
    return memo.in_twos[start : start + (1 + tagged) * int(memo.store[int(place)])]
