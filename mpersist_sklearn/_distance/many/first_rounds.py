"""The first round of many searches, without setting each of them up.

Most pairs of small presentations end in that round, and setting up their searches would cost as
much as the round does. Each pair gets exactly what `search` would give it.
"""

from collections.abc import Iterator

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._parallel import Interrupt
from ..._persistence.invariants.row import Content
from ..bounds.cells import no_cells
from ..loop.batch import Batch, run_batch
from ..loop.goal import tolerance
from ..loop.state import Task
from ..loop.thread_memory import ThreadMemory
from ..pair.dimensions import FIRST_ROUND
from ..pair.far_cap import has_far_cap
from ..pair.rounding import allowance
from ..pair.rounds import Reply, replies_of
from ..pair.scheduler import WORK_IN_A_CALL, affordable, resume_searches
from ..pair.search import Settings, goal_for, search
from ..reports.shortfall import Shortfall


def search_pairs(
    samples: list[Content],
    pairs: Ints,
    settings: Settings,
    memory: ThreadMemory,
    interrupt: Interrupt,
) -> tuple[Floats, list[Shortfall]]:
    """Return the two ends for ``(n, 2)`` pairs of samples, and the intervals that are too wide."""
    ends, replies = after_first_rounds(samples, pairs, settings, memory, interrupt)
    rest, searches = sorted(replies), []
    for i in rest:
        whole = search(samples[pairs[i, 0]], samples[pairs[i, 1]], settings)
        if replies[i]:
            next(whole)  # It asks for the round that has been run.
        searches.append((whole, replies[i]))
    found = resume_searches(searches, interrupt, memory)
    ends[:, rest] = [x.lower for x in found], [x.upper for x in found]
    return ends, [x.shortfall for x in found if x.shortfall]


def after_first_rounds(
    samples: list[Content],
    pairs: Ints,
    settings: Settings,
    memory: ThreadMemory,
    interrupt: Interrupt,
) -> tuple[Floats, dict[int, Reply | None]]:
    """Return the two ends, but for the unfinished pairs; and for those, their replies if any."""
    ends, plain = np.empty((2, len(pairs))), _are_plain(samples, pairs, settings.dimensions)
    replies: dict[int, Reply | None] = dict.fromkeys(np.flatnonzero(~plain).tolist())
    places = np.flatnonzero(plain)
    for call, batch, unfinished in _first_rounds(samples, pairs[places], settings, memory):
        interrupt.check()
        tallies = batch.tasks["tally"]
        ends[:, places[call]] = tallies["lower"], np.maximum(tallies["lower"], tallies["closed"])
        replies |= zip(
            places[call][unfinished].tolist(), replies_of(batch, unfinished), strict=True
        )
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
    samples: list[Content], pairs: Ints, settings: Settings, memory: ThreadMemory
) -> Iterator[tuple[Ints, Batch, list[int]]]:
    """Run batches. Yield the places of each one's pairs, itself, and its unfinished tasks."""
    presentations = [x.presentations[settings.dimensions[0]] for x in samples]
    listed = [(presentations[i], presentations[j]) for i, j in pairs.tolist()]
    goals = [goal_for(samples[i], samples[j], settings) for i, j in pairs.tolist()]
    sizes = np.array([affordable(FIRST_ROUND, *pair) for pair in listed]).reshape(-1, 2)
    tasks, cells = np.zeros(len(pairs), Task.layout), no_cells(len(presentations[0].grades))
    tasks["goal"], (tasks["n_new_cells"], work) = goals, sizes.T
    calls = np.cumsum(work) // WORK_IN_A_CALL
    for call in map(np.flatnonzero, np.unique(calls)[:, None] == calls):
        used, among_used = np.unique(pairs[call].ravel(), return_inverse=True)
        casts = np.tile(among_used.reshape(-1, 2).astype(np.int64), 2)
        batch = run_batch([presentations[i] for i in used], casts, tasks[call], cells, memory)
        tallies = batch.tasks["tally"]
        columns = call, batch.tasks["n_cells"], tallies["lower"], tallies["rounding"]
        unfinished = [
            n
            for n, (i, n_open, lower, rounding) in enumerate(
                zip(*(x.tolist() for x in columns), strict=True)
            )
            if (n_open and lower < goals[i].enough)
            or allowance(rounding, lower, tolerance(goals[i], lower), listed[i])
        ]
        yield call, batch, unfinished
