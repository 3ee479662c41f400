import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.neighbors import KernelDensity, KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    MatchingDistanceNeighbors,
    PointCloudBifiltration,
    rank_invariant,
)
from mpersist_sklearn.inputs import from_point_cloud

POINTS = np.random.default_rng(0).random((40, 2))


def values_of(points, **options):
    (filtration,) = PointCloudBifiltration(**options).transform([points])
    return filtration._for_homology().copies[0].grades[:, 1]


@pytest.mark.parametrize(("n_neighbors", "count"), [(0.05, 2), (7, 7), (500, 39), (0.001, 1)])
def test_dtm_is_the_root_mean_square_distance_to_the_nearest(n_neighbors, count):
    distances = cdist(POINTS, POINTS)
    expected = np.sqrt((np.sort(distances)[:, : count + 1] ** 2).mean(axis=1))
    assert_allclose(values_of(POINTS, n_neighbors=n_neighbors), expected)
    assert_allclose(values_of(distances, n_neighbors=n_neighbors, metric="precomputed"), expected)


def test_kde_is_a_decreasing_function_of_scikit_learns_density():
    density = np.exp(KernelDensity(bandwidth=0.2).fit(POINTS).score_samples(POINTS))
    found = values_of(POINTS, function="kde", bandwidth=0.2)
    assert_allclose(np.exp(-0.5 * (found / 0.2) ** 2), density * 2 * np.pi * 0.2**2)
    assert_allclose(
        values_of(cdist(POINTS, POINTS), function="kde", metric="precomputed"),
        values_of(POINTS, function="kde"),
    )


def test_the_dtm_of_a_large_cloud_is_near_the_exact_one_in_any_order():
    points = np.random.default_rng(0).normal(size=(4000, 2))
    found = values_of(points)
    assert_array_equal(values_of(points[::-1])[::-1], found)
    assert_allclose(found, values_of(points, n_neighbors=200), rtol=0.1)


def test_your_values_are_used_as_they_are():
    assert_array_equal(values_of(POINTS, function=lambda x: 100 * x[:, 0]), 100 * POINTS[:, 0])
    assert_array_equal(values_of(POINTS, function="last_column"), POINTS[:, 1])


def test_auto_takes_rips_where_delaunay_cannot_go():
    points = np.random.default_rng(0).random((20, 4))
    expected = rank_invariant(from_point_cloud(points)).to_row()
    for metric, x in ("euclidean", points), ("precomputed", cdist(points, points)):
        (found,) = PointCloudBifiltration(metric=metric, n_neighbors=10).transform([x])
        assert_allclose(rank_invariant(found).to_row(), expected)


def test_circles_double_circles_and_discs_are_told_apart_despite_outliers():
    rng, labels = np.random.default_rng(7), np.arange(24) % 3
    angles = rng.uniform(0, 2 * np.pi, (24, 500))
    radii = [1, rng.choice([0.5, 1], angles.shape), rng.random(angles.shape) ** 0.5]
    radii = np.choose(labels[:, None], radii)
    clouds = rng.normal(np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1), 0.05)
    clouds[:, :50] = rng.uniform(-1, 1, (24, 50, 2))
    model = make_pipeline(
        PointCloudBifiltration(n_jobs=2),
        BifiltrationRankInvariant(homology_dimensions=1, n_features="grow"),
        MatchingDistanceNeighbors(1),
        KNeighborsClassifier(1, metric="precomputed"),
    )
    assert model.fit(clouds[:12], labels[:12]).score(clouds[12:], labels[12:]) == 1


def test_a_distance_matrix_given_as_points_is_noticed():
    with pytest.raises(ValueError, match="precomputed"):
        PointCloudBifiltration().transform([cdist(POINTS, POINTS)])


@pytest.mark.parametrize(
    ("options", "X", "message"),
    [
        ({}, POINTS, r"For one cloud pass \[X\]"),
        ({}, [POINTS, np.full((3, 2), np.nan)], "sample 1.*NaN"),
        ({}, [np.empty((0, 2))], "sample 0.*empty"),
        ({"complex": "delaunay"}, [np.eye(5)], "up to 3 coordinates, not 5; use complex='rips'"),
        ({"complex": "alpha"}, [POINTS], "complex must be one of"),
        ({"function": len}, [POINTS], "sample 0.*function's result"),
        ({"function": lambda x: x[0]}, [POINTS], "2 rows for 40 points"),
        ({"n_neighbors": 2.5}, [POINTS], "n_neighbors"),
        ({"metric": "precomputed"}, [POINTS], "needs a distance matrix"),
    ],
)
def test_bad_input_is_refused(options, X, message):
    with pytest.raises(ValueError, match=message):
        PointCloudBifiltration(**options).fit_transform(X)
