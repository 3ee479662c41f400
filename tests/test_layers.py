"""Imports point only towards lower layers, and optional libraries stay optional."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import mpersist_sklearn

PACKAGE = Path(mpersist_sklearn.__file__).parent
LAYERS = [
    "_complexes",
    "_meshfiles",
    "_measuring",
    "_generated",
    "_filtrations",
    "_persistence",
    "_exchange",
    "_paper",
    "_features",
    "_rigid",
    "_distance",
    "_explanation",
    "_gradients",
    "_scores",
    "_estimators",
    "_plotting",
]
ROOMS = {
    "_persistence": ["algebra", "reduction", "barcodes", "signed", "invariants"],
    "_distance": ["line", "bounds", "loop", "reports", "pair", "many"],
}


def test_no_layer_imports_a_later_one():
    for i, layer in enumerate(LAYERS):
        source = "".join(path.read_text("utf-8") for path in (PACKAGE / layer).rglob("*.py"))
        assert not set(re.findall(r"from \.\.+(\w+)", source)) & set(LAYERS[i + 1 :]), layer


@pytest.mark.parametrize("layer", ROOMS)
def test_no_room_imports_a_later_one(layer):
    rooms = ROOMS[layer]
    assert {path.parent.name for path in (PACKAGE / layer).glob("*/__init__.py")} == set(rooms)
    for i, room in enumerate(rooms):
        source = "".join(path.read_text("utf-8") for path in (PACKAGE / layer / room).rglob("*.py"))
        assert not set(re.findall(r"from \.\.+(\w+)", source)) & set(rooms[i + 1 :]), room


def test_importing_the_package_imports_no_optional_library():
    code = (
        "from mpersist_sklearn import differentiable, inputs, paper\n"
        "import sys; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    optional = "gtda gudhi plotly dask trimesh meshio pyvista robust_laplacian tqdm.auto torch jax"
    assert not set(optional.split()) & set(loaded)
