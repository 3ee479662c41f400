"""Rounds of many searches in one call of a kernel.

A pair takes about as long as waking a thread that waits for the GIL. So threads scale only if each
keeps the GIL released over many pairs.

If a barcode outgrows its workspace, all rounds of the call are run again from their start, with a
larger one. So no result depends on which pairs came before.
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Bools, Floats, Ints
from ..._jit import kernel, shared
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.form import form_of
from ..bounds.cells import Cells, copy_cells, first_cells, new_cells, write_roots
from ..line.frame import boxes_around, frame_of
from .kit import Kit, code_for
from .recall import subject_of
from .sides import N_ROLES, ROUGH, Packed, cast, pack
from .state import Piece, Run, Task
from .thread_memory import ThreadMemory

_CRAMPED = -1


class Batch(NamedTuple):
    """Some rounds, after they are run."""

    tasks: NDArray[Task]
    #: The open cells of all tasks, end to end.
    cells: Cells
    #: A row for each task. It is written only if the round tries the first line or a better one.
    best_lines: NDArray[Piece]


def run_batch(
    roles: Sequence[Sequence[Presentation]],
    tasks: NDArray[Task],
    cells: Cells,
    memory: ThreadMemory,
) -> Batch:
    """Run a round for each task. A row of `roles` has the presentation for each of its roles."""
    distinct = {id(p): p for own in roles for p in own}
    presentations, places = list(distinct.values()), dict(zip(distinct, count()))
    casts = np.array([places[id(p)] for own in roles for p in own], np.int64).reshape(-1, N_ROLES)
    k, forms = len(presentations[0].grades), [form_of(p) for p in presentations]
    n_new_cells = tasks["n_new_cells"].tolist()
    packed = pack(presentations, forms, memory.admit(presentations, sum(n_new_cells)))
    framings = tasks["goal"]["framing"].copy()
    boxes, pinning = boxes_around(packed.grades, packed.bounds, casts, framings)
    code = code_for(any(pinning.tolist()), k)
    table = np.empty((_table_length(max(n_new_cells)), 2 * k + 1))
    done, best_lines = np.empty(len(tasks), Task.layout), np.zeros((len(tasks), k), Piece.layout)
    queue = new_cells(len(cells.records) + k * len(tasks) + sum(n_new_cells), k)
    # A cramped batch starts afresh, so that what the memo recalled makes no difference.
    for attempt in count():
        kit = memory.kit_for(code, presentations, cramped=attempt > 0)
        n_open = _run(
            kit, packed, casts, boxes, pinning, tasks, cells, done, queue, best_lines, table
        )
        if n_open != _CRAMPED:
            break
    return Batch(done, first_cells(queue, n_open), best_lines)


@shared
def _table_length(n_new_cells: int) -> int:
    """Return the length of a round's table of measured lines, which is a power of two."""
    n = 16
    while n < min(2 * n_new_cells, 1 << 17):
        n *= 2
    return n


@kernel
def _run(
    kit: Kit,
    packed: Packed,
    casts: Ints,
    boxes: Floats,
    pinning: Bools,
    tasks: NDArray[Task],
    cells: Cells,
    done: NDArray[Task],
    queue: Cells,
    best_lines: NDArray[Piece],
    table: Floats,
) -> int:
    """Return how many cells are left open in all, or `_CRAMPED` as soon as a round is.

    `tasks` and `cells` are only read. Each round works on copies in `done` and `queue`, where its
    cells follow those that the rounds before it left open.
    """
    (refine, parts, from_mixed_corners), memory = kit.code, kit.memory
    roles, memo = memory.roles, memory.memo
    n_read = n_open = 0
    for i in range(len(tasks)):
        done[i] = tasks[i]
        task, frame = done[i], frame_of(boxes[i], pinning[i])
        k = len(frame.spans)
        if k > 1:  # With one parameter the values are the grades themselves.
            task.tally.rounding = max(task.tally.rounding, frame.rounding)
        for role in range(N_ROLES if task.rough else ROUGH):
            cast(packed, casts[i, role], frame.origin, roles, role)
            side = roles.sides[role]
            side.subject = subject_of(memo, side.token, boxes[i], pinning[i])
        measured = table[: _table_length(task.n_new_cells)]
        for slot in range(len(measured)):
            measured[slot, 0] = np.inf
        copy_cells(cells, n_read, queue, n_open, task.n_cells)
        n_read += task.n_cells
        if not task.n_cells:
            write_roots(frame.spans, queue, n_open)
            task.n_cells = k
        own = Cells(queue.corners[n_open:], queue.records[n_open:])
        run = Run(task, packed.matrices, frame, best_lines[i], measured)
        head = refine(run, memory, parts, from_mixed_corners, own)
        if task.cramped:
            return _CRAMPED
        copy_cells(queue, n_open + head, queue, n_open, task.n_cells)
        n_open += task.n_cells
    return n_open
