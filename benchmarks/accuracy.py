"""Retrieval and 1-NN classification beside Shape-DNA and depth buffers, on each folder."""

from argparse import Namespace
from collections.abc import Iterator, Sequence

import numpy as np
from sklearn.base import clone
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import StratifiedShuffleSplit
from sklearn.pipeline import Pipeline

from mpersist_sklearn import (
    FiberedBarcodes,
    MatchingDistance,
    Shape,
    SlicedWassersteinFeatures,
    make_shapes,
    shape_pipeline,
)
from mpersist_sklearn.functions import HeatKernel
from mpersist_sklearn.metrics import rerank, retrieval_scores

from .common import Collection, taken_apart, turned
from .depth_buffers import depth_buffers
from .shape_dna import shape_dna

#: The best single function is chosen among these, on the very collection that it is scored on.
SINGLES = [
    HeatKernel(time, **options)
    for time in (0.02, 0.05, 0.1)
    for options in ({}, {"relative": True}, {"power": -1}, {"power": 1})
]


def run(options: Namespace, data: Collection) -> None:
    """Retrieval and classification beside Shape-DNA and depth buffers."""
    for i, folder in enumerate(options.folders or [None]):
        collection = Collection(folder, options.limit) if i else data
        for variant in options.variants:
            shapes = list(VARIANTS[variant](collection.shapes))
            print(f"{collection.name}, {variant}: nearest neighbour, first tier, mAP", flush=True)
            _report(shapes, collection, whole=variant == "whole")
    _spheres()


def _report(shapes: list, data: Collection, whole: bool) -> None:
    def first_tier(matrix: np.ndarray) -> float:
        return retrieval_scores(matrix, data.target).first_tier

    def show(name: str, matrix: np.ndarray) -> None:
        nearest, first, _, precision = retrieval_scores(matrix, data.target)
        print(f"    {name}: {100 * nearest:.1f} / {100 * first:.1f} / {100 * precision:.1f}")

    spectra = np.array([shape_dna(shape) for shape in shapes])
    rivals = {m: pairwise_distances(spectra, metric=m) for m in ("euclidean", "cityblock")}
    metric = max(rivals, key=lambda m: first_tier(rivals[m]))
    show(f"Shape-DNA, {metric}", rivals[metric])
    buffers = np.array([depth_buffers(shape) for shape in shapes])
    show("depth buffers", pairwise_distances(buffers, metric="cityblock"))
    for objects in ("rigid", "mixed"):
        features = shape_pipeline("features", objects=objects, n_jobs=-1).fit_transform(shapes)
        show(f"{objects} features", pairwise_distances(features, metric="cityblock"))

    pipeline = shape_pipeline("features", n_jobs=-1)
    rows = pipeline[:-1].fit_transform(shapes)
    features = pipeline[-1].fit_transform(rows)
    ours = pairwise_distances(features, metric="cityblock")
    show("features", ours)
    by_line = features.reshape(len(features), len(pipeline[-1].offsets_), -1)
    k = pipeline[-1].offsets_.shape[1]
    for name, part in (("one function", by_line[:, :k]), ("several functions", by_line[:, k:])):
        flat = part.reshape(len(part), -1)
        show(f"features, lines that see {name}", pairwise_distances(flat, metric="cityblock"))

    measured = clone(pipeline[0]).set_params(functions=SINGLES).transform(shapes)
    singles = []
    for i in range(len(SINGLES)):
        alone = clone(pipeline[1:]).fit_transform([s.with_values(s.values[:, i]) for s in measured])
        singles.append(pairwise_distances(alone, metric="cityblock"))
    best = int(np.argmax([first_tier(matrix) for matrix in singles]))
    show(f"features of the best single function, {SINGLES[best]}", singles[best])

    if whole:
        distance = MatchingDistance(n_jobs=-1)
        for objects in ("articulated", "rigid"):
            found = shape_pipeline("rows", objects=objects, n_jobs=-1).fit_transform(shapes)
            show(f"{objects} rows", distance.fit_transform(found))
    show("Shape-DNA, re-ranked", rerank(rivals[metric]))
    show("features, re-ranked", rerank(ours))

    if data.has_split:
        _classify(data, rows, pipeline[-1], rivals[metric])
    if whole:
        _soups(data, pipeline, features)
        _beside_gudhi(data, rows)


