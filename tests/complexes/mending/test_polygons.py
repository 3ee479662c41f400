from types import SimpleNamespace

import meshio
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from mpersist_sklearn.inputs import as_shape

from ...oracle import betti_numbers

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ELL = np.array([[10, 0], [10, 1], [1, 1], [1, 10], [0, 10], [0, 0]], float)
DART = np.array([[0, 0, 0], [2, 3, 0], [4, 0, 0], [2, 1, 0], [2, -1, 0]], float)


def area(shape):
    spokes = [shape.points[s[1:]] - shape.points[s[0]] for s in shape.simplices if len(s) == 3]
    return sum(np.prod(np.linalg.svd(pair, compute_uv=False)) for pair in spokes) / 2


def shoelace(outline):
    x, y = np.transpose(outline)
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def tilted(rng, points):
    turn = Rotation.from_rotvec(rng.normal(size=3)).as_matrix()
    return np.pad(points, [(0, 0), (0, 1)]) @ turn + rng.normal(size=3)


def every_start(ring):
    return [list(np.roll(way, i)) for way in (ring, ring[::-1]) for i in range(len(ring))]


def skyline(rng):
    """A polygon on a grid, with many vertices in line."""
    tops = [[x + dx, h] for x, h in enumerate(rng.integers(1, 4, 6)) for dx in (0, 1)]
    outline = [[0, 0], *tops, *[[x, 0] for x in range(6, 0, -1)]]
    return np.array([p for i, p in enumerate(outline) if p != outline[i - 1]], float)


def star(rng):
    n = rng.integers(4, 30)
    z = rng.uniform(0.1, 1, n) * np.exp(2j * np.pi * (np.arange(n) + rng.random(n) * 0.9) / n)
    return np.column_stack([z.real, z.imag])


@pytest.mark.parametrize("make", [star, skyline])
def test_the_triangles_of_a_concave_polygon_add_up_to_its_area(make):
    rng = np.random.default_rng(0)
    for _ in range(60):
        outline = make(rng)
        ring = np.roll(np.arange(len(outline)), rng.integers(30))[:: rng.choice([-1, 1])]
        shape = as_shape((tilted(rng, outline), [ring]))
        assert len(shape.simplices) == len(ring) - 2
        assert area(shape) == pytest.approx(shoelace(outline), rel=1e-9)
        assert betti_numbers(shape) == [1, 0, 0]


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
@pytest.mark.parametrize("n_coordinates", [2, 3, 5])
def test_neither_units_nor_the_number_of_coordinates_matter(scale, n_coordinates):
    points = scale * np.pad(ELL, [(0, 0), (n_coordinates - 2, 0)])
    assert area(as_shape((points, [range(6)]))) / scale**2 == pytest.approx(19)


def test_polygons_from_every_library_are_cut_inside_their_outline():
    points, packed = np.pad(ELL, [(0, 0), (0, 1)]), [6, *range(6)]
    for mesh in [
        meshio.Mesh(points, [("polygon", [range(6)])]),
        SimpleNamespace(points=points, faces=packed, strips=[], lines=[], verts=[]),
        SimpleNamespace(points=points, cells=packed, celltypes=[7]),
    ]:
        assert area(as_shape(mesh)) == pytest.approx(19)


def test_convex_polygons_are_fans_from_their_first_vertex():
    rng = np.random.default_rng(0)
    outline = np.array([[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [1, 2], [0, 1]])
    for ring in every_start(list(range(7))):
        shape = as_shape((tilted(rng, outline).round(6), [ring]))
        assert shape.simplices.tolist() == [[ring[0], *ring[i : i + 2]] for i in range(1, 6)]


@pytest.mark.parametrize(
    ("ring", "expected_area", "betti"),
    [
        ([0, 1, 2, 3, 0, 4, 7, 6, 5, 4], 15, [1, 1, 0]),  # A hole at the end of a bridge.
        ([0, 1, 2, 3, 0, 7, 5], 14.5, [1, 1, 0]),  # A hole that touches the outline.
        ([0, 1, 2, 8, 9, 2, 3], 16.5, [1, 0, 0]),  # Two lobes.
        ([0, 1, 2, 9, 8, 2, 3], 16.5, [1, 0, 0]),  # A figure of eight.
        ([0, 1, 2, 8, 2, 3], 16, [1, 0, 0]),  # A spike.
        ([0, 1, 1, 6, 3, 3], 8, [1, 0, 0]),
    ],
)
def test_an_outline_may_return_to_a_vertex(ring, expected_area, betti):
    outer, hole = [[0, 0], [4, 0], [4, 4], [0, 4]], [[1, 1], [2, 1], [2, 2], [1, 2]]
    rng = np.random.default_rng(0)
    for start in every_start(ring):
        shape = as_shape((tilted(rng, np.array([*outer, *hole, [5, 4], [4, 5]])), [start]))
        assert area(shape) == pytest.approx(expected_area)
        assert betti_numbers(shape) == betti


def test_a_dart_does_not_close_the_gap_beside_it():
    for ring in every_start([0, 3, 2, 1]):
        assert betti_numbers(as_shape((DART, [ring, [0, 4, 2]]))) == [1, 1, 0]


def test_no_diagonal_is_another_faces_edge_or_diagonal():
    warped = [[0, 0, 0], [1, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, -1], [0, 1, -1]]
    for other in ([0, 4, 2], [0, 4, 2, 5]):
        assert betti_numbers(as_shape((warped, [[0, 1, 2, 3], other]))) == [1, 1, 0]


def test_a_polygon_without_a_free_diagonal_gets_a_vertex():
    points = np.vstack([DART[:4], [2, 2, 5]])
    shape = as_shape((points, [[0, 3, 2, 1], [1, 3, 4]]))
    assert shape.points.tolist() == [*points.tolist(), [2, 2, 0]]
    assert betti_numbers(shape) == [1, 1, 0]
    assert area(shape) == pytest.approx(4 + 5)


@pytest.mark.parametrize("ring", [[0, 3, 2, 1], [0, 4, 2, 1]])
def test_a_face_that_is_listed_twice_counts_once(ring):
    assert betti_numbers(as_shape((DART, [ring, ring]))) == [1, 0, 0]


def test_flat_quadrilaterals_that_share_two_sides_are_not_tetrahedra():
    assert area(as_shape((DART, [[0, 3, 2, 1], [0, 4, 2, 3]]))) == pytest.approx(8)


def test_any_polygons_keep_their_euler_characteristic():
    rng = np.random.default_rng(0)
    for _ in range(60):
        faces = [rng.permutation(9)[:size].tolist() for size in (3, 4, 5, 6, 7)]
        edges = {frozenset((face[i - 1], v)) for face in faces for i, v in enumerate(face)}
        b0, b1, b2 = betti_numbers(as_shape((rng.random((9, 3)), faces)))
        assert b0 - b1 + b2 == len(set().union(*faces)) - len(edges) + len(faces)
