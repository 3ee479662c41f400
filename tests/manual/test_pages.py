"""What the pages and the docstrings point to or show is so."""

import doctest
import importlib
import inspect
import pkgutil
import re

import pytest

import mpersist_sklearn

from ..samples import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [m.name for m in pkgutil.walk_packages(mpersist_sklearn.__path__, "mpersist_sklearn.")]


def test_every_docstring_example_prints_what_it_shows():
    modules = [mpersist_sklearn, *map(importlib.import_module, MODULES)]
    failed, tried = map(sum, zip(*map(doctest.testmod, modules), strict=True))
    assert (failed, tried) == (0, sum(inspect.getsource(x).count(">>> ") for x in modules))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([\w./-]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_docs_name_only_tests_that_exist():
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("*.py"))
    named = {n for page in PAGES for n in re.findall(r"`(test_\w+)`", page.read_text("utf-8"))}
    assert named and not {name for name in named if f"def {name}(" not in tests}


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    public = ["mpersist_sklearn", *(name for name in MODULES if "._" not in name)]
    names = [name for module in public for name in importlib.import_module(module).__all__]
    assert [name for name in names if not re.search(rf"`{name}\b", reference)] == []


def test_the_citation_has_the_packages_version():
    assert f"\nversion: {mpersist_sklearn.__version__}\n" in (ROOT / "CITATION.cff").read_text(
        "utf-8"
    )
