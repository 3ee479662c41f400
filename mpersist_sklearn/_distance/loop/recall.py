"""One presentation's surveys and barcodes: from the memo, or else worked out and put there.

They do not depend on the other presentation. Frames are coarse, so a sample meets the same cells
and lines in most of its pairs. A presentation in a frame has k + 1 subjects in the memo: one for
the cells of each chart, and the last for its lines.
"""

from numpy.typing import NDArray

from ..._arrays import Floats
from ..._jit import shared, step
from ..._persistence.barcodes.barcode import NO_ROOM, count_essential
from ..bounds.cells import HIGHEST, LOWEST
from ..bounds.pins import Barcode
from ..line.frame import push
from .memo import NOWHERE, SURVEY_UNITS, Memo, add, find, make_room, next_place, units_of_entry
from .sides import EXACT, N_ROLES, Side, form_at
from .state import Memory, Parts, Run


@shared
def _barcodes_of_a_visit(k: int) -> int:
    """Two for each role; and for k >= 3, two for one pair along each coordinate that moves."""
    return 2 * N_ROLES + (4 * (k - 1) if k > 2 else 0)


@shared
def _survey_units(k: int) -> int:
    """A survey is followed by its extents."""
    return SURVEY_UNITS + k


@shared
def _barcode_units(n_bars: int, tagged: bool) -> int:
    """The bars are followed by their tags, if they have any."""
    return 2 * n_bars if tagged else n_bars


@shared
def units_of_a_visit(n_bars: int, k: int) -> int:
    """Bound the room that a visit's entries take, if no barcode has more bars."""
    survey = units_of_entry(4 * k, _survey_units(k))
    barcode = units_of_entry(2 * k, _barcode_units(n_bars, True))
    return N_ROLES * survey + _barcodes_of_a_visit(k) * barcode


@step
def subject_of(memo: Memo, token: int, box: Floats, pinning: bool) -> int:
    """Return the first subject of a presentation in a frame."""
    make_room(memo, 1, units_of_entry(len(box), 0))
    own = -1 - 2 * token - pinning
    slot = find(memo, own, box)
    if memo.slots[slot].place == NOWHERE:
        add(memo, slot, own, box, memo.usage[0].n_subjects, 0)
        memo.usage[0].n_subjects += len(box) // 2 + 1
    return memo.headers[memo.slots[slot].place].number


@step
def begin_visit(memo: Memo, sides: NDArray[Side], k: int) -> None:
    """Leave room for all its entries. Rough copies have no more bars than the exact pair."""
    n_bars = max(sides[EXACT].n_generators, sides[EXACT + 1].n_generators)
    make_room(memo, N_ROLES + _barcodes_of_a_visit(k), units_of_a_visit(n_bars, k))


@step
def survey_pair(
    run: Run, memory: Memory, parts: Parts, corners: Floats, still: int, first: int
) -> bool:
    """Give the two sides from a role on their surveys. Return whether both are dominated."""
    memo, roles, frame, dominated = memory.memo, memory.roles, run.frame, True
    for role in range(first, first + 2):
        side = roles.sides[role]
        slot = find(memo, side.subject + still, corners)
        if memo.slots[slot].place == NOWHERE:
            start = next_place(memo, corners) + 1
            survey, extents = memo.surveys[start], memo.numbers[2 * (start + SURVEY_UNITS) :]
            survey.barcodes[LOWEST] = survey.barcodes[HIGHEST] = NOWHERE
            grades, n = roles.grades[role], side.n_grades
            low, high = roles.values[0, :n], roles.values[1, :n]
            parts.write_survey(grades, frame, corners, still, low, high, survey, extents)
            add(memo, slot, side.subject + still, corners, 0, _survey_units(len(frame.spans)))
        side.survey = memo.slots[slot].place + 1
        dominated &= memo.surveys[side.survey].dominated
    return dominated


@shared
def extents_of(memo: Memo, first: Side, second: Side) -> tuple[Floats, Floats]:
    """Return what follows two surveys."""
    ours, theirs = 2 * (first.survey + SURVEY_UNITS), 2 * (second.survey + SURVEY_UNITS)
    return memo.numbers[ours:], memo.numbers[theirs:]


@step
def place_of_barcode(run: Run, memory: Memory, parts: Parts, role: int, line: Floats) -> int:
    """Return where the memo has the barcode on a line; `NOWHERE` if the task is now cramped."""
    memo, roles, work, frame = memory.memo, memory.roles, memory.workspace, run.frame
    side = roles.sides[role]
    subject = side.subject + len(frame.spans)
    slot = find(memo, subject, line)
    if memo.slots[slot].place == NOWHERE:
        grades, values = roles.grades[role], roles.values[0, : side.n_grades]
        push(grades, frame.spans, line, values)
        form, start = form_at(run.matrices, side), next_place(memo, line) + 1
        n_bars = parts.write_barcode(form, values, side.essential, work, memo.bars[start:])
        if n_bars == NO_ROOM:
            run.task.cramped = True
            return NOWHERE
        side.essential = count_essential(memo.bars[start : start + n_bars]) > 0
        if frame.pinning:
            levels, tags = roles.levels[role], memo.tags[start + n_bars : start + 2 * n_bars]
            parts.write_tags(grades, levels, side.flipped, frame, line, values, work, tags)
        add(memo, slot, subject, line, n_bars, _barcode_units(n_bars, frame.pinning))
    return memo.slots[slot].place


@shared
def barcode_at(memo: Memo, place: int, tagged: bool) -> Barcode:
    start, n_bars = place + 1, memo.headers[place].number
    middle, end = start + n_bars, start + _barcode_units(n_bars, tagged)
    return Barcode(memo.bars[start:middle], memo.tags[middle:end])
