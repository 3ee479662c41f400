"""Searches on large and noisy input."""

import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from sklearn.datasets import load_sample_image

from mpersist_sklearn import (
    MatchingDistance,
    PointCloudBifiltration,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn.inputs import from_image

from .common import Collection, cpu_timed
from .one_cloud import cloud

#: A photograph, the step between its pixels, a corner, and the shift of the second crop.
CROPS = [
    ("china", 1, 200, 200, 1),
    ("china", 1, 100, 150, 2),
    ("china", 4, 60, 30, 4),
    ("china", 8, 15, 20, 2),
    ("flower", 4, 40, 60, 3),
    ("flower", 8, 15, 25, 2),
]


def crops() -> Iterator[list[Any]]:
    for name, step, y, x, shift in CROPS:
        image = load_sample_image(f"{name}.jpg")[::step, ::step] / 255
        yield [from_image(image[y + d : y + d + 32, x + d : x + d + 32]) for d in (0, shift)]


def pair(**options: Any) -> Callable[[list[Any]], Any]:
    return lambda both: matching_distance(*both, **options)


def jobs(collections: list[Collection]) -> Iterator[tuple[str, Any, Any, Callable[..., Any]]]:
    """Yield a name, some samples, their dimensions, and what to do with their invariants."""
    for data in collections:
        yield f"{data.name}, the matrix in H0", data.measured, 0, MatchingDistance().fit_transform
    for n, atol in (1_000, 0.002), (2_000, 0.004), (5_000, 0.002):
        clouds = PointCloudBifiltration().transform([cloud("circle", n, seed) for seed in (0, 1)])
        yield f"two clouds of {n:,} points", clouds, 1, pair(atol=atol)
    for crop, both in zip(CROPS, crops(), strict=True):
        yield f"crops {crop}", both, (0, 1), pair()
    noise = np.random.default_rng(0).random((40, 40, 2))
    yield (
        "noise against itself rounded",
        [*map(from_image, (noise, noise.round(1)))],
        (0, 1),
        pair(),
    )


def run(options: Namespace, data: Collection) -> None:
    """CPU time from invariants: the least of three runs, which remember nothing of each other."""
    others = [Collection(folder, options.limit) for folder in options.folders[1:]]
    for name, samples, dimensions, job in jobs([data, *others]):
        runs = []
        for _ in range(3):
            invariants = [rank_invariant(x, homology_dimensions=dimensions) for x in samples]
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Some meshes are infinitely far apart.
                runs.append(cpu_timed(job, invariants)[0])
        print(f"{name}: {min(runs):.3g} s", flush=True)
