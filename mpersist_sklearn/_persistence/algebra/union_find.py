"""Disjoint sets, as a forest in which each root is its own parent."""

import numpy as np

from ..._arrays import Ints
from ..._jit import step


@step
def find_root(parent: Ints, vertex: int) -> int:
    """Union-find with path halving."""
    while parent[np.uint64(vertex)] != vertex:
        grandparent = parent[np.uint64(parent[np.uint64(vertex)])]
        parent[np.uint64(vertex)] = grandparent
        vertex = grandparent
    return vertex
