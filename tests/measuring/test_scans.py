"""Points on a surface, triangle soups and loose panels."""

import pickle
import sys

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    AxiswiseInterpolator,
    BifiltrationRankInvariant,
    MatchingDistance,
    MeasuringFunctions,
    RigidBifiltration,
    Shape,
    differentiable,
    explain,
    make_shapes,
    matching_distance,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn._measuring import scans
from mpersist_sklearn.functions import HeatKernel

SPECIES = make_shapes(4, n_classes=4, random_state=0).data
ROUND = np.random.default_rng(0).normal(size=(1000, 3))
ROUND /= np.linalg.norm(ROUND, axis=1, keepdims=True)


def soup(shape, shrink=1.0, noise=0.0):
    corners = shape.points[shape.simplices]
    centres = corners.mean(axis=1, keepdims=True)
    corners = corners if shrink == 1 else centres + shrink * (corners - centres)
    points = corners.reshape(-1, 3)
    points = points + np.random.default_rng(0).uniform(-noise, noise, points.shape)
    return points, np.arange(len(points)).reshape(-1, 3)


def scan(shape, seed=0):
    mesh = trimesh.Trimesh(shape.points, shape.simplices, process=False)
    return np.array(trimesh.sample.sample_surface(mesh, 3000, seed=seed)[0])


@pytest.fixture(scope="module")
def model():
    return shape_pipeline("features").fit(SPECIES)


@pytest.mark.parametrize("noise", [0, 1e-6])
def test_a_soup_is_welded_without_the_extra(model, noise, monkeypatch):
    monkeypatch.setitem(sys.modules, "robust_laplacian", None)
    found = model.transform([soup(SPECIES[0], noise=noise)])
    assert_allclose(found, model.transform(SPECIES[:1]), atol=1e-5)


@pytest.mark.parametrize("degrade", [scan, lambda shape: soup(shape, shrink=0.95)])
def test_scans_and_loose_panels_find_their_originals(model, degrade):
    queries = model.transform([degrade(shape) for shape in SPECIES])
    nearest = cdist(queries, model.transform(SPECIES), "cityblock").argmin(axis=1)
    assert nearest.tolist() == [0, 1, 2, 3]


def test_points_on_a_sphere_get_the_spheres_value_in_any_position():
    values = HeatKernel(0.1)(ROUND)
    assert_allclose(values, HeatKernel(0.1)(trimesh.creation.icosphere(3)).mean(), atol=0.04)
    moved = Rotation.from_rotvec([1, 2, 3]).apply(ROUND) * 1e-4 + 5
    assert_allclose(HeatKernel(0.1)(moved), values, atol=1e-5)


def test_repeated_and_stray_points_change_nothing():
    messy = np.concatenate([ROUND, ROUND[:200], [[40, 0, 0], [0, 9, 9]]])
    assert_allclose(HeatKernel(0.1)(messy)[:1000], HeatKernel(0.1)(ROUND), atol=1e-6)
    nearly = np.concatenate([ROUND, ROUND + 1e-9])
    assert_allclose(HeatKernel(0.1)(nearly)[:1000], HeatKernel(0.1)(ROUND), atol=0.02)


def test_a_large_scan_is_thinned_and_keeps_its_rows(monkeypatch):
    monkeypatch.setattr(scans, "_MAX_POINTS", 400)
    [shape] = MeasuringFunctions(HeatKernel(0.1), None).transform([ROUND.tolist()])
    assert shape.n_vertices == 1000 and 380 < len(np.unique(shape.simplices)) <= 400


def test_the_pieces_of_a_scan_make_one_object():
    points = np.concatenate([ROUND[:400], ROUND[400:700] + 5, ROUND[700:] - 9])
    [shape] = MeasuringFunctions(HeatKernel(0.1), None).transform([points])
    assert rank_invariant(shape).rank([9], [9], 0) == 1


@pytest.mark.parametrize("between", [[], [AxiswiseInterpolator()]])
def test_two_scans_of_one_object_are_close_under_default_steps(between):
    X = [scan(SPECIES[0]), scan(SPECIES[0], seed=1), scan(SPECIES[1])]
    steps = make_pipeline(MeasuringFunctions(), *between, BifiltrationRankInvariant())
    rows = steps.fit_transform(X)
    _, same, other = MatchingDistance().fit_transform(rows)[0]
    assert same < min(0.1, other)


@pytest.mark.parametrize("step", [MeasuringFunctions(), RigidBifiltration()])
def test_the_loops_of_a_graph_of_neighbours_are_never_measured(step):
    a, b = pickle.loads(pickle.dumps(list(step.transform([scan(x) for x in SPECIES[:2]]))))
    assert rank_invariant(a).homology_dimensions == (0,)
    assert matching_distance(a, b).lower == matching_distance(a, b, homology_dimensions=0).lower
    assert explain(a, b).distance.dimension == 0
    for dimensions in (1, (0, 1)):
        with pytest.raises(ValueError, match="H0 alone"):
            matching_distance(a, b, homology_dimensions=dimensions)


@pytest.mark.parametrize(
    "loss", [differentiable.matching_distance, differentiable.sliced_wasserstein]
)
def test_losses_compare_scans_in_dimension_0(loss):
    a, b = MeasuringFunctions().transform([scan(x)[:400] for x in SPECIES[:2]])
    for other in (b, (b, b.values)):
        expected = loss((a, a.values), other, homology_dimensions=0)
        assert loss((a, a.values), other) == expected > 0


def test_a_scan_is_compared_with_a_mesh_in_dimension_0():
    shapes = MeasuringFunctions().transform([SPECIES[0], scan(SPECIES[0])])
    rows = BifiltrationRankInvariant().fit_transform(shapes)
    with pytest.raises(ValueError, match="homology_dimensions.*H0 alone"):
        MatchingDistance()(*rows)
    assert MatchingDistance(0)(*rows) == matching_distance(*shapes).lower < 0.15


def test_a_body_among_loose_triangles_stays_a_mesh():
    body, leaves = SPECIES[0], soup(SPECIES[1], shrink=0.9)
    points = np.concatenate([body.points, leaves[0]])
    faces = np.concatenate([body.simplices, leaves[1] + body.n_vertices])
    tree, crowd = MeasuringFunctions("height").transform([(points, faces), leaves])
    assert (tree.simplices.shape[1], crowd.simplices.shape[1]) == (3, 2)


def test_without_the_extra_the_error_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "robust_laplacian", None)
    with pytest.raises(ImportError, match=r"\[scans\]"):
        shape_pipeline("rows").fit([ROUND])


@pytest.mark.parametrize(
    ("X", "cause"),
    [
        ([ROUND[:20]], "at least 50"),
        ([ROUND.T], r"\(n, 3\)"),
        (ROUND, r"\[points\]"),
        ([ROUND * np.nan], "NaN"),
        ([np.outer(np.arange(99), [1, 2, 3])], "one line"),
        ([Shape([[0, 1, 2], [3, 4, 5]], points=np.zeros((6, 3)))], "any area"),
    ],
)
def test_points_that_are_no_surface_are_refused(X, cause):
    with pytest.raises(ValueError, match=cause):
        shape_pipeline("rows").fit(X)
