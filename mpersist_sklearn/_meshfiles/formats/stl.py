"""STL, in ASCII and binary. It has no indices, so points that are equal up to rounding merge."""

import re

import numpy as np

from ..._arrays import Floats
from ..._complexes.mending.seams import first_joined
from ..._complexes.mending.welding import first_equal
from ..._validation import finite_array
from .common import RawMesh, surplus, truncated
from .text import Text

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_HEADER = 84
_TEXT = re.compile(rb"\W*solid.*(vertex\s|endsolid)", re.I | re.S)


def read(data: bytes) -> RawMesh:
    """Read all solids. Vertices are numbered in the order of their first appearance."""
    n_facets = int.from_bytes(data[80:_HEADER], "little")
    spare = len(data) - _HEADER - n_facets * _FACET.itemsize
    # Binary files may start with "solid" too, so the length decides first.
    if 0 <= spare < _FACET.itemsize:
        corners = np.frombuffer(data, _FACET, n_facets, _HEADER)["corners"].reshape(-1, 3)
    elif _TEXT.match(data[:4000].replace(b"\0", b"")):  # UTF-16 pads each letter.
        corners = _read_text(Text(data))
    elif spare > 0:
        raise surplus()
    else:
        raise truncated(f"{n_facets:,} facets", f"{max(len(data) - _HEADER, 0) // 50:,}")
    points = finite_array(corners, "points")
    rows, indices = np.unique(first_equal(points), return_inverse=True)
    points, sizes = points[rows], np.full(len(points) // 3, 3)
    first = first_joined(points, indices, sizes, indexed=False)
    rows, place = np.unique(first, return_inverse=True)
    return RawMesh(points[rows], place[indices], sizes)


def _read_text(text: Text) -> Floats:
    coordinates: list[str] = []
    in_loop, last = 0, ""
    for keyword, *words in text.lines():
        last = keyword.lower()
        if last == "vertex" and len(words) == 3:
            coordinates += words
            in_loop += 1
        elif last == "endloop" and in_loop == 3:
            in_loop = 0
        elif in_loop or not last.startswith(("solid", "facet", "outer", "endfacet", "endsolid")):
            raise ValueError(
                f"facet {len(coordinates) // 9 + 1} is broken at {keyword[:40]!r}: each needs "
                "three vertices of three numbers; the file is truncated or damaged"
            )
    if not last.startswith("endsolid"):
        raise ValueError("the file does not end with endsolid: it is truncated")
    return text.floats(coordinates).reshape(-1, 3)
