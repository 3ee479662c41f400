"""1-NN accuracy in H0, with settings chosen by cross-validation on the training part alone."""

from argparse import Namespace
from collections import Counter
from itertools import product

import numpy as np
from sklearn.model_selection import StratifiedShuffleSplit

from mpersist_sklearn import BifiltrationRankInvariant, MatchingDistance, MeasuringFunctions
from mpersist_sklearn.metrics import retrieval_scores

from .common import PAPER, Collection

DEFAULT = ("geodesic", "heat_kernel")
#: Pairs of normalize and heat_time. A tie goes to the first, the default.
SETTINGS = list(product(("shape", None), (0.03, 0.01, 0.1)))

#: For each row of the table, the (functions, normalize, heat_time) among which it may choose.
CANDIDATES = {
    "geodesic and heat kernel, defaults": [(DEFAULT, *SETTINGS[0])],
    "geodesic alone, defaults": [("geodesic", *SETTINGS[0])],
    "heat kernel alone, defaults": [("heat_kernel", *SETTINGS[0])],
    "geodesic and heat kernel, chosen": [(DEFAULT, *setting) for setting in SETTINGS],
    "geodesic alone, chosen": [("geodesic", normalize, 0.03) for normalize in ("shape", None)],
    "heat kernel alone, chosen": [("heat_kernel", *setting) for setting in SETTINGS],
    "the paper's two functions": [(PAPER.functions, *SETTINGS[0])],
    "axis distance alone": [("axis_distance", *SETTINGS[0])],
    "plane distance alone": [("plane_distance", *SETTINGS[0])],
}


def _accuracy(matrix: np.ndarray, target: np.ndarray, train: np.ndarray, test: np.ndarray) -> float:
    """Score the nearest training sample other than the query itself. Ties count as misses."""
    block = np.where(test[:, None] == train, np.inf, matrix[np.ix_(test, train)])
    return retrieval_scores(block, target[train], target[test]).nearest_neighbor


def _choose(matrices: list[np.ndarray], target: np.ndarray, train: np.ndarray) -> int:
    """Choose a matrix by leave-one-out within the training part."""
    return int(np.argmax([_accuracy(matrix, target, train, train) for matrix in matrices]))


def run(options: Namespace, data: Collection) -> None:
    """Each shape is measured and normalised alone, so one matrix serves all splits."""
    matrices = {}
    for functions, normalize, time in {c for candidates in CANDIDATES.values() for c in candidates}:
        shapes = MeasuringFunctions(functions, normalize, heat_time=time).transform(data.shapes)
        rows = BifiltrationRankInvariant(0).fit_transform(shapes)
        matrices[functions, normalize, time] = MatchingDistance(n_jobs=-1).fit_transform(rows)
    given = np.flatnonzero(~data.is_test), np.flatnonzero(data.is_test)
    splitter = StratifiedShuffleSplit(10, test_size=0.5, random_state=0)
    splits = [given, *splitter.split(data.target, data.target)]
    for name, candidates in CANDIDATES.items():
        own = [matrices[candidate] for candidate in candidates]
        choices = [_choose(own, data.target, train) for train, _ in splits]
        first, *halves = (
            _accuracy(own[i], data.target, *split) for i, split in zip(choices, splits, strict=True)
        )
        print(
            f"{name}: given split {first:.2%}, "
            f"ten half splits {np.mean(halves):.2%} (deviation {np.std(halves):.2%})"
        )
        if len(own) == 1:
            scores = retrieval_scores(own[0], data.target)._asdict()
            print("   ", *(f"{key} {x:.1%}" for key, x in scores.items()))
        else:
            print("    (normalize, heat_time):", dict(Counter(candidates[i][1:] for i in choices)))
