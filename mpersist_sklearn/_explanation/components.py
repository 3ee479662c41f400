"""The part of a sample that a bar of dimension 0 stands for."""

import numpy as np

from .._arrays import Floats, Ints
from .._jit import kernel
from .._persistence.algebra.union_find import find_root
from .cells import Cells

#: As a component nears its end it may flood a plateau, as a limb's floods the body. So it is cut
#: off at `_SPREAD` times the size that it had at `_RIPE` of its life, or `_FEW` vertices more.
_RIPE, _SPREAD, _FEW = 0.75, 1.5, 10


class Components:
    """The growth of components along a line. Vertices are known by their place in the order."""

    def __init__(self, cells: list[Cells], weights: Floats) -> None:
        self.births, self.weights = cells[0].times, weights
        self._edge_times = np.append(cells[1].times, np.inf)
        self._elders, self._merges = merge_tree(cells[1].facets, len(weights))

    def growth(self, root: int) -> tuple[Ints, Floats]:
        """Return the vertices that join the component of `root` while it lives, and when."""
        edges = _joining_edges(self._elders, self._merges, root)
        others = np.flatnonzero(edges >= 0)
        others = others[np.argsort(edges[others], kind="stable")]
        return np.append(root, others), np.append(
            self.births[root], self._edge_times[edges[others]]
        )

    def region(self, root: int, end: float) -> Ints:
        """Return the component just before `end`, less any flood."""
        vertices, times = self.growth(root)
        n_ripe, sizes = _n_ripe(times, end), self.weights[vertices].cumsum()
        allowed = max(np.searchsorted(sizes, _SPREAD * sizes[n_ripe - 1], "right"), n_ripe + _FEW)
        if allowed < len(times):
            end = min(end, times[allowed])
        return vertices[: max(np.searchsorted(times, end), n_ripe)]

    def size(self, root: int, end: float) -> float:
        """Return the weight of the component well before any flood."""
        vertices, times = self.growth(root)
        return float(self.weights[vertices[: _n_ripe(times, end)]].sum())

    def first_meeting(self, root: int, others: Ints) -> float:
        """Return when the component of `root` first takes in one of `others`; else ``inf``."""
        joined = others[(self._elders[others] == root) & (others != root)]
        return float(self._edge_times[self._merges[joined]].min(initial=np.inf))


def _n_ripe(times: Floats, end: float) -> int:
    return int(np.searchsorted(times, times[0] + _RIPE * (end - times[0]), "right"))


@kernel
def merge_tree(edges: Ints, n_vertices: int) -> tuple[Ints, Ints]:
    """For each vertex, return the older one whose component takes in its own, and by which edge.

    A vertex that stays the oldest of its component gets itself, and -1.
    """
    parent, elders = np.arange(n_vertices), np.arange(n_vertices)
    merges = np.full(n_vertices, -1, np.int64)
    for edge in range(len(edges)):
        u, v = find_root(parent, edges[edge, 0]), find_root(parent, edges[edge, 1])
        if u != v:
            parent[max(u, v)] = elders[max(u, v)] = min(u, v)
            merges[max(u, v)] = edge
    return elders, merges


@kernel
def _joining_edges(elders: Ints, merges: Ints, root: int) -> Ints:
    """A vertex joins `root` when the last of its line of elders does. Others get -1."""
    edges = np.full(len(elders), -1, np.int64)
    for vertex in range(root + 1, len(elders)):
        edges[vertex] = merges[vertex] if elders[vertex] == root else edges[elders[vertex]]
    return edges
