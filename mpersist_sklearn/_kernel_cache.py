"""Where compiled kernels are kept.

Numba's own cache has two faults for us. It notices a change only in a kernel's own file, though
the kernel holds the code of all that it calls, so after an upgrade old code would keep running. And
it numbers a function's signatures through an index that it rewrites without a lock, so two
processes can leave one signature pointing at the other's code.

So we keep Numba's choice of place and its format, and replace its files. There is one folder for
each state of the kernels' sources, and in it one file for each compiled signature, named by what
it holds and written atomically. Whichever process writes last, the file is right.

Numba passes over a place that it cannot write to. We still read it, since that is where an image or
a shared installation has what was compiled ahead of time.
"""

import hashlib
import os
import pickle
import re
import shutil
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.serialize import dumps

from ._files import write_atomically

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^ *from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.M)


def kernel_sources(package: Path) -> dict[Path, str]:
    """Return the text of each file that imports `_jit`, and of all that those import in turn."""
    paths = package.rglob("[!.]*.py")  # Editors and file systems leave hidden files beside ours.
    # By the parts of their paths, since making a path for each imported name would be slow.
    texts = {path.with_suffix("").parts: (path, path.read_text("latin-1")) for path in paths}
    waiting = [parts for parts, (_, text) in texts.items() if "_jit import" in text]
    found: dict[Path, str] = {}
    while waiting:
        if (parts := waiting.pop()) in texts:
            path, text = texts.pop(parts)
            found[path] = text
            for dots, module, names in _IMPORT.findall(text):
                place = (*parts[: -len(dots)], *re.findall(r"\w+", module))
                waiting += [place, (*place, "__init__")] * bool(module)
                waiting += [(*place, name) for name in re.findall(r"\w+", names)]
    return found


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


@cache
def cache_folder() -> Path | None:
    """Return the folder for these sources, or None if they cannot be read or nothing written.

    The first kernel asks at import, so this stands for the code that the process runs.
    """
    try:
        sources = sorted(kernel_sources(_PACKAGE).values())
        place = numba.njit(cache=True)(_digest).stats.cache_path
    except (OSError, RuntimeError, AttributeError):  # The last is for NUMBA_DISABLE_JIT.
        return None
    return Path(place, f"kernels-{_digest(*sources)}") if sources else None


@cache
def _readable(folder: Path) -> list[Path]:
    """Return the folder that is written to, and its like in the place that Numba tries first."""
    if chosen := numba.config.CACHE_DIR:
        return [folder, *Path(chosen).glob(f"*/{folder.name}")]
    return [folder, _PACKAGE / "__pycache__" / folder.name]


def _clear_stale(folder: Path) -> None:
    """Remove the folders of other sources."""
    for other in folder.parent.glob("kernels-*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)


class _Files:
    """One function's compiled signatures, behind the methods of Numba's `IndexDataCacheFile`."""

    def __init__(self, folder: Path, function: Any) -> None:
        self._folder, self._name = folder, function.__name__
        self._place = function.__module__, function.__qualname__

    def _file(self, key: Any) -> str:
        """Numba's key holds the types of the arguments, the processor and the bytecode."""
        settings = [os.environ.get(f"NUMBA_{x}") for x in ("BOUNDSCHECK", "OPT", "DEBUGINFO")]
        build = sys.implementation.cache_tag, numba.__version__, np.__version__, settings
        return f"{self._name}-{_digest(self._place, build, key)}.nbc"

    def load(self, key: Any) -> Any:
        for folder in _readable(self._folder):
            # A missing or damaged file is compiled, and written again.
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                stored_key, compiled = pickle.loads((folder / self._file(key)).read_bytes())
                if stored_key == key:
                    return compiled
        return None

    def save(self, key: Any, compiled: Any) -> None:
        with suppress(OSError):  # The disk is full, or another version just cleared the folder.
            if not self._folder.exists():
                self._folder.mkdir(parents=True, exist_ok=True)
                _clear_stale(self._folder)
            write_atomically(self._folder / self._file(key), dumps((key, compiled)))

    def flush(self) -> None:
        for file in self._folder.glob(f"{self._name}-*"):
            file.unlink(missing_ok=True)


def compiled_lazily(function: Any, **options: Any) -> Any:
    """Return Numba's dispatcher for a function. It is cached only if it can be in our files."""
    if folder := cache_folder():
        with suppress(RuntimeError):
            dispatcher = numba.njit(cache=True, **options)(function)
            if hasattr(getattr(dispatcher, "_cache", None), "_cache_file"):
                dispatcher._cache._cache_file = _Files(folder, function)
                return dispatcher
    return numba.njit(**options)(function)
