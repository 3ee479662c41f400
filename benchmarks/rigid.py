"""The rigid features: on other classes, on changed copies, and their cost beside depth buffers."""

import multiprocessing
from argparse import Namespace
from collections.abc import Callable

import numpy as np
from scipy.spatial.transform import Rotation
from sklearn.base import clone
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import Pipeline
from threadpoolctl import threadpool_limits

from mpersist_sklearn import MatchingDistance, Shape, shape_pipeline
from mpersist_sklearn.metrics import retrieval_scores

from .common import Collection, cpu_timed, peak_bytes, taken_apart, turned
from .depth_buffers import depth_buffers, random_points
from .measuring import lobed


def run(options: Namespace, data: Collection) -> None:
    """The rigid recipe on the first folder, with each mesh turned at random."""
    shapes, pipeline = turned(data.shapes), shape_pipeline("features", objects="rigid", n_jobs=-1)
    raw = pipeline[0].transform(shapes)
    _by_classes(shapes, data.target, pipeline, raw)
    _new_queries(data.target, pipeline, raw)
    _copies(shapes, pipeline, pipeline[1].fit_transform(raw))
    _cost(shapes)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply(_one_large_mesh, (max(options.sizes),)))


def _score(vectors: np.ndarray, target: np.ndarray, metric: str = "cityblock") -> str:
    matrix = vectors if metric == "precomputed" else pairwise_distances(vectors, metric=metric)
    nearest, first, *_ = retrieval_scores(matrix, target)
    return f"{100 * nearest:.1f} / {100 * first:.1f}"


