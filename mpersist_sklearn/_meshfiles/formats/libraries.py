"""The formats of the extra ``meshes``, guarded where a library would drop geometry in silence."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

from ..._complexes.convert import meshio_cells
from ..._complexes.mending.scenes import assemble
from ..._complexes.mending.seams import first_joined
from ..._complexes.shape import Shape
from ..._validation import optional_module
from . import vtk
from .common import RawMesh, truncated
from .text import decode

#: For each suffix, the module that reads it: ours for scenes, and meshio's for grids.
SCENES = {".glb": "gltf", ".gltf": "gltf", ".3mf": "threemf", ".dae": "dae"}
GRIDS = {".vtk": "vtk", ".vtu": "vtu", ".mesh": "medit", ".meshb": "medit", ".msh": "gmsh"}
_IS_TEXT = re.compile(rb"[\r\n]\s*ASCII\s+DATASET|\$MeshFormat\s+\S+\s+0\s", re.I)
_LISTENING = threading.Lock()


def read(path: Path, data: bytes) -> RawMesh:
    """Read any file with a suffix in `SCENES` or `GRIDS`."""
    if (suffix := path.suffix.lower()) in SCENES:
        return _read_scene(path, data, suffix)
    if suffix == ".mesh" or _IS_TEXT.search(data[:4000].replace(b"\0", b"")):  # Also UTF-16.
        data = decode(data).encode()  # meshio reads only UTF-8.
    if not (header := vtk.HEADER.match(data)):
        raw = _read_grid(vtk.without_idle_arrays(data) if suffix == ".vtu" else data, suffix)
    elif header[2].upper() == b"POLYDATA":
        raw = vtk.read_polydata(data, header)
    else:
        data = data[: header.end(2)] + data[header.end() :]
        try:
            raw = _read_grid(data, suffix)
        except ValueError:  # meshio stops at many kinds of attribute, such as normals and text.
            raw = _read_grid(re.split(rb"(?<=\n)(?:POINT|CELL)_DATA ", data)[0], suffix)
    if not len(raw.sizes) or (raw.whole is not None and (raw.sizes[raw.whole] > 3).any()):
        return raw
    points = np.asarray(Shape(raw.corners[:, None], points=raw.points).points)  # Now validated.
    return raw._replace(corners=first_joined(points, raw.corners, raw.sizes)[raw.corners])


@contextmanager
def _reading(suffix: str) -> Iterator[None]:
    """The libraries answer a damaged file with exceptions of every kind."""
    try:
        yield
    except NotImplementedError as feature:
        raise ValueError(f"{suffix} with {feature} is not supported; export triangles") from None
    except FileNotFoundError as error:
        raise ValueError(f"{error} is missing; put it beside this file") from None
    except Exception as error:
        raise ValueError(
            f"the file is truncated or damaged, or is a kind of {suffix} that is not supported "
            f"({type(error).__name__}: {str(error)[:200]})"
        ) from error


def _read_scene(path: Path, data: bytes, suffix: str) -> RawMesh:
    for library in ("trimesh", "lxml", "collada"):
        optional_module(library, f"{suffix} files", "meshes")
    reader = import_module(f".{SCENES[suffix]}", __package__)
    with _reading(suffix):
        points, triangles = assemble(reader.parts(data, path))
    if not len(points):
        raise ValueError("its scene or build is empty, or has only lines, helpers or hidden parts")
    return RawMesh(points, triangles.ravel(), np.full(len(triangles), 3))


def _read_grid(data: bytes, suffix: str) -> RawMesh:
    meshio = optional_module("meshio", f"{suffix} files", "meshes")
    if suffix == ".vtu" and data.count(b"<Piece") > 1:  # meshio keeps the last one's cells only.
        raise ValueError("VTU files of several pieces are not supported; merge the pieces")
    # Its remarks go to a console, which in a notebook writes to the display and not to stderr.
    printed = io.StringIO()
    console = partial(meshio._common.Console, file=printed, force_jupyter=False, color_system=None)
    with TemporaryDirectory() as folder, _LISTENING, patch("meshio._common.Console", console):
        (copy := Path(folder, f"mesh{suffix}")).write_bytes(data)  # It reads only from disk.
        with _reading(suffix):  # meshio.read would end the process on a damaged file.
            mesh = getattr(meshio, GRIDS[suffix]).read(str(copy))
    remarks = " ".join(printed.getvalue().split())
    if any(sign in remarks for sign in ("cannot handle", "End-of-file", "not closed")):
        raise ValueError(f"only a part of the file can be read ({remarks[:200]})")
    corners, sizes, whole = meshio_cells(mesh)
    claim = re.search(rb"\nCELL_TYPES\s+(\d+)", data) if suffix == ".vtk" else None
    if claim and int(claim[1]) > len(sizes):
        raise truncated(f"{int(claim[1]):,} cells", f"{len(sizes):,}")
    properties = {name: x.ravel() for name, x in mesh.point_data.items() if x.size == len(x)}
    return RawMesh(mesh.points, corners, sizes, properties, whole)
