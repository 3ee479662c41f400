"""Searches on large and noisy input."""

import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from sklearn.datasets import load_sample_image

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    MatchingDistance,
    PointCloudBifiltration,
    matching_distance,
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


def rows_of(samples: Any, dimensions: Any) -> list[np.ndarray]:
    return list(BifiltrationRankInvariant(dimensions).fit_transform(samples))


def crops() -> Iterator[list[Any]]:
    for name, step, y, x, shift in CROPS:
        image = load_sample_image(f"{name}.jpg")[::step, ::step] / 255
        yield [from_image(image[y + d : y + d + 32, x + d : x + d + 32]) for d in (0, shift)]


def pairs(rows: list[np.ndarray], **options: Any) -> None:
    for a, b in zip(rows[::2], rows[1::2], strict=True):
        matching_distance(a, b, **options)


def jobs(collections: list[Collection]) -> Iterator[tuple[str, Callable[[], Any]]]:
    for data in collections:
        rows = rows_of(data.measured, 0)
        yield f"{data.name}, the matrix in H0", partial(MatchingDistance().fit_transform, rows)
    for n, atol in (1_000, 0.002), (2_000, 0.004), (5_000, 0.002):
        clouds = PointCloudBifiltration().transform([cloud("circle", n, seed) for seed in (0, 1)])
        yield f"two clouds of {n:,} points", partial(pairs, rows_of(clouds, 1), atol=atol)
    for crop, pair in zip(CROPS, crops(), strict=True):
        yield f"crops {crop}", partial(pairs, rows_of(pair, (0, 1)))
    noise = np.random.default_rng(0).random((40, 40, 2))
    rounded = rows_of([from_image(noise), from_image(noise.round(1))], (0, 1))
    yield "noise against itself rounded", partial(pairs, rounded)


def run(options: Namespace, data: Collection) -> None:
    """CPU time from rows: the least of three runs."""
    others = [Collection(folder, options.limit) for folder in options.folders[1:]]
    for name, job in jobs([data, *others]):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Some meshes are infinitely far apart.
            seconds = min(cpu_timed(job)[0] for _ in range(3))
        print(f"{name}: {seconds:.3g} s", flush=True)
