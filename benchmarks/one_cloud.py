"""Time one cloud, for benchmarks.clouds."""

import json
import sys
import time
import warnings
from typing import Any

import numpy as np

import mpersist_sklearn as mp
from mpersist_sklearn import inputs

from .common import peak_bytes

DIMENSIONS = {"circle": 2, "sphere": 3, "square": 2, "cube": 3}
DIMENSIONS |= {"ten coordinates": 10, "fifty coordinates": 50}


def cloud(kind: str, n: int, seed: int = 0) -> np.ndarray:
    """A unit circle or sphere with noise 0.1 and 20% outliers; or else uniform points."""
    rng = np.random.default_rng(seed)
    d = DIMENSIONS[kind]
    if kind not in ("circle", "sphere"):
        return rng.random((n, d))
    points = rng.normal(size=(n - n // 5, d))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return np.vstack([rng.normal(points, 0.1), rng.uniform(-1.5, 1.5, (n // 5, d))])


def reduce(points: np.ndarray, from_point_cloud: bool = False, **parameters: Any) -> str:
    try:
        if from_point_cloud:
            filtration = inputs.from_point_cloud(points, **parameters)
        else:
            [filtration] = mp.PointCloudBifiltration(**parameters).transform([points])
    except ValueError as error:
        return f"refused: {error}"
    return f"presentation {mp.rank_invariant(filtration, homology_dimensions=1).size:,}"


def main() -> None:
    kind, n, parameters, repeats = json.loads(sys.argv[1])
    reduce(cloud(kind, 60), **parameters)  # Loads the kernels.
    points, times, notices = cloud(kind, n), [], []
    warnings.showwarning = lambda text, *_: notices.append((time.process_time() - start, str(text)))
    for _ in range(repeats):
        start = time.process_time()
        outcome = reduce(points, **parameters)
        times.append(time.process_time() - start)
    result = {
        "seconds": np.median(times),
        "gigabytes": peak_bytes() / 1e9,
        "outcome": outcome,
        "notice": notices[0] if notices else None,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
