import pickle
import re
from itertools import combinations

import gudhi
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, squareform

from mpersist_sklearn import PointCloudBifiltration, rank_invariant
from mpersist_sklearn._filtrations.clouds import (
    cliques,
    collapse,
    degree_rips,
    levels,
    limits,
    rips,
)
from mpersist_sklearn._filtrations.clouds.adjacency import adjacency
from mpersist_sklearn.inputs import from_point_cloud

from ..oracle import Oracle, bottleneck, graded_simplices
from ..samples import ring


def cloud(rng, n):
    """Every other one is full of ties and duplicates."""
    d = rng.integers(2, 5)
    return rng.random((n, d)) if rng.integers(2) else rng.integers(0, 4, (n, d)) / 4


def plain_rips(points, radius, top):
    return rips_of_distances(cdist(points, points), radius, top)


def rips_of_distances(distances, radius, top):
    whole = gudhi.RipsComplex(distance_matrix=distances, max_edge_length=radius)
    tree = whole.create_simplex_tree(top)
    return [(tuple(simplex), scale) for simplex, scale in tree.get_simplices()]


def assert_same_barcodes(rng, filtration, oracle, dimensions):
    invariant = rank_invariant(filtration, homology_dimensions=dimensions, coeff=oracle.coeff)
    for _ in range(5):
        direction, offset = rng.uniform(0.05, 1, (2, invariant.value_range.shape[1]))
        offset[1] -= rng.integers(2)
        for q in dimensions:
            bars = invariant.barcode(direction, offset, q)
            assert bottleneck(bars, oracle.barcode(direction, offset, q)) < 1e-9


