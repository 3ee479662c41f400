"""COLLADA through pycollada, which is shown only what can change the surface."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from collada import Collada
from lxml import etree

from ..._complexes.mending.polygons import polygon_shape
from ..._complexes.mending.scenes import Part
from .text import decode

_POSITIONS = "../vertices/input[@semantic = 'POSITION']/@source"
_IDLE = f"""*[not(.//mesh | .//node | .//skin | instance_visual_scene)] | */controller[morph]
    | //asset | //extra | //bind_material | //instance_light | //instance_camera
    | //lookat | //skew | //lines | //linestrips
    | //vertices/input[@semantic != 'POSITION'] | //mesh/*[input/@offset][not(normalize-space(p))]
    | //mesh/source[concat('#', @id) != {_POSITIONS}]"""
_SHOWS = ".//instance_geometry | .//instance_controller | .//instance_node"
_UNREAD = {
    "a morph controller": """*/controller[morph]
        [concat('#', @id) = //instance_controller/@url | //skin/@source]""",
    "polygons with holes": "//ph",
    "a spline, brep or convex_mesh": "*/geometry[not(mesh)][concat('#', @id) = //node/*/@url]",
    "references to other files": f"({_SHOWS} | scene/*)/@url[not(starts-with(., '#'))]",
    "instances of an inner node": """//instance_node[not(substring(@url, 2) = /*/*/node/@id)]
        [starts-with(@url, '#') and not(substring(@url, 2) = /*/*/visual_scene/node/@id)]""",
    "a part that a skew or lookat moves": f"//node[skew | lookat][{_SHOWS} or .//@type = 'JOINT']",
    "parts of another unit or up_axis": f"""//asset[unit/@meter != number(/*/asset/unit/@meter)
        or up_axis[not(. = /*/asset/up_axis)]]/parent::*[.//mesh | {_SHOWS}]""",
    "an accessor's offset or stride, or NaN": f"""//mesh/source[concat('#', @id) = {_POSITIONS}]
        [*/accessor[@offset > 0 or @stride != 3] or contains(float_array, 'NaN')]""",
}


def parts(data: bytes, path: object) -> Iterator[Part]:
    """Yield each instance of a primitive. The namespace is set aside, as XPath has no default."""
    parser = etree.XMLParser(encoding="utf-8", huge_tree=True, remove_comments=True)
    root = etree.fromstring(decode(data).replace("xmlns=", " space=").encode(), parser)
    if features := [name for name, pattern in _UNREAD.items() if root.xpath(pattern)]:
        raise NotImplementedError(" and ".join(features))
    for element in root.xpath(_IDLE):
        element.getparent().remove(element)
    for other in root.xpath("//mesh/*/input[@offset][@semantic != 'VERTEX']"):
        # It holds a place among the indices, and only those of a colour are not checked.
        other.attrib.update({"semantic": "COLOR", "source": other.xpath(f"../{_POSITIONS}")[0]})
    for rotation in root.iter("rotate"):  # pycollada takes the axis to be of length 1.
        *axis, angle = map(float, rotation.text.split())
        rotation.text = " ".join(map(str, [*np.divide(axis, np.linalg.norm(axis) or 1), angle]))
    file = Collada(io.BytesIO(etree.tostring(root).replace(b" space=", b" xmlns=")))
    scene = file.scene or next(iter(file.scenes), None)
    placed = list(_walk(getattr(scene, "nodes", ()), np.eye(4)))
    for node, matrix in placed:
        skin = getattr(node, "controller", None)
        for faces in getattr(getattr(skin or node, "geometry", None), "primitives", ()):
            points = _posed(faces.vertex, node, placed) if skin else faces.vertex
            sizes = getattr(faces, "vcounts", np.full(len(faces), 3))
            shape = polygon_shape(faces.vertex_index.ravel(), sizes, points)
            yield np.eye(4) if skin else matrix, shape.points, shape._blocks.get(3, ())


def _walk(nodes: Any, above: Any) -> Iterator[tuple[Any, Any]]:
    for node in nodes:
        yield node, (matrix := above @ getattr(node, "matrix", np.eye(4)))
        yield from _walk(getattr(node, "children", ()), matrix)


def _posed(points: Any, instance: Any, placed: list[tuple[Any, Any]]) -> Any:
    """Move each point by the weighted mean of its joints. The mesh's own node has no say."""
    if sum(node is instance for node, _ in placed) > 1:
        raise NotImplementedError("several instances of a skinned node")
    skin, urls = instance.controller, [e.text for e in instance.xmlnode.findall("{*}skeleton")]
    roots = [node.xmlnode for node, _ in placed if f"#{node.xmlnode.get('id')}" in urls]
    own = {element for root in roots for element in root.iter()}
    ranked = sorted(placed, key=lambda pair: pair[0].xmlnode in own)  # Skeletons share names.
    world = {node.xmlnode.get(key): matrix for key in ("id", "sid") for node, matrix in ranked}
    joints = [world[name] @ skin.joint_matrices[name] for name in skin.weight_joints.data.ravel()]
    poses = np.array([*joints, np.eye(4)])[np.concatenate(skin.joint_index)]  # -1 is no joint.
    weights = skin.weights.data[np.concatenate(skin.weight_index), :, None]
    mean = np.zeros((len(points), 4, 4))
    np.add.at(mean, np.repeat(np.arange(len(points)), skin.vcounts), weights * poses)
    mean[mean[:, 3, 3] == 0] = np.eye(4)
    mean = mean @ skin.bind_shape_matrix
    return (np.einsum("nij,nj->ni", mean[:, :3, :3], points) + mean[:, :3, 3]) / mean[:, 3, 3:]
