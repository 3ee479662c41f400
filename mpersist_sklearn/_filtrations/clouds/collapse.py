"""Removing edges that change no homology of a flag bifiltration (Alonso, Kerber and Pritam, 2023).

A vertex w *dominates* an edge in a graph if it is joined to both ends and to all their other common
neighbours. The flag complex then collapses onto that without the edge. An edge is removed if, at
every grade where it is there, some vertex dominates it; so the inclusion keeps the whole module.

The test asks for one vertex w that is there at every grade of the edge, is joined to both ends by
its length, and is joined to each other common neighbour by the scale at which that one is joined to
both. At each grade the edge's link is then a cone. Each test is made on the graph that is left, and
only compares lengths.
"""

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._jit import kernel, step
from .adjacency import Adjacency, Entries, adjacency, enters_by, length_of, set_length

#: Steps along lists of neighbours in one call of the kernel, roughly. It keeps Ctrl-C prompt.
_WORK_IN_A_CALL = 50_000_000


def needed_edges(edges: Ints, lengths: Floats, entries: Entries) -> Ints:
    """Return the ascending rows of the edges that must stay."""
    level = np.zeros(len(entries.values)) if entries.are_scales else entries.values[:, 0]
    order = np.lexsort([lengths, level[edges].max(axis=1)])[::-1]
    n_before = 2 * len(order)
    while 0 < len(order) < 0.9 * n_before:
        n_before, done = len(order), 0
        size = max(1, _WORK_IN_A_CALL // int(np.bincount(edges[order].ravel()).max()))
        while done < len(order):
            # Shorter lists of neighbours repay the cost of making them again.
            stop = min(len(order), done + max(len(order) // 3, 20_000))
            graph = adjacency(len(level), edges[order], lengths[order])
            kept = np.ones(len(order), bool)
            for start in range(done, stop, size):
                part = slice(start, min(start + size, stop))
                some = edges[order[part]]
                kept[part] = delay(graph, some, np.full(len(some), np.inf), entries)
            order, done = order[kept], int(kept[:stop].sum())
    return np.sort(order)


@step
def _common(graph: Adjacency, edge: Ints, until: float, common: Ints, scales: Floats) -> int:
    """List the vertices that form a triangle with the edge before `until`, and from which scale."""
    u, v, starts, count = edge[0], edge[1], graph.starts, 0
    if starts[u + 1] - starts[u] > starts[v + 1] - starts[v]:
        u, v = v, u
    length, j = length_of(graph, u, v), starts[v]
    for i in range(starts[u], starts[u + 1]):
        w = common[count] = graph.neighbors[i]
        if len(graph.table):
            other = graph.table[v, w]
        else:
            while j + 1 < starts[v + 1] and graph.neighbors[j] < w:
                j += 1
            other = graph.lengths[j] if graph.neighbors[j] == w else np.inf
        scales[count] = max(length, graph.lengths[i], other)
        count += scales[count] < until
    return count


@step
def _objector(graph: Adjacency, w: int, common: Ints, scales: Floats, suspect: int) -> int:
    """Return the place of a common neighbour that w is not joined to in time; or -1."""
    if common[suspect] != w and length_of(graph, common[suspect], w) > scales[suspect]:
        return suspect
    j, stop = graph.starts[w], graph.starts[w + 1]
    for i in range(len(common)):
        if len(graph.table):
            joined = graph.table[w, common[i]] <= scales[i]
        else:
            while j < stop and graph.neighbors[j] < common[i]:
                j += 1
            joined = j < stop and graph.neighbors[j] == common[i] and graph.lengths[j] <= scales[i]
        if not joined and common[i] != w:
            return i
    return -1


@kernel
def delay(graph: Adjacency, edges: Ints, until: Floats, entries: Entries) -> Bools:
    """Lengthen in turn each edge that one vertex dominates at all its grades before `until`.

    Marks the edges that stay as they are.
    """
    kept = np.ones(len(edges), np.bool_)
    common, scales = np.empty(len(graph.starts), np.int64), np.empty(len(graph.starts))
    for e in range(len(edges)):
        length = length_of(graph, edges[e, 0], edges[e, 1])
        count, suspect = _common(graph, edges[e], until[e], common, scales), 0
        for i in range(count):
            w = common[i]
            if scales[i] == length and enters_by(entries, w, edges[e], length):
                suspect = _objector(graph, w, common[:count], scales, suspect)
                if suspect < 0:
                    set_length(graph, edges[e, 0], edges[e, 1], until[e])
                    kept[e] = False
                    break
    return kept
