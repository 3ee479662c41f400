"""The check on examples and snippets hides what they do not name."""

import pytest

from .needs import named, required, run
from .snippets import sessions

PROBE = """
from importlib.util import find_spec
print(*(name for name in ("sklearn", "plotly", "trimesh", "networkx", "pytest") if find_spec(name)))
"""


@pytest.mark.parametrize(
    ("line", "visible"),
    [
        ("", "sklearn"),
        ("Needs: ``mpersist-sklearn[plot]``", "sklearn plotly"),
        ("# Needs: mpersist-sklearn[plot], networkx", "sklearn plotly networkx"),
        ("# Needs: mpersist-sklearn[meshes, plot]", "sklearn plotly trimesh"),
    ],
)
def test_only_what_is_named_can_be_found(line, visible):
    assert run(["-c", PROBE], named(line)).stdout.strip() == visible


def test_a_child_process_cannot_import_what_is_hidden():
    code = "import subprocess, sys; subprocess.run([sys.executable, '-c', 'import plotly'])"
    assert "No module named 'plotly'" in run(["-c", code], named("")).stderr


def test_a_misspelt_extra_is_refused():
    with pytest.raises(ValueError, match="no extra of ours"):
        required(named("# Needs: mpersist-sklearn[plots]"))


def test_a_snippet_cannot_lean_on_what_an_earlier_one_named(tmp_path):
    snippets = ["x = 1", "import plotly  # Needs: mpersist-sklearn[plot]\nx += 1", "import plotly"]
    page = tmp_path / "page.md"
    page.write_text("".join(f"```python\n{snippet}\n```\n" for snippet in snippets))
    results = {bool(needs): run(["-c", program], needs) for needs, program in sessions(page)}
    assert results[True].returncode == 0
    assert 'page.md", line 9' in results[False].stderr
    assert "No module named 'plotly'" in results[False].stderr


def test_a_line_in_the_text_counts_for_the_whole_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Needs: `mpersist-sklearn[plot]`\n\n" + "```python\nimport plotly\n```\n" * 2)
    [(needs, program)] = sessions(page)
    assert needs == {"mpersist-sklearn[plot]"} and run(["-c", program], needs).returncode == 0
