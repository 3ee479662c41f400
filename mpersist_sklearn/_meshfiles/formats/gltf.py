"""glTF 2: what the default scene shows, posed by its joints and morph weights."""

import json
import re
from base64 import b64decode
from collections.abc import Iterator
from functools import cache
from typing import Any
from urllib.parse import unquote

import numpy as np
from trimesh import resolvers, transformations, util

from ..._complexes.mending.scenes import Part
from .text import decode

_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}
_POINTS, _LINES, _TRIANGLES = 0, (1, 2, 3), 4
_FACES: Any = {4: np.ravel, 5: util.triangle_strips_to_faces, 6: util.triangle_fans_to_faces}
_HARMLESS = "material|texture|light|technique|animation|audio|xmp|KHR_node|quantization|MSFT_lod"


def parts(data: bytes, path: Any) -> Iterator[Part]:
    """Yield each instance of a primitive."""
    end = 20 + int.from_bytes(data[12:16], "little")
    file = json.loads(decode(data[20:end] if data.startswith(b"glTF") else data))
    unread = [name for name in file.get("extensionsRequired", []) if not re.search(_HARMLESS, name)]
    if unread or isinstance(file.get("nodes"), dict):
        raise NotImplementedError(" and ".join(unread) or "the layout of glTF 1")

    @cache
    def buffer(uri: str | None) -> bytes:
        if uri and uri.startswith("data:"):
            return b64decode(uri.partition(",")[2])
        return resolvers.FilePathResolver(path).get(unquote(uri)) if uri else data[end + 8 :]

    def array(index: int) -> Any:
        accessor = file["accessors"][index]
        if "sparse" in accessor or "bufferView" not in accessor:
            raise NotImplementedError("sparse or compressed accessors")
        view = file["bufferViews"][accessor["bufferView"]]
        whole = memoryview(buffer(file["buffers"][view["buffer"]].get("uri")))
        held = whole[view.get("byteOffset", 0) :][: view["byteLength"]]
        kind = np.dtype(_TYPES[accessor["componentType"]])
        shape = accessor["count"], _WIDTHS[accessor["type"]]
        strides = view.get("byteStride") or shape[1] * kind.itemsize, kind.itemsize
        rows = np.ndarray(shape, kind, held, accessor.get("byteOffset", 0), strides)
        return np.maximum(rows / np.iinfo(kind).max, -1) if accessor.get("normalized") else rows

    scene = (file.get("scenes") or [{}])[file.get("scene", 0)]
    world = dict(_walk(file.get("nodes"), scene.get("nodes", []), np.eye(4), True))
    for node, matrix in ((file["nodes"][i], m) for i, (m, shown) in world.items() if shown):
        mesh = file["meshes"][node["mesh"]] if "mesh" in node else {"primitives": []}
        for primitive in mesh["primitives"]:
            named, mode = primitive["attributes"], primitive.get("mode", _TRIANGLES)
            if "POSITION" not in named or mode in _LINES:
                continue
            points = array(named["POSITION"]).astype(float)
            morphs = node.get("weights", mesh.get("weights", []))
            for weight, target in zip(morphs, primitive.get("targets", []), strict=False):
                if weight and "POSITION" in target:
                    points += float(weight) * array(target["POSITION"])
            if skinned := "skin" in node and "JOINTS_0" in named:
                points = _posed(points, named, file["skins"][node["skin"]], world, array)
            ids = array(primitive["indices"]) if "indices" in primitive else np.arange(len(points))
            faces = () if mode == _POINTS else _FACES[mode]([ids.ravel()])
            yield np.eye(4) if skinned else matrix, points, faces


def _walk(nodes: Any, indices: list[int], above: Any, shown: bool) -> Iterator[tuple[int, Any]]:
    """Yield each node's index, with its matrix in the scene and whether it is visible."""
    for index in indices:
        node, extensions = nodes[index], nodes[index].get("extensions", {})
        if "EXT_mesh_gpu_instancing" in extensions:
            raise NotImplementedError("EXT_mesh_gpu_instancing")
        local = transformations.quaternion_matrix(np.roll(node.get("rotation", [0, 0, 0, 1]), 1))
        local[:3, :3] *= node.get("scale", 1)
        local[:3, 3] = node.get("translation", 0)
        matrix = above @ np.reshape(node.get("matrix", np.eye(4)), (4, 4)).T @ local
        visible = shown and extensions.get("KHR_node_visibility", {}).get("visible", True)
        yield index, (matrix, visible)
        yield from _walk(nodes, node.get("children", []), matrix, visible)


def _posed(points: Any, named: dict[str, int], skin: Any, world: Any, array: Any) -> Any:
    """Move each point by the weighted mean of its joints. The mesh's own node has no say."""
    joints = np.array([world[joint][0].T for joint in skin["joints"]])  # They act on rows.
    if "inverseBindMatrices" in skin:
        joints = array(skin["inverseBindMatrices"]).reshape(-1, 4, 4)[: len(joints)] @ joints
    sets = [(named[k], named[k.replace("JOINTS", "WEIGHTS")]) for k in named if k[:6] == "JOINTS"]
    mean: Any = sum(np.einsum("nk,nkij->nij", array(w), joints[array(j)]) for j, w in sets)
    return (np.einsum("ni,nij->nj", points, mean[:, :3, :3]) + mean[:, 3, :3]) / mean[:, 3, 3:]
