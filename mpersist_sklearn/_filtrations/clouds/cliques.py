"""The simplices of a flag complex."""

from collections.abc import Callable, Iterator
from itertools import accumulate

import numpy as np

from ..._arrays import Bools, Ints, offsets
from ..._jit import kernel

_CHUNK = 1_000_000

Sieve = Callable[[Ints], Bools]


def cliques(
    n: int, edges: Ints, top: int, limit: int, sieve: Sieve | None = None, most_sifted: int = 0
) -> dict[int, Ints] | None:
    """List the simplices up to dimension `top` by size; or None if over `limit` are not vertices.

    Edges are ascending pairs in lexicographic order, and so is each block of the result. Of the top
    dimension, if it is above 1, only those that `sieve` marks are kept, of at most `most_sifted`.
    """
    starts, later = offsets(np.bincount(edges[:, 0], minlength=n)), edges[:, 1].copy()

    def extended(block: Ints) -> Iterator[Ints]:
        most = np.diff(starts)[block[:, -1]].cumsum()
        for part in np.split(block, np.flatnonzero(np.diff(most // _CHUNK))):
            found = _extensions(starts, later, part, _CHUNK + 2 * n)
            yield np.column_stack([part[found[:, 0]], found[:, 1]])

    blocks, block = {1: np.arange(n)[:, None]}, np.ascontiguousarray(edges)
    limit -= len(edges)
    while len(block) and limit >= 0:
        blocks[block.shape[1]], parts = block, []
        if block.shape[1] > top:
            break
        sift = sieve if block.shape[1] == top else None
        if sift and any(count > most_sifted for count in accumulate(map(len, extended(block)))):
            return None
        for part in extended(block):
            parts.append(part[sift(part)] if sift else part)
            limit -= len(parts[-1])
            if limit < 0:
                return None
        block = np.concatenate(parts)
    return blocks if limit >= 0 else None


def has_larger(n: int, edges: Ints, size: int) -> bool:
    """Is there a simplex with more than `size` vertices? It stops at the first that it finds."""
    starts, later = offsets(np.bincount(edges[:, 0], minlength=n)), edges[:, 1].copy()

    def grows(candidates: Ints, missing: int) -> bool:
        if missing == 0 or len(candidates) < missing:
            return missing == 0
        return any(
            grows(np.intersect1d(candidates, later[starts[v] : starts[v + 1]], True), missing - 1)
            for v in candidates
        )

    rich = np.flatnonzero(np.diff(starts) >= size)
    return any(grows(later[starts[v] : starts[v + 1]], size) for v in rich)


@kernel
def _extensions(starts: Ints, later: Ints, simplices: Ints, room: int) -> Ints:
    """List the pairs of a simplex and a later vertex that is joined to all of it."""
    found, count = np.empty((room, 2), np.int64), 0
    cursors = np.empty(simplices.shape[1], np.int64)
    for s in range(len(simplices)):
        simplex = simplices[s]
        for i in range(len(simplex)):
            cursors[i] = starts[simplex[i]]
        for vertex in later[starts[simplex[-1]] : starts[simplex[-1] + 1]]:
            joined = True
            for i in range(len(simplex) - 1):
                stop = starts[simplex[i] + 1]
                while cursors[i] < stop and later[cursors[i]] < vertex:
                    cursors[i] += 1
                joined = joined and cursors[i] < stop and later[cursors[i]] == vertex
            if joined:
                found[count, 0], found[count, 1] = s, vertex
                count += 1
    return found[:count]
