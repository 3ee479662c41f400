"""A graph whose edges have lengths and whose vertices enter at grades, as kernels read it."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints, offsets
from ..._jit import step

_SMALL_TABLE = 1 << 20


class Adjacency(NamedTuple):
    """Each vertex's neighbours in ascending order, with the lengths of the edges to them."""

    starts: Ints
    neighbors: Ints
    #: ``inf`` once the edge is removed.
    lengths: Floats
    #: The same for every pair of vertices, if that takes little room; else empty.
    table: Floats


class Entries(NamedTuple):
    """A vertex is there from its row of `values` on."""

    values: Floats
    #: As in degree-Rips: each column says from which length on it is there, at one of the levels.
    are_scales: bool


def adjacency(n: int, edges: Ints, lengths: Floats) -> Adjacency:
    """List each edge at both its ends."""
    ends, others = edges.ravel(), edges[:, ::-1].ravel()
    order = np.argsort(ends * n + others)
    table = np.full((n, n) if n * n <= max(_SMALL_TABLE, 8 * len(edges)) else (0, 0), np.inf)
    if len(table):
        table[ends, others] = lengths.repeat(2)
    starts = offsets(np.bincount(ends, minlength=n))
    return Adjacency(starts, others[order], lengths[order // 2], table)


@step
def _seek(graph: Adjacency, vertex: int, other: int) -> int:
    """Return the place of `other` among the vertex's neighbours, or -1."""
    low, high = graph.starts[vertex], graph.starts[vertex + 1]
    while low < high:
        middle = (low + high) >> 1
        if graph.neighbors[middle] < other:
            low = middle + 1
        else:
            high = middle
    return low if low < graph.starts[vertex + 1] and graph.neighbors[low] == other else -1


@step
def length_of(graph: Adjacency, vertex: int, other: int) -> float:
    """Return ``inf`` if there is no such edge."""
    if len(graph.table):
        return graph.table[np.uint64(vertex), np.uint64(other)]
    place = _seek(graph, vertex, other)
    return graph.lengths[place] if place >= 0 else np.inf


@step
def set_length(graph: Adjacency, u: int, v: int, length: float) -> None:
    """Change the length of an edge."""
    graph.lengths[_seek(graph, u, v)] = graph.lengths[_seek(graph, v, u)] = length
    if len(graph.table):
        graph.table[u, v] = graph.table[v, u] = length


@step
def enters_by(entries: Entries, vertex: int, simplex: Ints, diameter: float) -> bool:
    """Is the vertex there at every grade where the simplex is?"""
    for j in range(entries.values.shape[1]):
        latest = diameter if entries.are_scales else -np.inf
        for corner in simplex:
            latest = max(latest, entries.values[corner, j])
        if entries.values[vertex, j] > latest:
            return False
    return True
