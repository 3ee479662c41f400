"""Whole collections: neighbours against brute force, and two threads against one."""

import math
import pickle
import tracemalloc
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.metrics import pairwise_distances
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    MatchingDistance,
    MatchingDistanceNeighbors,
    MeasuringFunctions,
    RankInvariant,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn._distance.many import neighbors
from mpersist_sklearn._parallel import Interrupt

from .common import Collection, timed


def run(options: Namespace, data: Collection) -> None:
    """The recommended rows, and the default functions in H0, at the default tolerance."""
    named = make_pipeline(MeasuringFunctions(), BifiltrationRankInvariant(0))
    for name, pipeline in (
        ("recommended rows", shape_pipeline("rows")),
        ("default functions", named),
    ):
        seconds, rows = timed(pipeline.fit_transform, data.shapes, repeats=1)
        print(f"{name}: {1e3 * seconds / len(rows):.1f} ms, {rows[0].nbytes / 1e3:.0f} kB a shape")
        neighbours(rows, data)
        matrix(rows[:: max(1, len(rows) // 150)])


def neighbours(rows: np.ndarray, data: Collection) -> None:
    train, test = rows[~data.is_test], rows[data.is_test]
    fit_time, index = timed(MatchingDistanceNeighbors(1).fit, train, repeats=3)
    index.kneighbors(test)
    query_time, (distances, _) = timed(index.kneighbors, test)
    brute_time, every = timed(MatchingDistance().fit(train).transform, test, repeats=1)
    widest = np.ptp(np.vstack([RankInvariant.from_row(x).value_range for x in rows]), axis=0).max()
    if (distances[:, 0] > every.min(axis=1) + 0.01 * widest).any():
        raise AssertionError("a neighbour is farther than the tolerance allows")
    print(
        f"1-NN, {len(test)} queries among {len(train)}: "
        f"{1e3 * query_time / len(test):.2f} ms each, "
        f"{brute_time / query_time:.1f}x brute force ({brute_time / (query_time + fit_time):.1f}x "
        f"with the fit, {1e3 * fit_time / len(train):.2f} ms a shape)",
        flush=True,
    )


def matrix(rows: np.ndarray) -> None:
    calls = [
        *(MatchingDistance(n_jobs=n).fit_transform for n in (1, 2)),
        lambda x: pairwise_distances(x, metric=MatchingDistance()),
    ]
    one, two, by_pairs = np.median(
        [[timed(call, rows, repeats=1)[0] for call in calls] for _ in range(5)], axis=0
    )
    print(
        f"matrix of {len(rows)} shapes: {1e3 * one / math.comb(len(rows), 2):.3f} ms a pair on one "
        f"thread; two threads {one / two:.2f}x as fast; pairwise_distances {by_pairs / one:.2f}x "
        "as long",
        flush=True,
    )


def large_index(options: Namespace, data: Collection) -> None:
    """1-NN among copies of the training shapes, each function raised to a random power. H0."""
    rng = np.random.default_rng(0)
    train, test = (np.flatnonzero(data.is_test == side) for side in (False, True))
    queries = [rank_invariant(data.measured[i], homology_dimensions=0) for i in test]
    counts = [size // 10 for size in options.sizes]
    originals = (data.measured[i] for i in rng.choice(train, max(counts)))
    copies = [
        rank_invariant(x.with_values(x.values ** rng.uniform(0.8, 1.25, 2)), homology_dimensions=0)
        for x in originals
    ]
    for count in counts:
        fit_time, index = timed(MatchingDistanceNeighbors(1).fit, copies[:count], repeats=1)
        query_time, _ = timed(index.kneighbors, queries, repeats=3)
        print(
            f"{count:,} shapes: fit {fit_time:.2f} s, {len(pickle.dumps(index)) / 2**20:,.0f} MB "
            f"pickled, {1e3 * query_time / len(queries):.1f} ms a query",
            flush=True,
        )
        # The most that a worker holds is one block of queries, however many there are.
        block = [queries[i % len(queries)] for i in range(neighbors._QUERIES_IN_A_BLOCK)]
        peaks = [_peak(index.kneighbors, queries[:1]), _peak(_in_one_block, index, block)]
        held = index._index.signatures.vectors.nbytes / 2**20
        print(
            f"    {held:,.0f} MB of cheap bounds; beyond the index: "
            f"{peaks[0]:.0f} MB for one query, {peaks[1]:.0f} MB for a block of {len(block)}"
        )


def _in_one_block(model: MatchingDistanceNeighbors, queries: list[RankInvariant]) -> None:
    settings = model._settings(model.homology_dimensions_)
    neighbors._scan(model._index, queries, 1, settings, Interrupt())


def _peak(function: Callable[..., Any], *args: Any) -> float:
    """The most megabytes that a call has allocated at once, whether written to or not."""
    tracemalloc.start()
    try:
        function(*args)
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()
