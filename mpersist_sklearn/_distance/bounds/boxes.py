"""A box for each chosen bar of the lowest line, which holds it on every line of the cell.

See "Boxes" in docs/proofs.md. `starts` is the barcode on the lowest line, and `finishes` that on
the highest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._jit import step
from ..._persistence.barcodes.barcode import Bar, Bars, count_essential
from ..._records import Record
from ..line.bottleneck import Box, Boxes, set_end
from .motion import Motion, Reach, left_of, reach_from


class Mark(Record):
    """What is known of the bars at this place in the two barcodes. -1 is nothing."""

    #: The bar of the highest line that this one of the lowest is pinned to.
    becomes: int
    #: The bar of the lowest line that this one of the highest must come from.
    claimed_by: int


Marks = NDArray[Mark]


class _Candidates(NamedTuple):
    """The bars of the highest line that one bar may become."""

    number: int
    #: One of them.
    last: int
    birth_min: float
    birth_max: float
    death_min: float
    death_max: float
    #: The greatest length that the bar can have on the way to any of them.
    longest: float


@step
def first_born_from(bars: Bars, first: int, birth: float) -> int:
    """Bisect the finite bars, which start at `first`."""
    low, high = first, len(bars)
    while low < high:
        middle = (low + high) >> 1
        if bars[middle].birth < birth:
            low = middle + 1
        else:
            high = middle
    return low


@step
def _candidates(
    i: int,
    bar: Bar,
    reach: tuple[Reach, Reach],
    finishes: Bars,
    n_essential: int,
    motion: Motion,
    marks: Marks,
) -> _Candidates:
    """Find those that both ends of bar i can reach, and that no other bar has claimed."""
    birth, death, (birth_reach, death_reach) = bar.birth, bar.death, reach
    start, stop = marks[i].becomes, marks[i].becomes + 1
    if start < 0:
        start, stop = first_born_from(finishes, n_essential, birth - motion.slack), len(finishes)
    number, last, longest = 0, 0, 0.0
    birth_min, birth_max, death_min, death_max = np.inf, birth, np.inf, death
    for j in range(start, stop):
        new_birth, new_death = finishes[j].birth, finishes[j].death
        if new_birth > birth_reach.top:
            break
        if death - motion.slack <= new_death <= death_reach.top and (
            marks[j].claimed_by < 0 or marks[j].claimed_by == i
        ):
            number, last = number + 1, j
            birth_min, birth_max = min(birth_min, new_birth), max(birth_max, new_birth)
            death_min, death_max = min(death_min, new_death), max(death_max, new_death)
            by_value = min(new_death, death + motion.rise) - birth
            by_position = death_reach.right - left_of(motion, new_birth)
            longest = max(longest, min(by_value, by_position))
    return _Candidates(number, last, birth_min, birth_max, death_min, death_max, longest)


@step
def _enclose_finite(
    box: Box, bar: Bar, finishes: Bars, n_essential: int, motion: Motion, marks: Marks
) -> tuple[int, int]:
    """Box one finite bar. Return how many bars it may become, and one; 0 if it may vanish."""
    reach = birth_reach, death_reach = reach_from(motion, bar.birth), reach_from(motion, bar.death)
    found = _candidates(box.bar, bar, reach, finishes, n_essential, motion, marks)
    pinned = marks[box.bar].becomes >= 0
    may_vanish = found.number == 0 or (birth_reach.top >= bar.death and not pinned)
    if may_vanish:  # It may get anywhere within its reach, and no finish bounds it on the left.
        birth_high, birth_left = birth_reach.top, -np.inf
        death_high, death_left = death_reach.top, -np.inf
    else:
        birth_high, birth_left = found.birth_max, left_of(motion, found.birth_min)
        death_high, death_left = found.death_max, left_of(motion, found.death_min)
    # On the way to a line of the cell, no end rises by more than the grades do.
    birth_high = min(birth_high, bar.birth + motion.rise)
    death_high = min(death_high, bar.death + motion.rise)
    set_end(box.birth, bar.birth, birth_high, birth_left, birth_reach.right)
    set_end(box.death, bar.death, death_high, death_left, death_reach.right)
    box.alone = found.longest / 2
    return (0 if may_vanish else found.number), found.last


@step
def enclose(starts: Bars, finishes: Bars, motion: Motion, boxes: Boxes, marks: Marks) -> None:
    """Fill in the boxes, which name their bars in order. All essential bars are among them.

    A bar that cannot vanish and has one candidate must become that bar, and claims it. Latest
    births claim first; a second pass tightens the boxes that had several candidates before a claim.
    """
    n_essential = min(count_essential(starts), len(finishes))
    for i in range(n_essential):  # Essential births keep their order.
        start, finish = starts[i].birth, finishes[i].birth
        right = reach_from(motion, start).right
        set_end(boxes[i].birth, start, finish, left_of(motion, finish), right)
        boxes[i].alone = np.inf
    for _ in range(2):
        undecided = may_tighten = False
        for place in range(len(boxes) - 1, n_essential - 1, -1):
            box = boxes[place]
            number, j = _enclose_finite(box, starts[box.bar], finishes, n_essential, motion, marks)
            if number == 1 and marks[j].claimed_by < 0:
                marks[j].claimed_by, may_tighten = box.bar, undecided
            undecided |= number > 1
        if not may_tighten:
            break
