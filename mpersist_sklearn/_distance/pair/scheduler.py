"""Taking several searches through their rounds together."""

from collections import deque
from collections.abc import Generator, Iterable
from typing import Any, TypeVar

from ..._parallel import Interrupt
from ..loop.batch import Round, advance_all
from ..loop.thread_memo import Shelf

Result = TypeVar("Result")

#: Work is new cells times grades. These keep a call short enough for Ctrl-C.
WORK_IN_A_ROUND, WORK_IN_A_CALL = 8_000_000, 16_000_000
_ROUNDS_IN_A_CALL = 512
#: For callers that bring none. Fresh memory for a memo would cost more than a small pair does.
_STANDING = Shelf()


def run_searches(
    searches: Iterable[Generator[Round, Any, Result]],
    interrupt: Interrupt | None = None,
    shelf: Shelf | None = None,
) -> list[Result]:
    """Run searches over one k and one field to their ends. Each goes just as it would alone.

    Searches under way come before new ones, so few hold cells at a time.
    """
    if shelf is None:
        try:
            return run_searches(searches, interrupt, _STANDING)
        finally:
            _STANDING.tidy()
    waiting: deque[tuple[int, Any, Any]] = deque((i, s, None) for i, s in enumerate(searches))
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
            size = request.first.grades.size + request.second.grades.size + 1
            if request.n_new_cells * size > WORK_IN_A_ROUND:
                request = request._replace(n_new_cells=max(2, WORK_IN_A_ROUND // size))
            work += request.n_new_cells * size
            active.append((i, search))
            rounds.append(request)
        replies = advance_all(rounds, shelf) if rounds else []
        waiting.extendleft(
            (*a, reply) for a, reply in zip(active[::-1], replies[::-1], strict=True)
        )
    return results
