"""The search loop: branch and bound over cells of lines, breadth first.

Invariant: every line lies in an open cell, or its distance is at most the largest of the tally's
`lower` and `closed` and the distances in the open cells. `lower` is the distance on the best line.
"""

from collections.abc import Callable
from typing import Annotated

from ..._jit import part
from ..bounds.cells import Cells, best_cut, split
from .goal import must_stop, target
from .mixed_corners import FromMixedCorners
from .recall import extents_of
from .sides import ROUGH
from .state import Memory, Parts, Run
from .visit import visit


@part
def refine(
    run: Run, memory: Memory, parts: Parts, from_mixed_corners: FromMixedCorners, queue: Cells
) -> int:
    """Close or split the task's open cells, which start the queue, and then their halves in turn.

    Returns the place in the queue of those that are left open.
    """
    task, spans, sides = run.task, run.frame.spans, memory.roles.sides
    tally, goal = task.tally, task.goal
    head, tail = 0, task.n_cells
    # A round's work is limited even if its cells all close. The roots do not count.
    most_visits, end = task.n_new_cells + len(spans), tail + task.n_new_cells
    while head < min(tail, most_visits) and tail + 2 <= end and tally.lower < goal.enough:
        corners, cell = queue.corners[head], queue.records[head]
        if task.cramped or must_stop(goal, tally.n_lines, cell.spread):
            break
        bound, role = visit(run, memory, parts, corners, cell)
        t, error = target(goal, tally.lower), (task.roughness if role == ROUGH else 0.0)
        # In larger cells the mixed corners seldom repay their two lines.
        if bound > t and len(spans) > 2 and cell.spread <= t / 2:
            bound = error + from_mixed_corners(
                run, memory, parts, corners, cell.still, role, t - error
            )
        if bound <= t:
            tally.closed = max(tally.closed, bound)
        else:
            first, second = extents_of(memory.memo, sides[role], sides[role + 1])
            split(queue, head, best_cut(spans, corners, first, second), spans, tail)
            tail += 2
        head += 1
    task.n_cells = tail - head
    return head


Refine = Annotated[Callable[..., int], refine]
