"""ORBIT5K (after Adams et al., 2017): telling five dynamical systems apart by one orbit.

    python -m benchmarks.orbits

Every method is a support vector machine with a Gaussian kernel. The features' lines, bins and
scales are fitted to the training part of each split, and five folds of that part choose among the
candidates, as in nested.py. The candidates were fixed on orbits of another seed. This takes 40 CPU
minutes and 5 GB.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator

import gudhi
import numpy as np
from scipy.spatial import cKDTree
from sklearn import config_context
from sklearn.model_selection import StratifiedShuffleSplit
from sklearn.preprocessing import StandardScaler

from mpersist_sklearn import (
    PointCloudBifiltration,
    RankInvariant,
    SlicedWassersteinFeatures,
    rank_invariant,
)

from .nested import report, squared_distances, trials

RATES = [2.5, 3.5, 4.0, 4.1, 4.3]
#: Directions and bins. Most loops are far smaller than the square, so fine bins help a little.
FINE = 4, 120


def orbits(n_each: int, n_points: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Iterate the linked twist map from random points of the unit square."""
    labels = np.repeat(np.arange(len(RATES)), n_each)
    rates, points = np.take(RATES, labels), np.empty((len(labels), n_points, 2))
    x, y = np.random.default_rng(seed).random((2, len(labels)))
    for i in range(n_points):
        points[:, i, 0], points[:, i, 1] = x, y
        x = (x + rates * y * (1 - y)) % 1
        y = (y + rates * x * (1 - x)) % 1
    return points, labels


def sparse_first(points: np.ndarray) -> np.ndarray:
    """Minus the default function."""
    distances = cKDTree(points).query(points, 1 + len(points) // 20)[0]
    return -np.sqrt(np.mean(distances**2, axis=1))


BIFILTRATIONS = [
    PointCloudBifiltration(),
    PointCloudBifiltration(n_neighbors=0.01),
    PointCloudBifiltration(n_neighbors=0.2),
    PointCloudBifiltration(function=sparse_first),
]


def alpha(points: np.ndarray) -> RankInvariant:
    """In radii, up to half the square's diagonal. Slivers beyond that would stretch the bins."""
    complex_ = gudhi.AlphaComplex(points=points)
    return rank_invariant(complex_.create_simplex_tree(0.5, output_squared_values=False))


def spacings(points: np.ndarray) -> np.ndarray:
    """Quantiles of the distances to some neighbours, and of the counts within some radii."""
    tree, shares = cKDTree(points), [0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 1]
    distances = tree.query(points, np.minimum([2, 3, 6, 11, 21, 51, 101, 201], len(points)))[0]
    counts = [tree.query_ball_point(points, r, return_length=True) for r in (0.02, 0.05, 0.1, 0.2)]
    return np.log(np.quantile(np.column_stack([distances, *counts]), shares, axis=0)).ravel()


def roots(invariants: list[RankInvariant], train: np.ndarray, *layout: int) -> np.ndarray:
    """Return the signed square roots of the features, as ``(n_samples, 2, n_lines, -1)``."""
    step = SlicedWassersteinFeatures(*layout).fit([invariants[i] for i in train])
    features = step.transform(invariants).astype(np.float32)
    features = features.reshape(len(features), 2, len(step.offsets_), -1)
    return np.sign(features) * np.sqrt(np.abs(features))


def gaps(features: np.ndarray, train: np.ndarray) -> np.ndarray:
    """Return squared distances, in which H0 and H1 weigh the same."""
    blocks = (features[:, q].reshape(len(features), -1) for q in (0, 1))
    return sum(squared_distances(block, train) for block in blocks) / 2


def by_lines(features: np.ndarray, train: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    yield "all lines", gaps(features, train)
    yield "the lines that see one function", gaps(features[:, :, :2], train)


def candidates(
    clouds: np.ndarray, trains: list[np.ndarray]
) -> Iterator[tuple[int, str, str, np.ndarray]]:
    """Yield a split, a method, the name of a candidate, and its distances to the training part."""
    plain = np.array([*map(spacings, clouds)])
    for split, train in enumerate(trains):
        scaled = StandardScaler().fit(plain[train]).transform(plain)
        yield split, "no topology: counts and spacings", "", squared_distances(scaled, train)
        for side in (10, 20):
            cells = [np.histogram2d(*x.T, side, [[0, 1], [0, 1]])[0].ravel() for x in clouds]
            distances = squared_distances(np.sqrt(cells), train)
            yield split, "no topology: counts by position", f"{side} x {side} cells", distances
    invariants = [*map(alpha, clouds)]
    for split, train in enumerate(trains):
        for layout in (6, 40), (4, 5 * FINE[1]):  # The second has as many features as five lines.
            distances = gaps(roots(invariants, train, *layout), train)
            yield split, "gudhi's alpha complex", f"{layout[1]} bins", distances
    sums: dict[tuple[int, str], np.ndarray] = defaultdict(float)
    for step in BIFILTRATIONS:
        invariants.clear()  # Only one function's are held at a time.
        invariants += (rank_invariant(*step.transform([x])) for x in clouds)
        for split, train in enumerate(trains):
            if step is BIFILTRATIONS[0]:
                for lines, distances in by_lines(roots(invariants, train), train):
                    yield split, f"defaults, {lines}", "", distances
            for lines, distances in by_lines(roots(invariants, train, *FINE), train):
                sums[split, lines] += distances / len(BIFILTRATIONS)
    for (split, lines), distances in sums.items():
        yield split, f"four functions, {lines}", "", distances


def run(options: argparse.Namespace) -> None:
    """Print each method's accuracy over the splits."""
    clouds, labels = orbits(options.orbits, options.points, options.seed)
    splitter = StratifiedShuffleSplit(options.splits, test_size=0.3, random_state=0)
    trains, tests = zip(*splitter.split(labels, labels), strict=True)
    tried = defaultdict(lambda: defaultdict(list))
    for split, method, name, distances in candidates(clouds, trains):
        train, test = trains[split], tests[split]
        tried[method][split] += trials(name, distances, labels[train], train, test)
    print(f"{len(clouds):,} orbits of {options.points:,} points, {options.splits} splits")
    for method, splits in tried.items():
        best = [max(found, key=lambda trial: trial.inner_score) for found in splits.values()]
        pairs = zip(best, tests, strict=True)
        scores = [100 * np.mean(trial.predictions == labels[test]) for trial, test in pairs]
        report(method, scores, Counter(trial.settings for trial in best))


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.orbits", description=__doc__.splitlines()[0]
    )
    parser.add_argument("--orbits", type=int, default=1000, help="of each system")
    parser.add_argument("--points", type=int, default=1000, help="in an orbit")
    parser.add_argument("--splits", type=int, default=10, help="of 70 to 30")
    parser.add_argument("--seed", type=int, default=0, help="of the orbits")
    with config_context(assume_finite=True, skip_parameter_validation=True):
        run(parser.parse_args())


if __name__ == "__main__":
    main()
