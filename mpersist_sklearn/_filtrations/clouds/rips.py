"""Rips complexes, within limits on their size."""

from functools import partial

import numpy as np

from ..._arrays import Floats, Ints
from ..._complexes.simplices import Skeleton, skeleton
from . import limits
from .adjacency import Entries, adjacency
from .cliques import Sieve, cliques
from .collapse import needed_edges
from .spaces import Points
from .tops import needed_tops


def short_edges(space: Points, radius: float, top: int, n_levels: int = 1) -> tuple[Ints, Floats]:
    """Return the edges that are no longer than `radius`, and their lengths."""
    if space.n_edges(radius) > limits.MAX_EDGES:
        raise limits.too_large(space, top, f"{limits.MAX_EDGES:,} edges", n_levels)
    return space.edges(radius)


def flag_complex(
    space: Points, edges: Ints, top: int, limit: int, n_levels: int, sieve: Sieve | None
) -> Skeleton:
    """Return the flag complex of some edges up to dimension `top`, as `cliques` lists it."""
    most = limits.most_sifted(n_levels)
    blocks = cliques(len(space), edges, top, limit, sieve, most)
    if blocks is None:
        sifted = f", or {most:,} before the needless ones are removed" if sieve else ""
        raise limits.too_large(space, top, f"{limit:,} simplices{sifted}", n_levels)
    return skeleton(blocks)


def rips_complex(
    space: Points,
    edges: Ints,
    lengths: Floats,
    top: int,
    limit: int | None = None,
    sieve: Sieve | None = None,
) -> tuple[Skeleton, list[Floats]]:
    """Return the flag complex, and each simplex's diameter."""
    faces = flag_complex(space, edges, top, limit or limits.MAX_SIMPLICES, 1, sieve)
    diameters = [np.zeros(len(space)), lengths][: len(faces.simplices)]
    for facets in faces.facets[2:]:
        diameters.append(diameters[-1][facets].max(axis=1))
    return faces, diameters


def small_rips_complex(
    space: Points, edges: Ints, lengths: Floats, top: int, entries: Entries
) -> tuple[Skeleton, list[Floats]]:
    """As `rips_complex`, less what changes no homology below dimension `top`."""
    kept = needed_edges(edges, lengths, entries)
    edges, lengths = edges[kept], lengths[kept]
    sieve = partial(needed_tops, adjacency(len(space), edges, lengths), entries)
    return rips_complex(space, edges, lengths, top, sieve=sieve)
