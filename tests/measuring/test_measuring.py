import tracemalloc

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation
from sklearn.exceptions import NotFittedError

from mpersist_sklearn import MeasuringFunctions, Shape, make_shapes, matching_distance
from mpersist_sklearn._measuring import intrinsic, spectrum
from mpersist_sklearn._measuring.evaluation import NAMES
from mpersist_sklearn.inputs import as_shape, from_curve
from mpersist_sklearn.paper import torus_mesh

from ..oracle import betti_numbers
from ..samples import CUBE_POINTS, CUBE_TRIANGLES, SPHERE

[CREATURE] = make_shapes(1, random_state=0).data
PAPER = ("axis_distance", "plane_distance")


def measure(shape, functions=NAMES, **options):
    return MeasuringFunctions(functions, **options).fit_transform([shape])[0].values


def sphere(subdivisions):
    return as_shape(trimesh.creation.icosphere(subdivisions))


def with_extra(shape, points, simplices):
    extra = [np.array(simplex) + shape.n_vertices for simplex in simplices]
    return Shape([*shape.simplices, *extra], points=np.concatenate([shape.points, points]))


def test_the_papers_functions_follow_section_5_2():
    v = CREATURE.points
    mesh = trimesh.Trimesh(v, CREATURE.simplices, process=False)
    c = np.average(mesh.triangles_center, axis=0, weights=mesh.area_faces)
    r = np.linalg.norm(v - c, axis=1)
    w = ((v - c) * r[:, None]).sum(axis=0) / (r**2).sum()
    to_line, to_plane = np.linalg.norm(np.cross(v - c, w), axis=1), np.abs((v - c) @ w)
    expected = np.column_stack([1 - to_line / to_line.max(), 1 - to_plane / to_plane.max()])
    assert_allclose(measure(CREATURE, PAPER, normalize=None), expected, atol=1e-12)


@pytest.mark.parametrize(("subdivisions", "error"), [(2, 0.04), (4, 0.0025)])
def test_intrinsic_functions_have_their_known_values_on_a_sphere(subdivisions, error):
    """The discretisation error falls with the square of the edge length."""
    radius, degrees = (4 * np.pi) ** -0.5, np.arange(30)
    heat = ((2 * degrees + 1) * np.exp(-0.03 * degrees * (degrees + 1) / radius**2)).sum()
    values = measure(sphere(subdivisions), NAMES[:3], normalize=None)
    stretch = -values[:, 0] / (np.pi * radius / 2)  # Paths along edges zigzag a little.
    assert ((stretch > 0.98) & (stretch < 1.13)).all()
    assert_allclose(np.exp(-values[:, 1]), heat, rtol=error)
    assert np.median(-values[:, 2]) == pytest.approx(4 * np.pi, rel=0.03)


def test_sparse_solvers_agree_with_dense_ones(monkeypatch):
    monkeypatch.setattr(spectrum, "_MAX_DENSE", 400)
    dense = measure(CREATURE, NAMES[:2])
    monkeypatch.setattr(spectrum, "_MAX_DENSE", 50)
    monkeypatch.setattr(intrinsic, "_MAX_ALL_PAIRS", 50)
    gaps = np.abs(measure(CREATURE, NAMES[:2]) - dense).max(axis=0)
    assert 0 < gaps[0] < 0.03 and gaps[1] < 1e-8


def test_a_large_mesh_needs_no_square_array():
    shape = torus_mesh(8)
    tracemalloc.start()
    measure(shape, NAMES[:2])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < shape.n_vertices**2 / 2


@pytest.mark.parametrize(
    "shape",
    [
        CREATURE,
        sphere(1),
        sphere(2),
        sphere(3),
        torus_mesh(6),
        Shape(CUBE_TRIANGLES, points=CUBE_POINTS),
    ],
    ids=["creature", "small sphere", "sphere", "large sphere", "torus", "box"],
)
@pytest.mark.parametrize("normalize", ["shape", None])
def test_position_size_and_rotation_do_not_matter(shape, normalize):
    before = measure(shape, normalize=normalize)
    assert_array_equal(measure(shape, normalize=normalize), before)
    for scale in (1e-9, 3, 1e9):
        moved = Shape(shape.simplices, points=(shape.points + np.array([5, -2, 9])) * scale)
        assert_allclose(measure(moved, normalize=normalize), before, atol=1e-6)
    turn = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
    turned = measure(Shape(shape.simplices, points=shape.points @ turn), normalize=normalize)
    assert NAMES[-1] == "height"
    assert_allclose(turned[:, :-1], before[:, :-1], atol=1e-6)


def test_a_symmetric_shape_uses_its_most_distinct_axis():
    ball = sphere(2)
    egg = Shape(ball.simplices, points=ball.points * [1, 3, 1])
    assert_allclose(measure(egg, "plane_distance")[:, 0], 1 - np.abs(ball.points[:, 1]), atol=1e-9)


