"""The time from starting Python to a first result, without and with compiled kernels."""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from .common import Collection, timed

_MESHES = """
from mpersist_sklearn import MatchingDistance, make_shapes, shape_pipeline
rows = shape_pipeline("rows").fit_transform(make_shapes(6, random_state=0).data)
MatchingDistance().fit_transform(rows)
MatchingDistance()(rows[0], rows[1])
"""
_CLOUDS = """
import numpy as np
from mpersist_sklearn import PointCloudBifiltration, matching_distance
clouds = np.random.default_rng(0).normal(size=(2, 200, 2))
matching_distance(*PointCloudBifiltration().transform(clouds))
"""
_JOBS = {
    "rows, a matrix and a distance": ["-c", _MESHES],
    "a pair of clouds": ["-c", _CLOUDS],
    "all kernels": ["-m", "mpersist_sklearn.precompile"],
}


def run(options: Namespace, data: Collection) -> None:
    """Whole processes, imports included. CPU time counts all that they start."""
    checkout = Path(__file__).resolve().parents[1]
    for name, arguments in _JOBS.items():
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            cold, warm = (_time([sys.executable, *arguments], environment, checkout) for _ in "12")
        print(f"{name}: {cold} with compilation, {warm} in a later process", flush=True)


def _time(command: list[str], environment: dict[str, str], folder: Path) -> str:
    before = os.times()
    seconds, _ = timed(subprocess.check_output, command, env=environment, cwd=folder, repeats=1)
    after = os.times()
    cpu = after.children_user + after.children_system
    return f"{seconds:.1f} s ({cpu - before.children_user - before.children_system:.1f} s of CPU)"
