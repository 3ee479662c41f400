"""Classify scikit-learn's bundled 8 x 8 digits by the topology of their ink.

Each pixel gets two values: its lightness, and how far it lies along a sweep across the image. Four
sweeps give four bifiltrations, whose landscapes feed a support vector machine. One sweep alone
also goes into the matching distance.
"""

import argparse

import numpy as np
from sklearn.datasets import load_digits
from sklearn.model_selection import train_test_split
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import SVC

from mpersist_sklearn import MatchingDistanceNeighbors, MultiparameterLandscapes, Shape
from mpersist_sklearn.inputs import from_image

DOWN, ACROSS = np.indices((8, 8)) / 7
SWEEPS = [DOWN, 1 - DOWN, ACROSS, 1 - ACROSS]


def as_shapes(images: np.ndarray, sweep: np.ndarray) -> list[Shape]:
    """Stack two channels, with ink first, and triangulate."""
    return [from_image(np.stack([1 - image / 16, sweep], axis=-1)) for image in images]


def swept(sweep: np.ndarray) -> FunctionTransformer:
    return FunctionTransformer(as_shapes, kw_args={"sweep": sweep})


parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("--limit", type=int, help="use only this many of the 1,797 images")
limit, digits = parser.parse_args().limit, load_digits()
images, target = digits.images[:limit], digits.target[:limit]
train, test, known, truth = train_test_split(images, target, stratify=target, random_state=0)

features = make_union(*(make_pipeline(swept(s), MultiparameterLandscapes(3, 8)) for s in SWEEPS))
models = {
    "landscapes of four sweeps, SVM": make_pipeline(features, SVC()),
    "matching distance of one sweep, 1-NN": make_pipeline(
        swept(DOWN), MatchingDistanceNeighbors(1), KNeighborsClassifier(1, metric="precomputed")
    ),
}
for name, model in models.items():
    print(f"Accuracy, {name}: {model.fit(train, known).score(test, truth):.1%}", flush=True)
