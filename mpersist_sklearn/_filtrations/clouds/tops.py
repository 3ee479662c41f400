"""Leaving out top simplices of a flag complex whose boundaries others span.

If a simplex and one more vertex form a simplex of the same grade, its boundary is a sum of the
boundaries of that one's other facets. It goes if these are all earlier in one fixed order, so by
induction those that stay span as much at every grade. The order is by diameter, and then by the
vertices' first values and ids, highest first: replacing a vertex by a lower one gives an earlier
simplex, unless the diameter grows.
"""

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._jit import kernel, step
from .adjacency import Adjacency, Entries, enters_by, length_of


@step
def _lower(values: Floats, u: int, v: int) -> bool:
    return values[u, 0] < values[v, 0] or (values[u, 0] == values[v, 0] and u < v)


@step
def _replaces(
    graph: Adjacency, entries: Entries, simplex: Ints, without: Floats, diameter: float, w: int
) -> bool:
    """Does w give a cofacet of the same grade, whose other facets are all earlier?

    `without` holds the diameter of the simplex without each of its vertices.
    """
    n_tied, tied = 0, -1
    for i in range(len(simplex)):
        length = length_of(graph, simplex[i], w)
        if length > diameter:
            return False
        if length == diameter:
            n_tied, tied = n_tied + 1, i
    for i in range(len(simplex)):
        shorter = without[i] < diameter and n_tied == int(tied == i)
        if not shorter and not _lower(entries.values, w, simplex[i]):
            return False
    return enters_by(entries, w, simplex, diameter)


@kernel
def needed_tops(graph: Adjacency, entries: Entries, simplices: Ints) -> Bools:
    """Mark the simplices that must stay."""
    kept, without = np.ones(len(simplices), np.bool_), np.empty(simplices.shape[1])
    witness = 0  # The last one often serves again.
    for s in range(len(simplices)):
        simplex, diameter = simplices[s], 0.0
        without[:] = 0.0
        for i in range(len(simplex)):
            for j in range(i):
                length = length_of(graph, simplex[i], simplex[j])
                diameter = max(diameter, length)
                for other in range(len(simplex)):
                    if other != i and other != j:
                        without[other] = max(without[other], length)
        kept[s] = not _replaces(graph, entries, simplex, without, diameter, witness)
        place, stop = graph.starts[simplex[-1]], graph.starts[simplex[-1] + 1]
        while kept[s] and place < stop:
            w = graph.neighbors[place]
            near = graph.lengths[place] <= diameter
            if near and _replaces(graph, entries, simplex, without, diameter, w):
                kept[s], witness = False, w
            place += 1
    return kept
