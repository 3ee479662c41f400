"""Matching two sets of bars within a given cost, where each bar may be known only up to a box.

Sets of boxes are held as bits. Boxes are in order of birth, so those born near a bar are a run of
bits, and a table gives those that die near it.
"""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Ints
from ..._jit import NO_NAN, highest_bit, part, step
from ..._records import Record

#: Deaths are dealt into at most so many bands, and into none if there are few boxes.
_MOST_BANDS, _FEW_BOXES = 256, 128
#: So many are all tried, whatever their births.
_A_FEW = 8
#: The sets: the free others, those that a search has not seen, and those below each band.
_FREE, _UNSEEN, _BANDS = range(3)


class End(Record):
    """Where one end of a bar can be. Two ends are within their worst gap by either measure."""

    #: By value.
    low: float
    high: float
    #: By position along the line, times the steepest slope.
    left: float
    right: float


class Box(Record):
    """What is known of one bar. An exact bar is a box of no size."""

    birth: End
    death: End
    #: The most that it costs to leave the bar unmatched; ``inf`` for an essential bar.
    alone: float
    #: The bar's place in its barcode.
    bar: int
    #: Whether it is filled in, and can get no smaller.
    final: bool


Boxes = NDArray[Box]


class Link(Record):
    """Scratch for `_cover`, about the box at this place on either side."""

    #: Of a box to be covered: the other that it is matched with, or -1.
    partner: int
    #: The box before it on a path.
    parent: int
    #: Whether a free other may still be near it.
    hopeful: bool
    #: Of one of the others: its box.
    mate: int


class Scratch(NamedTuple):
    #: A row for covering each side.
    links: Annotated[NDArray[Link], 2, "C"]
    #: Sets of the others, end to end.
    bits: Ints


class _Work(NamedTuple):
    links: NDArray[Link]
    bits: Ints


