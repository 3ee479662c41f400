"""A graded graph whose edges can be taken out and put back, and a short search for a path in it."""

from typing import NamedTuple

import numpy as np

from ..._arrays import FloatTable, Ints
from ..._jit import step
from .presentation import is_there

#: A search goes on from so many vertices, and along so many edges of each.
_MOST_VERTICES, _MOST_EDGES = 32, 32
#: In place of a path's end: the ground, or any earlier vertex whose grade is at most the start's.
AN_ELDER = -1


class LinkedGraph(NamedTuple):
    """Edge j has the *halves* 2j and 2j + 1. The ground is the last vertex.

    The halves at a vertex form a ring, together with its *head*. The heads follow all halves.
    """

    #: Of the vertices, and then of the edges.
    grades: FloatTable
    #: The vertex of each half.
    ends: Ints
    after: Ints
    before: Ints
    #: For each vertex, the last search that reached it: twice its number, plus the end it was from.
    seen: Ints
    queue: Ints
    #: One item: the number of the last search.
    n_searches: Ints


class Reach(NamedTuple):
    """The edges that are there by either of two cells, plus a shift."""

    first: int
    second: int
    shift: float


def new_linked_graph(n_vertices: int, n_edges: int, k: int) -> LinkedGraph:
    """Make room for so many. No edge is attached, and the grades are not set."""
    after, before = np.arange(2 * n_edges + n_vertices), np.arange(2 * n_edges + n_vertices)
    return LinkedGraph(
        grades=np.empty((k, n_vertices + n_edges)),
        ends=np.empty(2 * n_edges, np.int64),
        after=after,
        before=before,
        seen=np.zeros(n_vertices, np.int64),
        queue=np.empty(n_vertices, np.int64),
        n_searches=np.zeros(1, np.int64),
    )


@step
def attach(graph: LinkedGraph, edge: int) -> None:
    for half in range(2 * edge, 2 * edge + 2):
        head = len(graph.ends) + graph.ends[half]
        graph.before[half], graph.after[half] = head, graph.after[head]
        graph.before[graph.after[head]] = half
        graph.after[head] = half


@step
def detach(graph: LinkedGraph, edge: int) -> None:
    """Each half is left as a ring of its own."""
    for half in range(2 * edge, 2 * edge + 2):
        before, after = graph.before[half], graph.after[half]
        graph.after[before], graph.before[after] = after, before
        graph.after[half] = half


@step
def has_path(graph: LinkedGraph, start: int, end: int, reach: Reach) -> bool:
    """Was a path found, along attached edges within reach? The search gives up early.

    It spreads from both ends, so that neither has to pass through a vertex with many edges.
    """
    grades, ends, after, _, seen, queue, n_searches = graph
    n_searches[0] += 1
    mark, n = 2 * n_searches[0], len(seen)
    seen[start], queue[0], tail = mark, start, 1
    if end != AN_ELDER:
        seen[end], queue[1], tail = mark + 1, end, 2
    n_from_start = 1  # Of those that wait in the queue.
    for place in range(_MOST_VERTICES):
        vertex = queue[place]
        half, own = after[len(ends) + vertex], seen[vertex]
        for _ in range(_MOST_EDGES):
            if half >= len(ends):
                break
            other, cell, half = ends[half ^ 1], n + (half >> 1), after[half]
            if seen[other] == own or not (
                is_there(grades, cell, grades, reach.first, reach.shift)
                | is_there(grades, cell, grades, reach.second, reach.shift)
            ):
                continue
            is_elder = other == n - 1 or (
                other < start and is_there(grades, other, grades, start, 0.0)
            )
            if seen[other] >= mark or (end == AN_ELDER and is_elder):
                return True
            seen[other], queue[tail], tail = own, other, tail + 1
            n_from_start += own == mark
        n_from_start -= own == mark
        if n_from_start == 0 or (end != AN_ELDER and n_from_start == tail - place - 1):
            break
    return False
