"""The time from starting Python to the first distance, without and with Numba's cache."""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace

from .common import Collection, timed

_FIRST_DISTANCE = """
from mpersist_sklearn import *
shapes = MeasuringFunctions().transform(make_shapes(2, random_state=0).data)
a, b = BifiltrationRankInvariant().fit_transform(AxiswiseInterpolator().transform(shapes))
MatchingDistance()(a, b)
"""
_OTHER_KERNELS = """
from mpersist_sklearn.paper import Interpolant
MatchingDistance()(shapes[0], shapes[0].with_values(0.999 * shapes[0].values ** 1.01))
MatchingDistanceNeighbors(1).fit([a, b])
matching_distance(a, b, method="lattice", atol=9)
Interpolant(shapes[0]).w([0, 1])
"""


def run(options: Namespace, data: Collection) -> None:
    """From the start of a process, imports included, but not its teardown."""
    for name, code in [("first distance", ""), ("every kernel", _OTHER_KERNELS)]:
        command = [sys.executable, "-c", _FIRST_DISTANCE + code + "import os; os._exit(0)"]
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            cold, _ = timed(subprocess.check_call, command, env=environment, repeats=1)
            warm, _ = timed(subprocess.check_call, command, env=environment)
        print(f"{name}: {cold:.1f} s with compilation, {warm:.2f} s in a later process", flush=True)
