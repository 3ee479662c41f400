"""The cache of compiled kernels, and the notice of compilation.

They are tried on a small package that has our cache and two kernels of its own.
"""

import ast
import importlib
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args, get_origin, get_type_hints

import pytest

import mpersist_sklearn
from mpersist_sklearn._kernel_cache import kernel_sources

PACKAGE = Path(mpersist_sklearn.__file__).parent
FILES = {
    "__init__.py": "",
    "constants.py": "STEP = 1\n",
    "inner.py": "from ._jit import step\nfrom .constants import STEP\n"
    "@step\ndef bound(x):\n    return x + STEP\n",
    "room/__init__.py": "",
    "room/outer.py": "from .._jit import kernel\nfrom ..inner import bound\n"
    "@kernel\ndef search(x):\n    return bound(x)\n",
}
SEARCH = "from toy.room.outer import search\n"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    (tmp_path / "toy" / "room").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / "toy" / name).write_text(text)
    for name in ("_jit.py", "_compiler.py", "_kernel_cache.py", "_records.py", "_files.py"):
        shutil.copy(PACKAGE / name, tmp_path / "toy")
    return tmp_path / "toy"


def start(code, before=""):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", before + SEARCH + code], text=True, **pipes)


def run(code="print(search(1), search(0.5))", before=""):
    """Return what a new process prints, and how often it says that it compiles."""
    with start(code, before) as process:
        printed, said = process.communicate()
    assert process.returncode == 0, said
    return printed.strip(), said.count("is compiling")


def compiled_files(toy):
    return set(toy.parent.rglob("*.nb[ic]"))


def test_a_changed_constant_or_a_damaged_file_is_compiled_again_and_announced_once(toy):
    assert run() == ("2 1.5", 1)
    before = compiled_files(toy)
    (toy / "._inner.py").write_bytes(b"\xff from ._jit import")
    (toy / "constants.py").write_text("STEP = 5")
    assert run() == ("6 5.5", 1)
    assert len(compiled_files(toy)) == len(before) == 2 and not before & compiled_files(toy)
    for file in compiled_files(toy):
        file.write_bytes(file.read_bytes()[:100])
    assert run() == ("6 5.5", 1)


def test_kernels_that_two_processes_save_at_once_last_until_an_upgrade(toy, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(toy.parent / "cache"))
    # Each stops just before every rename, so both have looked at the cache before either writes.
    code = """
import sys
sys.addaudithook(lambda event, _: event == "os.rename" and (print(flush=True), input()))
search({})
"""
    with start(code.format(1)) as first, start(code.format(0.5)) as second:
        n_renames = 0
        while first.stdout.readline() + second.stdout.readline():
            for process in (first, second)[:: (-1) ** n_renames]:
                print(file=process.stdin, flush=True)
            n_renames += 1
    assert n_renames >= 1 and first.returncode == second.returncode == 0
    # Someone else's compiling is not announced.
    others = "import numba; numba.njit(lambda: 0)()"
    assert run(f"{others}; print(search(1), search(0.5))") == ("2 1.5", 0)
    before = compiled_files(toy)
    (toy / "inner.py").write_text(FILES["inner.py"].replace("x + STEP", "x + 7"))
    assert run() == ("8 7.5", 1)
    assert len(before) == 2 and not before & compiled_files(toy)


@pytest.mark.parametrize("chosen", [False, True])
def test_kernels_are_read_from_a_place_that_has_become_read_only(toy, monkeypatch, chosen):
    monkeypatch.setenv("XDG_CACHE_HOME", str(toy.parent / "home"))
    if chosen:
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(toy / "chosen"))
    assert run("print(search(1))") == ("2", 1)
    [ahead] = compiled_files(toy)
    # Permissions would not stop root.
    read_only = f"""
import os, sys
def refuse(event, given):
    if event == "open" and str(given[0]).startswith({str(toy)!r}) and given[2] & os.O_ACCMODE:
        raise PermissionError
sys.addaudithook(refuse)
"""
    assert run("print(search(1))", read_only) == ("2", 0)
    assert run("print(search(0.5))", read_only) == ("1.5", 1)
    assert set(toy.rglob("*.nbc")) == {ahead}


@pytest.mark.long
def test_other_compiled_code_is_not_linked_to_a_kernels_own_copy_of_a_step(toy):
    """That copy has lost its unused arguments, so this would crash."""
    code = """
import numba, numpy as np
from mpersist_sklearn._jit import kernel
from mpersist_sklearn._persistence.algebra.sorting import sort_by
def sort_halves(order, keys, scratch):
    sort_by(order[:50], keys, scratch)
    sort_by(order[50:], keys, scratch)
for compiled in kernel(sort_halves), numba.njit(sort_halves):
    order = np.arange(100)
    compiled(order, -np.arange(100.0), np.empty((2, 101), np.int64))
    print(order[0], order[50])
"""
    assert run(code)[0].split() == ["49", "99"] * 2


def test_no_function_without_reference_counts_returns_an_array():
    """Its caller would release a reference that was never taken."""
    n_checked = 0
    for path in kernel_sources(PACKAGE):
        name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        for x in vars(importlib.import_module(name.removesuffix(".__init__"))).values():
            if getattr(x, "targetoptions", {}).get("no_cpython_wrapper"):
                assert is_scalar(get_type_hints(x.py_func)["return"]), x
                n_checked += 1
    assert n_checked > 100


def is_scalar(hint):
    """Or else a tuple of scalars."""
    if get_origin(hint) is tuple:
        return all(map(is_scalar, get_args(hint)))
    if hasattr(hint, "_fields"):
        return all(map(is_scalar, get_type_hints(hint).values()))
    return hint in (int, float, bool, type(None))


def test_kernels_run_as_python_if_numba_is_switched_off(toy, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert run() == ("2 1.5", 0)


def test_the_cache_is_keyed_on_every_file_that_a_kernels_file_imports():
    sources = kernel_sources(PACKAGE)
    assert {
        PACKAGE / "_jit.py",
        PACKAGE / "_persistence" / "algebra" / "presentation.py",
    } <= sources.keys()
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "mpersist_sklearn" not in ast.unparse(node), path
            if isinstance(node, ast.ImportFrom) and node.level:
                place = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                named = [place.with_suffix(".py"), *(place / f"{x.name}.py" for x in node.names)]
                if path in sources or PACKAGE / "_jit.py" in named:
                    assert {path, *filter(Path.exists, named)} <= sources.keys()
