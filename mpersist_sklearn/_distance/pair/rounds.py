"""What a search asks the loop to do, and what it is told.

A search is a generator. It yields a `Round`, is sent the `Reply`, and at last returns its result.
"""

from collections.abc import Generator, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeVar

import numpy as np

from ..._persistence.algebra.presentation import Presentation
from ..bounds.cells import Cells, new_cells
from ..line.frame import Line
from ..loop.batch import Batch, run_batch
from ..loop.goal import Goal
from ..loop.state import BestLine, Tally, Task
from ..loop.thread_memory import ThreadMemory


class RoughCopies(NamedTuple):
    first: Presentation
    second: Presentation
    #: How far the exact distance on a line can exceed theirs.
    error: float


class Round(NamedTuple):
    first: Presentation
    second: Presentation
    goal: Goal
    tally: Tally
    #: The open cells; none at the start.
    cells: Cells
    n_new_cells: int
    rough: RoughCopies | None = None


class Reply(NamedTuple):
    tally: Tally
    cells: Cells
    #: Valid if the round tried the search's first line, or raised its lower bound.
    best_line: BestLine


Result = TypeVar("Result")
Search = Generator[Round, Reply, Result]


def resumed(search: Search[Result], replies: Iterable[Reply]) -> Search[Result]:
    """Return the rest of a search whose first rounds have been run elsewhere."""
    try:
        request = next(search)
        for reply in replies:
            request = search.send(reply)
        while True:
            request = search.send((yield request))
    except StopIteration as end:
        found: Result = end.value
    return found


def run_rounds(rounds: Sequence[Round], memory: ThreadMemory) -> list[Reply]:
    """Run rounds over one k and one field."""
    casts = [(r.first, r.second, *(r.rough or r)[:2]) for r in rounds]
    tasks = np.array([_task(r) for r in rounds], Task.layout)
    cells = _joined([r.cells for r in rounds])
    batch = run_batch(casts, tasks, cells, memory)
    return replies_of(batch, range(len(rounds)))


def _task(r: Round) -> tuple[object, ...]:
    rough, cramped = ((True, r.rough.error) if r.rough else (False, 0.0)), False
    return r.goal, r.tally.item(), len(r.cells.records), r.n_new_cells, *rough, cramped


def _joined(parts: list[Cells]) -> Cells:
    filled = [part for part in parts if len(part.records)] or parts[:1]
    if len(filled) == 1:
        return filled[0]
    whole = new_cells(sum(len(x.records) for x in filled), parts[0].corners.shape[1] // 4)
    np.concatenate([x.corners for x in filled], out=whole.corners)
    np.concatenate([x.records for x in filled], out=whole.records)
    return whole


def replies_of(batch: Batch, places: Iterable[int]) -> list[Reply]:
    """Return the replies to some of a batch's tasks."""
    (corners, records), tallies = batch.cells, batch.tasks["tally"]
    ends = [0, *accumulate(batch.tasks["n_cells"].tolist())]
    cuts = ((i, slice(ends[i], ends[i + 1])) for i in places)
    return [Reply(tallies[i], Cells(corners[x], records[x]), batch.best_lines[i]) for i, x in cuts]


def line_of(best_line: BestLine) -> Line:
    return Line(best_line["slope"], best_line["intercept"], best_line["origin"])
