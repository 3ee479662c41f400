"""Every example runs and prints its result, with only the packages that it names."""

import re

import pytest

from ..samples import ROOT
from .needs import named, run

#: For each example: its arguments, and a pattern for what it must print.
EXAMPLES = {
    "classify_clouds.py": [([], r"Accuracy: (8\d|9\d|100).*clouds.html")],
    "classify_digits.py": [(["--limit", "400"], r"SVM: [6-9]\d.*1-NN: [4-9]\d.*digits.html")],
    "classify_graphs.py": [([], r"Accuracy: (9\d|100).*graphs.html")],
    "classify_shapes.py": [
        ([], r"Accuracy: (9\d|100)"),
        (["meshes"], r"'rigid': \d.*'mixed': \d.*Chosen: 'articulated'.*Accuracy: 100.*\.off -> "),
    ],
    "cluster_shapes.py": [([], r"classes: (0\.[6-9]|1\.0).*clusters.html")],
    "explain_difference.py": [
        ([], r"of Bob that has no counterpart in Ann.*difference.html"),
        (["meshes/cat/0.off", "meshes/dog/1.off"], r"between 0.off and 1.off.*difference.html"),
    ],
    "giotto_pipeline.py": [([], r"Accuracy: ([7-9]\d|100).*giotto.html")],
    "learn_functions.py": [
        (["--steps", "30"], r"recommended: 9\d.*learnt: (9\d|100).*learn_functions.png"),
    ],
    "match_loop.py": [([], r"fell from 0\.7\d+ to 0\.[0-2].*match_loop.png")],
    "reproduce_paper.py": [
        (
            ["--quick", "--pairs", "1"],
            r"linear.* is 1.*axiswise.* is 0.*H0 eps = 9/32.*Torus.*Install plotly",
        )
    ],
    "retrieve_furniture.py": [([], r"rigid features: nearest (8[5-9]|9\d|100).*furniture.html")],
    "retrieve_shapes.py": [([], r"nearest neighbor: (9\d|100).*retrieval.html")],
}


@pytest.mark.long
@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "examples").glob("*.py")))
def test_an_example_prints_its_result(name, workspace):
    script = ROOT / "examples" / name
    for arguments, pattern in EXAMPLES[name]:
        process = run([script, *arguments], named(script.read_text("utf-8")))
        assert process.returncode == 0, process.stderr
        assert re.search(pattern, process.stdout, re.S), process.stdout
        for picture in re.findall(r"\w+\.html", process.stdout):
            assert "Plotly.newPlot" in (workspace / picture).read_text("utf-8")
        for picture in re.findall(r"\w+\.png", process.stdout):
            assert (workspace / picture).read_bytes().startswith(b"\x89PNG")
