"""A bound on all lines at once, where the functions put all cells in nearly one order.

Grades that form a chain pair up alike on every line. So one matching of those pairs, with all k
coordinates of their ends, serves on all lines. See bound 4 in docs/proofs.md.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow
from scipy.spatial import cKDTree

from ..._arrays import Floats, Ints
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.barcode import barcodes

#: The most pairs of distinct bars that are within reach of each other.
_MOST_PAIRS = 5_000_000


class Chain(NamedTuple):
    """The bars of a presentation whose grades were raised to a chain."""

    #: ``(n, k)`` each. An essential bar dies at ``inf``.
    births: Floats
    deaths: Floats
    #: The most that a coordinate was raised.
    raised: float


def as_chain(presentation: Presentation, most: float) -> Chain | None:
    """Raise each grade to all that come before it in one order, if none then moves by `most`."""
    grades = presentation.grades
    order = np.lexsort([*grades, grades.sum(axis=0)])  # Stable, so generators win their ties.
    chain = np.maximum.accumulate(grades[:, order], axis=1)
    raised = float((chain - grades[:, order]).max(initial=0.0))
    if raised > most:
        return None
    [bars] = barcodes(presentation, np.argsort(order)[None].astype(np.float64))
    ends = np.vstack([chain.T, np.full(len(grades), np.inf)])
    births, deaths = np.minimum(bars, len(order)).astype(np.int64).T
    return Chain(ends[births], ends[deaths], raised)


def chain_bound(first: Chain, second: Chain, target: float, step: float) -> float:
    """Return `target` if the two were shown to be that near on all lines; else ``inf``.

    Ends are rounded to a grid with this positive `step`, so that like bars count as one.
    """
    t = target - max(first.raised, second.raised)
    origin = np.vstack([first.births, second.births]).min(axis=0, initial=np.inf)
    reach = math.floor(t / step) - 1  # Two ends come at most one step nearer.
    if reach < 0:
        return math.inf
    ours, theirs = (_on_grid(x, origin, step, reach) for x in (first, second))
    for chain, points, others in (first, ours, theirs), (second, theirs, ours):
        long = (chain.deaths - chain.births).max(axis=1) > 2 * t
        if not _covers(points[long], others, reach):
            return math.inf
    return target


def _on_grid(chain: Chain, origin: Floats, step: float, reach: int) -> Floats:
    """One more coordinate puts essential bars out of the others' reach."""
    essential = chain.deaths[:, :1] == np.inf
    ends = np.hstack([chain.births - origin, np.where(essential, 0.0, chain.deaths - origin)])
    return np.hstack([np.round(ends / step), (2.0 * reach + 1) * essential])


def _covers(points: Floats, others: Floats, reach: int) -> bool:
    """Can each point have a partner of its own, within reach in every coordinate?"""
    if not len(points) or not len(others):
        return not len(points)
    (ours, supply), (theirs, demand) = (_counted(x) for x in (points, others))
    if ours.count_neighbors(theirs, reach, p=np.inf) > _MOST_PAIRS:
        return False
    near = ours.sparse_distance_matrix(theirs, reach, p=np.inf, output_type="ndarray")
    n, m = ours.n, theirs.n
    source, sink = n + m, n + m + 1
    tails = np.concatenate([np.full(n, source), near["i"], n + np.arange(m)])
    heads = np.concatenate([np.arange(n), n + near["j"], np.full(m, sink)])
    capacities = np.concatenate([supply, supply[near["i"]], demand]).astype(np.int32)
    network = sparse.csr_matrix((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    return bool(maximum_flow(network, source, sink).flow_value == len(points))


def _counted(points: Floats) -> tuple[cKDTree, Ints]:
    distinct, counts = np.unique(points, axis=0, return_counts=True)
    return cKDTree(distinct), counts
