"""What a Rips complex will cost, estimated from a few of its points before it is built.

The edges follow from the degrees of some points. What is left of them is found by collapsing a
patch of the cloud. A complex is refused here only if it is far beyond a limit; nearer to one it is
announced, and the limit itself decides. The factors are measured ones, in CPU seconds.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._costs import announce
from . import limits
from .adjacency import Entries, adjacency
from .cliques import cliques
from .collapse import needed_edges
from .spaces import Points
from .tops import needed_tops

#: Given a patch's rows in the cloud, its edges and their lengths, and the share of its points'
#: neighbours that it holds, say when its vertices enter.
EntriesOf = Callable[[Ints, Ints, Floats, float], Entries]

_N_PROBES, _LEAST_PATCH = 64, 200
#: Work is the sum of the squared degrees. A patch takes the second, and is tried above the first.
_SMALL_WORK, _PATCH_WORK = 1e8, 1e7
#: If this share of a patch's triangles outlasts the collapse, as in many dimensions, then about as
#: large a share of the cloud's does. A smaller share falls as the cloud grows.
_STUBBORN = 0.15
_CHEAPER = "A smaller max_edge_length, or fewer points, cost far less"


class _Patch(NamedTuple):
    """What the collapse leaves of a patch."""

    #: Edges and triangles that are kept, for each point.
    simplices: float
    #: Triangles that must be looked at, as a share of the pairs of neighbours at their corners.
    share: float
    #: Those triangles, for each edge.
    branching: float
    degree: float


def check_edges(space: Points, radius: float, top: int, n_levels: int = 1) -> None:
    """Refuse far too many edges, before anything is computed on all points."""
    n = len(space)
    if math.comb(n, 2) > limits.MAX_EDGES:
        degrees = _probe(space, radius)[1]
        if n * (degrees.mean() - 4 * degrees.std() / len(degrees) ** 0.5) > 2 * limits.MAX_EDGES:
            raise limits.too_large(space, top, f"{limits.MAX_EDGES:,} edges", n_levels)
    announce(
        f"finding neighbours among {n:,} points with {space.table.shape[1]} coordinates",
        3 * space.search_seconds(),
        "Fewer points, or fewer coordinates as from PCA, cost far less",
    )


def forecast(space: Points, radius: float, top: int, n_levels: int, entries_of: EntriesOf) -> None:
    """Refuse a complex that is far too large, and announce one that is slow."""
    n = len(space)

    def is_small(degree: float) -> bool:
        higher = max(1.0, degree / 30) ** min(max(top - 2, 0), 8)
        return n * degree**2 * higher * max(1.0, min(n_levels, degree) / 40) < _SMALL_WORK

    if is_small(n - 1):
        return
    probes, degrees = _probe(space, radius)
    degree = float(np.sqrt(np.mean(degrees**2.0)))
    if is_small(degree):
        return
    middle = np.argsort(degrees, kind="stable")[len(degrees) // 2]
    usual, size = int(degrees[middle]), min(n, max(_LEAST_PATCH, int(_PATCH_WORK / degree**2)))
    near = np.argsort(space.distances_from(probes[middle]), kind="stable")[: max(size, usual + 1)]
    rows = np.sort(np.random.RandomState(0).permutation(near)[:size])
    patch = _collapsed(space.part(rows), rows, radius, size / len(near), entries_of, top)

    levels = min(n_levels, usual + 1)
    most, most_sifted = limits.most_simplices(levels), limits.most_sifted(levels)
    simplices = n * patch.simplices * max(1.0, degree / max(patch.degree, 1.0)) ** 0.7
    # With few levels that growth may not come. With many, the collapse leaves ever more.
    if (simplices if levels > 64 else n * patch.simplices) > 4 * most:
        raise limits.too_large(space, top, f"{most:,} simplices", n_levels)
    if top > 1 and patch.share > _STUBBORN and patch.share * n * usual**2 / 6 > 3 * most_sifted:
        raise limits.too_large(space, top, f"{most_sifted:,} triangles", n_levels)
    work = n * degree**2
    sifted = patch.share * work / 6 * patch.branching ** min(top - 2, 8) if top > 1 else 0.0
    seconds = (
        6e-10 * work
        + 1.3e-6 * n * degree
        + (2.5e-7 + 5e-8 * levels) * min(sifted, most_sifted)
        + (1.2e-5 + 2e-7 * levels) * min(simplices, most)
    )
    is_near_limit = 2 * simplices > most or 2 * sifted > most_sifted
    announce(
        f"the Rips complex on {n:,} points",
        seconds,
        f"{_CHEAPER}. {limits.other_complex(n_levels)}",
        ", and it may then be refused as too large" if is_near_limit else "",
    )


def _probe(space: Points, radius: float) -> tuple[Ints, Ints]:
    """Return some points, and their degrees."""
    probes = np.random.RandomState(0).randint(len(space), size=_N_PROBES)
    longest = min(radius, np.finfo(float).max)  # A pair that is never joined is at inf.
    return probes, np.array([(space.distances_from(i) <= longest).sum() - 1 for i in probes])


def _collapsed(
    patch: Points, rows: Ints, radius: float, thinning: float, entries_of: EntriesOf, top: int
) -> _Patch:
    n, (edges, lengths) = len(patch), patch.edges(radius)
    entries = entries_of(rows, edges, lengths, thinning)
    degrees = np.bincount(edges.ravel(), minlength=n)
    kept = needed_edges(edges, lengths, entries)
    blocks = cliques(n, edges[kept], 2, limits.MAX_SIFTED) or {}
    triangles = blocks.get(3, np.empty((0, 3), np.int64))
    n_kept = 0 if top == 1 else len(triangles)
    if top == 2:
        graph = adjacency(n, edges[kept], lengths[kept])
        n_kept = int(needed_tops(graph, entries, triangles).sum())
    share = 6 * len(triangles) / max(float((degrees**2).sum()), 1.0)
    branching = len(triangles) / max(len(kept), 1)
    return _Patch((len(kept) + n_kept) / n, share, branching, degrees.mean())
