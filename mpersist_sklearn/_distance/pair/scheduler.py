"""Taking several searches through their rounds together."""

from collections import deque
from collections.abc import Iterable
from typing import Any

from ..._parallel import Interrupt
from ..._persistence.algebra.presentation import Presentation
from ..loop.thread_memory import ThreadMemory
from .rounds import Result, Round, Search, run_rounds

#: Work is new cells times grades. These keep a call short enough for Ctrl-C.
WORK_IN_A_ROUND, WORK_IN_A_CALL = 8_000_000, 16_000_000
_ROUNDS_IN_A_CALL = 512
#: For callers that bring none. Fresh memory for a memo would cost more than a small pair does.
_STANDING = ThreadMemory()


def affordable(n_new_cells: int, first: Presentation, second: Presentation) -> tuple[int, int]:
    """Return how many of the new cells that a round asks for it gets, and their work."""
    size = first.grades.size + second.grades.size + 1
    if n_new_cells * size > WORK_IN_A_ROUND:
        n_new_cells = max(2, WORK_IN_A_ROUND // size)
    return n_new_cells, n_new_cells * size


def run_searches(
    searches: Iterable[Search[Result]],
    interrupt: Interrupt | None = None,
    memory: ThreadMemory | None = None,
) -> list[Result]:
    """Run searches over one k and one field to their ends. Each goes just as it would alone."""
    try:
        return _run(searches, interrupt, memory or _STANDING)
    finally:
        if memory is None:
            _STANDING.tidy()


def _run(
    searches: Iterable[Search[Result]], interrupt: Interrupt | None, memory: ThreadMemory
) -> list[Result]:
    """Searches under way come before new ones, so few hold cells at a time."""
    waiting: deque[tuple[int, Any, Any]] = deque((i, x, None) for i, x in enumerate(searches))
    results: list[Any] = [None] * len(waiting)
    while waiting:
        active, rounds, work = [], list[Round](), 0
        while waiting and len(rounds) < _ROUNDS_IN_A_CALL and work < WORK_IN_A_CALL:
            if interrupt is not None:
                interrupt.check()
            i, search, reply = waiting.popleft()
            try:
                request = search.send(reply)
            except StopIteration as end:
                results[i] = end.value
                continue
            n_new_cells, own_work = affordable(request.n_new_cells, request.first, request.second)
            if n_new_cells != request.n_new_cells:
                request = request._replace(n_new_cells=n_new_cells)
            work += own_work
            active.append((i, search))
            rounds.append(request)
        replies = run_rounds(rounds, memory) if rounds else []
        waiting.extendleft(
            (*a, reply) for a, reply in zip(active[::-1], replies[::-1], strict=True)
        )
    return results
