import contextlib
import re

import meshio
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_array_equal

from mpersist_sklearn import load_shape, make_shapes, rank_invariant

from ..oracle import betti_numbers
from ..samples import CUBE_POINTS, CUBE_TRIANGLES, mutated
from .files import BINARY, FILES, SOUP, TEXT, TRI, VERT, lines

SAVED_AS = {
    "crlf": lambda t: t.replace("\n", "\r\n").encode(),
    "cr": lambda t: t.replace("\n", "\r").encode(),
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda t: ("\ufeff" + t).encode("utf-16-be"),
    "utf-16 without a mark": lambda t: t.encode("utf-16-le"),
    "latin-1": lambda t: t.encode("cp1252"),
    "tabs": lambda t: t.replace(" ", "\t").encode(),
    "no final newline": lambda t: t.rstrip().encode(),
    "trailing blanks": lambda t: t.replace("\n", " \n").encode() + b"\n\n",
}


def assert_is_the_box(shape, name):
    assert_array_equal(shape.points[shape.simplices], SOUP)
    assert shape.n_vertices == 8
    if not name.endswith("stl"):
        assert_array_equal(shape.simplices, CUBE_TRIANGLES)


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_box(load, name):
    assert_is_the_box(load(name, FILES[name]), name)
    assert_is_the_box(load(f"Würfel 箱 {name.upper()}", FILES[name]), name)


@pytest.mark.parametrize("way", SAVED_AS)
def test_files_as_people_save_them_give_the_same_shape(load, tmp_path, way):
    for name, text in TEXT.items():
        assert_is_the_box(load(name, SAVED_AS[way](text)), name)
    (tmp_path / "box.TRI").write_bytes(SAVED_AS[way](TRI))
    assert_is_the_box(load("box.vert", SAVED_AS[way](VERT)), "box.vert")


@pytest.mark.parametrize("name", TEXT)
def test_decimal_commas_are_refused_by_name_and_line(load, name):
    line = 1 + TEXT[name].partition("-0.25")[0].count("\n")
    with pytest.raises(ValueError, match=rf"{name}: line {line}: '-0,25' has a decimal comma"):
        load(name, TEXT[name].replace("-0.25", "-0,25"))


@pytest.mark.parametrize("seed", range(3))
def test_what_other_libraries_write_is_read_back(tmp_path, seed):
    [shape] = make_shapes(1, random_state=seed).data
    points, faces = shape.points.astype(np.float32).astype(float), np.array(shape.simplices)
    mesh = meshio.Mesh(points, [("triangle", faces.astype(np.int32))])
    for name, options in [
        ("a.obj", {}),
        ("a.off", {}),
        ("a.ply", {}),
        ("b.ply", {"binary": False}),
    ]:
        mesh.write(tmp_path / name, **options)
        assert_array_equal(load_shape(tmp_path / name).points, points)
        assert_array_equal(load_shape(tmp_path / name).simplices, faces)
    for kind in ("stl", "stl_ascii"):
        trimesh.Trimesh(points, faces, process=False).export(tmp_path / "a.stl", kind)
        found = load_shape(tmp_path / "a.stl")
        assert_array_equal(found.points[found.simplices], points[faces])
        assert found.n_vertices == len(points)


@pytest.mark.parametrize("name", ["text.ply", "big.ply"])
def test_named_ply_properties_become_values(load, name):
    shape = load(name, FILES[name], values=["quality", "z"])
    assert_array_equal(shape.values, np.column_stack([range(8), CUBE_POINTS[:, 2]]))
    with pytest.raises(ValueError, match="among its vertex properties.*quality"):
        load(name, FILES[name], values="red")


def test_line_and_point_elements_are_part_of_the_complex(load):
    shape = load("wire.obj", lines(CUBE_POINTS, "v ") + "f 1 2 3\nl 3/1 4 5 3\np 7 8\n")
    assert betti_numbers(shape) == [3, 1, 0]
    header = "ply\nformat ascii 1.0\nelement vertex 8\n"
    header += "".join(f"property float {axis}\n" for axis in "xyz")
    header += "element edge 3\nproperty int vertex1\nproperty int vertex2\nend_header\n"
    assert betti_numbers(load("wire.ply", header + VERT + "0 1\n1 2\n2 0\n")) == [1, 1, 0]


def test_negative_indices_count_from_the_vertices_read_so_far(load):
    text = "".join(lines(t, "v ") + "f -3 -2 -1\n" for t in SOUP[[0, 2]])
    assert load("two.obj", text).simplices.tolist() == [[0, 1, 2], [3, 4, 5]]


