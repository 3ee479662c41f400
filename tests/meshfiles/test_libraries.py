"""The formats of the extra ``meshes``."""

import sys

import meshio
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn import load_shape, load_shapes
from mpersist_sklearn.inputs import as_shape

from ..oracle import betti_numbers
from ..samples import CUBE_FACES, CUBE_POINTS, CUBE_TRIANGLES
from .files import FILES, SOUP, lines

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SPLIT = SOUP.reshape(-1, 3), np.arange(36).reshape(-1, 3)
SUFFIXES = ["glb", "gltf", "3mf", "dae", "vtk", "vtu", "mesh", "meshb", "msh"]


def write(path, points, faces):
    path.parent.mkdir(exist_ok=True)
    if path.suffix in (".glb", ".gltf", ".3mf", ".dae"):
        trimesh.Trimesh(points, faces, process=False).export(path)
    else:
        kind = "gmsh" if path.suffix == ".msh" else None
        meshio.Mesh(points, [("triangle", faces)]).write(path, kind)
    return path


def polydata(version, binary):
    def numbers(array, dtype):
        flat = np.ravel(array).astype(dtype)
        return flat.tobytes() + b"\n" if binary else lines([flat]).encode()

    data = f"# vtk DataFile Version {version}\n\n{'BINARY' if binary else 'ASCII'}\n".encode()
    data += b"DATASET POLYDATA\nFIELD FieldData 1\nTime 1 1 float\n" + numbers([1], ">f4")
    data += b"POINTS 8 float\n" + numbers(CUBE_POINTS, ">f4")
    if version < 5:
        return data + b"POLYGONS 6 30\n" + numbers([[4, *face] for face in CUBE_FACES], ">i4")
    data += b"METADATA\nINFORMATION 0\n\nPOLYGONS 7 24\nOFFSETS vtktypeint64\n"
    data += numbers(range(0, 25, 4), ">i8") + b"CONNECTIVITY vtktypeint64\n"
    return data + numbers(CUBE_FACES, ">i8") + b"POINT_DATA 8\nSCALARS a float\n"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_box_that_is_split_at_seams_is_read_whole(tmp_path, suffix):
    shape = load_shape(write(tmp_path / f"box.{suffix}", *SPLIT))
    assert_array_equal(shape.points[shape.simplices], SOUP)
    assert betti_numbers(shape) == [1, 0, 1]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_truncated_file_is_refused_by_name(tmp_path, suffix):
    path = write(tmp_path / f"box.{suffix}", CUBE_POINTS, CUBE_TRIANGLES)
    data = path.read_bytes()
    for size in range(1, len(data) - 20, len(data) // 30):
        path.write_bytes(data[:size])
        with pytest.raises(ValueError, match=path.name):
            load_shape(path)


@pytest.mark.parametrize("suffix", [None, "glb", "3mf"])
def test_each_instance_in_a_scene_stands_where_its_transform_puts_it(tmp_path, suffix):
    scene = trimesh.Scene()
    box = trimesh.Trimesh(CUBE_POINTS, CUBE_TRIANGLES, process=False)
    scene.add_geometry(box, "box_0", "box", transform=np.diag([1.0, 1, -1, 1]))
    scene.graph.update("box_1", geometry="box", matrix=np.diag([1.0, 1, 3, 1]))
    if suffix:
        scene.export(tmp_path / f"a.{suffix}")
    shape = load_shape(tmp_path / f"a.{suffix}") if suffix else as_shape(scene)
    assert_allclose(np.sort(shape.points[:, 2]), [-2] * 4 + [0] * 8 + [6] * 4)
    assert betti_numbers(shape) == [2, 0, 2]  # They touch, but each is closed.


def test_the_parts_of_one_surface_are_rejoined_across_a_scene():
    parts = [
        trimesh.Trimesh(t.reshape(-1, 3), SPLIT[1][:6], process=False) for t in np.split(SOUP, 2)
    ]
    shape = as_shape(trimesh.Scene(parts))
    assert shape.n_vertices == 8 and betti_numbers(shape) == [1, 0, 1]
    with pytest.raises(ValueError, match="no triangles"):
        as_shape(trimesh.Scene())


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", [3.0, 5.1])
def test_vtk_polygonal_data_is_read_and_a_cut_is_seen(load, version, binary):
    data = polydata(version, binary)
    shape = load("box.vtk", data)
    assert_array_equal(shape.points, CUBE_POINTS)
    assert_array_equal(shape.simplices, CUBE_TRIANGLES)
    for size in range(len(data.partition(b"POINT_DATA")[0]) - 2):
        with pytest.raises(ValueError, match="box.vtk"):
            load("box.vtk", data[:size])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_for_meshio_may_be_saved_in_any_way(load, encoding):
    text = "# café\nMeshVersionFormatted 2\nDimension 3\nVertices\n8\n" + lines(
        CUBE_POINTS, "", " 0"
    )
    text += "Triangles\n12\n" + lines(CUBE_TRIANGLES, after=" 0", shift=1)
    shape = load("box.MESH", (text + "End\n").replace("\n", "\r").encode(encoding))
    assert_array_equal(shape.points[shape.simplices], SOUP)


def test_tetrahedra_and_their_values_are_kept(tmp_path):
    cells = [[0, 1, 2, 4], [1, 2, 4, 7]]
    meshio.Mesh(CUBE_POINTS, [("tetra", cells)], {"heat": np.arange(8.0)}).write(tmp_path / "a.vtu")
    shape = load_shape(tmp_path / "a.vtu", values="heat")
    assert shape.simplices.tolist() == cells and shape.values.ravel().tolist() == [*range(8)]


@pytest.mark.parametrize("in_notebook", [False, True])
def test_a_vtk_grid_with_cells_that_meshio_skips_is_refused(load, monkeypatch, in_notebook):
    monkeypatch.setattr("rich.console._is_jupyter", lambda: in_notebook)
    text = "# vtk DataFile Version 5.1\nt\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 float\n"
    text += lines(CUBE_POINTS) + "CELLS 3 7\nOFFSETS vtktypeint64\n0 3 7\n"
    text += "CONNECTIVITY vtktypeint64\n0 1 2 4 5 6 7\nCELL_TYPES 2\n5 6\n"
    with pytest.raises(ValueError, match="type 6"):
        load("a.vtk", text)
    array = '<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="ascii">{}</DataArray>'
    cells = {"connectivity": "0 1 2 3 4 5 6 7", "offsets": "3 8", "types": "5 6"}
    text = '<VTKFile type="UnstructuredGrid"><UnstructuredGrid>'
    text += '<Piece NumberOfPoints="8" NumberOfCells="2"><Points>'
    text += array.format("Float64", "Points", 3, lines(CUBE_POINTS)) + "</Points><Cells>"
    text += "".join(array.format("Int64", name, 1, data) for name, data in cells.items())
    with pytest.raises(ValueError, match="only a part.*type 6"):
        load("a.vtu", text + "</Cells></Piece></UnstructuredGrid></VTKFile>")


def test_a_vtk_grid_may_have_normals_but_may_not_lack_cell_types(load):
    text = "# vtk DataFile Version 4.2\nt\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 float\n"
    text += lines(CUBE_POINTS) + "CELLS 12 48\n" + lines(CUBE_TRIANGLES, "3 ")
    text += "CELL_TYPES 12\n" + "5\n" * 12
    shape = load("a.vtk", text + "POINT_DATA 8\nNORMALS n float\n" + lines(CUBE_POINTS))
    assert_array_equal(shape.simplices, CUBE_TRIANGLES)
    with pytest.raises(ValueError, match="truncated"):
        load("a.vtk", text[:-4])


def test_no_class_folder_is_dropped_without_a_word(tmp_path, monkeypatch):
    for name in ("cat/a.glb", "dog/b.vtk"):
        write(tmp_path / name, *SPLIT)
    assert load_shapes(tmp_path).target_names.tolist() == ["cat", "dog"]
    for library in ("trimesh", "meshio"):
        monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ImportError, match=r"\[meshes\]"):
        load_shape(tmp_path / "cat/a.glb")
    with pytest.raises(ValueError, match=r"\[meshes\]"):
        load_shapes(tmp_path)
    for name in ("c.obj", "d.FBX", "e.ply.gz"):
        (tmp_path / name).write_bytes(FILES["plain.obj"])
    for twin in ("c.step", "c.obj.gz"):
        (tmp_path / twin).write_text("the same model")
    with pytest.raises(ValueError, match=r"(?s)^4 mesh file.*errors='warn'"):
        load_shapes(tmp_path)
    with pytest.warns(UserWarning, match="^4 mesh file") as caught:
        assert len(load_shapes(tmp_path, errors="warn").data) == 1
    said = " ".join(str(warning.message) for warning in caught)
    assert all(name in said for name in ("a.glb", "b.vtk", "d.FBX", "e.ply.gz", "[meshes]"))
