"""Against multipers 2.7, on the same input, if it is installed.

It starts threads of its own, so pin the process to one core. All times are CPU times.
"""

from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from itertools import product
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from mpersist_sklearn import (
    MeasuringFunctions,
    MultiparameterLandscapes,
    PointCloudBifiltration,
    Shape,
    matching_distance,
    paper,
    rank_invariant,
)

from .common import RECOMMENDED, Collection, cpu_timed, geometric_mean
from .one_cloud import cloud

#: From points to a complex, and from that to a presentation in H1.
Stages = tuple[Callable[[], Any], Callable[[Any], Any]]


def as_slicer(shape: Shape, vineyard: bool = False) -> Any:
    import multipers

    tree = multipers.SimplexTreeMulti(num_parameters=2)
    for face in shape.simplices.tolist():
        tree.insert(face, [-np.inf, -np.inf])
    for i in range(2):
        tree.fill_lowerstar(shape.values[:, i].copy(), parameter=i)
    return multipers.Slicer(tree, vineyard=vineyard)


def their_landscapes(slicer: Any, box: np.ndarray) -> np.ndarray:
    import multipers

    module = multipers.module_approximation(slicer, box=box, nlines=199)
    return module.landscapes(degree=0, ks=np.arange(5), box=box, resolution=[100, 100])


def least_time(function: Callable[..., Any], *args: Any, **kwargs: Any) -> tuple[float, Any]:
    """Of three calls, or of one that takes over 20 s."""
    runs = [cpu_timed(function, *args, **kwargs)]
    runs += [cpu_timed(function, *args, **kwargs) for _ in range(2 * (runs[0][0] < 20))]
    return min(runs, key=lambda x: x[0])


def distances(pairs: list[list[Shape]]) -> None:
    """H0 at 1%, from the meshes. Its time leaves out making slicers, and ours has reducing."""
    from multipers.distances import matching_distance as their_distance

    ours, sampled, shares = [], [], []
    for pair in pairs:
        seconds, found = least_time(
            matching_distance, *pair, homology_dimensions=0, atol=0, rtol=0.01
        )
        sampling, estimate = least_time(their_distance, *map(as_slicer, pair), degree=0)
        if estimate > 1.002 * found.upper:  # Its bottleneck distances are within 0.1%.
            raise AssertionError(f"multipers found {estimate}, above our {found.upper}")
        ours, sampled = [*ours, seconds], [*sampled, sampling]
        shares.append(estimate / found.lower)
    a, b = geometric_mean(ours), geometric_mean(sampled)
    print(
        f"{len(pairs)} pairs: ours within 1% {1e3 * a:.2f} ms; its sampled lines {1e3 * b:.1f} ms, "
        f"{b / a:.0f}x, reaching a median {np.median(shares):.0%} and at worst "
        f"{min(shares):.0%} of our lower end",
        flush=True,
    )


def landscapes(shapes: list[Shape]) -> None:
    slicers = [as_slicer(x, vineyard=True) for x in shapes]
    box = np.percentile(np.vstack([x.values for x in shapes]), [0, 100], axis=0)
    b, _ = least_time(lambda: [their_landscapes(x, box) for x in slicers])
    step = MultiparameterLandscapes(n_bins=100, homology_dimensions=0)
    a, _ = least_time(step.fit_transform, shapes)
    print(
        f"landscapes with 100 bins, a shape: ours {1e3 * a / len(shapes):.2f} ms, "
        f"multipers {1e3 * b / len(shapes):.1f} ms, {b / a:.1f}x",
        flush=True,
    )


def as_counts(places: np.ndarray, weights: np.ndarray) -> dict[tuple[float, ...], int]:
    counts: Counter = Counter()
    for place, weight in zip(places.tolist(), weights.tolist(), strict=True):
        counts[tuple(place)] += weight
    return {place: weight for place, weight in counts.items() if weight}


def signed_sums(n_shapes: int = 50) -> None:
    """Compare both sums, term by term, on tori with random values among a few levels."""
    import multipers

    mesh, same, n_terms = paper.torus_mesh(4), Counter(), Counter()
    for seed, q in product(range(n_shapes), (0, 1)):
        values = np.random.default_rng(seed).integers(0, 3 + seed % 6, (mesh.n_vertices, 2))
        shape = mesh.with_values(values)
        invariant = rank_invariant(shape)
        births, deaths, weights = invariant.signed_barcode(q)
        ours = {
            "hilbert": invariant.signed_measure(q),
            "rank": (np.hstack([births, deaths]), weights),
        }
        for name, terms in ours.items():
            [theirs] = multipers.signed_measure(as_slicer(shape), degree=q, invariant=name)
            same[name] += as_counts(*terms) == as_counts(*theirs)
            n_terms[name] += len(terms[1])
    for name, count in same.items():
        print(f"signed sums, {name}: {count} of {2 * n_shapes} equal, with {n_terms[name]:,} terms")


def our_stages(points: np.ndarray, *kind: Any, **options: Any) -> Stages:
    step = PointCloudBifiltration(*kind, **options)
    return lambda: step.transform([points])[0], partial(rank_invariant, homology_dimensions=1)


def delaunay(kind: str, n: int) -> tuple[Stages, Stages]:
    """Both are given the distance to the 20th neighbour."""
    import multipers

    points = cloud(kind, n)
    values = cKDTree(points).query(points, [21])[0][:, 0]
    return our_stages(points, "delaunay", lambda _: values), (
        lambda: multipers.Slicer(multipers.filtrations.DelaunayLowerstar(points, values)),
        partial(multipers.ops.minimal_presentation, degree=1, full_resolution=False),
    )


def degree_rips(n: int) -> tuple[Stages, Stages]:
    """Without its collapses, multipers takes over ten times as long."""
    import multipers

    def build() -> Any:
        tree = multipers.filtrations.DegreeRips(points=points, collapse=2)
        tree.expansion(2)
        return multipers.Slicer(tree)

    points = cloud("circle", n)
    reduce = partial(multipers.ops.one_criticalify, reduce=True, degree=1)
    return our_stages(points, "degree_rips", n_levels=None), (build, reduce)


def cloud_jobs() -> Iterator[tuple[str, tuple[Stages, Stages]]]:
    for kind, n in ("circle", 1_000), ("circle", 30_000), ("sphere", 5_000):
        yield f"Delaunay, {kind}, {n:,}", delaunay(kind, n)
    for n in 200, 500:
        yield f"exact degree-Rips, {n}", degree_rips(n)


def both_times(stages: Stages) -> tuple[float, float]:
    building, built = least_time(stages[0])
    return building, least_time(stages[1], built)[0]


def run(options: Namespace, data: Collection) -> None:
    """Meshes in H0; clouds in H1, as building + reducing."""
    if not find_spec("multipers"):
        return print("skipped: multipers is not installed")
    signed_sums()
    for name, step in ("recommended", RECOMMENDED), ("default", MeasuringFunctions()):
        print(f"With the {name} functions:")
        distances([step.transform(data.shapes[[*pair]]) for pair in data.pairs(4 * options.pairs)])
        landscapes(step.transform(data.shapes[::10]))
    for name, both in cloud_jobs():
        (a, b), (c, d) = map(both_times, both)
        print(
            f"{name}: ours {a:.3g} + {b:.3g} s, multipers {c:.3g} + {d:.3g} s; "
            f"{c / a:.1f}x + {d / b:.1f}x, in all {(c + d) / (a + b):.1f}x",
            flush=True,
        )
