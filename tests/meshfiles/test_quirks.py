"""Files that bend their format, as exporters write them."""

import io

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_array_equal
from scipy.io import savemat

from mpersist_sklearn import load_shapes

from ..oracle import betti_numbers
from ..samples import CUBE_FACES, CUBE_POINTS, CUBE_TRIANGLES
from .files import BINARY, SOUP, TEXT, lines

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
OFF, PLY = TEXT["glued.off"].replace("OFF", "OFF\n"), TEXT["text.ply"]
XML = '<filter name="Simplify">\n  <Param name="Faces" value="1" />\n3 4\n</filter>\n'
FACES = np.array(CUBE_TRIANGLES)


def stl(triangles, form="{!r}"):
    loops = (lines([map(float, map(form.format, p)) for p in t], "vertex ") for t in triangles)
    facets = "".join(f"facet normal 0 0 0\nouter loop\n{t}endloop\nendfacet\n" for t in loops)
    return f"solid\n{facets}endsolid\n"


def mat(variables):
    savemat(file := io.BytesIO(), variables)
    return file.getvalue()


QUIRKS = {
    "markup.off": OFF + XML,
    "glued markup.off": OFF.rstrip() + XML,
    "remark.off": OFF + "END\n",
    "one line.off": OFF.replace("\n", " "),
    "one word in each line.off": OFF.replace(" ", "\n"),
    "vertices in one line.off": "OFF\n8 6 0\n"
    + lines([CUBE_POINTS.ravel()])
    + lines(CUBE_FACES, "4 ", " 255 0 0"),
    "free colours.off": "COFF 8 6 0 "
    + (lines(CUBE_POINTS, after=" 9 9 9 9") + lines(CUBE_FACES, "4 ")).replace("\n", " "),
    "remark.ply": PLY.replace("comment", "Created by Blender3D 247"),
    "binary remark.ply": BINARY["big.ply"].replace(b"comment", b"Created by"),
    "bool.ply": PLY.replace("short flags", "bool flags").replace(" -1\n", " true\n"),
    "binary bool.ply": BINARY["big.ply"].replace(b"uchar quality", b"bool quality"),
    "vert.mat": mat({"VERT": CUBE_POINTS, "TRIV": FACES + 1}),
    "struct.mat": mat({"M": {"VERT": CUBE_POINTS, "TRIV": FACES + 1.0, "n": 8}}),
    "patch.mat": mat({"fv": {"Vertices": CUBE_POINTS, "Faces": np.add(CUBE_FACES, 1)}}),
    "columns.mat": mat({"vertices": CUBE_POINTS.T, "faces": FACES.T + 1}),
    "from zero.mat": mat({"vertices": CUBE_POINTS, "faces": FACES}),
}


@pytest.mark.parametrize("name", QUIRKS)
def test_a_file_with_a_quirk_gives_the_box(load, name):
    shape = load(name, QUIRKS[name])
    assert_array_equal(shape.points, CUBE_POINTS)
    assert_array_equal(shape.simplices, CUBE_TRIANGLES)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.off", OFF + "END\n3 0 1 2\n", "more data"),
        ("a.off", OFF.replace("8 10", "8 11") + XML, "truncated"),
        ("a.ply", PLY.replace("property uchar", "propery uchar"), "propery.*not valid"),
        ("a.ply", PLY.replace("element face", "elemnt face"), "elemnt.*not valid"),
        ("a.mat", mat({"VERT": CUBE_POINTS, "TRIV": FACES}), "out of range"),
        ("a.mat", mat({"vertices": CUBE_POINTS[:, :2], "faces": FACES}), "three columns"),
    ],
    ids=range(6),
)
def test_a_fault_does_not_pass_for_a_quirk(load, name, data, cause):
    with pytest.raises(ValueError, match=cause):
        load(name, data)


def test_a_concave_face_in_a_file_leaves_the_gap_beside_it(load):
    text = "v 0 0 0\nv 2 3 0\nv 4 0 0\nv 2 1 0\nv 2 -1 0\nf 1 4 3 2\nf 1 5 3\n"
    assert betti_numbers(load("dart.obj", text)) == [1, 1, 0]
    assert betti_numbers(load("dart.obj", text, weld=True)) == [1, 1, 0]


def test_tetrahedra_listed_as_faces_are_read_as_tetrahedra(load, tmp_path):
    text = "OFF\n5 2 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 1 1\n4 0 1 2 3\n4 1 2 3 4\n"
    for shape in (
        load("a.off", text),
        load("a.off", text, tetrahedra=True),
        *load_shapes(tmp_path, tetrahedra=True).data,
    ):
        assert shape.simplices.tolist() == [[0, 1, 2, 3], [1, 2, 3, 4]]


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize(("noise", "form"), [(1e-16, "{!r}"), (1e-7, "{:.9g}"), (2e-7, "{:.5e}")])
def test_stl_points_that_differ_by_rounding_are_one(load, scale, noise, form):
    triangles = trimesh.creation.icosphere(2).triangles
    triangles = scale * (triangles + noise * np.random.default_rng(0).uniform(-1, 1, (320, 3, 3)))
    shape = load("ball.stl", stl(triangles.tolist(), form))
    assert shape.n_vertices == 162 and betti_numbers(shape) == [1, 0, 1]


def test_the_pole_of_an_stl_sphere_is_one_point(load):
    u, v = np.meshgrid(np.linspace(0, np.pi, 6), np.linspace(0, 2 * np.pi, 41))
    p = np.stack([np.sin(u) * np.cos(v), np.sin(u) * np.sin(v), np.cos(u)], axis=-1)
    halves = [np.stack([p[:-1, :-1], q, p[1:, 1:]], axis=2) for q in (p[1:, :-1], p[:-1, 1:])]
    shape = load("ball.stl", stl(np.reshape(halves, (-1, 3, 3)).tolist()))
    assert shape.n_vertices == 162 and betti_numbers(shape) == [1, 0, 1]


@pytest.mark.parametrize(
    ("triangles", "n_vertices"),
    [
        (SOUP * [1, 1, 1e-9], 8),
        ([*SOUP, *(SOUP + np.array([0, 0, 2 + 1e-9]))], 16),
        ([*SOUP, *(SOUP[:2] * 1e-9 - 1)], 12),
        ([*SOUP[:2], *(SOUP[:2] + np.array([1e-5, 0, 0]))], 8),
        ([*SOUP[:2], [[5, 0, 0], [6, 0, 0], [6, 1e-8, 0]]], 7),
        (SOUP[:-1] + 1e9, 8),
    ],
    ids=["thin plate", "narrow gap", "speck", "two sheets", "sliver", "far away"],
)
def test_small_features_of_an_stl_file_are_kept(load, triangles, n_vertices):
    assert load("a.stl", stl(np.array(triangles).tolist())).n_vertices == n_vertices
