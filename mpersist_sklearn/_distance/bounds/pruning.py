"""Pruned copies of a graph: without the vertices whose bars are short on every line.

A vertex is *short* if it meets an elder within a given depth. It is taken out, and each way through
it becomes an edge. That changes no bar longer than the depth, and the distance on a line is at most
that of the copies, or half the depth. See "Rough copies" in docs/proofs.md.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, FloatTable, Ints
from ..._jit import kernel, step
from ..._persistence.algebra.linked_graph import (
    AN_ELDER,
    LinkedGraph,
    Reach,
    attach,
    detach,
    has_path,
    new_linked_graph,
)
from ..._persistence.algebra.matrix import Matrix, ends_of, from_lists, zero
from ..._persistence.algebra.presentation import Presentation, is_there
from .duals import dual_graph, from_dual_graph

#: Each pass takes out vertices with up to so many edges. The fewer, the fewer new edges there are.
_DEGREES = np.array([3, 6, 16, 16])
_MOST_DEGREE = int(_DEGREES.max())


class _Work(NamedTuple):
    graph: LinkedGraph
    #: All edges, those that are not in use first.
    spare: Ints
    #: The halves at one vertex.
    star: Ints
    kept: Bools
    #: Whether a way through a vertex may get the join of its two grades. Not so in a dual graph.
    joins: bool


def pruned(presentation: Presentation, depth: float) -> Presentation | None:
    """Return a pruned copy, if the presentation is a graph or has a dual one."""
    if presentation.graph:
        return _pruned_graph(presentation, depth, joins=True)
    dual = dual_graph(presentation)
    return dual and from_dual_graph(_pruned_graph(dual, depth, joins=False))


def _pruned_graph(graph: Presentation, depth: float, *, joins: bool) -> Presentation:
    (k, size), n = graph.grades.shape, graph.relations.n_rows
    n_edges = size - n + _MOST_DEGREE + 1
    linked, kept = new_linked_graph(n + 1, n_edges, k), np.ones(n + 1, bool)
    linked.grades[:, :n], linked.grades[:, n + 1 : size + 1] = np.split(graph.grades, [n], axis=1)
    work = _Work(linked, np.empty(n_edges, np.int64), np.empty(_MOST_DEGREE, np.int64), kept, joins)
    _prune(graph.relations, float(depth), work)
    halves = np.arange(0, 2 * n_edges, 2)
    edges, vertices = np.flatnonzero(linked.after[halves] != halves), np.flatnonzero(kept[:n])
    ends = linked.ends.reshape(-1, 2)[edges]
    real = ends < n
    signs = np.broadcast_to([1, graph.prime - 1], ends.shape)[real]
    relations = from_lists(real.sum(axis=1), kept.cumsum()[ends[real]] - 1, signs, len(vertices))
    grades = linked.grades.take(np.concatenate([vertices, n + 1 + edges]), axis=1)
    return Presentation(grades, relations, zero(0, len(vertices)), graph.prime, True)


@step
def _set_join(grades: FloatTable, cell: int, first: int, second: int) -> None:
    for i in range(len(grades)):
        grades[i, cell] = max(grades[i, first], grades[i, second])


@step
def _bridge(work: _Work, degree: int, n_spare: int) -> int:
    """Add an edge for each way through a detached star, unless a path serves as well.

    They are the last of the spare edges. Returns how many; if more than the star had, it gave up.
    """
    graph, spare, star, _, joins = work
    grades, n, count = graph.grades, len(graph.seen), 0
    for a in range(degree):
        for b in range(a):
            u, v, edge = (
                graph.ends[star[a] ^ 1],
                graph.ends[star[b] ^ 1],
                spare[n_spare - 1 - count],
            )
            first, second = n + (star[a] >> 1), n + (star[b] >> 1)
            if u == v:
                continue
            _set_join(grades, n + edge, first, second)
            reach = Reach(n + edge, n + edge, 0.0) if joins else Reach(first, second, 0.0)
            if has_path(graph, u, v, reach):
                continue
            graph.ends[2 * edge], graph.ends[2 * edge + 1], count = u, v, count + 1
            attach(graph, edge)
            is_one_of_them = is_there(grades, first, grades, second, 0.0) | is_there(
                grades, second, grades, first, 0.0
            )
            if count > degree or not (joins or is_one_of_them):
                for i in range(count):
                    detach(graph, spare[n_spare - 1 - i])
                return degree + 1
    return count


@step
def _take_out(vertex: int, most: int, depth: float, work: _Work, n_spare: int) -> int:
    """Take a vertex out, if it is short and that adds no edge. Return the new `n_spare`."""
    graph, spare, star, kept, _ = work
    half, degree = graph.after[len(graph.ends) + vertex], 0
    while half < len(graph.ends):
        if degree == most:
            return n_spare
        star[degree], half, degree = half, graph.after[half], degree + 1
    if not has_path(graph, vertex, AN_ELDER, Reach(vertex, vertex, depth)):
        return n_spare
    for i in range(degree):
        detach(graph, star[i] >> 1)
    count = _bridge(work, degree, n_spare)
    kept[vertex] = count > degree
    for i in range(degree):
        if kept[vertex]:
            attach(graph, star[i] >> 1)
        else:
            spare[n_spare - count + i] = star[i] >> 1
    return n_spare if kept[vertex] else n_spare - count + degree


@kernel
def _prune(edges: Matrix, depth: float, work: _Work) -> None:
    """Attach the edges. Then drop those that a path replaces, and the short vertices, in turns."""
    graph, spare, n, n_spare = work.graph, work.spare, len(work.kept), 0
    for edge in range(len(spare)):
        u, v = ends_of(edges, edge) if edge < len(edges.starts) - 1 else (0, 0)
        graph.ends[2 * edge], graph.ends[2 * edge + 1] = u, v
        if u != v:
            attach(graph, edge)
        else:
            spare[n_spare], n_spare = edge, n_spare + 1
    for most in _DEGREES:
        for edge in range(len(spare) - 1, -1, -1):
            if graph.after[2 * edge] != 2 * edge:
                detach(graph, edge)
                u, v = graph.ends[2 * edge], graph.ends[2 * edge + 1]
                if has_path(graph, u, v, Reach(n + edge, n + edge, 0.0)):
                    spare[n_spare], n_spare = edge, n_spare + 1
                else:
                    attach(graph, edge)
        for vertex in range(n - 2, -1, -1):
            if work.kept[vertex]:
                n_spare = _take_out(vertex, most, depth, work, n_spare)