@pytest.mark.parametrize(("jitter", "weld"), [(0, True), (1e-7, 1e-5)])
def test_a_soup_is_read_as_it_is_and_welding_keeps_its_rows(load, jitter, weld):
    points = SOUP.reshape(-1, 3) + jitter * np.random.default_rng(0).random((36, 3))
    text = lines(points, "v ") + lines(np.arange(36).reshape(-1, 3), "f ", shift=1)
    assert betti_numbers(load("soup.obj", text)) == [12, 0, 0]
    welded = load("soup.obj", text, weld=weld)
    assert betti_numbers(welded) == [1, 0, 1]
    assert_array_equal(welded.points, points)


@pytest.mark.parametrize("name", FILES)
def test_empty_and_truncated_files_are_refused_by_name(load, name):
    data = FILES[name]
    for size in (0, 2, len(data) // 3, len(data) // 2, len(data) - 20):
        if name.endswith("obj") and b"\nf " in data[:size]:
            size = data.index(b"\nf ") + 4  # OBJ has no counts: only a broken line shows a cut.
        with pytest.raises(ValueError, match=re.escape(name)):
            load(name, data[:size])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.obj", lines(CUBE_POINTS, "v "), "8 vertices and no faces"),
        ("a.obj", lines(CUBE_POINTS, "v ") + "f 0 1 2\n", "index 0 is out of range"),
        ("a.obj", lines(CUBE_POINTS, "v ") + "f 1 2 9\n", "index 9 is out of range"),
        ("a.obj", "v 0 0 nan\n" + TEXT["plain.obj"], "NaN"),
        ("a.obj", "v0 0 0\n" + TEXT["plain.obj"], "line 1: 'v0' is not a statement"),
        ("a.obj", TEXT["plain.obj"] + "surf 0 1 0 1 1 2 3 4\n", "'surf'"),
        ("a.obj", "version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        ("a.off", TEXT["plain.off"].replace("8 6 12", "8 5 12"), "more data than its header"),
        ("a.off", TEXT["plain.off"].replace("4 0 1 3 2", "4 0 1 3 8"), "index 8 is out of range"),
        ("a.off", TEXT["plain.off"].replace("OFF", "4OFF"), "'4OFF' is not supported"),
        ("a.ply", TEXT["text.ply"].replace("face 10", "face 9"), "more data than its header"),
        ("a.ply", TEXT["text.ply"].replace("face", "tristrips"), "strips"),
        ("a.ply", TEXT["text.ply"].replace("4 0 1 3 2", "4 0 1.5 3 2"), "whole numbers"),
        ("a.vert", VERT, "a.tri is missing"),
        ("a.obj", TEXT["plain.obj"] + "\0" * 50, "binary data.*truncated"),
        ("a.fbx", "x", "unknown kind of file"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(load, name, text, message):
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        load(name, text)


def test_an_obj_that_stops_short_of_what_its_exporter_announced_is_refused(load):
    text = "# Faces: 12\n" + TEXT["plain.obj"]
    with pytest.raises(ValueError, match="12 faces in a comment.*truncated"):
        load("a.obj", text)
    assert_is_the_box(load("edited.obj", text + "# End of File"), "edited.obj")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", FILES)
def test_a_mutated_file_gives_a_sound_shape_or_a_value_error(load, name):
    rng, n_refused = np.random.default_rng(0), 300
    for _ in range(300):
        shape = None
        with contextlib.suppress(ValueError):
            shape = load(name, mutated(rng, FILES[name]))
        if shape is not None:
            n_refused -= 1
            invariant = rank_invariant(shape.with_values(shape.points[:, :2]))
            assert invariant.rank([1e150] * 2, [1e150] * 2, 0) == betti_numbers(shape)[0]
    assert n_refused > 100


@pytest.mark.parametrize("name", BINARY)
def test_a_binary_file_is_not_decoded_as_text(load, monkeypatch, name):
    monkeypatch.delattr("mpersist_sklearn._meshfiles.formats.text.from_bytes")
    assert_is_the_box(load(name, BINARY[name]), name)


def test_a_soup_that_brings_its_values_is_welded(load):
    header = ["ply", "format ascii 1.0", "element vertex 36"]
    header += [f"property float {name}" for name in ("x", "y", "z", "quality")]
    header += ["element face 12", "property list uchar int vertex_indices", "end_header\n"]
    rows = lines(SOUP.reshape(-1, 3)[:, [0, 1, 2, 2]], "") + lines(
        np.arange(36).reshape(-1, 3), "3 "
    )
    assert betti_numbers(load("soup.ply", "\n".join(header) + rows, values="quality")) == [1, 0, 1]
