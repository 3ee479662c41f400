import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from scipy.spatial import Delaunay, cKDTree

from mpersist_sklearn import Shape
from mpersist_sklearn._complexes.convert import from_points
from mpersist_sklearn._rigid.surface import surface_of

from .objects import box, catalogue, joined, moved, scanned, subdivided, table


@pytest.mark.parametrize("shape", [table(3), subdivided(table(3), 0, 2)])
def test_the_pose_is_that_of_many_random_points_and_leads_back_to_the_surface(shape):
    surface, mesh = surface_of(shape, 20_000), trimesh.Trimesh(shape.points, shape.simplices)
    random = trimesh.sample.sample_surface(mesh, 200_000, seed=0)[0]
    posed = (random - surface.centre) @ np.linalg.inv(surface.frame)
    covariance = np.cov(posed.T)
    assert_allclose(posed.mean(axis=0), 0, atol=0.01)
    assert_allclose(covariance, np.diag(np.linalg.eigvalsh(covariance)[::-1]), atol=0.01)
    assert_allclose(np.linalg.norm(posed, axis=1).mean(), 1, atol=0.01)
    back = surface.points[::1000] @ surface.frame + surface.centre
    assert trimesh.proximity.closest_point_naive(mesh, back)[1].max() < 1e-6 * mesh.scale


@pytest.mark.parametrize("name", ["cube", "beam", "tile"])
@pytest.mark.parametrize("seed", range(4))
def test_a_box_with_equal_sides_is_put_along_its_edges(name, seed):
    shape = catalogue()[name]
    extents = np.ptp(surface_of(moved(shape, seed), 40_000).points, axis=0)
    sides = np.sort(np.ptp(shape.points, axis=0))[::-1]
    assert_allclose(extents / extents[0], sides / sides[0], rtol=0.03)


def test_a_scan_has_the_pose_of_its_mesh_however_unevenly_it_was_taken():
    points = scanned(table(3), 0, 20_000)
    is_dense = points[:, 0] > np.median(points[:, 0])
    uneven = points[is_dense | (np.arange(len(points)) % 3 == 0)]
    mesh, scan = (surface_of(x, 40_000) for x in (moved(table(3), 0), from_points(uneven)))
    back = np.linalg.inv(mesh.frame)
    assert np.linalg.norm((uneven.mean(axis=0) - mesh.centre) @ back) > 0.2
    assert np.linalg.norm((scan.centre - mesh.centre) @ back) < 0.07
    assert_allclose(np.abs(scan.frame @ back), np.eye(3), atol=0.1)


@pytest.mark.parametrize("size", [1e-200, 1e140])
def test_neither_extreme_sizes_nor_unused_vertices_matter(size):
    shape = table(3)
    other = Shape(shape.simplices, points=size * np.vstack([shape.points, [1e9, 0, 0]]))
    ours, theirs = (np.abs(surface_of(x, 1000).points) for x in (shape, other))
    assert_allclose(ours, theirs, atol=1e-9)


def test_a_solid_of_tetrahedra_is_its_boundary():
    shell = joined(box([1, 2, 3]))
    points = np.vstack([shell.points, [0.1, 0.2, 0.3]])
    solid = Shape(Delaunay(points).simplices, points=points)
    ours, theirs = (surface_of(x, 5000).points.std(axis=0) for x in (solid, shell))
    assert_allclose(ours, theirs, rtol=0.01)


@pytest.mark.parametrize(("distance", "side"), [(30, 0.03), (1e4, 0.3), (1e7, 0), (3e38, 0)])
def test_a_far_speck_does_not_change_the_pose(distance, side):
    shape = table(3)
    faces = [shape.n_vertices + np.arange(3), *shape.simplices]
    specked = Shape(faces, points=np.vstack([shape.points, distance + side * np.eye(3)]))
    ours, theirs = surface_of(specked, 40_000), surface_of(shape, 40_000)
    assert_allclose(ours.centre, theirs.centre, atol=0.005)
    assert_allclose(np.abs(ours.frame), np.abs(theirs.frame), atol=0.005)


def test_outliers_do_not_change_the_pose_of_a_scan():
    points = scanned(table(3), 0)
    outliers = np.random.default_rng(0).normal(points.mean(axis=0), np.ptp(points, axis=0), (50, 3))
    ours, theirs = (surface_of(from_points(x), 40_000) for x in ([*points, *outliers], points))
    assert_allclose(np.abs(ours.frame @ np.linalg.inv(theirs.frame)), np.eye(3), atol=0.02)


def test_the_front_of_a_sparse_scan_has_few_holes():
    ball = surface_of(from_points(scanned(catalogue()["ball"], 0, 3000)), 40_000)
    centres = np.random.default_rng(0).normal(size=(2000, 3))
    gaps = cKDTree(ball.points).query(centres / np.linalg.norm(centres, axis=1)[:, None])[0]
    assert np.mean(gaps > 0.035) < 0.01
