"""Run code with only the packages that it names, and those that they require.

An example names them in its docstring, and a snippet in a comment, on a line such as
``Needs: mpersist-sklearn[plot,scans], networkx``. Everything else that is installed gets hidden.
"""

import os
import re
import subprocess
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = "mpersist-sklearn"


def named(code):
    """Return the requirements on the code's "Needs:" lines, with one for each extra."""
    lines = " ".join(re.findall(r"(?:^|# )Needs: (.*)", code, re.M))
    found = re.findall(r"(\w[\w-]*)(?:\[(.*?)\])?", lines)
    return frozenset(
        f"{name}[{extra.strip()}]" if extra else name
        for name, extras in found
        for extra in extras.split(",")
    ) - {PROJECT}


def required(needs):
    """Return the distributions that pip would install for the package and these needs."""
    waiting, seen = [Requirement(need) for need in (PROJECT, *needs)], set()
    while waiting:
        wanted = waiting.pop()
        name, facts = canonicalize_name(wanted.name), metadata.metadata(wanted.name)
        if name == PROJECT and not wanted.extras <= set(facts.get_all("Provides-Extra")):
            raise ValueError(f"{wanted} is no extra of ours")
        for extra in {"", *wanted.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                for other in map(Requirement, facts.get_all("Requires-Dist", [])):
                    if not other.marker or other.marker.evaluate({"extra": extra}):
                        waiting.append(other)
    return {name for name, _ in seen}


@cache
def _modules():
    """Map each installed distribution to its top-level modules."""
    return {
        canonicalize_name(dist.name): {
            re.match(r"\w*", line)[0] for line in (dist.read_text("RECORD") or "").splitlines()
        }
        for dist in metadata.distributions()
    }


def run(arguments, needs):
    """Run Python in the current directory with only these needs, and return the process."""
    try:
        present = required(sorted(needs))  # So the same one is always named as missing.
    except metadata.PackageNotFoundError as error:
        pytest.skip(f"it needs {error.name}, which is not installed")
    hidden = set().union(*_modules().values()) - sys.stdlib_module_names
    hidden -= set().union(*(_modules()[name] for name in present))
    environment = {
        **os.environ,
        "PYTHONPATH": str(Path(__file__).with_name("hiding")),
        "HIDDEN_MODULES": " ".join(hidden),
        "PYTHONUTF8": "1",
    }
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
