"""Run the examples with Sphinx-Gallery, and show the Plotly figures that they write."""

import shutil
from importlib.util import find_spec
from pathlib import Path
from textwrap import indent
from typing import Any
from unittest.mock import patch

from plotly import io
from plotly.graph_objects import Figure
from plotly.offline import get_plotlyjs
from sphinx.application import Sphinx

from .thumbnails import sketch

ROOT = Path(__file__).parents[2]
#: Examples write files beside themselves, so copies are run.
COPIES = ROOT / "build" / "examples"
ARGUMENTS = {"reproduce_paper.py": ["--quick", "--pairs", "1"]}
#: These need PyTorch. So they are not run, and show the picture that they drew into docs/pictures.
PICTURED = ["learn_functions", "match_loop"]

written: list[Figure] = []


def _note(figure: Figure, *arguments: Any, **options: Any) -> str:
    written.append(figure)
    return ""


noting = patch.multiple(Figure, show=_note, to_html=_note, write_html=_note)


def settings() -> dict[str, Any]:
    """Return ``sphinx_gallery_conf``. Functions go by name, so that Sphinx can cache it."""
    unrun = [*PICTURED, *["giotto"] * (not find_spec("gtda"))]
    return {
        "examples_dirs": str(COPIES),
        "gallery_dirs": "gallery",
        "filename_pattern": rf"[/\\](?!{'|'.join(unrun)})\w+\.py$",
        "within_subsection_order": "FileNameSortKey",
        "reset_argv": f"{__name__}.arguments",
        "reset_modules": (f"{__name__}.watch",),
        "reset_modules_order": "both",
        "image_scrapers": (f"{__name__}.scrape",),
        "capture_repr": (),
        "remove_config_comments": True,
        "notebook_extensions": set(),  # The scripts read a command line.
        "download_all_examples": False,
        "write_computation_times": False,
        "min_reported_time": float("inf"),
        "show_signature": False,
    }


def arguments(conf: dict[str, Any], script: dict[str, Any]) -> list[str]:
    """Give an example its command line."""
    return ARGUMENTS.get(Path(script["src_file"]).name, [])


def watch(conf: dict[str, Any], name: str | None, when: str) -> None:
    """While an example runs, keep the figures that it would write."""
    if when == "before":
        noting.start()
    else:
        noting.stop()


def scrape(block: Any, script: dict[str, Any], conf: dict[str, Any]) -> str:
    """Return the figures written since the last call. The first becomes the thumbnail."""
    if written:
        sketch(written[0], next(script["image_path_iterator"]))
    options = {"full_html": False, "include_plotlyjs": False, "default_height": 480}
    divs = [f'<div class="example-figure">{io.to_html(f, **options)}</div>' for f in written]
    written.clear()
    return "".join(f"\n.. raw:: html\n\n{indent(div, '    ')}\n" for div in divs)


def copy_examples(app: Sphinx, config: Any) -> None:
    shutil.rmtree(COPIES, ignore_errors=True)
    shutil.copytree(ROOT / "examples", COPIES)
    for name in PICTURED:
        script, picture = COPIES / f"{name}.py", f"pictures/{name}.png"
        shown = f'\n.. image:: /{picture}\n"""\n# sphinx_gallery_thumbnail_path = "{picture}"\n'
        script.write_text(script.read_text("utf-8").replace('\n"""\n', f"\n{shown}", 1), "utf-8")


def load_plotly(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "example-figure" in context.get("body", ""):
        app.add_js_file("plotly.min.js")


def write_plotly(app: Sphinx) -> None:
    """Give the site its own plotly.js, so that figures work offline."""
    static = Path(app.outdir) / "_static"
    static.mkdir(parents=True, exist_ok=True)
    (static / "plotly.min.js").write_text(get_plotlyjs(), "utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", copy_examples, priority=0)
    app.connect("builder-inited", write_plotly)
    app.connect("html-page-context", load_plotly)
    return {"parallel_read_safe": True}
