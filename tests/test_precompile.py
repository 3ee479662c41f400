"""After the command that compiles ahead of time, nothing compiles."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import mpersist_sklearn
from mpersist_sklearn import precompile
from mpersist_sklearn._kernel_cache import kernel_sources

#: Unlike the command's own jobs, in kind and in the arrays' order, type and flags.
JOBS = """
import numpy as np
from mpersist_sklearn import *
rng = np.random.default_rng(0)
rows = shape_pipeline("rows").fit_transform(make_shapes(6, random_state=0).data)
rows.flags.writeable = False
MatchingDistance(n_jobs=2).fit_transform(rows)
MatchingDistanceNeighbors(2).fit(rows).kneighbors()
SignedMeasureFeatures().fit_transform(rows)
for step, data in [
    (PointCloudBifiltration(), np.asfortranarray(rng.normal(size=(2, 60, 3)))),
    (PointCloudBifiltration("degree_rips"), rng.normal(size=(2, 30, 5)).astype("float32")),
    (ImageBifiltration(None), rng.integers(0, 255, (2, 5, 5, 3), "uint8")),
    (GraphBifiltration(), [np.argwhere(np.triu(x, 1)) for x in rng.random((2, 15, 15)) < 0.3]),
]:
    matching_distance(*step.fit_transform(list(data)), coeff=3, rtol=0.3)
"""


@pytest.mark.long
def test_every_kernel_is_compiled_and_later_jobs_compile_none(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    command = [sys.executable, "-m", "mpersist_sklearn.precompile"]
    done = subprocess.run(command, text=True, capture_output=True, check=True)
    [folder] = tmp_path.glob("cache/*/kernels-*")
    assert str(folder) in done.stdout and not done.stderr
    sources = "".join(kernel_sources(Path(mpersist_sklearn.__file__).parent).values())
    expected = Counter(re.findall(r"^@(?:kernel|part)\ndef (\w+)", sources, re.M))
    files = set(folder.iterdir())
    assert Counter(file.name.split("-")[0] for file in files) == expected
    subprocess.run([sys.executable, "-c", JOBS], check=True)
    assert set(folder.iterdir()) == files


def test_it_refuses_to_compile_what_cannot_be_kept(monkeypatch, capsys):
    monkeypatch.setattr(precompile, "cache_folder", lambda: None)
    monkeypatch.setattr(sys, "argv", ["precompile"])
    with pytest.raises(SystemExit, match="1"):
        precompile._main()
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err
