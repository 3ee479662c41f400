import pickle

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn import MatchingDistance, explain, shape_pipeline
from mpersist_sklearn.plotting import plot_difference, plot_neighbors, plot_shape

from ..rigid.objects import box, joined, moved, scanned

BODY, MAST = box([3, 1.6, 0.4]), box([0.08, 0.08, 1.6], [0.3, 0, 1])
PLAIN, MASTED = joined(BODY), joined(BODY, MAST)
PIPELINE = shape_pipeline("rows", objects="rigid")


@pytest.mark.parametrize("seed", range(3))
def test_the_mast_is_marked_on_the_callers_own_vertices(seed):
    meshes = [moved(PLAIN, seed), moved(MASTED, seed + 1)]
    a, b = pickle.loads(pickle.dumps(PIPELINE[0].transform(meshes)))
    result = explain(a, b)
    assert_array_equal(b.points[:16], meshes[1].points)
    assert_array_equal(b.original.simplices, MASTED.simplices)
    assert result.regions[1][:16].tolist() == (MASTED.points[:, 2] > 1).tolist()
    assert_allclose(result.distance.lower, MatchingDistance()(*PIPELINE.fit_transform(meshes)))


def test_the_difference_is_drawn_on_the_surface_and_not_on_the_graph():
    figure = plot_difference(*PIPELINE[0].transform([PLAIN, MASTED]))
    mesh = [trace for trace in figure.data if trace.type == "mesh3d"][1]
    points = np.column_stack([mesh.x, mesh.y, mesh.z])
    scale = np.linalg.norm(points[0] - points[1]) / np.linalg.norm(np.diff(MASTED.points[:2].T))
    drawn = trimesh.Trimesh(
        points / scale, np.column_stack([mesh.i, mesh.j, mesh.k]), process=False
    )
    assert_allclose(drawn.area, BODY.area + MAST.area)
    tip = drawn.vertices[:16][MASTED.points[:, 2] > 1].mean(axis=0)
    reach = np.linalg.norm(points[mesh.intensity > 0] / scale - tip, axis=1)
    assert len(reach) > 20 and 0.5 < reach.max() < 1.8


def test_meshes_and_scans_can_be_plotted():
    mesh, scan = PIPELINE[0].transform([MASTED, scanned(MASTED, 0, 500)])
    assert {trace.type for trace in plot_shape(mesh).data} == {"mesh3d"}
    assert {len(trace.x) for trace in plot_shape(scan).data} == {500}
    assert [trace.type for trace in plot_neighbors(mesh, [scan]).data] == ["mesh3d", "scatter3d"]
