"""Nearest neighbours in the matching distance, without searching most pairs.

Candidates are taken in order of a cheap lower bound. Each is searched only until its lower bound
reaches the value of the last neighbour so far, and the scan ends when the cheap bound does. So
every excluded sample is at least as far as every returned lower end.

Many scans are under way at once, so none may hold a number for each fitted sample. Each keeps a
short list of its next candidates, and works the cheap bounds out again if that runs out.
"""

import math
from bisect import insort
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from joblib import effective_n_jobs

from ..._arrays import Floats, Ints
from ..._parallel import Interrupt
from ..._persistence.invariants.invariant import RankInvariant
from ..pair.rounds import Search
from ..pair.scheduler import run_searches
from ..pair.search import Settings, search
from ..reports.shortfall import Shortfall, warn_of
from .signatures import Probes, Signatures, choose_probes, lower_bounds, sign
from .workers import run_blocks

#: Distances with their indices, ascending.
Neighbors = list[tuple[float, int]]

#: A list takes 16 bytes for each candidate. Searching them all costs more than a new list does.
_QUERIES_IN_A_BLOCK, _CANDIDATES_IN_A_LIST = 256, 4096


class Index(NamedTuple):
    """The samples among which neighbours are sought."""

    invariants: list[RankInvariant]
    probes: Probes
    signatures: Signatures


def build_index(invariants: list[RankInvariant], dimensions: tuple[int, ...]) -> Index:
    """Do the work that each sample needs only once."""
    probes = choose_probes(invariants)
    return Index(invariants, probes, sign(invariants, dimensions, probes))


def extended(index: Index, added: list[RankInvariant], dimensions: tuple[int, ...]) -> Index:
    """Return what `build_index` would for more samples. Mostly only those need signing."""
    invariants = index.invariants + added
    probes: Iterable[Any] = zip(choose_probes(invariants), index.probes, strict=True)
    if not all(np.array_equal(new, old) for new, old in probes):
        return build_index(invariants, dimensions)
    parts = zip(index.signatures, sign(added, dimensions, index.probes), strict=True)
    return Index(invariants, index.probes, Signatures._make(map(np.concatenate, parts)))


def nearest(
    index: Index,
    queries: list[RankInvariant] | None,
    n_neighbors: int,
    settings: Settings,
    *,
    n_jobs: int | None,
    verbose: bool,
) -> tuple[Floats, Ints]:
    """Return distances and indices, nearest first. Without `queries`, leave each sample out."""
    n_queries = len(index.invariants if queries is None else queries)
    size = min(_QUERIES_IN_A_BLOCK, math.ceil(n_queries / (16 * effective_n_jobs(n_jobs))))
    spans = [range(n_queries)[start : start + size] for start in range(0, n_queries, size)]
    shared = n_neighbors, settings
    blocks = (
        (index, span if queries is None else [queries[i] for i in span], *shared) for span in spans
    )
    sizes = [len(span) for span in spans]
    distances = np.empty((n_queries, n_neighbors))
    indices = np.empty((n_queries, n_neighbors), np.int64)
    unmet: list[Shortfall] = []

    def collect(i: int, result: tuple[Floats, list[Shortfall]]) -> None:
        rows, (found, missed) = slice(spans[i].start, spans[i].stop), result
        distances[rows], indices[rows] = found[:, :, 0], found[:, :, 1]
        unmet.extend(missed)

    run_blocks(_scan, blocks, sizes, collect, n_jobs=n_jobs, verbose=verbose, unit="query")
    warn_of(unmet, settings.max_lines)
    return distances, indices


def _scan(
    index: Index,
    queries: range | list[RankInvariant],
    n_neighbors: int,
    settings: Settings,
    interrupt: Interrupt,
) -> tuple[Floats, list[Shortfall]]:
    """Answer a block of queries; a range stands for samples of the index, each to be left out."""
    scans = (_scan_one(index, query, n_neighbors, settings) for query in queries)
    found = run_searches(scans, interrupt)
    return np.array([best for best, _ in found]), [x for _, unmet in found for x in unmet]


def _scan_one(
    index: Index, query: int | RankInvariant, n_neighbors: int, settings: Settings
) -> Search[tuple[Neighbors, list[Shortfall]]]:
    """Return the neighbours, and the intervals that missed the tolerance."""
    if isinstance(query, int):
        candidates = _candidates(index.signatures, query, index.signatures)
        invariant, own = index.invariants[query], query
    else:
        signature = sign([query], settings.dimensions, index.probes)
        candidates, invariant, own = _candidates(signature, 0, index.signatures), query, -1
    best, unmet = Neighbors(), list[Shortfall]()
    for bound, j in candidates:
        full = len(best) == n_neighbors
        enough = best[-1][0] if full else math.inf
        if full and (bound >= enough or enough == 0):
            break
        if j != own:
            other = index.invariants[j]
            found = yield from search(invariant._content, other._content, settings, enough)
            if not full or found.lower < enough:
                insort(best, (found.lower, j))
                del best[n_neighbors:]
            unmet += [found.shortfall] if found.shortfall else []
    return best, unmet


def _candidates(queries: Signatures, query: int, others: Signatures) -> Iterator[tuple[float, int]]:
    """Yield each cheap bound with its sample, ascending; ties in the order of the samples."""
    for start in range(0, len(others.errors), _CANDIDATES_IN_A_LIST):
        bounds, samples = _short_list(lower_bounds(queries, query, others), start)
        yield from zip(map(float, bounds), map(int, samples), strict=True)


def _short_list(bounds: Floats, start: int) -> tuple[Floats, Ints]:
    """Return the next places of a stable sort, from `start`, without sorting what follows."""
    last = min(start + _CANDIDATES_IN_A_LIST, len(bounds)) - 1
    low = np.flatnonzero(bounds <= np.partition(bounds, last)[last])
    samples = low[np.argsort(bounds[low], kind="stable")[start : last + 1]]
    return bounds[samples], samples
