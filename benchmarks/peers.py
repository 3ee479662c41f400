"""One pair at a time: against Hera's matching_dist, and against the paper's lattice on gudhi."""

import math
import os
import subprocess
import tempfile
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

import gudhi
import gudhi.hera
import numpy as np

from mpersist_sklearn import Shape, matching_distance
from mpersist_sklearn.io import write_filtration, write_invariant

from .common import PAPER, RECOMMENDED, Collection, geometric_mean, timed

_SAMPLED_LINES = 20
_FUNCTIONS = {"paper": PAPER, "recommended": RECOMMENDED}


def gudhi_lattice(pair: list[Shape], q: int, result: Any, rtol: float) -> float:
    """Extrapolate the time of the lattice that certifies the same error, from some of its lines."""
    n = math.ceil(math.log2(18 / (rtol * result.lower)))
    rng, start = np.random.default_rng(0), time.perf_counter()
    for _ in range(_SAMPLED_LINES):
        a = (2 * rng.integers(2**n) + 1) / 2 ** (n + 1)
        b = 1 - (2 * rng.integers(2 ** (n + 1)) + 1) / 2 ** (n + 1)
        diagrams = []
        for shape in pair:
            values = min(a, 1 - a) * ((shape.values - [b, -b]) / [a, 1 - a]).max(axis=1)
            used, tree = np.unique(shape.simplices), gudhi.SimplexTree()
            # A copy, since gudhi 3.9 refuses read-only arrays.
            tree.insert_batch(shape.simplices.T.copy(), np.full(len(shape.simplices), -np.inf))
            for vertex in used:
                tree.assign_filtration([vertex], values[vertex])
            tree.make_filtration_non_decreasing()
            tree.compute_persistence(2)
            diagrams.append(tree.persistence_intervals_in_dimension(q).reshape(-1, 2))
        if gudhi.hera.bottleneck_distance(*diagrams, delta=0) > result.upper + 1e-9:
            raise AssertionError("gudhi found a line above our upper end")
    return (time.perf_counter() - start) / _SAMPLED_LINES * (2 ** (2 * n + 1) + 2)


def hera(
    options: Namespace, pair: list[Shape], q: int, result: Any, rtol: float, reduced: bool
) -> float:
    """Time Hera, up to the cap, and check that its answer agrees with our interval."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in "ab"]
        for shape, file in zip(pair, files, strict=True):
            if reduced:
                write_invariant(shape, file, format="hera", dimension=q)
            else:
                write_filtration(shape, file, format="hera")
        command = [options.hera, "-m", "16", "-e", str(rtol), "-d", str(q), *files]
        one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
        try:
            seconds, output = timed(
                subprocess.check_output, command, repeats=1, timeout=options.cap, env=one_thread
            )
        except subprocess.TimeoutExpired:
            return options.cap
    value = float(output.split()[-1])  # Its bottleneck distances are within 0.1%.
    if not (0.998 * value <= result.upper and result.lower <= (1.002 + rtol) * value):
        raise AssertionError(f"Hera's {value} disagrees with [{result.lower}, {result.upper}]")
    return seconds


def compare(
    options: Namespace, data: Collection, functions: str, q: int, rtol: float, reduced: bool = False
) -> None:
    """Print one row. Our time includes the reduction, even where Hera is spared it."""
    ours, lattice, theirs = [], [], []
    for indices in data.pairs(20 * options.pairs):
        pair = _FUNCTIONS[functions].transform(data.shapes[list(indices)])
        settings = {"homology_dimensions": q, "atol": 0, "rtol": rtol}
        if not 0 < matching_distance(*pair, **settings).lower < math.inf:
            continue
        seconds, result = timed(matching_distance, *pair, **settings)
        ours.append(seconds)
        lattice.append(gudhi_lattice(pair, q, result, rtol))
        if options.hera:
            theirs.append(hera(options, pair, q, result, rtol, reduced))
        if len(ours) == options.pairs:
            break
    if not ours:
        return print(f"{data.name} H{q}: no pair at a finite, positive distance")
    mean = geometric_mean(ours)
    row = f"{data.name}, {functions}, H{q} {rtol:.0%}{', Hera on our presentation' * reduced}: "
    row += f"{len(ours)} pairs, ours {1e3 * mean:.2f} ms; "
    row += f"gudhi lattice {geometric_mean(lattice) / mean:.1e}x (extrapolated)"
    if theirs:
        n_capped = theirs.count(options.cap)
        row += f"; Hera {geometric_mean(theirs):.2f} s, {'at least ' * bool(n_capped)}"
        row += f"{geometric_mean(theirs) / mean:,.0f}x ({n_capped} capped, the others agree)"
    return print(row, flush=True)


def run(options: Namespace, data: Collection) -> None:
    """At equal certified error, on one thread. Means are geometric."""
    for rtol in 0.1, 0.01:
        compare(options, data, "recommended", 0, rtol)
        if options.hera:
            compare(options, data, "recommended", 0, rtol, reduced=True)
    for q in 0, 1:
        compare(options, data, "paper", q, 0.1)
    for q in (0, 1) if options.large else ():
        compare(options, Collection(options.large), "paper", q, 0.1)
