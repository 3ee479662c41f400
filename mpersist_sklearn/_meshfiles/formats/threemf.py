"""3MF: the items of the build, without supports and the helper volumes of slicers."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any
from urllib.parse import unquote

import numpy as np
from lxml import etree
from trimesh import units, util

from ..._complexes.mending.scenes import Part

_PATH = "{http://schemas.microsoft.com/3dmanufacturing/production/2015/06}path"
_HELPER = "^(solid)?support|^other|cura:(anti_overhang|support|infill|cutting)_mesh=true"
_UNREAD = {"beamlattice", "booleanshape", "displacementmesh", "levelset", "mirrormesh", "lowres"}


def parts(data: bytes, path: object) -> Iterator[Part]:
    """Yield each instance of a mesh, in the unit of the root model."""
    files = {unquote(name).lower(): file for name, file in util.decompress(data, "zip").items()}

    @cache
    def load(name: str) -> tuple[Any, dict[str, Any]]:
        root = etree.parse(files[unquote(name).lower().lstrip("/")]).getroot()
        required = [root.nsmap[prefix] for prefix in root.get("requiredextensions", "").split()]
        for uri in required + root.xpath("*/@Type[contains(., '/keystore')]"):
            if not re.search("/(core|material|production|trianglesets)/", uri):
                raise NotImplementedError(f"the extension {uri}")
        return root, {found.get("id"): found for found in root.iterfind("*/{*}object")}

    @cache
    def rows(found: Any, keys: str, kind: type) -> Any:
        columns = [found.xpath(f"*/*/*/@{key}", smart_strings=False) for key in keys.split()]
        return np.array(columns, kind).T

    def instances(holder: Any, name: str, above: Any) -> Iterator[Part]:
        for link in holder.xpath("*/*[@objectid][not(@printable=0 or @printable='false')]"):
            model, objects = load(home := link.get(_PATH, name))
            found, matrix = objects[link.get("objectid")], np.eye(4)
            # Bambu Studio's type is that of the first part to use a mesh, and others may share it.
            marks = ["" if "metadata/model_settings.config" in files else found.get("type", "")]
            marks += [f"{m.get('name')}={m.text}" for m in found.iterfind("{*}metadatagroup/*")]
            if re.search(_HELPER, " ".join(marks), re.I):
                continue
            names = [etree.QName(e).localname for e in found.xpath("* | */*")]
            if unread := _UNREAD & {*names, *found.xpath("@*[contains(name(), 'resolution')]")}:
                raise NotImplementedError(f"{unread.pop()} objects")
            words = link.get("transform", "1 0 0 0 1 0 0 0 1 0 0 0").split()
            matrix[:3] = np.array(words, float).reshape(4, 3).T
            inner, outer = (root.get("unit", "millimeter") for root in (model, load(name)[0]))
            matrix[:3, :3] *= units.unit_conversion(inner, outer)
            yield above @ matrix, rows(found, "x y z", float), rows(found, "v1 v2 v3", int)
            yield from instances(found, home, above @ matrix)

    links = load("_rels/.rels")[0] if "_rels/.rels" in files else etree.Element("none")
    start = links.xpath("string(*[contains(@Type, '/3dmodel')]/@Target)") or "3D/3dmodel.model"
    for name in filter(re.compile(r"metadata/.*model.*\.config").match, files):
        for volume in reversed(load(name)[0].xpath("object/volume | object/part")):
            _blank_if_helper(volume, load(start)[1][volume.getparent().get("id")])
    return instances(load(start)[0], start, np.eye(4))


def _blank_if_helper(volume: Any, owner: Any) -> None:
    """Apply what PrusaSlicer says of a run of triangles, or Bambu Studio of a component."""
    kind = volume.xpath("string(@subtype | *[@key='volume_type']/@value)")
    if kind in ("NegativeVolume", "negative_part"):
        raise NotImplementedError("a slicer's negative volume")
    if kind in ("", "ModelPart", "normal_part") and not volume.xpath("*[@key='modifier']/@value=1"):
        return
    if volume.tag == "part":  # Parts that share a mesh share an id, and are listed in order.
        first = last = len(volume.xpath("preceding-sibling::part[@id=$id]", id=volume.get("id")))
        elements = owner.xpath("*/*[@objectid=$id]", id=volume.get("id"))
    else:
        first, last = int(volume.get("firstid")), int(volume.get("lastid"))
        elements = owner.findall("*/*/{*}triangle")
    for element in elements[first : last + 1]:
        element.clear()
