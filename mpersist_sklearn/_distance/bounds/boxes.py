"""A box for each chosen bar of the lowest line, which holds it on every line of the cell.

See "Boxes" in docs/proofs.md. `starts` is the barcode on the lowest line, and `finishes` that on
the highest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._jit import NO_NAN, highest_bit, step
from ..._persistence.barcodes.barcode import Bar, Bars, count_essential
from ..._records import Record
from ..line.bottleneck import set_end
from ..line.covering import Box, Boxes
from .motion import Motion, Reach, left_of, reach_from

#: So many bars are all looked at, whatever their births.
_A_FEW = 12
#: Candidates are sought in blocks, latest first. A crowd of them fills a box that has no positions.
_A_BLOCK, _A_CROWD = 16, 6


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


@step
def first_born_from(bars: Bars, first: int, birth: float) -> int:
    """Bisect the finite bars, which start at `first`."""
    low, high = first, len(bars)
    while low < high:
        middle = (low + high) >> 1
        early = bars[np.uint64(middle)].birth < birth
        low, high = (middle + 1 if early else low), (high if early else middle)
    return low


@step(fastmath=NO_NAN)
def _candidates(
    i: int,
    patience: int,
    bar: Bar,
    reach: tuple[Reach, Reach],
    finishes: Bars,
    n_essential: int,
    motion: Motion,
    marks: Marks,
) -> _Candidates:
    """Find those that both ends of bar i can reach, and that no other bar has claimed."""
    least_birth, least_death = bar.birth - motion.slack, bar.death - motion.slack
    top_birth, top_death = reach[0].top, reach[1].top
    start, stop = marks[i].becomes, marks[i].becomes + 1
    if start < 0:
        start, stop = n_essential, len(finishes)
    if stop - start > _A_FEW:
        start = first_born_from(finishes, start, least_birth)
        stop = first_born_from(finishes, start, top_birth + motion.slack)
    anywhere = _Candidates(len(finishes) + 1, 0, least_birth, top_birth, least_death, top_death)
    if stop - start > patience:  # Too many to look at, so it may go anywhere within its reach.
        return anywhere
    number = last = 0
    birth_min, birth_max, death_min, death_max = np.inf, bar.birth, np.inf, bar.death
    for first in range(stop - 1 - (stop - 1 - start) % _A_BLOCK, start - 1, -_A_BLOCK):
        near = 0  # As bits, so that the first look has no branch.
        for j in range(min(stop - first, _A_BLOCK)):
            finish = finishes[np.uint64(first + j)]
            dies_near = (least_death <= finish.death) & (finish.death <= top_death)
            near |= (dies_near & (least_birth <= finish.birth) & (finish.birth <= top_birth)) << j
        while near:
            j = first + highest_bit(near)
            finish, claimant = finishes[np.uint64(j)], marks[np.uint64(j)].claimed_by
            near ^= 1 << (j - first)
            if claimant < 0 or claimant == i:
                number, last = number + 1, j
                birth_min, birth_max = min(birth_min, finish.birth), max(birth_max, finish.birth)
                death_min, death_max = min(death_min, finish.death), max(death_max, finish.death)
        if number > _A_CROWD and not motion.planar:
            return anywhere
    return _Candidates(number, last, birth_min, birth_max, death_min, death_max)


@step(fastmath=NO_NAN)
def _enclose_finite(
    box: Box,
    patience: int,
    bar: Bar,
    finishes: Bars,
    n_essential: int,
    motion: Motion,
    marks: Marks,
) -> tuple[int, int]:
    """Box one finite bar. Return how many bars it may become, and one; 0 if it may vanish."""
    reach = birth_reach, death_reach = reach_from(motion, bar.birth), reach_from(motion, bar.death)
    found = _candidates(box.bar, patience, bar, reach, finishes, n_essential, motion, marks)
    pinned = marks[box.bar].becomes >= 0
    may_vanish = found.number == 0 or (birth_reach.top >= bar.death and not pinned)
    birth_high, birth_left = found.birth_max, left_of(motion, found.birth_min)
    death_high, death_left = found.death_max, left_of(motion, found.death_min)
    by_value = min(death_high, bar.death + motion.rise) - bar.birth
    box.alone = max(0.0, min(by_value, death_reach.right - birth_left)) / 2 if found.number else 0.0
    if may_vanish:  # It may get anywhere within its reach, and no finish bounds it on the left.
        birth_high, birth_left = birth_reach.top, -np.inf
        death_high, death_left = death_reach.top, -np.inf
    # On the way to a line of the cell, no end rises by more than the grades do.
    birth_high = min(birth_high, bar.birth + motion.rise)
    death_high = min(death_high, bar.death + motion.rise)
    set_end(box.birth, bar.birth, birth_high, birth_left, birth_reach.right)
    set_end(box.death, bar.death, death_high, death_left, death_reach.right)
    box.final = found.number <= 1 or found.number > len(finishes)
    return (0 if may_vanish else found.number), found.last


@step
def enclose(starts: Bars, finishes: Bars, motion: Motion, boxes: Boxes, marks: Marks) -> None:
    """Fill in the boxes that are not final. They name their bars in order, all essential ones too.

    A bar that cannot vanish and has one candidate must become that bar, and claims it. Latest
    births claim first; a second pass tightens the boxes that had several candidates before a claim.
    """
    n_essential = min(count_essential(starts), len(finishes))
    for i in range(n_essential):  # Essential births keep their order.
        start, finish = starts[i].birth, finishes[i].birth
        right = reach_from(motion, start).right
        set_end(boxes[i].birth, start, finish, left_of(motion, finish), right)
        boxes[i].alone = np.inf
    patience = 32 * (len(finishes) + 500) // max(len(boxes), 1)
    for _ in range(2):
        undecided = may_tighten = False
        for place in range(len(boxes) - 1, n_essential - 1, -1):
            box = boxes[place]
            if box.final:
                continue
            bar = starts[box.bar]
            number, j = _enclose_finite(box, patience, bar, finishes, n_essential, motion, marks)
            if number == 1 and marks[j].claimed_by < 0:
                marks[j].claimed_by, may_tighten = box.bar, undecided
            undecided |= number > 1
        if not may_tighten:
            break
