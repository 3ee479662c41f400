import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import pairwise_distances

from mpersist_sklearn import MatchingDistance, MeasuringFunctions, Shape, shape_pipeline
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


def test_a_coarse_mesh_warns_unless_a_choice_is_made():
    with pytest.warns(UserWarning, match=r"sample 1 has very large.*1 more.*refine=True"):
        warned = MeasuringFunctions(normalize=None).transform([BALL, BOX, ROD])[1]
    with pytest.warns(UserWarning, match="very large triangles"):
        HeatKernel(0.1)(BOX)
    [kept] = MeasuringFunctions(normalize=None, refine=False).transform([BOX])
    assert_array_equal(kept.values, warned.values)
    assert MeasuringFunctions("axis_distance", None).transform([BOX])[0].n_vertices == 8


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
    outputs = [MeasuringFunctions(refine=x).transform(meshes) for x in (None, True)]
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
