"""Rounds of many searches in one call of a kernel.

A pair takes about as long as waking a thread that waits for the GIL. So threads scale only if each
keeps the GIL released over many pairs.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import borrow, builder, keep_small, kernel, pasted
from ..._persistence.algebra.matrix import Matrix
from ..._persistence.algebra.presentation import Presentation
from ..line.frame import matcher_for, new_frame, new_side
from .branch_and_bound import CRAMPED, Goal, advance
from .memo import Memo
from .thread_memo import Shelf


class Round(NamedTuple):
    """The arguments of `advance`. A search yields one, and is sent the cells left open."""

    first: Presentation
    second: Presentation
    cells: Floats
    state: Floats
    goal: Goal
    n_new_cells: int
    #: A guess at the room for reduced columns. `CRAMPED` returns the factor that it lacked, or 0.
    capacity: int
    #: Copies of the two presentations, within `goal.roughness` together.
    rough: tuple[Presentation, Presentation] | None = None


class _Packed(NamedTuple):
    """Presentations end to end."""

    grades: Floats
    starts: Ints
    entries: Ints
    #: For each: where its grades, starts and entries begin; its numbers of cells, generators and
    #: faces; whether it is a graph; and its token.
    places: Ints
    k: int
    prime: int


def advance_all(rounds: list[Round], shelf: Shelf) -> list[Floats]:
    """Run the rounds, updating their states, and return the cells that each leaves open."""
    sides = [(r.first, r.second, *(r.rough or r[:2])) for r in rounds]
    distinct = {id(p): p for four in sides for p in four}
    index = {key: i for i, key in enumerate(distinct)}
    presentations = list(distinct.values())
    counts = np.array(
        [
            [*[index[id(p)] for p in four], len(r.cells), r.n_new_cells, r.capacity]
            for four, r in zip(sides, rounds, strict=True)
        ],
        dtype=np.int64,
    )
    states = np.array([r.state for r in rounds])
    goals = np.fromiter(chain.from_iterable(r.goal for r in rounds), np.float64).reshape(-1, 6)
    cells = np.concatenate([r.cells for r in rounds])
    left_open = advance_listed(presentations, counts, cells, states, goals, shelf)
    for r, state in zip(rounds, states, strict=True):
        r.state[:] = state
    return left_open


def advance_listed(
    presentations: list[Presentation],
    counts: Ints,
    cells: Floats,
    states: Floats,
    goals: Floats,
    shelf: Shelf,
) -> list[Floats]:
    """As `advance_all`, with a row for each round, and all cells end to end.

    `counts` has the places of two presentations and of their rough copies, the numbers of cells
    and of new cells, and the capacity.
    """
    memo, tokens = shelf.memo_for(presentations, int(counts[:, 5].sum()))
    return _advance_all(_pack(presentations, tokens), memo, cells, states, goals, counts)


def _pack(presentations: list[Presentation], tokens: list[int]) -> _Packed:
    places, at_grade, at_start, at_entry = [], 0, 0, 0
    for (grades, relations, boundaries, _, graph), token in zip(presentations, tokens, strict=True):
        sizes = grades.shape[1], relations.n_rows, boundaries.n_rows
        places.append((at_grade, at_start, at_entry, *sizes, graph, token))
        at_grade, at_start = at_grade + grades.size, at_start + grades.shape[1] + 2
        at_entry += len(relations.entries) + len(boundaries.entries)
    matrices = [m for p in presentations for m in (p.relations, p.boundaries)]
    return _Packed(
        np.concatenate([p.grades for p in presentations], axis=None),
        np.concatenate([m.starts for m in matrices]),
        np.concatenate([m.entries for m in matrices]),
        np.array(places, dtype=np.int64),
        len(presentations[0].grades),
        presentations[0].prime,
    )


@pasted
def _matrix(packed: _Packed, at_start: int, at_entry: int, n_rows: int, n_columns: int) -> Matrix:
    starts = packed.starts[at_start : at_start + n_columns + 1]
    return Matrix(starts, packed.entries[at_entry : at_entry + starts[n_columns]], n_rows)


@builder
def _unpack(packed: _Packed, i: int) -> Presentation:
    keep_small()
    place = packed.places[i]
    n_cells, n_generators = place[3], place[4]
    grades = packed.grades[place[0] : place[0] + packed.k * n_cells].reshape((packed.k, n_cells))
    relations = _matrix(packed, place[1], place[2], n_generators, n_cells - n_generators)
    at_start, at_entry = place[1] + len(relations.starts), place[2] + len(relations.entries)
    boundaries = _matrix(packed, at_start, at_entry, place[5], n_generators)
    return Presentation(grades, relations, boundaries, packed.prime, place[6] > 0)


@kernel
def _advance_all(
    packed: _Packed, memo: Memo, cells: Floats, states: Floats, goals: Floats, counts: Ints
) -> list[Floats]:
    keep_small()
    start, left_open = 0, []
    state = np.empty(states.shape[1])
    for i in range(len(states)):
        first, second = _unpack(packed, counts[i, 0]), _unpack(packed, counts[i, 1])
        frame = new_frame(first.grades, second.grades, goals[i, 4])
        matcher = matcher_for(first, second)
        tokens = np.empty(4 if goals[i, 5] else 2, np.int64)
        for s in range(len(tokens)):
            tokens[s] = packed.places[counts[i, s], 7]
        goal = Goal(goals[i, 0], goals[i, 1], goals[i, 2], goals[i, 3], goals[i, 4], goals[i, 5])
        own = rest = cells[start : start + counts[i, 4]]
        start, factor, state[CRAMPED] = start + len(own), 0, 1
        # A cramped round starts afresh, so that what the memo recalled makes no difference.
        while state[CRAMPED]:
            factor = max(1, 4 * factor)
            for j in range(len(state)):
                state[j] = states[i, j]
            sides, capacity = [], factor * counts[i, 6]
            for s in range(len(tokens)):
                sides.append(new_side(_unpack(packed, counts[i, s]), frame.origin, capacity))
            rest = advance(
                borrow(sides), frame, matcher, tokens, memo, own, state, goal, counts[i, 5]
            )
            tokens = tokens[: len(sides)]  # Numba frees the list after its last mention.
        state[CRAMPED] = factor if factor > 1 else 0
        for j in range(len(state)):
            states[i, j] = state[j]
        left_open.append(rest if len(rest) else own[:0])  # Lets the queue's memory be used again.
    return left_open