def _classify(data: Collection, rows: np.ndarray, step: object, rival: np.ndarray) -> None:
    """Score 1-NN on the given split and on ten halvings. Features are fitted on training rows."""
    given = np.flatnonzero(~data.is_test), np.flatnonzero(data.is_test)
    halvings = StratifiedShuffleSplit(10, test_size=0.5, random_state=0).split(rows, data.target)
    scores: dict[str, list[float]] = {"Shape-DNA": [], "features": []}
    for train, test in [given, *halvings]:
        features = clone(step).fit(rows[train]).transform(rows)
        ours = pairwise_distances(features[test], features[train], metric="cityblock")
        for name, block in (("Shape-DNA", rival[np.ix_(test, train)]), ("features", ours)):
            found = retrieval_scores(block, data.target[train], data.target[test])
            scores[name].append(100 * found.nearest_neighbor)
    for name, (first, *halves) in scores.items():
        print(
            f"    1-NN, {name}: given split {first:.2f}, "
            f"ten half splits {np.mean(halves):.2f} (deviation {np.std(halves):.2f})"
        )


def _soups(data: Collection, pipeline: Pipeline, features: np.ndarray) -> None:
    """Take up to 30 meshes apart into triangles, and look each up among the intact ones."""
    chosen = np.unique(np.linspace(0, len(features) - 1, 30).astype(int))
    for name, gap in (("soups", 0.0), ("loose triangles", 0.05)):
        queries = pipeline.transform([taken_apart(data.shapes[i], gap) for i in chosen])
        block = pairwise_distances(queries, features, metric="cityblock")
        closer = block < block[np.arange(len(chosen)), chosen][:, None]
        foreign = data.target != data.target[chosen, None]
        print(
            f"    {len(chosen)} {name}: {np.sum(~(closer & foreign).any(axis=1))} find their "
            f"original among the other classes, {np.sum(~closer.any(axis=1))} among all meshes"
        )


def _beside_gudhi(data: Collection, rows: np.ndarray) -> None:
    """Compare the undamped features with gudhi's distance, on up to 30 meshes."""
    from gudhi.representations import SlicedWassersteinDistance

    firsts = np.linspace(0, len(rows) - 2, 15).astype(int)
    chosen = np.union1d(firsts, firsts + 1)  # Neighbours in the list mostly share a class.
    step = SlicedWassersteinFeatures().fit(rows)
    ours = pairwise_distances(step.transform(rows[chosen]), metric="cityblock")
    lines = FiberedBarcodes(step.directions_, step.offsets_, format="gudhi")
    distance = SlicedWassersteinDistance(num_directions=200)
    by_line = zip(*lines.fit_transform(rows[chosen]), strict=True)
    theirs = np.mean([distance.fit_transform(list(map(np.array, x))) for x in by_line], axis=0)
    alike = data.target[chosen] == data.target[chosen, None]
    for name, pairs in (("within a class", alike), ("across classes", ~alike)):
        pairs = np.triu(pairs & (theirs > 1e-9), 1)  # Not two copies of one mesh.
        if pairs.any():
            errors = 100 * (ours[pairs] / theirs[pairs] - 1)
            print(
                f"    features against gudhi, {pairs.sum()} pairs {name}: median "
                f"{np.median(errors):+.1f}%, from {errors.min():+.1f}% to {errors.max():+.1f}%"
            )


def _spheres() -> None:
    """Two triangulations of a sphere should be far closer than either is to a creature."""
    import trimesh

    spheres = [trimesh.creation.uv_sphere(), trimesh.creation.icosphere()]
    shapes = [*spheres, *make_shapes(6, random_state=0).data]
    features, rows = (shape_pipeline(kind).fit_transform(shapes) for kind in ("features", "rows"))
    for name, matrix in (
        ("features", pairwise_distances(features, metric="cityblock")),
        ("rows", MatchingDistance().fit_transform(rows)),
    ):
        share = matrix[0, 1] / matrix[:2, 2:].min()
        print(f"UV sphere to icosphere, {name}: {share:.2%} of the way to the nearest creature")


def _decimated(shapes: Sequence[Shape]) -> Iterator[Shape]:
    """Cut each mesh to a random 500 to 6,000 faces, by quadric collapse."""
    import fast_simplification

    rng = np.random.default_rng(0)
    for shape in shapes:
        count = min(int(rng.integers(500, 6001)), len(shape.simplices) - 1)
        mesh = np.array(shape.points), np.array(shape.simplices)
        points, faces = fast_simplification.simplify(*mesh, target_count=count)
        yield Shape(faces, points=points)


def _sampled(shapes: Sequence[Shape]) -> Iterator[np.ndarray]:
    """Draw 3,000 points at random from each surface."""
    import trimesh

    for seed, shape in enumerate(shapes):
        mesh = trimesh.Trimesh(shape.points, shape.simplices, process=False)
        yield np.array(trimesh.sample.sample_surface(mesh, 3000, seed=seed)[0])


VARIANTS = {"whole": turned, "decimated": _decimated, "sampled": _sampled}
