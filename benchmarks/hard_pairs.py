"""Pairs that are hard for cell bounds: similar shapes, near copies, and three parameters."""

from argparse import Namespace
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from mpersist_sklearn import (
    AxiswiseInterpolator,
    MeasuringFunctions,
    Shape,
    matching_distance,
    rank_invariant,
)

from .common import Collection, timed


def search_times(
    pairs: Sequence[tuple[Shape, Shape]], q: int, **options: float
) -> tuple[np.ndarray, float]:
    """Time the search alone, from invariants, as a metric on rows sees it; also count its lines."""
    times, lines = [], []
    for pair in pairs:
        last = 1.0 if q else None  # Meshes differ in genus.
        runs = []
        for _ in range(3):  # With new invariants, of which no barcodes are remembered.
            own = [rank_invariant(x, homology_dimensions=q, infinity_values=last) for x in pair]
            seconds, result = timed(matching_distance, *own, repeats=1, **options)
            runs.append(seconds)
        times.append(np.median(runs))
        lines.append(result.n_lines)
    return 1e3 * np.array(times), float(np.median(lines))


def copies(shapes: list[Shape]) -> dict[str, list[Shape]]:
    """Make near copies. All but the first kind are measured afresh."""
    rng, measure = np.random.default_rng(0), MeasuringFunctions().transform
    turn = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
    finer = AxiswiseInterpolator().transform(shapes)
    noise = [
        1e-3 * np.ptp(s.points, axis=0).max() * rng.normal(size=s.points.shape) for s in shapes
    ]
    return {
        "subdivided copy": finer,
        "subdivided and measured again": measure(finer),
        "rotated copy": measure([Shape(s.simplices, points=s.points @ turn) for s in shapes]),
        "noisy copy": measure(
            [Shape(s.simplices, points=s.points + e) for s, e in zip(shapes, noise, strict=True)]
        ),
    }


def run(options: Namespace, data: Collection) -> None:
    """The default functions and tolerance. Ratios are to the median of random pairs."""
    shapes, count = data.measured, 10 * options.pairs
    random = [(shapes[i], shapes[j]) for i, j in data.pairs(4 * count)]
    order = np.argsort(data.target, kind="stable")
    similar = [
        (shapes[i], shapes[j]) for i, j in pairwise(order) if data.target[i] == data.target[j]
    ]
    chosen = shapes[:: max(1, len(shapes) // count)]
    kinds = {"random pair": random, "within a class": similar[:: max(1, len(similar) // count)]}
    kinds |= {name: list(zip(chosen, made, strict=True)) for name, made in copies(chosen).items()}
    for q in (0, 1):
        times = {name: search_times(pairs, q)[0] for name, pairs in kinds.items() if pairs}
        usual = np.median(times["random pair"])
        for name, ms in times.items():
            print(
                f"H{q} {name}: {len(ms)} pairs, median {np.median(ms):.2f} ms = "
                f"{np.median(ms) / usual:.1f}x, worst {ms.max() / usual:.1f}x, "
                f"{np.mean(ms > 10 * usual):.0%} above 10x",
                flush=True,
            )
    functions = MeasuringFunctions(("geodesic", "heat_kernel", "centroid_distance"))
    spatial = [functions.transform(pair) for pair in random[: 2 * options.pairs]]
    for k, pairs, atols in [
        (2, random[: len(spatial)], (0.01, 0.001)),
        (3, spatial, (0.1, 0.03, 0.01)),
    ]:
        for atol in atols:
            ms, lines = search_times(pairs, 0, atol=atol)
            print(
                f"k = {k}, H0, atol {atol}: median {np.median(ms):.2f} ms, "
                f"{lines:,.0f} lines; worst {ms.max():.1f} ms"
            )
