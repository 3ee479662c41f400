"""The bottleneck distance, between barcodes or between bars known only up to boxes."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._jit import part, step
from ..._persistence.barcodes.barcode import Bars
from ..._records import Record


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


Boxes = NDArray[Box]


class Link(Record):
    """Scratch for `_cover`, about the box at this place on either side. -1 is none."""

    #: Of a box to be covered: the other that it is matched with, and an item of the queue.
    partner: int
    queued: int
    #: Of one of the others: its box, the last root whose search reached it, and from which box.
    mate: int
    seen: int
    via: int


class Matcher(NamedTuple):
    """Room for two sets of boxes, each in the order of a barcode, and for matching them."""

    first: Boxes
    second: Boxes
    links: NDArray[Link]


def new_matcher(n_bars: int) -> Matcher:
    """Make one for barcodes of up to so many bars."""
    n = n_bars + 1
    return Matcher(np.empty(n, Box.layout), np.empty(n, Box.layout), np.empty(n, Link.layout))


@step
def set_end(end: End, low: float, high: float, left: float, right: float) -> None:
    end.low, end.high, end.left, end.right = low, high, left, right


@step
def choose_long(bars: Bars, short: float, boxes: Boxes) -> tuple[int, float]:
    """Give a box to each bar longer than `short`. Return their number, and the longest other."""
    count, longest = 0, 0.0
    for i in range(len(bars)):
        length, boxes[count].bar = bars[i].death - bars[i].birth, i
        count += length > short
        longest = max(longest, 0.0 if length > short else length)
    return count, longest


@step
def _shortest_above(bars: Bars, length: float) -> float:
    shortest = np.inf
    for i in range(len(bars)):
        own = bars[i].death - bars[i].birth
        shortest = min(shortest, own if own > length else np.inf)
    return shortest


@step
def _square_boxes(bars: Bars, short: float, width: float, boxes: Boxes) -> tuple[int, float]:
    """As `choose_long`, and let each end rise by up to `width` in its box."""
    count, longest = choose_long(bars, short, boxes)
    for place in range(count):
        box = boxes[place]
        birth, death = bars[box.bar].birth, bars[box.bar].death
        set_end(box.birth, birth, birth + width, birth, birth + width)
        set_end(box.death, death, death + width, death, death + width)
        box.alone = (death - birth + width) / 2
    return count, longest


@step
def _gap(p: End, q: End) -> float:
    return max(min(p.high - q.low, p.right - q.left), min(q.high - p.low, q.right - p.left))


@step
def _cost(p: Box, q: Box) -> float:
    return max(_gap(p.birth, q.birth), _gap(p.death, q.death))


@step
def _first_in_reach(boxes: Boxes, birth: float, t: float) -> int:
    low, high = 0, len(boxes)
    while low < high:
        middle = (low + high) >> 1
        if birth - boxes[middle].birth.low > t:
            low = middle + 1
        else:
            high = middle
    return low


@step
def _cover(boxes: Boxes, others: Boxes, t: float, links: NDArray[Link]) -> float:
    """Match, within t, every box that costs more than t alone; return the cost, or ``inf``.

    One breadth-first search for an augmenting path from each such box (Kuhn's algorithm).
    """
    for j in range(len(others)):
        links[j].mate = links[j].seen = -1
    for root in range(len(boxes)):
        links[root].partner = -1
        if boxes[root].alone <= t:
            continue
        links[0].queued = root
        head, tail, free = 0, 1, -1
        while free < 0:
            if head == tail:
                return np.inf
            i = links[head].queued
            box = boxes[i]
            head += 1
            for j in range(_first_in_reach(others, box.birth.low, t), len(others)):
                other, link = others[j], links[j]
                if other.birth.low - box.birth.low > t:
                    break
                if link.seen != root and _cost(box, other) <= t:
                    link.seen, link.via = root, i
                    if link.mate < 0:
                        free = j
                        break
                    links[tail].queued = link.mate
                    tail += 1
        while free >= 0:
            i = links[free].mate = links[free].via
            links[i].partner, free = free, links[i].partner
    cost = 0.0
    for i in range(len(boxes)):
        j = links[i].partner
        cost = max(cost, boxes[i].alone if j < 0 else _cost(boxes[i], others[j]))
    return cost


@step
def match_within(first: Boxes, second: Boxes, t: float, links: NDArray[Link]) -> float:
    """Return the cost, at most t, of some matching of two sets of boxes; else ``inf``.

    Essential bars are matched in order of birth. For the rest it is enough that each side's long
    bars can be matched into the other side (the Mendelsohn-Dulmage theorem).
    """
    cost, n = 0.0, 0
    while n < min(len(first), len(second)) and first[n].alone == second[n].alone == np.inf:
        cost = max(cost, _gap(first[n].birth, second[n].birth))
        n += 1
    first, second = first[n:], second[n:]
    left_over = (len(first) > 0 and first[0].alone == np.inf) or (
        len(second) > 0 and second[0].alone == np.inf
    )
    if left_over or cost > t:
        return np.inf
    cost = max(cost, _cover(first, second, t, links))
    return cost if cost > t else max(cost, _cover(second, first, t, links))


@part
def match_bars(first: Bars, second: Bars, width: float, t: float, work: Matcher) -> float:
    """As `match_within`, for two barcodes whose ends may all rise by up to `width`, or all fall.

    Bars that are too short both to need a partner and to be one are set aside first.
    """
    cheap = (2 * t - width) * (1 - 2.0**-50)
    short = min(_shortest_above(second, cheap) - 2 * (t - width), cheap)
    n_first, first_longest = _square_boxes(first, short, width, work.first)
    short = min(_shortest_above(first, cheap) - 2 * (t - width), cheap)
    n_second, second_longest = _square_boxes(second, short, width, work.second)
    aside = (max(first_longest, second_longest) + width) / 2
    if not aside <= t:
        return np.inf
    return max(aside, match_within(work.first[:n_first], work.second[:n_second], t, work.links))


@part
def bottleneck(first: Bars, second: Bars, floor: float, work: Matcher) -> float:
    """Return the bottleneck distance between two barcodes, or `floor` if that is greater.

    Mostly one decision is enough. Otherwise bisect: `high` is always the cost of a matching, so it
    is exact once nothing just below it can be had.
    """
    if floor == np.inf or match_bars(first, second, 0.0, floor, work) <= floor:
        return floor
    ours, theirs, links = work.first[: len(first)], work.second[: len(second)], work.links
    _square_boxes(first, -np.inf, 0.0, ours)
    _square_boxes(second, -np.inf, 0.0, theirs)
    if match_within(ours, theirs, floor, links) <= floor:  # By a tie.
        return floor
    low, high = floor, match_within(ours, theirs, np.inf, links)
    while high < np.inf:
        cost = match_within(ours, theirs, np.nextafter(high, -np.inf), links)
        if cost >= high:
            break
        middle = (low + cost) / 2
        high = min(cost, match_within(ours, theirs, middle, links))
        if high > middle:
            low = middle
    return high


MatchBars = Annotated[Callable[..., float], match_bars]
Bottleneck = Annotated[Callable[..., float], bottleneck]
