"""A flag complex whose vertices enter at one scale for each level, with few grades to a simplex.

A higher level is a smaller complex, and the levels are taken from the highest down. An edge that
one vertex dominates at this level, at all scales from its own up to the one that it has a level up,
waits for that scale. So each level still holds the one above it, and at every grade the complex
collapses onto what is left. Most edges then have few grades, and so do the simplices on them.

A top simplex gets a grade at a level only if its scale fell there, and the test of `tops`, on that
level's scales, keeps it. The other facets in that test are earlier at this level, or have their
scale from a higher one; so its induction runs from the highest level down.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._jit import kernel
from .adjacency import Adjacency, Entries, adjacency, length_of, set_length
from .collapse import delay
from .tops import needed_tops


class Steps(NamedTuple):
    """The grades of some simplices, from the highest level down."""

    owners: Ints
    scales: Floats
    levels: Ints


def _joined(parts: list[tuple[Ints, Floats]]) -> Steps:
    owners, scales = (np.concatenate(x) for x in zip(*parts, strict=True))
    return Steps(owners, scales, np.arange(len(parts))[::-1].repeat([len(x) for x, _ in parts]))


def vertex_steps(entries: Floats) -> Steps:
    """`entries` has the scale of each vertex at each level, or ``inf``."""
    above = np.column_stack([entries[:, 1:], np.full(len(entries), np.inf)])
    from_top, owners = np.nonzero((entries < above).T[::-1])
    levels = entries.shape[1] - 1 - from_top
    return Steps(owners, entries[owners, levels], levels)


def edge_steps(edges: Ints, lengths: Floats, entries: Floats) -> Steps:
    """Give each edge the grades that it needs, which may be none."""
    above, parts = np.full(len(edges), np.inf), []
    graph = adjacency(len(entries), edges, above)
    for vertices in entries.T[::-1]:
        scales = np.maximum(lengths, np.maximum(vertices[edges[:, 0]], vertices[edges[:, 1]]))
        new = np.flatnonzero(scales < above)
        new = new[np.lexsort([lengths[new], scales[new]])[::-1]]
        _set_lengths(graph, edges[new], scales[new])
        new = new[delay(graph, edges[new], above[new], Entries(vertices[:, None].copy(), True))]
        above[new] = scales[new]
        parts.append((new, scales[new]))
    return _joined(parts)


def simplex_steps(simplices: Ints, edges: Ints, steps: Steps, entries: Floats, top: bool) -> Steps:
    """Let simplices enter with their edges. Those of the `top` dimension do only where needed."""
    above, parts = np.full(len(simplices), np.inf), []
    graph = adjacency(len(entries), edges, np.full(len(edges), np.inf))
    bounds = np.searchsorted(-steps.levels, np.arange(1 - entries.shape[1], 2))
    for vertices, start, stop in zip(entries.T[::-1], bounds, bounds[1:], strict=False):
        _set_lengths(graph, edges[steps.owners[start:stop]], steps.scales[start:stop])
        new = np.flatnonzero(_lower_diameters(graph, simplices, above))
        if top:
            new = new[needed_tops(graph, Entries(vertices[:, None].copy(), True), simplices[new])]
        parts.append((new, above[new]))
    return _joined(parts)


@kernel
def _set_lengths(graph: Adjacency, edges: Ints, lengths: Floats) -> None:
    for e in range(len(edges)):
        set_length(graph, edges[e, 0], edges[e, 1], lengths[e])


@kernel
def _lower_diameters(graph: Adjacency, simplices: Ints, diameters: Floats) -> Bools:
    """Bring the diameters up to date, and mark those that fell."""
    fell = np.empty(len(simplices), np.bool_)
    for s in range(len(simplices)):
        diameter = 0.0
        for i in range(simplices.shape[1]):
            for j in range(i):
                diameter = max(diameter, length_of(graph, simplices[s, j], simplices[s, i]))
        fell[s], diameters[s] = diameter < diameters[s], diameter
    return fell