@pytest.mark.parametrize("seed", range(16))
def test_collapsed_rips_has_the_barcodes_of_plain_rips(seed):
    rng = np.random.default_rng(seed)
    points, top, radius = cloud(rng, 18), 2 + seed % 2, (9, 0.63)[seed // 2 % 2]
    values = rng.integers(0, 6, (18, 1 + (seed >= 12))) / 5
    plain = {s: [r, *values[list(s)].max(axis=0)] for s, r in plain_rips(points, radius, top)}
    found = from_point_cloud(points, max_edge_length=radius, max_dimension=top, values=values)
    found = pickle.loads(pickle.dumps(found))
    assert_same_barcodes(rng, found, Oracle(plain.items(), 2 + seed % 2), range(top))
    listed = graded_simplices(found)
    assert listed.keys() == plain.keys()
    assert_allclose([listed[s] for s in plain], list(plain.values()))
    assert_allclose(rank_invariant(found).value_range[1], found.grades.max(axis=0))


@pytest.mark.parametrize("seed", range(12))
def test_degree_rips_has_the_barcodes_of_its_definition(seed):
    rng = np.random.default_rng(seed)
    points, radius = cloud(rng, 13), (9, 0.63)[seed % 2]
    nearest = np.sort(cdist(points, points), axis=1)
    degrees = range(13) if seed < 8 else (0, 1, 3, 7, 12)
    pairs = [
        (s, [scale, -degree * nearest.max() / 12])
        for s, diameter in plain_rips(points, radius, 2)
        for degree in degrees
        if (scale := max(diameter, nearest[list(s), degree].max())) <= radius
    ]
    step = PointCloudBifiltration(
        "degree_rips", max_edge_length=radius, n_levels=None if seed < 8 else 5
    )
    assert_same_barcodes(rng, step.transform([points])[0], Oracle(pairs), (0, 1))


@pytest.fixture(params=["small", "large"])
def treated_as(request, monkeypatch):
    """A large cloud has no table of lengths, and its simplices are sifted in many parts."""

    def without_table(*arguments):
        return adjacency(*arguments)._replace(table=np.empty((0, 0)))

    if request.param == "large":
        monkeypatch.setattr(cliques, "_CHUNK", 16)
        for module in collapse, levels, rips:
            monkeypatch.setattr(module, "adjacency", without_table)


def tied_distances(rng, n):
    """They obey no triangle inequality, so few edges collapse and there is much homology."""
    n_lengths = rng.choice([3, 5, 40])
    return squareform(rng.integers(1, n_lengths + 1, n * (n - 1) // 2) / n_lengths)


@pytest.mark.filterwarnings("ignore:.*distance")
@pytest.mark.parametrize("top", [2, 3])
def test_rips_of_tied_distances_has_the_barcodes_of_plain_rips(treated_as, top):
    rng = np.random.default_rng(top)
    for trial in range(30):
        distances, radius = tied_distances(rng, 12), (9, 0.7)[trial % 2]
        values = rng.integers(0, 1 + trial % 3, (12, 1)) / 5
        plain = rips_of_distances(distances, radius, top)
        oracle = Oracle([(s, [r, values[list(s)].max()]) for s, r in plain], 3)
        found = from_point_cloud(
            distances,
            metric="precomputed",
            max_edge_length=radius,
            max_dimension=top,
            values=values,
        )
        assert_same_barcodes(rng, found, oracle, range(top))


@pytest.mark.filterwarnings("ignore:.*distance")
@pytest.mark.parametrize("top", [2, 3])
def test_degree_rips_of_tied_distances_has_the_barcodes_of_its_definition(treated_as, top):
    rng = np.random.default_rng(top)
    step = PointCloudBifiltration("degree_rips", metric="precomputed", max_dimension=top)
    for trial in range(10):
        distances, radius = tied_distances(rng, 11), (9, 0.7)[trial % 2]
        nearest = np.sort(distances, axis=1)
        pairs = [
            (s, [scale, -degree * nearest.max() / 10])
            for s, diameter in rips_of_distances(distances, radius, top)
            for degree, length in enumerate(nearest[list(s)].max(axis=0))
            if (scale := max(diameter, length)) <= radius
        ]
        [found] = step.set_params(max_edge_length=radius).transform([distances])
        assert_same_barcodes(rng, found, Oracle(pairs, 3), range(top))


def test_a_cloud_too_large_to_list_still_has_its_homology():
    found = from_point_cloud(ring(300))
    bars = rank_invariant(found).barcode([1, 1], [0, 1], 1)
    assert_allclose(bars, [[2 * np.sin(np.pi / 300), np.sqrt(3)]])
    assert "300 points" in repr(found)
    with pytest.raises(ValueError, match="explode"):
        found.simplices  # noqa: B018


@pytest.mark.parametrize("complex", ["rips", "degree_rips"])
def test_the_cutoff_and_the_number_of_points_that_the_error_names_fit(monkeypatch, complex):
    monkeypatch.setattr(limits, "MAX_EDGES", 3000)
    monkeypatch.setattr(limits, "MAX_SIMPLICES", 2000)
    points = np.random.default_rng(0).normal(size=(150, 8))
    with pytest.raises(ValueError, match="sample 0.*explode") as caught:
        PointCloudBifiltration(complex).transform([points])
    cutoff, count = re.search(r"length=(\S+), or at most (\d+)", str(caught.value)).groups()
    assert len(plain_rips(points, float(cutoff), 2)) - 150 <= 2000
    sizes = [sum(1 for q in (2, 3) for _ in combinations(range(int(count) + i), q)) for i in (0, 1)]
    assert sizes[0] <= 2000 < sizes[1]


@pytest.mark.parametrize(("n_edges", "n_grades"), [(3000, 20_000), (10**6, 11_000), (10**6, 9000)])
def test_the_advice_for_exact_degree_rips_counts_only_the_degrees_left(
    monkeypatch, n_edges, n_grades
):
    monkeypatch.setattr(limits, "MAX_EDGES", n_edges)
    monkeypatch.setattr(limits, "MAX_GRADES", n_grades)
    points = np.random.default_rng(0).random((100, 2))
    with pytest.raises(ValueError, match="explode.*n_levels=16") as caught:
        PointCloudBifiltration("degree_rips", n_levels=None).transform([points])
    cutoff, count = re.search(r"length=(\S+), or at most (\d+)", str(caught.value)).groups()
    degree = (cdist(points, points) <= float(cutoff)).sum(axis=1).max() - 1
    assert (len(plain_rips(points, float(cutoff), 2)) - 100) * (degree + 1) <= n_grades
    grades = [m * (len(plain_rips(points[:m], 9, 2)) - m) for m in (int(count), int(count) + 1)]
    assert grades[0] <= n_grades < grades[1]


def test_degree_rips_is_refused_before_its_long_edges_are_looked_at(monkeypatch):
    def needed_edges(edges, *rest):
        seen.append(len(edges))
        return collapse.needed_edges(edges, *rest)

    seen, points = [], np.random.default_rng(0).random((100, 2))
    step = PointCloudBifiltration("degree_rips", n_levels=None)
    monkeypatch.setattr(degree_rips, "needed_edges", needed_edges)
    monkeypatch.setattr(limits, "MAX_SIMPLICES", 200)
    with pytest.raises(ValueError, match="explode"):
        step.transform([points])
    assert seen == [800]
