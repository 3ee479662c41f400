"""A page for each name in a public module's ``__all__``, and links to it wherever it is named."""

import inspect
import pkgutil
import re
from importlib import import_module
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import mpersist_sklearn

PACKAGE = mpersist_sklearn.__name__
SUBMODULES = [
    m.name
    for m in pkgutil.iter_modules(mpersist_sklearn.__path__)
    if m.name[0] != "_" and import_module(f"{PACKAGE}.{m.name}").__all__
]
MODULES = [PACKAGE, *(f"{PACKAGE}.{name}" for name in SUBMODULES)]
NAMES = [(module, name) for module in MODULES for name in import_module(module).__all__]
#: Where a bare name leads. Of two modules that have it, the first.
HOMES = {name: module for module, name in reversed(NAMES)}

MODULE_PAGE = """\
{module}
{rule}

.. automodule:: {module}

.. autosummary::
   :toctree:
   :nosignatures:

   {names}
"""


def write_module_pages(app: Sphinx, config: Any) -> None:
    """Write the lists that autosummary expands, and remove the pages of names that have gone."""
    folder = Path(app.srcdir) / "reference"
    folder.mkdir(exist_ok=True)
    current = {*MODULES, *(f"{module}.{name}" for module, name in NAMES)}
    for page in folder.glob("*.rst"):
        if page.stem not in current:
            page.unlink()
    for module in MODULES:
        names = "\n   ".join(import_module(module).__all__)
        text = MODULE_PAGE.format(module=module, rule="=" * len(module), names=names)
        (folder / f"{module}.rst").write_text(text, "utf-8")
    config.autosummary_generate = [f"reference/{module}.rst" for module in MODULES]


def list_module_pages(app: Sphinx, name: str, source: list[str]) -> None:
    """Hang the generated pages under the overview in api.md."""
    if name == "api":
        entries = "".join(f"reference/{module}\n" for module in MODULES)
        source[0] += f"\n```{{toctree}}\n:hidden:\n\n{entries}```\n"


def add_fields(
    app: Sphinx, what: str, name: str, item: Any, options: Any, lines: list[str]
) -> None:
    """Describe a result's fields with its function, if its class has no page of its own."""
    result = getattr(item, "__annotations__", {}).get("return") if what == "function" else None
    is_ours = isinstance(result, type) and result.__module__.startswith(PACKAGE)
    if is_ours and result.__name__ not in HOMES and "Returns" in lines:
        fields = inspect.getdoc(result).partition("Attributes\n----------\n")[2].split("\n\n")[0]
        end = [*lines, ""].index("", lines.index("Returns"))
        lines[end:end] = re.sub(r"^(?=\w)", ".", fields, flags=re.M).splitlines()


def link_names(app: Sphinx, tree: nodes.document) -> None:
    """Link code in the text, such as ``explain`` or ``io.read_points(path)``, to its page."""
    for code in list(tree.findall(nodes.literal)):
        match = re.fullmatch(rf"(?:({'|'.join(SUBMODULES)})\.)?(\w+)(\(.*\))?", code.astext())
        is_taken = isinstance(code.parent, nodes.reference | nodes.title | pending_xref)
        if match and match[2] in HOMES and not is_taken:
            module = f"{PACKAGE}.{match[1]}" if match[1] else HOMES[match[2]]
            target = f"{module}.{match[2]}"
            link = pending_xref("", refdomain="py", reftype="obj", reftarget=target, refwarn=True)
            code.parent.replace(code, link)
            link += code


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", write_module_pages)
    app.connect("source-read", list_module_pages)
    app.connect("autodoc-process-docstring", add_fields, priority=0)  # Before numpydoc reads them.
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}
