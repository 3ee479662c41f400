"""COLLADA through pycollada, which is shown only what can change the surface."""

import io
from collections.abc import Iterator

import numpy as np
from collada import Collada
from lxml import etree

from ..._complexes.mending.polygons import polygon_shape
from ..._complexes.mending.scenes import Part
from .text import decode

_POSITIONS = "../vertices/input[@semantic = 'POSITION']/@source"
_IDLE = f"""*[not(.//mesh | .//node | instance_visual_scene)] | //asset | //extra | //bind_material
    | //instance_light | //instance_camera | //lookat | //skew | //lines | //linestrips
    | //vertices/input[@semantic != 'POSITION'] | //mesh/*[input/@offset][not(normalize-space(p))]
    | //mesh/source[concat('#', @id) != {_POSITIONS}]"""
_SHOWS = ".//instance_geometry | .//instance_node"
_UNREAD = {
    "a skin or morph controller": "//instance_controller",
    "polygons with holes": "//ph",
    "a spline, brep or convex_mesh": "*/geometry[not(mesh)][concat('#', @id) = //node/*/@url]",
    "references to other files": f"({_SHOWS} | scene/*)/@url[not(starts-with(., '#'))]",
    "instances of an inner node": """//instance_node[not(substring(@url, 2) = /*/*/node/@id)]
        [starts-with(@url, '#') and not(substring(@url, 2) = /*/*/visual_scene/node/@id)]""",
    "a part that a skew or lookat moves": f"//node[skew | lookat][{_SHOWS}]",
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
    for bound in (file.scene or file.scenes[0]).objects("geometry") if file.scenes else ():
        for faces in bound.original.primitives:
            sizes = getattr(faces, "vcounts", np.full(len(faces), 3))
            shape = polygon_shape(faces.vertex_index.ravel(), sizes, faces.vertex)
            yield bound.matrix, shape.points, shape._blocks.get(3, ())
