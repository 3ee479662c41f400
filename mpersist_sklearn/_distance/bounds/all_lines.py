"""Bounds on all lines at once, for presentations that are the same or nearly so."""

import math
from typing import Any

import numpy as np

from ..._persistence.algebra.presentation import Presentation
from .duals import dual_graph
from .interleaving import interleaves

#: Looking for an interleaving takes quadratic time and memory.
_MAX_GRAPH_SIZE = 3000


def is_same(first: Presentation, second: Presentation) -> bool:
    """Are two presentations equal, number for number?"""
    return first is second or (
        first.grades.shape == second.grades.shape
        and np.array_equal(first.grades, second.grades)
        and _same_matrices(first, second)
    )


def _same_matrices(first: Presentation, second: Presentation) -> bool:
    ours: Any = first.relations + first.boundaries
    theirs: Any = second.relations + second.boundaries
    return all(np.array_equal(x, y) for x, y in zip(ours, theirs, strict=True))


def global_bound(first: Presentation, second: Presentation, target: float) -> float:
    """Try to bound the distance by `target` on all lines at once; else return more than that."""
    if _same_matrices(first, second):  # Stability: the same complex under two functions.
        moved = float(np.abs(first.grades - second.grades).max(initial=0.0))
        if moved <= target:
            return moved
    if max(first.grades.shape[1], second.grades.shape[1]) > _MAX_GRAPH_SIZE:
        return math.inf
    pair = [first, second]
    graphs = pair if first.graph and second.graph else [x for p in pair if (x := dual_graph(p))]
    if len(graphs) < 2:
        return math.inf
    # The solver may give up, so it must see the pair in one order, whichever way it was passed.
    first, second = sorted(graphs, key=_fingerprint)
    return target if interleaves(first, second, target) else math.inf


def _fingerprint(graph: Presentation) -> tuple[bytes, ...]:
    return tuple(x.tobytes() for x in (graph.grades, *graph.relations[:2]))
