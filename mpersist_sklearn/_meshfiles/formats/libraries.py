"""Formats that trimesh and meshio read, guarded where they would drop geometry in silence."""

import io
import json
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ..._complexes.convert import meshio_cells
from ..._complexes.mending.scenes import flatten
from ..._complexes.mending.seams import first_joined
from ..._complexes.shape import Shape
from ..._validation import optional_module
from . import vtk
from .common import RawMesh, truncated
from .text import decode

#: For each suffix of trimesh's, the modules that its reader needs.
SCENES = {".glb": (), ".gltf": (), ".3mf": ("lxml", "networkx"), ".dae": ("collada",)}
#: For each suffix of meshio's, its module.
GRIDS = {".vtk": "vtk", ".vtu": "vtu", ".mesh": "medit", ".meshb": "medit", ".msh": "gmsh"}
_POINTS, _TRIANGLES, _STRIP = 0, 4, 5
_LISTENING = threading.Lock()


def read(path: Path, data: bytes) -> RawMesh:
    """Read any file with a suffix in `SCENES` or `GRIDS`."""
    suffix = path.suffix.lower()
    if suffix in SCENES:
        return _read_scene(path, data, suffix)
    plain = decode(data).encode() if _is_text(data, suffix) else data
    header = vtk.HEADER.match(plain) if suffix == ".vtk" else None
    if header and header[2].upper() == b"POLYDATA":
        raw = vtk.read_polydata(plain, header)
    elif (plain := _without_normals(plain) if header else plain) == data:
        raw = _read_grid(path, data, suffix)
    else:  # meshio reads only UTF-8, and only from disk.
        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder, f"mesh{suffix}")).write_bytes(plain)
            raw = _read_grid(copy, plain, suffix)
    if not len(raw.sizes) or (raw.whole is not None and (raw.sizes[raw.whole] > 3).any()):
        return raw
    points = Shape(raw.corners[:, None], points=raw.points).points
    assert points is not None
    return raw._replace(corners=first_joined(points, raw.corners, raw.sizes)[raw.corners])


def _library(name: str, suffix: str) -> Any:
    return optional_module(name, f"{suffix} files", "meshes")


@contextmanager
def _reading(suffix: str) -> Iterator[None]:
    """The libraries answer a damaged file with exceptions of every kind."""
    try:
        yield
    except Exception as error:
        raise ValueError(
            f"the file is truncated or damaged, or is a kind of {suffix} that is not supported "
            f"({type(error).__name__}: {str(error)[:200]})"
        ) from error


def _read_scene(path: Path, data: bytes, suffix: str) -> RawMesh:
    trimesh, *_ = (_library(name, suffix) for name in ("trimesh", *SCENES[suffix]))
    if suffix == ".gltf":
        data = decode(data).encode()
    if suffix in (".glb", ".gltf"):
        with _reading(suffix):
            end = 20 + int.from_bytes(data[12:16], "little")
            feature = _unread_feature(json.loads(data[20:end] if suffix == ".glb" else data))
        if feature:
            raise ValueError(f"glTF with {feature} is not supported; export plain triangles")
    with _reading(suffix):
        scene = trimesh.load(
            io.BytesIO(data),
            file_type=suffix[1:],
            resolver=trimesh.resolvers.FilePathResolver(str(path)),
            force="scene",
            process=False,
            skip_materials=True,
            ignore_broken=False,
        )
        points, triangles = flatten(scene)
    return RawMesh(points, triangles.ravel(), np.full(len(triangles), 3))


def _unread_feature(header: dict[str, Any]) -> str | None:
    """Name what trimesh would skip, or read as zeros."""
    for name in header.get("extensionsRequired", []):
        if name.endswith("_compression"):
            return f"the compression {name}"
    if any("EXT_mesh_gpu_instancing" in n.get("extensions", ()) for n in header.get("nodes", [])):
        return "EXT_mesh_gpu_instancing"
    for primitive in (p for mesh in header.get("meshes", []) for p in mesh["primitives"]):
        if primitive.get("mode", _TRIANGLES) not in (_POINTS, _TRIANGLES, _STRIP):
            return "lines or triangle fans"
        for index in (primitive["attributes"]["POSITION"], primitive.get("indices")):
            accessor = {} if index is None else header["accessors"][index]
            if accessor.get("sparse") or accessor.get("normalized"):
                return "sparse or normalised coordinates"
            if accessor and "bufferView" not in accessor:
                return "coordinates outside its buffers"
    return None


def _is_text(data: bytes, suffix: str) -> bool:
    if suffix in (".vtu", ".meshb"):
        return False
    start = data[:4000].replace(b"\0", b"")  # UTF-16 pads each letter.
    announced = re.search(rb"[\r\n]\s*ASCII\s|\$MeshFormat\s+\S+\s+0\s", start, re.I)
    return bool(suffix == ".mesh" or announced)


def _without_normals(data: bytes) -> bytes:
    """Cut off a legacy VTK file's attributes if meshio would stumble over one of them."""
    attributes = re.search(rb"\n(POINT|CELL)_DATA ", data)
    unknown = re.search(rb"\n(NORMALS|TEXTURE_COORDINATES|GLOBAL_IDS|PEDIGREE_IDS) ", data)
    return data[: attributes.start() + 1] if attributes and unknown else data


@contextmanager
def _remarks_of_meshio() -> Iterator[io.StringIO]:
    """Collect them from its console, which in a notebook writes to the display and not stderr."""
    common: Any = import_module("meshio._common")
    printed = io.StringIO()
    with _LISTENING:
        console = common.Console
        common.Console = partial(console, file=printed, force_jupyter=False, color_system=None)
        try:
            yield printed
        finally:
            common.Console = console


def _read_grid(path: Path, data: bytes, suffix: str) -> RawMesh:
    # meshio.read would end the process on a damaged file.
    reader = getattr(_library("meshio", suffix), GRIDS[suffix]).read
    if suffix == ".vtu" and data.count(b"<Piece") > 1:  # meshio keeps the last one's cells only.
        raise ValueError("VTU files of several pieces are not supported; merge the pieces")
    with _reading(suffix), _remarks_of_meshio() as printed:
        mesh = reader(str(path))
    remarks = " ".join(printed.getvalue().split())
    if any(sign in remarks for sign in ("cannot handle", "End-of-file", "not closed")):
        raise ValueError(f"only a part of the file can be read ({remarks[:200]})")
    corners, sizes, whole = meshio_cells(mesh)
    claim = re.search(rb"\nCELL_TYPES\s+(\d+)", data) if suffix == ".vtk" else None
    if claim and int(claim[1]) > len(sizes):
        raise truncated(f"{int(claim[1]):,} cells", f"{len(sizes):,}")
    properties = {name: column for name, column in mesh.point_data.items() if column.ndim == 1}
    return RawMesh(mesh.points, corners, sizes, properties, whole)
