"""1-NN accuracy in H0, with settings chosen by cross-validation on the training part alone."""

from argparse import Namespace

import numpy as np
from sklearn.model_selection import StratifiedShuffleSplit

from mpersist_sklearn import BifiltrationRankInvariant, MatchingDistance, MeasuringFunctions
from mpersist_sklearn.metrics import retrieval_scores

from .common import Collection

DEFAULT = ("geodesic", "heat_kernel")
HEAT_TIMES = (0.03, 0.003, 0.01, 0.1)  # A tie goes to the first, the default.

#: For each row of the table, the (functions, heat_time) among which it may choose.
CANDIDATES = {
    "geodesic and heat kernel, defaults": [(DEFAULT, 0.03)],
    "geodesic and heat kernel, time chosen": [(DEFAULT, time) for time in HEAT_TIMES],
    "geodesic alone": [("geodesic", 0.03)],
    "heat kernel alone, time chosen": [("heat_kernel", time) for time in HEAT_TIMES],
    "the paper's two functions": [(("axis_distance", "plane_distance"), 0.03)],
    "axis distance alone": [("axis_distance", 0.03)],
    "plane distance alone": [("plane_distance", 0.03)],
}


def _accuracy(matrix: np.ndarray, target: np.ndarray, train: np.ndarray, test: np.ndarray) -> float:
    """Score the nearest training sample other than the query itself. Ties count as misses."""
    block = np.where(test[:, None] == train, np.inf, matrix[np.ix_(test, train)])
    return retrieval_scores(block, target[train], target[test]).nearest_neighbor


def _chosen_accuracy(
    matrices: list[np.ndarray], target: np.ndarray, train: np.ndarray, test: np.ndarray
) -> float:
    """Choose a matrix by leave-one-out within the training part, and only then look at the test."""
    best = max(matrices, key=lambda matrix: _accuracy(matrix, target, train, train))
    return _accuracy(best, target, train, test)


def run(options: Namespace, data: Collection) -> None:
    """Each shape is measured and normalised alone, so one matrix serves all splits."""
    matrices = {}
    for functions, time in {c for candidates in CANDIDATES.values() for c in candidates}:
        shapes = MeasuringFunctions(functions, heat_time=time).transform(data.shapes)
        rows = BifiltrationRankInvariant(0).fit_transform(shapes)
        matrices[functions, time] = MatchingDistance(n_jobs=-1).fit_transform(rows)
    given = np.flatnonzero(~data.is_test), np.flatnonzero(data.is_test)
    splitter = StratifiedShuffleSplit(10, test_size=0.5, random_state=0)
    halves = list(splitter.split(data.target, data.target))
    for name, candidates in CANDIDATES.items():
        own = [matrices[candidate] for candidate in candidates]
        scores = [_chosen_accuracy(own, data.target, *split) for split in halves]
        print(
            f"{name}: given split {_chosen_accuracy(own, data.target, *given):.1%}, "
            f"ten half splits {np.mean(scores):.1%} (deviation {np.std(scores):.1%})"
        )
        if len(own) == 1:
            print(
                "   ",
                *(
                    f"{key} {x:.1%}"
                    for key, x in retrieval_scores(own[0], data.target)._asdict().items()
                ),
            )
