"""Retrieve furniture
==================

Find like objects among rigid ones. The models are made as CAD models often are: of a few
overlapping boxes with large triangles, in any pose and unit. ::

    python examples/retrieve_furniture.py

The pictures go to furniture.html.

Needs: ``mpersist-sklearn[plot]``
"""

from itertools import product
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation
from sklearn.metrics import pairwise_distances

from mpersist_sklearn import MatchingDistance, plotting, shape_pipeline
from mpersist_sklearn.metrics import retrieval_scores

CORNERS = np.array(list(product((-0.5, 0.5), repeat=3)))
SIDES = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)
KINDS = ["table", "desk", "chair", "armchair", "shelves"]


def boxes_of(kind: str, bar: float) -> list[tuple[list[float], list[float]]]:
    """Return the centre and the size of each box. `bar` is the thickness of legs and boards."""
    if kind == "shelves":
        boards = [([0, 0, z], [1, 0.4, bar]) for z in np.linspace(0, 1.8, 4)]
        return boards + [([x, 0, 0.9], [bar, 0.4, 1.8]) for x in (-0.5, 0.5)]
    width = 1.0 if "chair" in kind else 2.0
    boxes = [([0, 0, 1], [width, 1, bar])]
    boxes += [([x * width, y, 0.5], [bar, bar, 1]) for x, y in product((-0.45, 0.45), repeat=2)]
    if kind == "desk":
        boxes += [([0.6, 0, 0.65], [0.6, 0.9, 0.7])]
    if "chair" in kind:
        boxes += [([0, 0.45, 1.5], [1, bar, 1])]
    if kind == "armchair":
        boxes += [([x, 0, 1.25], [bar, 1, 0.5]) for x in (-0.45, 0.45)]
    return boxes


def make_model(kind: str, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the points and the faces of a model with random proportions, pose and size."""
    rng = np.random.default_rng(seed)
    boxes = boxes_of(kind, bar=rng.uniform(0.04, 0.12))
    points = np.concatenate([centre + CORNERS * size for centre, size in boxes])
    points *= rng.uniform(0.85, 1.15, 3) * 10 ** rng.uniform(0, 3)
    faces = np.concatenate([SIDES + 8 * i for i in range(len(boxes))])
    return Rotation.random(random_state=seed).apply(points), faces


labels = np.tile(KINDS, 8)
models = [make_model(kind, seed) for seed, kind in enumerate(labels)]

features = shape_pipeline("features", objects="rigid").fit_transform(models)
measuring, reducing = shape_pipeline("rows", objects="rigid")
measured = measuring.fit_transform(models)
methods = {
    "rigid rows": MatchingDistance().fit_transform(reducing.fit_transform(measured)),
    "rigid features": pairwise_distances(features, metric="cityblock"),
}
for method, matrix in methods.items():
    scores = retrieval_scores(matrix, labels)
    print(f"{method}: nearest {scores.nearest_neighbor:.1%}, first tier {scores.first_tier:.1%}")

query, apart = KINDS.index("armchair"), methods["rigid features"]
nearest = apart[query].argsort()[1:4]
figures = [
    plotting.plot_neighbors(
        measured[query],
        [measured[i] for i in nearest],
        apart[query, nearest],
        labels=labels[nearest],
        query_label=labels[query],
    ),
    plotting.plot_difference(measured[0], measured[1], names=labels[:2]),
]
parts = (f.to_html(full_html=False, include_plotlyjs=f is figures[0]) for f in figures)
Path("furniture.html").write_text("\n".join(['<meta charset="utf-8">', *parts]), encoding="utf-8")
print("The pictures are in furniture.html")
