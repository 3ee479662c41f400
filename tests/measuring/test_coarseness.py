import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import pairwise_distances

from mpersist_sklearn import (
    MatchingDistance,
    MeasuringFunctions,
    Shape,
    matching_distance,
    shape_pipeline,
)
from mpersist_sklearn._measuring import coarseness
from mpersist_sklearn.functions import HeatKernel

from ..rigid.objects import box, joined, moved, rod, subdivided

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
BOX, ROD = joined(box([1, 1, 10])), joined(rod([0, 0, 0], [0, 0, 10], 0.5))
BALL = joined(trimesh.creation.icosphere(3))


@pytest.mark.long
@pytest.mark.parametrize("output", ["rows", "features"])
@pytest.mark.parametrize("part", [BOX, ROD], ids=["box", "rod"])
def test_a_part_is_far_nearer_to_its_subdivisions_than_to_a_ball(part, output):
    copies = [subdivided(part, 0, times) for times in (1, 2, 3, 4)]
    found = shape_pipeline(output).fit_transform([part, BALL, *copies])
    metric = MatchingDistance() if output == "rows" else "cityblock"
    [[to_ball, *to_copies]] = pairwise_distances(found[:1], found[1:], metric=metric)
    assert max(to_copies) < to_ball / 5


def apart(first, second):
    a, b = MeasuringFunctions().transform([first, second])
    return matching_distance(a, b).lower


@pytest.mark.parametrize("sides", [[1, 1, 1], [4, 1, 1], [1, 2, 3]])
def test_by_default_a_box_is_near_its_subdivision(sides):
    coarse = joined(box(sides))
    assert apart(coarse, subdivided(coarse, 0, 2)) < 0.03 < 0.15 < apart(coarse, BALL)


def test_refining_can_be_declined_and_a_users_own_functions_never_get_it():
    assert MeasuringFunctions(refine=False).transform([BOX])[0].n_vertices == 8
    assert MeasuringFunctions(lambda _: np.arange(8)).transform([BOX])[0].n_vertices == 8
    with pytest.raises(ValueError, match="refine=False"):
        MeasuringFunctions(["height", lambda _: np.arange(8)]).transform([BOX])
    with pytest.raises(ValueError, match="True or False"):
        MeasuringFunctions(refine=None).fit([BOX])


def test_a_heat_kernel_called_on_a_coarse_mesh_gives_its_vertices_their_fine_values():
    [fine] = MeasuringFunctions(HeatKernel(0.1), None).transform([BOX])
    assert_array_equal(HeatKernel(0.1)(BOX), fine.values[:8, 0])


@pytest.mark.parametrize(
    "make",
    [
        lambda n: trimesh.creation.cylinder(1, 3, sections=n),
        pytest.param(lambda n: trimesh.creation.cone(1, 3, sections=4 * n), marks=pytest.mark.long),
        pytest.param(lambda n: trimesh.creation.annulus(0.9, 1, 3, n), marks=pytest.mark.long),
    ],
)
def test_a_part_of_thousands_of_slivers_is_near_one_of_a_few(make):
    few, many, cube = shape_pipeline("rows").fit_transform([make(32), make(2048), box([1, 1, 1])])
    assert matching_distance(few, many).lower < 0.01 < 0.1 < matching_distance(few, cube).lower


def test_a_mesh_that_cannot_be_made_fine_is_refused(monkeypatch):
    monkeypatch.setattr(coarseness, "_FEW_NEW", 50)
    monkeypatch.setattr(coarseness, "_MOST_NEW", 100)
    with pytest.raises(ValueError, match="over 100 vertices.*refine=False"):
        MeasuringFunctions().transform([BOX])


def test_refining_keeps_the_rows_of_the_vertices_in_any_pose():
    step = MeasuringFunctions(HeatKernel(0.1), None, refine=True)
    fine, other = step.transform([BOX, moved(BOX, 0)])
    assert 500 < fine.n_vertices == other.n_vertices
    assert_array_equal(fine.points[:8], BOX.points)
    assert_allclose(fine.values, other.values, atol=1e-3)


def test_fine_meshes_keep_their_values_even_beside_a_coarse_speck(creatures):
    shape = creatures.data[0]
    speck = box(np.ptp(shape.points, axis=0) / 100)
    meshes = [*creatures.data[:3], joined(trimesh.Trimesh(shape.points, shape.simplices), speck)]
    outputs = [MeasuringFunctions(refine=x).transform(meshes) for x in (False, True)]
    for plain, refined in zip(*outputs, strict=True):
        assert_array_equal(plain.values, refined.values)


def test_a_refined_strip_has_the_heat_kernel_of_a_rectangle():
    """With reflecting edges, it is the product of two cosine series."""
    sides, time = np.array([2.0, 0.5]), 0.02
    corners = np.array([[0, 0, 0], [2, 0, 0], [2, 0.5, 0], [0, 0.5, 0]])
    strip = Shape([[0, 1, 2], [0, 2, 3]], points=corners)
    [fine] = MeasuringFunctions(HeatKernel(time), None, refine=True).transform([strip])
    waves = np.pi * np.arange(1, 50)[:, None, None] / sides
    series = 1 + 2 * np.sum(np.exp(-time * waves**2) * np.cos(waves * fine.points[:, :2]) ** 2, 0)
    expected = -np.log(series.prod(axis=1))
    assert_allclose(fine.values[:, 0] - fine.values.mean(), expected - expected.mean(), atol=0.02)


def test_many_coarse_pieces_share_the_new_vertices():
    boxes = joined(*(box([1, 1, 3], [2 * i, 0, 0]) for i in range(64)))
    one, many = MeasuringFunctions("height").transform([joined(box([1, 1, 3])), boxes])
    assert 64 * 8 < many.n_vertices < 20 * one.n_vertices
