"""The first rounds of many searches, without setting each of them up.

Most pairs of small presentations end in that round, and setting up their searches would cost as
much as it does. Each pair gets exactly what `search` would give it.

The first round runs with the arguments that each search would have alone. A pair's interval is
taken from it only if no cell is open, and neither simplification, a far cap nor rounding would
change it. The other pairs go on as single searches.
"""

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Bools, Floats, Ints
from ..._parallel import Interrupt
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.invariants.row import Content
from ..bounds.cells import no_cells
from ..loop.batch import run_batch
from ..loop.goal import Goal, tolerance
from ..loop.state import Tally, Task
from ..loop.thread_memory import ThreadMemory
from ..pair.dimensions import FIRST_ROUND, first_round
from ..pair.far_cap import has_far_cap
from ..pair.rounding import allowance
from ..pair.rounds import Reply, replies_of, resumed
from ..pair.scheduler import WORK_IN_A_CALL, affordable, run_searches
from ..pair.search import Settings, goal_for, search
from ..reports.shortfall import Shortfall

Pair = tuple[Presentation, Presentation]


def search_pairs(
    samples: list[Content],
    pairs: Ints,
    settings: Settings,
    memory: ThreadMemory,
    interrupt: Interrupt,
) -> tuple[Floats, list[Shortfall]]:
    """Return the two ends for ``(n, 2)`` pairs of samples, and the intervals that are too wide."""
    ends, replies = after_first_rounds(samples, pairs, settings, memory, interrupt)
    rest = sorted(replies)
    searches = (
        resumed(search(samples[pairs[i, 0]], samples[pairs[i, 1]], settings), replies[i])
        for i in rest
    )
    found = run_searches(searches, interrupt, memory)
    ends[:, rest] = [x.lower for x in found], [x.upper for x in found]
    return ends, [x.shortfall for x in found if x.shortfall]


def after_first_rounds(
    samples: list[Content],
    pairs: Ints,
    settings: Settings,
    memory: ThreadMemory,
    interrupt: Interrupt,
) -> tuple[Floats, dict[int, list[Reply]]]:
    """Return the two ends, but for the unfinished pairs; and for those, their replies so far."""
    ends, plain = np.empty((2, len(pairs))), _are_plain(samples, pairs, settings.dimensions)
    replies = {i: list[Reply]() for i in np.flatnonzero(~plain).tolist()}
    places, q = np.flatnonzero(plain), settings.dimensions[0]
    listed = [(samples[i], samples[j]) for i, j in pairs[places].tolist()]
    goals = [goal_for(a, b, settings) for a, b in listed]
    exact = [(a.presentations[q], b.presentations[q]) for a, b in listed]
    work = np.cumsum([affordable(FIRST_ROUND, *pair)[1] for pair in exact]) // WORK_IN_A_CALL
    for call in map(np.flatnonzero, np.unique(work)[:, None] == work):
        interrupt.check()
        start, stop = call[0], call[-1] + 1
        tallies, unfinished = _first_rounds(exact[start:stop], goals[start:stop], memory)
        ends[:, places[call]] = tallies["lower"], np.maximum(tallies["lower"], tallies["closed"])
        replies |= {int(places[start + i]): own for i, own in unfinished.items()}
    return ends, replies


def _are_plain(samples: list[Content], pairs: Ints, dimensions: tuple[int, ...]) -> Bools:
    """Is a pair's search sure to be one enclosure of its two presentations, as they are?"""
    if len(dimensions) > 1:
        return np.zeros(len(pairs), bool)
    ordinary = np.array([not x.error and not has_far_cap(x) for x in samples])
    marks = np.array(
        [hash((x.presentations[dimensions[0]].grades + 0.0).tobytes()) for x in samples]
    )
    return np.asarray(ordinary[pairs].all(axis=1) & (marks[pairs[:, 0]] != marks[pairs[:, 1]]))


def _first_rounds(
    pairs: list[Pair], goals: list[Goal], memory: ThreadMemory
) -> tuple[NDArray[Tally], dict[int, list[Reply]]]:
    """Return each pair's tally, and the replies for those that are unfinished."""
    tasks = np.zeros(len(pairs), Task.layout)
    tasks["goal"] = goals
    tasks["n_new_cells"] = [affordable(first_round(*pair), *pair)[0] for pair in pairs]
    cells = no_cells(len(pairs[0][0].grades))
    batch = run_batch([pair * 2 for pair in pairs], tasks, cells, memory)
    tallies, n_open = batch.tasks["tally"], batch.tasks["n_cells"]
    columns = n_open.tolist(), tallies["lower"].tolist(), tallies["rounding"].tolist()
    unfinished = [
        i
        for i, (goal, n, lower, rounding) in enumerate(zip(goals, *columns, strict=True))
        if (n and lower < goal.enough)
        or allowance(rounding, lower, tolerance(goal, lower), pairs[i])
    ]
    replies = zip(unfinished, replies_of(batch, unfinished), strict=True)
    return tallies, {i: [reply] for i, reply in replies}
