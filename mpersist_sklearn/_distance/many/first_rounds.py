"""The first round of many searches, with no Python for each pair.

Most pairs of small presentations end in that round, and setting up their searches would cost as
much as the round does. Each pair gets exactly what `search` would give it.
"""

import math
from collections.abc import Generator

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._parallel import Interrupt
from ..._persistence.barcodes.barcode import first_capacity
from ..._persistence.invariants.row import Content
from ..bounds.cells import cell_width
from ..loop.batch import Round, advance_listed
from ..loop.branch_and_bound import BEST_LINE, CLOSED, LOWER, ROUNDING
from ..loop.thread_memo import Shelf
from ..pair.dimensions import FIRST_ROUND
from ..pair.far_cap import has_far_cap
from ..pair.rounding import LAST_DIGITS
from ..pair.scheduler import WORK_IN_A_CALL, WORK_IN_A_ROUND, run_searches
from ..pair.search import DEFAULT_TOLERANCE, Outcome, Settings, search
from ..reports.shortfall import Shortfall


def search_pairs(
    samples: list[Content], pairs: Ints, settings: Settings, shelf: Shelf, interrupt: Interrupt
) -> tuple[Floats, list[Shortfall]]:
    """Return the two ends for ``(n, 2)`` pairs of samples, and the intervals that are too wide."""
    k = samples[0].value_range.shape[1]
    atols = _tolerances(samples, pairs, settings.atol)
    states, left_open = np.zeros((len(pairs), BEST_LINE + 3 * k)), dict[int, Floats]()
    started = np.zeros(len(pairs), bool)
    if len(settings.dimensions) == 1:
        started = _are_plain(samples, pairs, settings.dimensions[0], atols)
        left_open = _start(samples, pairs, started, atols, states, settings, shelf, interrupt)
    lower = states[:, LOWER]
    ends = np.stack([lower, np.maximum(lower, states[:, CLOSED])])
    with np.errstate(invalid="ignore"):  # 0 * inf
        harmless = np.minimum(LAST_DIGITS * lower, np.maximum(atols, settings.rtol * lower))
    ended = started & (states[:, ROUNDING] <= harmless)
    ended[list(left_open)] = False
    ended |= lower == math.inf
    rest, no_cells = np.flatnonzero(~ended), np.empty((0, cell_width(k)))
    searches = []
    for i in rest.tolist():
        whole = search(samples[pairs[i, 0]], samples[pairs[i, 1]], settings)
        searches.append(
            _resumed(whole, states[i], left_open.get(i, no_cells)) if started[i] else whole
        )
    found = run_searches(searches, interrupt, shelf)
    ends[:, rest] = [x.lower for x in found], [x.upper for x in found]
    return ends, [x.shortfall for x in found if x.shortfall]


def _tolerances(samples: list[Content], pairs: Ints, atol: float | None) -> Floats:
    """As `absolute_tolerance`, but NaN where all values are the same."""
    if atol is not None:
        return np.full(len(pairs), atol)
    ranges = np.array([x.value_range for x in samples])[pairs]
    widest = (ranges.max(axis=(1, 2)) - ranges.min(axis=(1, 2))).max(axis=1)
    return np.where(widest > 0, DEFAULT_TOLERANCE * widest, np.nan)


def _are_plain(samples: list[Content], pairs: Ints, q: int, atols: Floats) -> Bools:
    """Does a pair's search begin with a whole round on its presentations as they are?"""
    grades = [x.presentations[q].grades for x in samples]
    ordinary = np.array([not x.error and not has_far_cap(x) for x in samples])
    marks, sizes = np.array([(hash((x + 0.0).tobytes()), x.size) for x in grades]).T
    small = FIRST_ROUND * (sizes[pairs].sum(axis=1) + 1) <= WORK_IN_A_ROUND
    differ = marks[pairs[:, 0]] != marks[pairs[:, 1]]
    return np.asarray(ordinary[pairs].all(axis=1) & differ & small & ~np.isnan(atols))


def _start(
    samples: list[Content],
    pairs: Ints,
    chosen: Bools,
    atols: Floats,
    states: Floats,
    settings: Settings,
    shelf: Shelf,
    interrupt: Interrupt,
) -> dict[int, Floats]:
    """Run the round for the chosen pairs. Write their states, and return the cells left open."""
    presentations = [x.presentations[settings.dimensions[0]] for x in samples]
    capacities, sizes = np.array([(first_capacity(p), p.grades.size) for p in presentations]).T
    places, left_open = np.flatnonzero(chosen), dict[int, Floats]()
    calls = np.cumsum(FIRST_ROUND * sizes[pairs[places]].sum(axis=1)) // WORK_IN_A_CALL
    no_cells = np.empty((0, cell_width(len(presentations[0].grades))))
    for part in np.split(places, np.flatnonzero(np.diff(calls)) + 1) if len(places) else []:
        interrupt.check()
        used, among_used = np.unique(pairs[part].ravel(), return_inverse=True)
        counts, goals = np.zeros((len(part), 7), np.int64), np.zeros((len(part), 6))
        counts[:, :2] = counts[:, 2:4] = among_used.reshape(-1, 2)
        counts[:, 5], counts[:, 6] = FIRST_ROUND, capacities[pairs[part]].max(axis=1)
        goals[:, 1:4] = settings.rtol, math.inf, settings.max_lines
        goals[:, 0] = goals[:, 4] = atols[part]
        own = states[part]
        cells = advance_listed(
            [presentations[i] for i in used], counts, no_cells, own, goals, shelf
        )
        states[part] = own
        left_open |= {i: x.copy() for i, x in zip(part.tolist(), cells, strict=True) if len(x)}
    return left_open


def _resumed(
    whole: Generator[Round, Floats, Outcome], state: Floats, cells: Floats
) -> Generator[Round, Floats, Outcome]:
    """Go on with a search whose first round has been run for it."""
    next(whole).state[:] = state
    try:
        while True:
            cells = yield whole.send(cells)
    except StopIteration as end:
        return end.value
