"""Stanford PLY, in ASCII and in both byte orders."""

import codecs
import re
from typing import Any, NamedTuple

import numpy as np

from ..._complexes.simplices import vertex_ids
from .common import RawMesh, surplus, truncated
from .text import Text

_TYPES = {
    "char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4",
    "int8": "i1", "uint8": "u1", "int16": "i2", "uint16": "u2", "int32": "i4", "uint32": "u4",
    "int64": "i8", "uint64": "u8", "float": "f4", "double": "f8", "float32": "f4", "float64": "f8",
    "bool": "u1", "half": "f2", "float16": "f2",
}  # fmt: skip
_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}


class _Property(NamedTuple):
    name: str
    dtype: np.dtype[Any]
    #: The type of a list's length; None for a single number.
    length: np.dtype[Any] | None


class _Element(NamedTuple):
    name: str
    n_records: int
    properties: list[_Property]


#: For each property: its numbers in turn, and how many belong to each record.
_Table = dict[str, tuple[Any, Any]]


def read(data: bytes) -> RawMesh:
    """Read the vertices with their properties, the faces and the edges."""
    declared = re.search(rb"[\r\n][ \t]*format\s+(ascii|binary)", data)
    text = None if declared and declared[1] == b"binary" else Text(data)
    data = text.text.encode() if text else data.removeprefix(codecs.BOM_UTF8)
    end = re.search(rb"[\r\n][ \t]*end_header[ \t]*(\r\n|\n|\r|\Z)", data)
    if not data.lstrip()[:3].lower() == b"ply" or not end:
        raise ValueError(
            "a PLY file starts with ply and has end_header; this one is cut or damaged"
        )
    order, elements = _parse_header(data[: end.start()].decode(errors="replace"))
    body = data[end.end() :]
    if text:  # As float64, the numbers of a text file are read just like a binary one.
        body = text.floats(_with_numbers_for_truth(body.decode()).split()).tobytes()
    tables, position = {}, 0
    for element in elements:
        tables[element.name], position = _read_element(body, position, element)
    if body[position:].strip() if order else body[position:]:
        raise surplus()
    return _mesh_of(tables)


def _with_numbers_for_truth(body: str) -> str:
    for word, digit in (("true", "1"), ("True", "1"), ("false", "0"), ("False", "0")):
        body = re.sub(rf"(?<!\S){word}(?!\S)", digit, body) if word in body else body
    return body


def _is_remark(words: list[str]) -> bool:
    """Is this free text, as some exporters write, and not a declaration or a misspelt one?"""
    if words[0].lower() in ("format", "element", "property"):
        return False
    if len(words) == 3 and words[1] in ("vertex", "face", "edge") and words[2].isdecimal():
        return False
    return not (len(words) > 2 and words[1] in ("list", *_TYPES))


def _parse_header(header: str) -> tuple[str, list[_Element]]:
    order, elements = None, list[_Element]()
    for line in re.split("[\r\n]+", header.strip())[1:]:
        match line.split():
            case [] | ["comment" | "obj_info", *_]:
                pass
            case ["format", name, _] if name in _ORDERS and order is None:
                order = _ORDERS[name]
            case ["element", name, count] if count.isdecimal() and order is not None:
                elements.append(_Element(name, int(count), []))
            case ["property", kind, name] if kind in _TYPES and elements:
                dtype = np.dtype(order + _TYPES[kind] if order else "f8")
                elements[-1].properties.append(_Property(name, dtype, None))
            case ["property", "list", size, kind, name] if {size, kind} <= set(_TYPES) and elements:
                types = [np.dtype(order + _TYPES[t] if order else "f8") for t in (kind, size)]
                elements[-1].properties.append(_Property(name, *types))
            case words if _is_remark(words):
                pass
            case _:
                raise ValueError(f"the header line {line[:60]!r} is not valid PLY")
    if order is None or len({element.name for element in elements}) < len(elements):
        raise ValueError("the PLY header has no format line, or repeats an element")
    return order, elements


def _read_record(body: bytes, position: int, element: _Element) -> tuple[list[Any], int]:
    fields = []
    for _, dtype, length in element.properties:
        count = 1.0
        if length is not None:
            fits = position + length.itemsize <= len(body)
            count = float(np.frombuffer(body, length, 1, position)[0]) if fits else len(body)
            position += length.itemsize
            if not count >= 0 or count % 1:
                raise ValueError(f"a list in a {element.name} has the length {count}")
        if position + count * dtype.itemsize > len(body):
            raise truncated(f"{element.n_records:,} {element.name} records", "fewer")
        fields.append(np.frombuffer(body, dtype, int(count), position))
        position += fields[-1].nbytes
    return fields, position


def _read_element(body: bytes, position: int, element: _Element) -> tuple[_Table, int]:
    """Read all records at once if their lists are as long as the first one's; else one by one."""
    _, n, properties = element
    if not n or not properties:
        return {p.name: (np.zeros(0), np.zeros(0, np.int64)) for p in properties}, position
    if n * sum((p.dtype if p.length is None else p.length).itemsize for p in properties) > len(
        body
    ):
        raise truncated(f"{n:,} {element.name} records", "fewer")
    first, _ = _read_record(body, position, element)
    layout: list[Any] = []
    for i, (field, (_, dtype, length)) in enumerate(zip(first, properties, strict=True)):
        layout += [(f"n{i}", length)] * (length is not None) + [(f"v{i}", dtype, field.shape)]
    record = np.dtype(layout)
    if position + n * record.itemsize <= len(body):
        records = np.frombuffer(body, record, n, position)
        lists = [i for i, p in enumerate(properties) if p.length is not None]
        if all((records[f"n{i}"] == len(first[i])).all() for i in lists):
            table = {
                p.name: (records[f"v{i}"].ravel(), np.full(n, len(first[i])))
                for i, p in enumerate(properties)
            }
            return table, position + records.nbytes
    columns: list[list[Any]] = [[] for _ in properties]
    for _ in range(n):
        fields, position = _read_record(body, position, element)
        for column, field in zip(columns, fields, strict=True):
            column.append(field)
    return {
        p.name: (np.concatenate(column), np.array([len(field) for field in column]))
        for p, column in zip(properties, columns, strict=True)
    }, position


def _mesh_of(tables: dict[str, _Table]) -> RawMesh:
    if any(len(numbers) for numbers, _ in tables.get("tristrips", {}).values()):
        raise ValueError("triangle strips are not supported; export the mesh with a face element")
    vertex = {
        name: numbers for name, (numbers, n) in tables.get("vertex", {}).items() if (n == 1).all()
    }
    if not {"x", "y", "z"} <= vertex.keys():
        raise ValueError("the file has no vertex element with the properties x, y and z")
    corners, sizes = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    if faces := tables.get("face"):
        name = next((n for n in ("vertex_indices", "vertex_index") if n in faces), None)
        if name is None or (faces[name][1] < 1).any():
            raise ValueError("a face has no vertex_indices")
        corners.append(vertex_ids(faces[name][0]))
        sizes.append(faces[name][1])
    if edges := tables.get("edge"):
        if not all(n in edges and (edges[n][1] == 1).all() for n in ("vertex1", "vertex2")):
            raise ValueError("an edge needs the properties vertex1 and vertex2")
        corners.append(vertex_ids(np.column_stack([edges["vertex1"][0], edges["vertex2"][0]])))
        sizes.append(np.full(len(corners[-1]), 2))
    points = np.column_stack([vertex[axis] for axis in "xyz"])
    return RawMesh(points, np.concatenate(corners, axis=None), np.concatenate(sizes), vertex)
