"""What cannot change the surface does not stop an OBJ, VTK or VTU file."""

import base64
import struct
import zlib

import numpy as np
import pytest

from .files import lines
from .scenes import BAR, FACES, assert_bar, assert_surface, words

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    "statement",
    [
        "vt 0.25 \\\n 0.5",
        "vn -0.28 \\\n1.5e-05 \\ \n -0.96",
        "g left \\\n 2nd.wing \\\n surf",
        "mtllib a.mtl \\\n b.mtl",
        "usemtl C:\\",
        "# C:\\",
    ],
)
def test_any_statement_of_obj_may_be_continued_but_takes_in_no_geometry(load, statement):
    text = f"{statement}\n{lines(BAR, 'v ')}{statement}\n{lines(FACES, 'f ', shift=1)}"
    shape = load("a.obj", text)
    assert_bar(shape)
    assert shape.points.tolist() == BAR.tolist()


def vtu(form):
    """Write a triangle of area 1, with text and bits wherever they may stand."""
    appended = bytearray()

    def array(name, kind, dtype, numbers, more=""):
        tag = "Array" if kind == "String" else "DataArray"
        start, data = (
            f'<{tag} type="{kind}" Name="{name}" {more}',
            np.array(numbers, dtype).tobytes(),
        )
        if form == "ascii":
            return f'{start} format="ascii">{words(numbers)}</{tag}>'
        start += f' format="appended" offset="{len(appended)}"/>'
        if form == "packed":
            packed = zlib.compress(data)
            appended.extend(struct.pack("<4I", 1, len(data), len(data), len(packed)) + packed)
        else:
            block = struct.pack("<I", len(data)) + data
            appended.extend(base64.b64encode(block) if form == "base64" else block)
        return start

    head = '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian"'
    head += ' compressor="vtkZLibDataCompressor">' if form == "packed" else ">"
    head += (
        f"<UnstructuredGrid><FieldData>{array('SPACE', 'String', 'u1', list(b'RAS+' + bytes(1)))}"
    )
    head += '</FieldData><Piece NumberOfPoints="3" NumberOfCells="1"><PointData>'
    head += array("label", "String", "u1", [65, 0] * 3) + array("flag", "Bit", "u1", [1])
    head += array("heat", "Float64", "<f8", [5, 6, 7]) + "</PointData><CellData>"
    head += array("side", "String", "u1", [66, 0]) + "</CellData><Points>"
    head += array("p", "Float32", "<f4", [0, 0, 0, 2, 0, 0, 0, 1, 0], 'NumberOfComponents="3"')
    head += "</Points><Cells>" + array("connectivity", "Int32", "<i4", [0, 1, 2])
    head += array("offsets", "Int32", "<i4", [3]) + array("types", "UInt8", "u1", [5])
    head += "</Cells></Piece></UnstructuredGrid>"
    if form == "ascii":
        return head + "</VTKFile>"
    head += f'<AppendedData encoding="{"base64" if form == "base64" else "raw"}">_'
    return head.encode() + appended + b"\n</AppendedData></VTKFile>"


@pytest.mark.parametrize("form", ["ascii", "base64", "raw", "packed"])
def test_text_and_bits_in_vtu_are_passed_over(load, form):
    shape = load("a.vtu", vtu(form), values="heat")
    assert_surface(shape, 1, [0, 0, 0], [2, 1, 0])
    assert shape.values.ravel().tolist() == [5, 6, 7]


def legacy(kind, attributes):
    text = f"# vtk DataFile Version 4.2\nt\nASCII\nDATASET {kind}\n"
    text += "FIELD FieldData 1\nSPACE 1 2 string\nLPS\nPOINTS\n\nPOINTS 8 float\n" + lines(BAR)
    if kind == "POLYDATA":
        return text + "POLYGONS 12 48\n" + lines(FACES, "3 ") + attributes
    return text + "CELLS 12 48\n" + lines(FACES, "3 ") + "CELL_TYPES 12\n" + "5\n" * 12 + attributes


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("kind", ["POLYDATA", "UNSTRUCTURED_GRID"])
@pytest.mark.parametrize(
    "attributes",
    [
        "POINT_DATA 8\nFIELD FieldData 1\nname 1 8 string\n" + "a%20b\n" * 8,
        "CELL_DATA 12\nFIELD FieldData 1\nname 1 12 variant\n" + "13 a\n" * 12,
        "POINT_DATA 8\nTENSORS6 stress float\n" + "1 " * 48,
    ],
    ids=["string", "variant", "tensors"],
)
def test_no_attribute_stops_a_legacy_vtk_file(load, kind, attributes):
    assert_bar(load("a.vtk", legacy(kind, attributes)))


def test_the_scalars_of_a_legacy_grid_are_values(load):
    scalars = f"POINT_DATA 8\nSCALARS heat float\nLOOKUP_TABLE default\n{words(range(8))}\n"
    shape = load("a.vtk", legacy("UNSTRUCTURED_GRID", scalars), values="heat")
    assert shape.values.ravel().tolist() == [*range(8)]