def test_the_tips_of_limbs_are_born_first():
    ball = sphere(2)
    cigar = Shape(ball.simplices, points=ball.points * [1, 1, 6])
    values = measure(cigar, [*NAMES[:3], "centroid_distance"])
    assert_allclose(np.abs(cigar.points[values.argmin(axis=0), 2]), 6)


def test_a_body_with_twenty_specks_is_described_by_its_body():
    rng, dusty = np.random.default_rng(0), CREATURE
    for _ in range(20):
        dusty = with_extra(dusty, 9 * rng.normal(size=3) + 0.05 * rng.random((4, 3)), SPHERE)
    clean, measured = MeasuringFunctions().fit_transform([CREATURE, dusty])
    assert_allclose(measured.values[: CREATURE.n_vertices], clean.values, atol=1e-8)
    assert matching_distance(clean, measured, infinity_values=1).lower < 1e-8
    [pruned] = MeasuringFunctions(largest_component=True).fit_transform([dusty])
    assert betti_numbers(pruned) == [1, 0, 1]
    assert matching_distance(clean, pruned).lower < 1e-8


def test_each_large_component_is_measured_on_its_own():
    twins = with_extra(CREATURE, 0.7 * CREATURE.points + 50, CREATURE.simplices)
    assert_allclose(
        measure(twins, NAMES[:3]),
        np.tile(measure(CREATURE, NAMES[:3]), (2, 1)),
        atol=1e-8,
    )


def test_duplicate_faces_and_unused_vertices_change_nothing():
    faces = np.concatenate([CREATURE.simplices, CREATURE.simplices[:40, ::-1]])
    messy = Shape(faces, points=np.concatenate([CREATURE.points, [[1e6, 0, 0]]]))
    assert_array_equal(measure(messy)[:-1], measure(CREATURE))


def squashed(shape):
    points = np.array(shape.points)
    a, b, c = shape.simplices[:30].T
    points[a[::2]] = points[b[::2]]
    points[c[1::2]] = (points[a[1::2]] + points[b[1::2]]) / 2
    return Shape(shape.simplices, points=points)


MESSY = {
    "boundary": Shape(CREATURE.simplices[60:], points=CREATURE.points),
    "non-manifold": Shape([*CUBE_TRIANGLES, [0, 3, 7], [0, 3, 5]], points=CUBE_POINTS),
    "zero areas": squashed(CREATURE),
    "zero areas, large": squashed(sphere(3)),
    "loose edge and point": Shape([[0, 1, 2], [2, 3], [5], [6, 6, 7]], points=CUBE_POINTS),
    "one triangle": Shape([[0, 1, 2]], points=np.eye(3)),
    "collinear": Shape(SPHERE, points=np.outer(range(4), [1, 2, 3])),
    "all at one point": Shape(SPHERE, points=np.ones((4, 3))),
    "one vertex": Shape([[0]], points=[[1, 2, 3]]),
    "solid": Shape([[0, 1, 2, 4], [1, 2, 4, 7]], points=CUBE_POINTS),
    "curve": from_curve(points=np.random.default_rng(0).random((500, 2)), closed=True),
}


@pytest.mark.parametrize("name", MESSY)
def test_messy_meshes_give_finite_values(name):
    values = measure(MESSY[name], whole_object=name != "one vertex")
    assert values.min() == 0 and values.max() <= 1


def test_a_constant_function_becomes_zero():
    regular = Shape(SPHERE, points=[[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    assert not measure(regular, [*NAMES[:3], lambda shape: np.full(4, 7)], refine=False).any()


def test_dataset_normalisation_uses_the_range_learnt_in_fit():
    shapes = [Shape([[0, 1]], points=points) for points in ([0, 1], [2, 4], [2, 8])]
    model = MeasuringFunctions(lambda shape: shape.points[:, 0], normalize="dataset")
    with pytest.raises(NotFittedError):
        model.transform(shapes)
    found = [shape.values.ravel().tolist() for shape in model.fit(shapes[:2]).transform(shapes)]
    assert found == [[0, 0.25], [0.5, 1], [0.5, 2]]


@pytest.mark.parametrize(
    ("options", "sample", "message"),
    [
        ({"functions": "hks"}, CREATURE, "'heat_kernel'"),
        ({"functions": []}, CREATURE, "empty"),
        ({"normalize": True}, CREATURE, "normalize"),
        ({"heat_time": 0}, CREATURE, "heat_time"),
        ({"functions": lambda s: [1, 2]}, CREATURE, "sample 0: .*one value for each vertex"),
        ({"functions": lambda s: s.points[:, 0] * np.nan}, CREATURE, "sample 0: .*NaN"),
        ({"functions": "height"}, Shape(SPHERE), "sample 0: .*points="),
        ({}, (np.eye(3), [[0, 1, 3]]), "sample 0: vertex index 3 is out of range"),
    ],
)
def test_bad_input_is_refused(options, sample, message):
    with pytest.raises(ValueError, match=message):
        MeasuringFunctions(**options).fit_transform([sample])
