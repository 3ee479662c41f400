import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn import Shape
from mpersist_sklearn._complexes.bisection import bisected

from ..oracle import betti_numbers
from ..rigid.objects import box, joined


def as_trimesh(shape):
    return trimesh.Trimesh(shape.points, shape.simplices, process=False)


@pytest.mark.parametrize("seed", range(5))
def test_the_solid_stays_as_it_is_and_its_edges_get_short(seed):
    rng = np.random.default_rng(seed)
    hull = trimesh.convex.convex_hull(rng.normal(size=(12, 3)) * [5, 1, 0.2])
    slopes = rng.normal(size=(3, 2))
    shape = Shape(hull.faces, points=hull.vertices, values=hull.vertices @ slopes)
    fine, finished = bisected(shape, np.full(shape.n_vertices, 0.4), 20_000)
    assert finished
    mesh = as_trimesh(fine)
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.euler_number == 2
    assert_allclose([mesh.area, mesh.volume], [hull.area, hull.volume])
    assert 0.2 < mesh.edges_unique_length.max() <= 0.4 + 1e-6
    assert_array_equal(fine.points[: shape.n_vertices], shape.points)
    assert_allclose(fine.values, fine.points @ slopes, atol=1e-12)


def test_it_stops_at_its_size_and_leaves_no_crack():
    fine, finished = bisected(joined(box([1, 2, 3])), np.full(8, 1e-9), 300)
    assert 50 < fine.n_vertices <= 308 and as_trimesh(fine).is_watertight and not finished


def test_other_pieces_and_loose_edges_stay_and_two_sides_become_one():
    pair = joined(box([1, 1, 1]), box([1, 1, 1], [3, 0, 0]))
    faces = np.array(pair.simplices)
    shape = Shape([*faces, *faces[:, ::-1], [0, 8]], points=pair.points)
    fine, _ = bisected(shape, np.repeat([0.3, np.inf], 8), 20_000)
    assert betti_numbers(fine) == [1, 0, 2]
    assert fine.n_vertices > 100 and fine.points[16:, 0].max() == 0.5