def _by_classes(shapes: list, target: np.ndarray, pipeline: Pipeline, raw: np.ndarray) -> None:
    """Score apart a third of the classes. On `rigid` they took no part in choosing the recipe."""
    count = target.max() + 1
    held = np.isin(target, np.random.default_rng(0).permutation(count)[: -(-count // 3)])
    rival = np.array([depth_buffers(shape) for shape in shapes])
    rows = shape_pipeline("rows", objects="rigid", n_jobs=-1).fit_transform(shapes)
    matrix, families = MatchingDistance(n_jobs=-1).fit_transform(rows), pipeline[0].families
    of_family = np.array([name.split("_")[0] for name in pipeline[0].get_feature_names_out()])
    whitening, every = clone(pipeline[1]), np.ones_like(held)
    for name, chosen in (("the third held out", held), ("the rest", ~held), ("all", every)):
        if not chosen.any():
            continue
        y = target[chosen]
        print(f"{name}, {len(y)} meshes: nearest neighbour, first tier")
        print(f"    depth buffers: {_score(rival[chosen], y)}")
        print(f"    rows: {_score(matrix[np.ix_(chosen, chosen)], y, 'precomputed')}")
        print(f"    features before whitening: {_score(raw[chosen], y)}")
        print(f"    features: {_score(whitening.fit_transform(raw[chosen]), y)}")
        print(f"    depth buffers, whitened: {_score(whitening.fit_transform(rival[chosen]), y)}")
        if not chosen.all():
            foreign = whitening.fit(raw[~chosen]).transform(raw[chosen])
            print(f"    features, fitted on the other classes: {_score(foreign, y)}")
    for family in families:
        own = np.char.startswith(of_family, family)
        alone, without = (whitening.fit_transform(raw[:, part]) for part in (own, ~own))
        print(f"    {family} alone: {_score(alone, target)}; without it: {_score(without, target)}")


def _new_queries(target: np.ndarray, pipeline: Pipeline, raw: np.ndarray) -> None:
    """Query with each quarter of the meshes among the rest, and fit on that rest alone."""
    scores = []
    for train, test in StratifiedKFold(4, shuffle=True, random_state=0).split(raw, target):
        whitened = clone(pipeline[1]).fit(raw[train]).transform(raw)
        blocks = (pairwise_distances(x[test], x[train], "cityblock") for x in (raw, whitened))
        scores.append([retrieval_scores(x, target[train], target[test])[:2] for x in blocks])
    for name, (nearest, first) in zip(("before", "after"), np.mean(scores, axis=0), strict=True):
        print(f"queries unseen by fit, {name} whitening: {100 * nearest:.1f} / {100 * first:.1f}")


def _moved(shape: Shape, seed: int) -> Shape:
    size = 10 ** np.random.default_rng(seed).uniform(-2, 2)
    points = Rotation.random(random_state=seed).apply(np.array(shape.points))
    return Shape(shape.simplices, points=size * (points + 1))


def _subdivided(shape: Shape, seed: int) -> tuple[np.ndarray, np.ndarray]:
    import trimesh

    return trimesh.remesh.subdivide(shape.points, shape.simplices)


def _soup(shape: Shape, seed: int) -> Shape:
    shuffled = np.random.default_rng(seed).permutation(shape.simplices)
    return taken_apart(Shape(shuffled, points=shape.points), 0.0)


CHANGES: dict[str, Callable[[Shape, int], object]] = {
    "turned and scaled": _moved,
    "mirrored": lambda shape, seed: Shape(shape.simplices, points=shape.points * [-1, 1, 1]),
    "subdivided": _subdivided,
    "as a shuffled soup": _soup,
    "as 5,000 random points": lambda shape, seed: random_points(shape, 5000, seed),
}


def _copies(shapes: list[Shape], pipeline: Pipeline, features: np.ndarray) -> None:
    """Look a changed copy of each mesh up among the originals."""
    for name, change in CHANGES.items():
        queries = pipeline.transform([change(shape, i) for i, shape in enumerate(shapes)])
        nearest = pairwise_distances(queries, features, metric="cityblock").argmin(axis=1)
        found = np.mean([_is_copy(shapes[i], shapes[j]) for i, j in enumerate(nearest)])
        own = np.mean(nearest == np.arange(len(shapes)))
        print(f"{name}: {found:.1%} find their original or a duplicate; {own:.1%} the original")


def _is_copy(a: Shape, b: Shape) -> bool:
    """Do two meshes have the same edge lengths, but for their size?"""
    corners = [x.points[x.simplices] for x in (a, b)]
    u, v = (np.sort(np.linalg.norm(x - np.roll(x, 1, axis=1), axis=2), axis=None) for x in corners)
    return len(u) == len(v) and np.allclose(u / u[-1], v / v[-1], atol=1e-3)


@threadpool_limits.wrap(1)
def _cost(shapes: list[Shape]) -> None:
    """The jobs take turns, on one thread. The median of three rounds counts."""
    jobs = {
        "depth buffers": lambda shapes: [depth_buffers(shape) for shape in shapes],
        "features": shape_pipeline("features", objects="rigid").fit_transform,
        "rows": shape_pipeline("rows", objects="rigid").fit_transform,
    }
    rounds = [[cpu_timed(job, shapes)[0] for job in jobs.values()] for _ in range(3)]
    seconds = np.median(rounds, axis=0) / len(shapes)
    for name, spent in zip(jobs, seconds, strict=True):
        print(f"{name}: {1000 * spent:.1f} CPU ms a mesh, {spent / seconds[0]:.2f} times the first")


def _one_large_mesh(n_triangles: int) -> str:
    """Run in a new process, so that the peak memory is its own."""
    pipelines = [shape_pipeline(output, objects="rigid") for output in ("features", "rows")]
    for pipeline in pipelines:
        pipeline.fit([lobed(100)])
    mesh = lobed(n_triangles // 2 + 2)
    features, rows = (cpu_timed(pipeline.transform, [mesh])[0] for pipeline in pipelines)
    return (
        f"{len(mesh.simplices):,} triangles: features {features:.2f} and rows {rows:.2f} CPU "
        f"seconds; the process peaks at {peak_bytes() / 2**30:.2f} GB"
    )
