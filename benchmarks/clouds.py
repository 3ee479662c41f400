"""Point clouds: growth, costs, limits, and accuracy beside gudhi.

    python -m benchmarks.clouds

Each time is CPU time from the points to the H1 presentation, in a new process with warm kernels.
"""

import argparse
import json
import subprocess
import sys
from itertools import product
from pathlib import Path
from typing import Any

import gudhi
import gudhi.hera
import numpy as np

from mpersist_sklearn import MatchingDistanceNeighbors, PointCloudBifiltration

HERE = Path(__file__).resolve().parent
DOUBLES = ("concentric", "figure eight", "apart")
RIPS, DEGREE_RIPS = {"complex": "rips"}, {"complex": "degree_rips"}
#: The cloud, its number of points, and the step's parameters.
COSTS = [
    ("circle", 5_000, {}),
    ("circle", 1_000, {"from_point_cloud": True, "max_edge_length": 0.4}),
    ("circle", 5_000, {"from_point_cloud": True, "max_edge_length": 0.1}),
    ("circle", 1_000, RIPS),
    ("ten coordinates", 300, {}),
    ("circle", 300, DEGREE_RIPS),
    ("circle", 500, DEGREE_RIPS | {"n_levels": None}),
]
#: The same, in pairs: just below a limit, and just above it.
LIMITS = [
    *(("square", n, {}) for n in (185_000, 200_000)),
    *(("sphere", n, {}) for n in (25_000, 28_000)),
    *(("circle", n, RIPS) for n in (4_472, 4_473)),
    *(("cube", 100_000, {"max_edge_length": cutoff}) for cutoff in (0.07, 0.08)),
    *(("fifty coordinates", n, {}) for n in (800, 900, 2_000)),
    ("circle", 2_500, DEGREE_RIPS),
    *(("ten coordinates", n, DEGREE_RIPS) for n in (1_400, 2_000)),
    *(("circle", n, DEGREE_RIPS | {"n_levels": None}) for n in (700, 800)),
]


def measure(kind: str, n: int, parameters: dict[str, Any], repeats: int = 1) -> dict[str, Any]:
    """Run one_cloud.py in a new process, so that the peak of memory is its own."""
    command = [sys.executable, "-m", "benchmarks.one_cloud"]
    job = json.dumps([kind, n, parameters, repeats])
    return json.loads(subprocess.check_output([*command, job], cwd=HERE.parent))


def described(result: dict[str, Any]) -> str:
    notice = result["notice"] and "; announced after {:.2g} s: {}".format(*result["notice"])
    cost = f"{result['seconds']:.3g} s, peak {result['gigabytes']:.2f} GB"
    return f"{cost}, {result['outcome']}{notice or ''}"


def growth(options: argparse.Namespace) -> None:
    """The defaults, on ever larger circles."""
    seconds = []
    for n in options.sizes:
        result = measure("circle", n, {}, repeats=3 if n <= 10_000 else 1)
        seconds.append(result["seconds"])
        print(f"{n:,} points: {described(result)}", flush=True)
    if len(seconds) > 1:
        print(f"time grows as n ** {np.polyfit(np.log(options.sizes), np.log(seconds), 1)[0]:.2f}")


def costs(options: argparse.Namespace) -> None:
    """Other clouds and complexes."""
    report(COSTS)


def limits(options: argparse.Namespace) -> None:
    """Each limit, from just below and just above. This takes about a quarter of an hour."""
    report(LIMITS)


def report(cases: list[Any]) -> None:
    for kind, n, parameters in cases:
        print(f"{kind}, {n:,}, {parameters}: {described(measure(kind, n, parameters))}", flush=True)


def drawn(rng: np.random.Generator, kind: str, noise: float, reach: float) -> np.ndarray:
    """450 points on a figure of radius 1 with Gaussian noise, and 50 in a square about it."""
    angles, second = rng.uniform(0, 2 * np.pi, 450), np.arange(450)[:, None] % 2
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    points = {
        "circle": points,
        "disc": points * np.sqrt(rng.random((450, 1))),
        "concentric": points / (1 + second),
        "figure eight": 0.5 * points + (second - 0.5) * [1, 0],
        "apart": 0.4 * points + (second - 0.5) * [1.2, 0],
    }[kind]
    return np.vstack([rng.normal(points, noise), rng.uniform(-reach, reach, (50, 2))])


def alpha_diagram(points: np.ndarray) -> np.ndarray:
    """The 20 longest bars in H1 of the alpha complex, in diameters. The rest cost much time."""
    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    tree.compute_persistence()
    bars = 2 * np.sqrt(tree.persistence_intervals_in_dimension(1))
    return bars[np.argsort(bars[:, 0] - bars[:, 1])[:20]]


def accuracy(options: argparse.Namespace) -> None:
    """1-NN in H1 on circles, double circles and discs: 10 of each to train, and 20 to test."""
    rng = np.random.default_rng(options.seed)
    known, truth = np.arange(30) % 3, np.arange(60) % 3
    for double, noise, reach in product(DOUBLES, (0.05, 0.1), (1.0, 1.5)):
        kinds = ["circle", double, "disc"]
        train, test = ([drawn(rng, kinds[i], noise, reach) for i in y] for y in (known, truth))
        step, index = PointCloudBifiltration(), MatchingDistanceNeighbors(1, homology_dimensions=1)
        ours = index.fit(step.transform(train)).kneighbors(step.transform(test))[1][:, 0]
        diagrams = [*map(alpha_diagram, train)]
        theirs = [
            np.argmin([gudhi.hera.bottleneck_distance(query, other) for other in diagrams])
            for query in map(alpha_diagram, test)
        ]
        a, b = (np.mean(known[nearest] == truth) for nearest in (ours, theirs))
        setting = f"{double}, noise {noise}, outliers within {reach}"
        print(f"{setting}: matching distance {a:.1%}, alpha and bottleneck {b:.1%}", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (growth, costs, limits, accuracy)}
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.clouds", description=__doc__.splitlines()[0]
    )
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[10**3, 10**4, 10**5], help="points, for growth"
    )
    parser.add_argument("--seed", type=int, default=100, help="of the clouds, for accuracy")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    for name in options.only:
        print(f"\n## {name}: {parts[name].__doc__}", flush=True)
        parts[name](options)


if __name__ == "__main__":
    main()
