"""Disjoint sets, as a forest in which each root is its own parent."""

from ..._arrays import Ints
from ..._jit import step


@step
def find_root(parent: Ints, vertex: int) -> int:
    """Union-find with path halving."""
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex
