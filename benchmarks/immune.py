"""Telling kinds of immune cell by their layout, by nested cross-validation, beside plain counts.

    python -m benchmarks.immune FOLDER

The folder has one subfolder for each class, of RIVET points files with a codensity, as Vipond et
al. (2021) give them. The features' grid, their scale and every setting come from the training part
of each outer fold.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist
from sklearn import config_context
from sklearn.model_selection import RepeatedStratifiedKFold
from sklearn.preprocessing import StandardScaler

from mpersist_sklearn import (
    MultiparameterLandscapes,
    PointCloudBifiltration,
    RankInvariant,
    SignedMeasureFeatures,
    SlicedWassersteinFeatures,
    io,
    rank_invariant,
)

from .nested import report, squared_distances, trials

FEATURES = {
    "signed measure": SignedMeasureFeatures(50, 0.02),
    "landscapes": MultiparameterLandscapes(5, 20),
    "sliced Wasserstein": SlicedWassersteinFeatures(),
}
#: The notebook's means for linear discriminant analysis on three principal components of the
#: first landscape of function-Rips, over 100 splits. With quadratic analysis they are 83.8, 64.0,
#: 65.1 and 63.9.
PUBLISHED = {"CD68/FoxP3": 87.3, "CD8/FoxP3": 75.4, "CD68/CD8": 63.9, "CD68/CD8/FoxP3": 63.1}


def spacing(points: np.ndarray) -> np.ndarray:
    """The logs of the count, and of quantiles of the distances to three neighbours."""
    distances = cKDTree(points).query(points, [2, 6, 11])[0]
    quantiles = np.quantile(distances, [0.1, 0.25, 0.5, 0.75, 0.9], axis=0)
    return np.log([len(points), *quantiles.ravel()])


def candidates(
    invariants: dict[str, list[RankInvariant]], plain: np.ndarray, train: np.ndarray
) -> Iterator[tuple[list[str], str, np.ndarray]]:
    """Yield the methods that may choose a candidate, its name, and its distances to `train`."""
    scaled = StandardScaler().fit(plain[train]).transform(plain)
    yield ["count and spacing"], "", squared_distances(scaled, train)
    for function, samples in invariants.items():
        parts = []
        for name, model in FEATURES.items():
            features = model.fit([samples[i] for i in train]).transform(samples)
            h0, h1 = (gaps(name, block, train) for block in np.split(features, 2, axis=1))
            parts.append([h1, (h0 + h1) / 2])
        named = zip([*FEATURES, "all features"], [*parts, np.mean(parts, axis=0)], strict=True)
        for name, pair in named:
            methods = [f"default bifiltration, {name}"] * (function == "dtm") + ["all chosen"]
            for dimensions, distances in zip(["H1", "H0 and H1"], pair, strict=True):
                yield methods, f"{function}, {name}, {dimensions}", distances


def gaps(name: str, features: np.ndarray, train: np.ndarray) -> np.ndarray:
    """What goes in the kernel's exponent, with a mean of 1 on the training part."""
    if name != "sliced Wasserstein":
        return squared_distances(features, train)
    distances = cdist(features, features[train], "cityblock")
    return distances / distances[train].mean()


def run(folder: Path, n_folds: int, n_repeats: int) -> None:
    """Print the accuracy of each method on each pair of classes, and on all."""
    paths = sorted(folder.glob("*/*.txt"))
    if not paths:
        raise SystemExit(f"{folder} has no subfolders with .txt files")
    files, labels = [*map(io.read_points, paths)], np.array([p.parent.name for p in paths])
    clouds = {
        "dtm": [file.points for file in files],
        "last_column": [np.column_stack([file.points, file.values]) for file in files],
    }
    invariants = {  # These depend on one cloud each, so all folds can share them.
        function: [*map(rank_invariant, PointCloudBifiltration(function=function).transform(X))]
        for function, X in clouds.items()
    }
    plain, classes = np.array([*map(spacing, clouds["dtm"])]), tuple(np.unique(labels))
    tasks = dict.fromkeys([*combinations(classes, 2), classes])
    scores, choices = defaultdict(lambda: defaultdict(list)), defaultdict(Counter)
    outer = RepeatedStratifiedKFold(n_splits=n_folds, n_repeats=n_repeats, random_state=0)
    for train, test in outer.split(labels, labels):
        tried = defaultdict(list)
        for (methods, name, distances), task in product(
            candidates(invariants, plain, train), tasks
        ):
            known = np.isin(labels[train], task)
            own, asked = train[known], test[np.isin(labels[test], task)]
            found = list(trials(name, distances[:, known], labels[own], own, asked))
            for method in methods:
                tried[task, method] += found
        for (task, method), options in tried.items():
            best = max(options, key=lambda trial: trial.inner_score)
            truth = labels[test][np.isin(labels[test], task)]
            scores[task][method].append(100 * np.mean(best.predictions == truth))
            choices[task, method][best.settings] += 1
    for task, methods in scores.items():
        sizes, title = [np.sum(labels == label) for label in task], "/".join(task)
        print(f"{title}: {sum(sizes)} clouds, {n_repeats} x {n_folds} folds")
        print(f"    largest class: {100 * max(sizes) / sum(sizes):.1f}")
        for method, found in methods.items():
            report(method, found, choices[task, method])
        if title in PUBLISHED:
            print(f"    published, under another protocol: {PUBLISHED[title]}")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.immune", description=__doc__.splitlines()[0]
    )
    parser.add_argument("folder", type=Path, help="one subfolder of points files for each class")
    parser.add_argument("--folds", type=int, default=5, help="outer folds")
    parser.add_argument("--repeats", type=int, default=3, help="shuffles of the outer folds")
    options = parser.parse_args()
    with config_context(assume_finite=True, skip_parameter_validation=True):
        run(options.folder, options.folds, options.repeats)


if __name__ == "__main__":
    main()
