"""The redundant edges of a bigraded graph: what `sweep` does for a matrix, by a spanning forest.

Edges arrive in order of x. The forest keeps, for every y at once, the components of the edges up to
y: a vertex belongs with its parent from ``level[vertex]`` on. This is a merge tree in the triplet
form of Smirnov and Morozov, kept shallow by a scrambled order of seniority.
"""

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import kernel, step
from ..algebra.matrix import Matrix, ends_of


@step
def _root_at(parent: Ints, level: Floats, vertex: int, y: float) -> int:
    while level[vertex] <= y:
        while level[parent[vertex]] <= level[vertex]:
            parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@step
def _seniority(vertex: int) -> int:
    mixed = vertex * 0x3779B97F4A7C15
    return (mixed ^ mixed >> 29) * 0x3779B97F4A7C15  # One-to-one modulo 2**64, so no two tie.


@kernel
def closes_a_cycle(graph: Matrix, arrivals: Ints, ys: Floats) -> Ints:
    """Mark each edge whose ends are already joined, at its own y, by edges that arrived before."""
    parent, level = np.empty(graph.n_rows + 1, np.int64), np.empty(graph.n_rows + 1)
    for vertex in range(len(parent)):
        parent[vertex], level[vertex] = vertex, np.inf
    marked = np.empty(len(ys), np.int64)
    for edge in arrivals:
        (u, v), y = ends_of(graph, edge), ys[edge]
        marked[edge] = 1
        while y < np.inf:
            u, v = _root_at(parent, level, u, y), _root_at(parent, level, v, y)
            if u == v:
                break
            marked[edge] = 0
            if _seniority(u) > _seniority(v):
                u, v = v, u
            # u now joins v at y. The later link that it had passes to v.
            old_parent, old_level = parent[u], level[u]
            parent[u], level[u] = v, y
            u, y = old_parent, old_level
    return marked