def new_scratch(n_boxes: int) -> Scratch:
    n_bits = (_BANDS + _MOST_BANDS + 1) * (n_boxes // 64 + 1)
    return Scratch(np.empty((2, n_boxes), Link.layout), np.empty(n_bits, np.int64))


class _Index(NamedTuple):
    """How to find the others that are within t of a box."""

    t: float
    #: Only those are tried whose lowest birth and death are so near.
    reach: float
    #: In one set.
    n_words: int
    n_bands: int
    lowest_death: float
    #: Bands in a unit of value.
    scale: float


@step(fastmath=NO_NAN)
def _gap(p: End, q: End) -> float:
    return max(min(p.high - q.low, p.right - q.left), min(q.high - p.low, q.right - p.left))


@step(fastmath=NO_NAN)
def _cost(p: Box, q: Box) -> float:
    return max(_gap(p.birth, q.birth), _gap(p.death, q.death))


@step
def _band_of(index: _Index, death: float) -> int:
    return int(min(max((death - index.lowest_death) * index.scale, 0.0), index.n_bands - 1))


@step
def _index_of(others: Boxes, t: float, reach: float, bits: Ints) -> _Index:
    n_words, low, high = (len(others) + 63) >> 6, np.inf, -np.inf
    for j in range(len(others) if len(others) > _FEW_BOXES else 0):
        low, high = min(low, others[j].death.low), max(high, others[j].death.low)
    n_bands = min(_MOST_BANDS, len(others) >> 2)
    if not (low < high and n_bands / (high - low) < np.inf):
        return _Index(t, reach, n_words, 0, 0.0, 0.0)
    index = _Index(t, reach, n_words, n_bands, low, n_bands / (high - low))
    below = bits[_BANDS * n_words :]
    for word in range((n_bands + 1) * n_words):
        below[word] = 0
    for j in range(len(others)):
        below[(_band_of(index, others[j].death.low) + 1) * n_words + (j >> 6)] |= 1 << (j & 63)
    for word in range(n_bands * n_words):
        below[word + n_words] |= below[word]
    return index


@step
def _first_born_from(boxes: Boxes, birth: float) -> int:
    low, high = 0, len(boxes)
    while low < high:
        middle = (low + high) >> 1
        early = boxes[np.uint64(middle)].birth.low < birth
        low, high = (middle + 1 if early else low), (high if early else middle)
    return low


@step
def _word_of_all(n: int, word: int) -> int:
    return ~(-2 << min(n - 1 - (word << 6), 63))


@step
def _reach_about(index: _Index, value: float) -> float:
    """Allow for the rounding of sums with it."""
    return index.reach + 2.0**-48 * (abs(value) + index.reach) + 2.0**-1074


@step
def _take(box: Box, others: Boxes, index: _Index, bits: Ints, among: int) -> int:
    """Remove from a set an other that is within t of the box, and return it; or -1.

    It is the earliest of the free ones, or the latest of the unseen ones.
    """
    n_words, birth, death, latest = index.n_words, box.birth.low, box.death.low, among == _UNSEEN
    first, last, below, above = 0, n_words - 1, 0, 0
    from_first = to_last = -1
    if index.n_bands:
        reach = _reach_about(index, death)
        below = (_BANDS + _band_of(index, death - reach)) * n_words
        above = (_BANDS + 1 + _band_of(index, death + reach)) * n_words
    if len(others) > _A_FEW:
        reach = _reach_about(index, birth)
        start, stop = (
            _first_born_from(others, birth - reach),
            _first_born_from(others, birth + reach),
        )
        first, last = start >> 6, (stop - 1) >> 6
        from_first, to_last = -1 << (start & 63), _word_of_all(stop, last)
    for count in range(last + 1 - first):
        word = last - count if latest else first + count
        near = bits[among * n_words + word]
        near &= (from_first if word == first else -1) & (to_last if word == last else -1)
        if index.n_bands:
            near &= bits[above + word] & ~bits[below + word]
        while near:
            bit = highest_bit(near if latest else near & -near)
            if _cost(box, others[np.uint64(word << 6 | bit)]) <= index.t:
                bits[among * n_words + word] ^= 1 << bit
                return word << 6 | bit
            near ^= 1 << bit
    return -1


@step
def _augment(root: int, boxes: Boxes, others: Boxes, index: _Index, work: _Work) -> bool:
    """Look, depth first, for a path from the root to a free other, and match along it."""
    (links, bits), i, among = work, root, _FREE
    while True:
        j = _take(boxes[i], others, index, bits, among)
        if among == _FREE:
            if j >= 0:
                break
            links[i].hopeful, among = False, _UNSEEN
            for word in range(index.n_words if i == root else 0):
                bits[_UNSEEN * index.n_words + word] = _word_of_all(len(others), word) & ~bits[word]
        elif j >= 0:
            links[links[j].mate].parent, i = i, links[j].mate
            among = _FREE if links[i].hopeful else _UNSEEN
        elif i == root:
            return False
        else:
            i = links[i].parent
    while j >= 0:
        links[j].mate = i
        links[i].partner, j, i = j, links[i].partner, links[i].parent
    return True


@step
def _cover(boxes: Boxes, others: Boxes, t: float, reach: float, work: _Work) -> float:
    """Match, within t, every box that costs more than t alone; return the cost, or ``inf``.

    Boxes keep the partners that they have, where these still serve. For each of the rest there is
    one search for an augmenting path (Kuhn's algorithm). Those born later are likelier to be free.
    """
    links, bits = work
    index, cost = _index_of(others, t, reach, bits), 0.0
    for word in range(index.n_words):
        bits[_FREE + word] = _word_of_all(len(others), word)
    for i in range(len(boxes)):
        j, links[i].hopeful = links[i].partner, True
        if j >= 0 and boxes[i].alone > t and _cost(boxes[i], others[j]) <= t:
            bits[_FREE + (j >> 6)] ^= 1 << (j & 63)
            links[j].mate = i
        else:
            links[i].partner = -1
    for i in range(len(boxes)):
        is_root = boxes[i].alone > t and links[i].partner < 0
        if is_root and not _augment(i, boxes, others, index, work):
            return np.inf
    for i in range(len(boxes)):
        j = links[i].partner
        cost = max(cost, boxes[i].alone if j < 0 else _cost(boxes[i], others[j]))
    return cost


@part
def match_within(
    first: Boxes, second: Boxes, t: float, reach: float, work: Scratch, again: bool
) -> float:
    """Return the cost, at most t, of some matching of two sets of boxes; else ``inf``.

    Essential bars are matched in order of birth. For the rest it is enough that each side's long
    bars can be matched into the other side (the Mendelsohn-Dulmage theorem). Boxes whose lowest
    births or deaths are over `reach` apart are not tried. If the last call had the same boxes, its
    matchings can be used `again`.
    """
    cost, n = 0.0, 0
    while n < min(len(first), len(second)) and first[n].alone == second[n].alone == np.inf:
        cost = max(cost, _gap(first[n].birth, second[n].birth))
        n += 1
    first, second = first[n:], second[n:]
    if (len(first) and first[0].alone == np.inf) or (len(second) and second[0].alone == np.inf):
        cost = np.inf
    for side in range(2):
        own = _Work(work.links[side], work.bits)
        for i in range(0 if again else len(first)):
            own.links[i].partner = -1
        if cost < np.inf and cost <= t:
            cost = max(cost, _cover(first, second, t, reach, own))
        first, second = second, first
    return cost if cost <= t else np.inf


MatchWithin = Annotated[Callable[..., float], match_within]
