"""Classify meshes
===============

Classify meshes by their nearest neighbour, first in the matching distance and then in features. ::

    python examples/classify_shapes.py            # generated creatures
    python examples/classify_shapes.py meshes/    # one subfolder for each class

Meshes below a folder named "test" are the test set. Without any, a fifth is held out.
For a folder, cross-validation on the training set chooses ``objects``.
This runs without any extra. If Plotly is installed, it also draws a test mesh beside its nearest
neighbours, in classification.html.
"""

import argparse
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from sklearn.model_selection import KFold, cross_val_score, train_test_split
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import MatchingDistance, load_shapes, make_shapes, shape_pipeline


def split(names: list[str], target: np.ndarray) -> list[np.ndarray]:
    """Return the indices of the training set and of the test set."""
    is_test = np.array(["test" in Path(name).parts for name in names])
    if is_test.any() and not is_test.all():
        return [np.flatnonzero(~is_test), np.flatnonzero(is_test)]
    counts = np.bincount(target)
    if len(counts) < 2 or counts.min() < 2:
        raise ValueError("put the meshes in one subfolder for each class, at least two in each")
    n_test = max(len(counts), len(target) // 5)
    return train_test_split(
        np.arange(len(names)), test_size=n_test, stratify=target, random_state=0
    )


def scores_of_recipes(meshes: np.ndarray, target: np.ndarray) -> dict[str, float]:
    """Cross-validate each choice of `objects`. Features use no labels, so they are made once."""
    classifier, scores = KNeighborsClassifier(1, metric="cityblock"), {}
    folds = KFold(min(5, len(target)), shuffle=True, random_state=0)
    for objects in ("articulated", "rigid", "mixed"):
        pipeline = shape_pipeline("features", objects=objects, n_jobs=-1, verbose=True)
        try:
            features = pipeline.fit_transform(meshes)
        except (ImportError, ValueError) as error:  # One recipe may refuse what another takes.
            print(f"objects={objects!r} is left out: {error}")
        else:
            scores[objects] = cross_val_score(classifier, features, target, cv=folds).mean()
            print(f"objects={objects!r}: {scores[objects]:.1%} in cross-validation", flush=True)
    if not scores:
        raise ValueError("no recipe takes these meshes")
    return scores


def draw(meshes: np.ndarray, distances: np.ndarray, objects: str) -> None:
    """Show the first mesh beside the others, which lie at these distances from it."""
    from mpersist_sklearn.plotting import plot_neighbors

    query, *neighbors = shape_pipeline("rows", objects=objects)[0].fit_transform(meshes)
    plot_neighbors(query, neighbors, distances).write_html("classification.html")
    print("The picture is in classification.html")


def classify(folder: Path | None) -> None:
    """Fit, score, and show some retrievals."""
    if folder:
        shapes = load_shapes(folder, verbose=True)
        names = [str(Path(name).relative_to(folder)) for name in shapes.filenames]
    else:
        shapes = make_shapes(150, n_classes=10, random_state=0)
        names = [f"{shapes.target_names[label]}/{i}" for i, label in enumerate(shapes.target)]
    train, test = split(names, shapes.target)
    print(
        f"{len(train)} training and {len(test)} test meshes in {len(shapes.target_names)} classes"
    )
    print("The first run compiles the kernels, which takes up to half a minute.", flush=True)

    for_rows = for_features = "articulated"
    if verbose := folder is not None:
        scores = scores_of_recipes(shapes.data[train], shapes.target[train])
        for_rows = max(("articulated", "rigid"), key=lambda name: scores.get(name, -1))
        for_features = max(scores, key=scores.get)
        print(f"Chosen: {for_rows!r} for rows, and {for_features!r} for features")

    model = make_pipeline(
        shape_pipeline("rows", objects=for_rows, n_jobs=-1, verbose=verbose),
        MatchingDistance(n_jobs=-1, verbose=verbose),
        KNeighborsClassifier(1, metric="precomputed"),
    ).fit(shapes.data[train], shapes.target[train])

    distances = model[:-1].transform(shapes.data[test])
    print(f"Accuracy: {model[-1].score(distances, shapes.target[test]):.1%}")
    for i in range(0, len(test), max(1, len(test) // 5)):
        nearest = (f"{names[train[j]]} ({distances[i, j]:.3f})" for j in distances[i].argsort()[:3])
        print(f"{names[test[i]]} -> {', '.join(nearest)}")

    model = make_pipeline(
        shape_pipeline("features", objects=for_features, n_jobs=-1, verbose=verbose),
        KNeighborsClassifier(1, metric="cityblock"),
    ).fit(shapes.data[train], shapes.target[train])
    print(f"With features: {model.score(shapes.data[test], shapes.target[test]):.1%}")

    if find_spec("plotly"):
        closest = distances[0].argsort()[:3]
        draw(shapes.data[[test[0], *train[closest]]], distances[0, closest], for_rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", nargs="?", type=Path, help="one subfolder for each class")
    try:
        classify(parser.parse_args().folder)
    except (ValueError, OSError) as error:
        parser.error(str(error))
