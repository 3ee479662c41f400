"""How often `explain` points at a changed limb or a dip, and what it costs."""

import argparse
import time
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from mpersist_sklearn import (
    ImageBifiltration,
    MeasuringFunctions,
    PointCloudBifiltration,
    Shape,
    explain,
    matching_distance,
    shape_pipeline,
)

from .images import picture
from .scaling import torus
from .variants import CHANGES, dipped_torus, limb_variants

#: The step that puts values on a mesh, and the options of the distance.
SETTINGS = {
    'shape_pipeline("rows")': (
        shape_pipeline("rows")[0],
        {"homology_dimensions": 0, "infinity_values": "max"},
    ),
    "MeasuringFunctions()": (MeasuringFunctions(), {}),
}


def share_on(shape: Shape, region: np.ndarray, limb: np.ndarray) -> float:
    """The share of a region's area that lies on a limb; 0 for an empty region."""
    first, second, third = shape.points[shape.simplices.T]
    doubled = np.linalg.norm(np.cross(second - first, third - first), axis=1)
    areas = np.bincount(shape.simplices.ravel(), np.repeat(doubled, 3))
    return areas[region & limb].sum() / areas[region].sum() if region.any() else 0.0


def limbs(setting: str, seeds: range) -> Counter:
    """Count the cases in which most of the region lies on the limb, where that is longest."""
    step, options = SETTINGS[setting]
    counts = Counter()
    for seed in seeds:
        change = CHANGES[seed % 3]
        variants, side = limb_variants(change, seed), int(change != "removed")
        shapes, limb = step.transform(variants.shapes), variants.limbs[side]
        result = explain(*shapes, **options)
        share = share_on(shapes[side], result.regions[side], limb)
        hit = int(share > 0.5)
        counts.update({"in all": hit, change: hit, "nine tenths on it": int(share > 0.9)})
        counts["traced the deciding bars"] += result.traced == result.deciding
        # The simplest rival: the vertex whose values are farthest from all on the other shape.
        gaps = np.abs(shapes[side].values[:, None] - shapes[1 - side].values).max(axis=2)
        counts["rival"] += limb[gaps.min(axis=1).argmax()]
    return counts


def dips(options: dict[str, Any], seeds: range) -> int:
    """Count the cases in which the region holds the dip's centre, and under half of the torus."""
    hits = 0
    for plain, dipped, centre in map(dipped_torus, seeds):
        region = explain(plain, dipped, **options).regions[1]
        hits += region[centre] and region.mean() < 0.5
    return hits


def large_pairs() -> Iterator[tuple[str, list[Any], dict[str, Any]]]:
    rng = np.random.default_rng(0)
    yield "50,000-vertex tori", [torus(100_000, True), torus(100_000, False)], {}
    image = picture(512, 2, 1, "grainy")[..., 0]
    yield (
        "256 x 256 images",
        ImageBifiltration().transform([image[:256, :256], image[256:, 256:]]),
        {},
    )
    clouds = []
    for radius in (1.0, 0.7):
        angles = rng.uniform(0, 2 * np.pi, 4000)
        ring = radius * np.column_stack([np.cos(angles), np.sin(angles)])
        ring += rng.normal(0, 0.1, ring.shape)
        clouds.append(np.vstack([ring, rng.uniform(-1.5, 1.5, (1000, 2))]))
    yield "5,000-point clouds", PointCloudBifiltration().transform(clouds), {"atol": 0.05}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.explaining", description=__doc__)
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--only", choices=("regions", "speed"))
    options = parser.parse_args()
    if options.only != "speed":
        for setting in SETTINGS:
            counts = limbs(setting, range(options.cases))
            print(f"{setting}, of {options.cases}:", *(f"{k} {n};" for k, n in counts.items()))
            settings = SETTINGS[setting][1]
            print(f"dips, with {settings}: {dips(settings, range(options.cases))}", flush=True)
    if options.only != "regions":
        for q in (0, 1):  # Compiles.
            explain(torus(100, True), torus(100, False), homology_dimensions=q)
        for name, pair, settings in large_pairs():
            for q in (0, 1):
                seconds = []
                for function in (matching_distance, explain):
                    start = time.process_time()
                    function(*pair, homology_dimensions=q, **settings)
                    seconds.append(time.process_time() - start)
                print(
                    f"{name}, H{q}: distance {seconds[0]:.2f} s, explain {seconds[1]:.2f} s",
                    flush=True,
                )


if __name__ == "__main__":
    main()
