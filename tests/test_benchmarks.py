"""The benchmarks run, at a small size."""

import re
import subprocess
import sys

import pytest

from .samples import ROOT


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks read POSIX resource usage")
def test_the_benchmarks_run(workspace):
    parts = ["peers", "hard-pairs", "matrices", "large-index"]
    parts += ["measuring", "loading", "simplification", "accuracy", "rigid"]
    options = [
        "--pairs",
        "1",
        "--limit",
        "12",
        "--sizes",
        "200",
        "--vertices",
        "252",
        "--only",
        *parts,
    ]
    command = [sys.executable, "-m", "benchmarks", workspace / "meshes", *options]
    output = subprocess.check_output(command, cwd=ROOT, text=True)
    assert re.findall(r"^## (\S+): .*\n\w", output, re.M) == parts


@pytest.mark.long
def test_the_orbits_are_told_apart_at_a_small_size():
    options = ["--orbits", "10", "--points", "300", "--splits", "1"]
    output = subprocess.check_output(
        [sys.executable, "-m", "benchmarks.orbits", *options], cwd=ROOT, text=True
    )
    scores = dict(re.findall(r"^    (.*): ([\d.]+) \(", output, re.M))
    assert len(scores) == 7 and float(scores["four functions, all lines"]) > 40


@pytest.mark.long
def test_the_gradients_are_timed():
    pytest.importorskip("torch")
    command = [sys.executable, "-m", "benchmarks", "--pairs", "1", "--only", "gradients"]
    output = subprocess.check_output(command, cwd=ROOT, text=True)
    assert len(re.findall(r"barcode .*x; matching .*x; sliced .*x", output)) == 6
