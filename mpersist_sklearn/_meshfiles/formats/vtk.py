"""What meshio cannot do with VTK files: read ``POLYDATA``, and pass over text arrays."""

import re
from typing import Any

import numpy as np

from ..._arrays import Ints
from ..._complexes.convert import polydata_cells
from ..._complexes.simplices import vertex_ids
from .common import RawMesh, truncated
from .text import Text

_TYPES = {
    "float": ">f4", "double": ">f8", "int": ">i4", "vtkidtype": ">i4", "short": ">i2",
    "vtktypeint32": ">i4", "vtktypeint64": ">i8", "long": ">i8", "unsigned_char": ">u1",
}  # fmt: skip
_CELLS = ("polygons", "triangle_strips", "lines", "vertices")
_LINE = re.compile(rb"\s*([^\n]*)\n?")
_KEYWORD = re.compile(rb"(?<!\S)(?!nan|inf)[a-z]|\Z", re.I)
_BLANK = re.compile(rb"\n[ \t\r]*\n|\Z")
HEADER = re.compile(  # It takes in the field data that may follow.
    rb"(?is)\s*# *vtk[^\n]*\n[^\n]*\n\s*(ASCII|BINARY)\s+DATASET\s+(\w+)"
    rb"(?:\s+FIELD\s.*?(?=\n(?:POINTS[ \t]+\d+[ \t]+\w+\s|DIMENSIONS \d+ \d)))?"
)


class _Stream:
    """Lines of keywords, each followed by numbers."""

    def __init__(self, data: bytes, position: int, binary: bool) -> None:
        self.data, self.position, self.binary = data, position, binary

    def words(self) -> list[str]:
        line = next(_LINE.finditer(self.data, self.position))
        self.position = line.end()
        words = line[1].decode("latin-1").lower().split()
        if words == ["metadata"]:  # It ends at a blank line.
            self.position = next(_BLANK.finditer(self.data, self.position - 1)).end()
            return self.words()
        return words

    def numbers(self, count: int, kind: str) -> Any:
        if kind not in _TYPES:
            raise ValueError(f"VTK numbers of the type {kind[:40]!r} are not supported")
        if self.binary:
            dtype, start = np.dtype(_TYPES[kind]), self.position
            self.position += count * dtype.itemsize
            if self.position > len(self.data):
                raise truncated(f"{count:,} numbers", "fewer")
            return np.frombuffer(self.data, dtype, count, start)
        stop = next(_KEYWORD.finditer(self.data, self.position)).start()
        words = self.data[self.position : stop].decode("latin-1").split()
        numbers = Text(self.data).floats(words)
        if len(words) != count:
            raise truncated(f"{count:,} numbers", f"{len(words):,}")
        self.position = stop
        return numbers


def read_polydata(data: bytes, header: re.Match[bytes]) -> RawMesh:
    """Read the points and all cells. The attributes that follow them are passed over."""
    stream = _Stream(data, header.end(), header[1].upper() == b"BINARY")
    points = np.zeros((0, 3))
    cells = {name: np.zeros(0, np.int64) for name in _CELLS}
    while True:
        match stream.words():
            case [] | ["point_data" | "cell_data", _]:
                break
            case ["points", n, kind] if n.isdecimal():
                points = stream.numbers(3 * int(n), kind).reshape(-1, 3)
            case [name, n, size] if name in _CELLS and (n + size).isdecimal():
                cells[name] = _packed(stream, int(n), int(size))
            case words:
                raise ValueError(f"{' '.join(words)[:40]!r} is not supported in VTK polygonal data")
    return RawMesh(points, *polydata_cells(*cells.values())[:2])


def _packed(stream: _Stream, n: int, size: int) -> Ints:
    """Return ``[n, id_1, ..., id_n, m, ...]``, which version 5 spreads over two arrays."""
    if not re.match(rb"\s*OFFSETS", stream.data[stream.position : stream.position + 80], re.I):
        return vertex_ids(stream.numbers(size, "int"))
    starts = vertex_ids(stream.numbers(n, stream.words()[-1]))
    ids = vertex_ids(stream.numbers(size, ["", *stream.words()][-1]))
    if n and (starts[0] or starts[-1] != size or (np.diff(starts) < 0).any()):
        raise ValueError("the offsets of the cells do not fit their connectivity")
    return np.insert(ids, starts[:-1], np.diff(starts))


def without_idle_arrays(vtu: bytes) -> bytes:
    """Remove field data, cell data, text and bits from a VTU file."""
    head, mark, tail = vtu.partition(b"<AppendedData")
    idle = rb'(?s)<(FieldData|CellData|\w*Array(?=[^>]*type="(?:String|Bit)"))(?:[^>]*/>|.*?</\1>)'
    # meshio steps through raw data by the offsets of all arrays, so these stay, in a dummy.
    stubs = b"".join(b"<DataArray %s/>" % offset for offset in re.findall(rb'offset="\d+"', head))
    end = b'</Piece><FieldData><Dummy Name="" type="Int8">0%s</Dummy></FieldData>' % stubs
    return re.sub(idle, b"", head).replace(b"</Piece>", end) + mark + tail
