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
