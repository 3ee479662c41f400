"""Wavefront OBJ. Texture and normal indices are ignored, so a seam never splits a vertex."""

import re

import numpy as np

from ..._complexes.mending.polygons import segments
from .common import RawMesh, truncated
from .text import Text

_REFUSED = {"curv", "curv2", "surf", "call", "fo", "V", "F", "L", "P"}
#: A backslash continues no comment, and takes in no vertex or element: it may end a folder's name.
_CONTINUED = re.compile(r"(?m)^(?:[^#\n]*\\[ \t]*\n(?![ \t]*[vflp][ \t]+-?[\d.]))+")


def read(data: bytes) -> RawMesh:
    """Read the vertices, and the face, line and point elements of all groups."""
    text = Text(data)
    if "\\" in text.text:
        text.text = _CONTINUED.sub(lambda match: re.sub(r"\\[ \t]*\n", " ", match[0]), text.text)
    coordinates: list[str] = []
    corners: list[str] = []
    sizes: list[int] = []
    known: list[int] = []  # How many vertices precede each polygon, for negative indices.
    for keyword, *words in text.lines():
        if keyword == "v":
            if len(words) not in (3, 4, 6, 7):
                text.floats(words)
                raise ValueError(
                    f"vertex {len(coordinates) // 3 + 1} has {len(words)} numbers, not x y z with "
                    "an optional weight or colour; the file is truncated or damaged"
                )
            coordinates += words[:3]
        elif keyword in ("f", "l", "p"):
            ids = [word.partition("/")[0] for word in words]
            if len(ids) < {"f": 3, "l": 2, "p": 1}[keyword]:
                raise ValueError(
                    f"the element {' '.join([keyword, *words])!r} has too few vertices; "
                    "the file is truncated or damaged"
                )
            pieces = [ids] if keyword == "f" else segments(ids) if keyword == "l" else zip(ids)
            for piece in pieces:
                corners += piece
                sizes.append(len(piece))
                known.append(len(coordinates) // 3)
        elif keyword in _REFUSED or not re.fullmatch("[A-Za-z_]+", keyword):
            raise text.fault(keyword, "is not a statement of a polygonal OBJ mesh")
    points, numbers = text.floats(coordinates).reshape(-1, 3), text.integers(corners)
    indices = np.where(numbers < 0, numbers + np.repeat(np.array(known, int), sizes), numbers - 1)
    wrong = np.flatnonzero((indices < 0) | (indices >= len(points)))
    if len(wrong):
        raise ValueError(
            f"vertex index {corners[wrong[0]]} is out of range: OBJ counts from 1, and the file "
            f"has {len(points)} vertices"
        )
    # OBJ has no counts, so a cut at the end of a line shows only against MeshLab's comments.
    claim = re.search(r"^#\sFaces:\s(\d{1,15})\s*$", text.text[:1000], re.M)
    if claim and 0 < len(sizes) < int(claim[1]) and "# End of File" not in text.text[-100:]:
        raise truncated(f"{int(claim[1]):,} faces in a comment", f"{len(sizes):,}")
    return RawMesh(points, indices, np.array(sizes, dtype=np.int64))
