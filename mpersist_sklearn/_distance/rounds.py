"""Running rounds of many searches in one call of a kernel.

A pair takes about as long as waking a thread that waits for the GIL. So threads scale only if each
keeps the GIL released over many pairs.
"""

from collections import deque
from collections.abc import Generator, Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._arrays import Floats, Ints
from .._jit import builder, kernel, pasted
from .._persistence.matrix import Matrix
from .._persistence.presentation import Presentation
from .refine import Goal, advance

Result = TypeVar("Result")

#: Work is new cells times grades. These keep a call short enough for Ctrl-C.
_WORK_IN_A_ROUND, _WORK_IN_A_CALL = 8_000_000, 16_000_000
_ROUNDS_IN_A_CALL = 512


class Round(NamedTuple):
    """The arguments of `advance`. A search yields one, and is sent the cells left open."""

    first: Presentation
    second: Presentation
    cells: Floats
    state: Floats
    goal: Goal
    n_new_cells: int
    capacity: int


class Interrupt:
    """Lets the caller stop searches in other threads. A copy in another process never fires."""

    fired = False

    def check(self) -> None:
        """Raise if nobody waits for the result any more."""
        if self.fired:
            raise InterruptedError("the search was interrupted")

    def __reduce__(self) -> tuple[Any, ...]:
        return Interrupt, ()


def run_searches(
    searches: Iterable[Generator[Round, Any, Result]], interrupt: Interrupt | None = None
) -> list[Result]:
    """Run searches over one k and one field to their ends. Each goes just as it would alone.

    Searches under way come before new ones, so few hold cells at a time.
    """
    waiting: deque[tuple[int, Any, Any]] = deque((i, s, None) for i, s in enumerate(searches))
    results: list[Any] = [None] * len(waiting)
    while waiting:
        active, rounds, work = [], list[Round](), 0
        while waiting and len(rounds) < _ROUNDS_IN_A_CALL and work < _WORK_IN_A_CALL:
            if interrupt is not None:
                interrupt.check()
            i, search, reply = waiting.popleft()
            try:
                request = search.send(reply)
            except StopIteration as end:
                results[i] = end.value
                continue
            size = request.first.grades.size + request.second.grades.size + 1
            if request.n_new_cells * size > _WORK_IN_A_ROUND:
                request = request._replace(n_new_cells=max(2, _WORK_IN_A_ROUND // size))
            work += request.n_new_cells * size
            active.append((i, search))
            rounds.append(request)
        replies = _call(rounds) if rounds else []
        waiting.extendleft(
            (*a, reply) for a, reply in zip(active[::-1], replies[::-1], strict=True)
        )
    return results


class _Packed(NamedTuple):
    """Presentations end to end."""

    grades: Floats
    starts: Ints
    entries: Ints
    #: For each: its numbers of cells, generators and faces, and whether it is a graph.
    sizes: Ints
    k: int
    prime: int


def _call(rounds: list[Round]) -> list[Floats]:
    presentations = [p for r in rounds for p in r[:2]]
    matrices = [m for p in presentations for m in (p.relations, p.boundaries)]
    sizes = [
        (p.grades.shape[1], p.relations.n_rows, p.boundaries.n_rows, p.graph) for p in presentations
    ]
    packed = _Packed(
        np.concatenate([p.grades for p in presentations], axis=None),
        np.concatenate([m.starts for m in matrices]),
        np.concatenate([m.entries for m in matrices]),
        np.array(sizes, dtype=np.int64),
        len(presentations[0].grades),
        presentations[0].prime,
    )
    states = np.array([r.state for r in rounds])
    limits = np.array([(*r.goal, len(r.cells), r.n_new_cells, r.capacity) for r in rounds], float)
    left_open = _advance_all(packed, np.concatenate([r.cells for r in rounds]), states, limits)
    for r, state in zip(rounds, states, strict=True):
        r.state[:] = state
    return left_open


@pasted
def _next_matrix(packed: _Packed, cursor: Ints, n_rows: int, n_columns: int) -> Matrix:
    starts = packed.starts[cursor[1] : cursor[1] + n_columns + 1]
    entries = packed.entries[cursor[2] : cursor[2] + starts[n_columns]]
    cursor[1], cursor[2] = cursor[1] + len(starts), cursor[2] + len(entries)
    return Matrix(starts, entries, n_rows)


@builder
def _next_presentation(packed: _Packed, cursor: Ints, i: int) -> Presentation:
    """Unpack the i-th, at the cursor's places in the grades, the starts and the entries."""
    n_cells, n_generators = packed.sizes[i, 0], packed.sizes[i, 1]
    flat = packed.grades[cursor[0] : cursor[0] + packed.k * n_cells]
    cursor[0] += len(flat)
    relations = _next_matrix(packed, cursor, n_generators, n_cells - n_generators)
    boundaries = _next_matrix(packed, cursor, packed.sizes[i, 2], n_generators)
    grades, graph = flat.reshape((packed.k, n_cells)), packed.sizes[i, 3] > 0
    return Presentation(grades, relations, boundaries, packed.prime, graph)


@kernel
def _advance_all(packed: _Packed, cells: Floats, states: Floats, limits: Floats) -> list[Floats]:
    cursor, start, left_open = np.empty(3, np.int64), 0, []
    cursor[0] = cursor[1] = cursor[2] = 0
    for i in range(len(states)):
        first = _next_presentation(packed, cursor, 2 * i)
        second = _next_presentation(packed, cursor, 2 * i + 1)
        row = limits[i]
        goal, own = Goal(row[0], row[1], row[2], row[3]), cells[start : start + int(row[4])]
        start += len(own)
        rest = advance(first, second, own, states[i], goal, int(row[5]), int(row[6]))
        left_open.append(rest if len(rest) else own[:0])  # Lets the queue's memory be used again.
    return left_open
