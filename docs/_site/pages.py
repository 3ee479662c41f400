"""The pages are written for a repository browser. This fits their links to the site."""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

README = Path(__file__).parents[2] / "README.md"

#: Where a link leads in the repository, from docs/, and where it leads on the site.
MOVED = {
    r"\.\./README\.md": "index.md",
    r"\.\./CHANGELOG\.md": "changelog.md",
    r"\.\./examples/(\w+)\.py": r"gallery/\1.rst",
    r"\.\./examples/?(?=\))": "gallery/index.rst",
}


def relink(app: Sphinx, name: str, source: list[str]) -> None:
    """Make the README the front page, and send links to examples to the gallery."""
    if name == "index":
        app.env.note_dependency(str(README))
        readme = re.sub(r"\]\((?!#|\w+:)", "](../", README.read_text("utf-8"))
        contents = source[0][source[0].index("```{toctree}") :]
        source[0] = readme.replace("](../docs/", "](") + "\n" + contents
    for old, new in MOVED.items():
        source[0] = re.sub(rf"(?<=\]\(){old}", new, source[0])


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("source-read", relink)
    return {"parallel_read_safe": True}
