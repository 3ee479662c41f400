"""A fill value or a far point does not decide the default tolerance."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import pairwise_distances

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    ImageBifiltration,
    MatchingDistance,
    MatchingDistanceNeighbors,
    Multifiltration,
    PointCloudBifiltration,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._distance.line.distances import distances_on_lines
from mpersist_sklearn._distance.pair.far_values import in_parts
from mpersist_sklearn.inputs import from_curve

from ...oracle import Oracle, line_distance
from ...samples import ring

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RINGS = np.random.default_rng(0).normal(ring(40), 0.08, (10, 40, 2))


def with_far_point(clouds, far, complex="auto"):
    return PointCloudBifiltration(complex).transform([[*x, (far, far)] for x in clouds])


def fine(samples, **options):
    return MatchingDistance(atol=1e-4, rtol=0.005, **options).fit_transform(samples)


@pytest.mark.parametrize("far", [-20, -9999, 1e20])
def test_every_interface_finds_the_neighbours_of_a_fine_search(far):
    rows = BifiltrationRankInvariant(1).fit_transform(with_far_point(RINGS, far))
    truth, found = fine(rows), MatchingDistance().fit_transform(rows)
    assert_array_equal(pairwise_distances(rows, metric=MatchingDistance()), found)
    assert matching_distance(*rows[:2]).lower == MatchingDistance()(*rows[:2]) == found[0, 1]
    assert_allclose(found, truth, rtol=0.1)
    distances, nearest = MatchingDistanceNeighbors(1).fit(rows).kneighbors()
    best = np.sort(truth, axis=1)[:, 1]
    assert_allclose(truth[np.arange(10), nearest[:, 0]], best, rtol=0.03)
    assert_allclose(distances[:, 0], best, rtol=0.1)


@pytest.mark.parametrize("complex", ["delaunay", "rips"])
@pytest.mark.parametrize("cap", [None, "max"])
def test_the_far_points_own_bar_does_not_stall_the_search(complex, cap):
    samples = with_far_point(RINGS[:4, ::2], -9999, complex)
    for a, b in pairwise(samples):
        result = matching_distance(a, b, infinity_values=cap)
        assert result.upper <= 1.11 * result.lower and result.n_lines < 20_000
        assert matching_distance(b, a, infinity_values=cap).lower == result.lower
        if cap is None:
            line = result.direction, result.offset, result.dimension
            assert line_distance(Oracle(a), Oracle(b), *line) == pytest.approx(result.lower)


@pytest.mark.parametrize("kind", ["curve", "image"])
def test_the_size_of_a_shared_fill_value_does_not_matter(kind):
    def samples(fill):
        values = np.random.default_rng(0).random((4, 8, 8, 2))
        values[:, 3, 3] = fill
        if kind == "curve":
            return [from_curve(x.reshape(-1, 2)) for x in values]
        return ImageBifiltration(channel_axis=-1).transform(values)

    for sign in (1, -1):
        truth = fine(samples(sign * 10))
        for fill in (9999, 1e9, 1e30):
            assert_allclose(MatchingDistance().fit_transform(samples(sign * fill)), truth, rtol=0.1)


def far_graph(rng):
    """Five vertices in the unit square, and two that may be far or may be joined by far edges."""
    grades = rng.random((7, 2))
    grades[5:] += 10 * (rng.random((2, 2)) < [0.2, 0.9])
    edges = [[i, rng.integers(i)] for i in range(1, 7) for _ in range(rng.integers(1, 3))]
    delays = rng.random((len(edges), 2)) + 12 * (rng.random((len(edges), 2)) < 0.03)
    delays[[i >= 5 for i, _ in edges]] += 12 * (rng.random(2) < 0.8)
    simplices = [[i] for i in range(7)] + edges
    return Multifiltration(simplices, np.vstack([grades, grades[edges].max(axis=1) + delays]))


@pytest.mark.parametrize("cap", [None, "max"])
@pytest.mark.parametrize("coeff", [2, 3])
def test_no_line_is_farther_than_the_parts_are_on_it(cap, coeff):
    rng, n_split = np.random.default_rng(0), 0
    for _ in range(150):
        options = {"homology_dimensions": 0, "infinity_values": cap, "coeff": coeff}
        a, b = (rank_invariant(far_graph(rng), **options)._content for _ in "ab")
        pairs, rest, _ = in_parts(a, b, 0, np.array([[0.0, 0], [2, 2]]))
        lines = rng.random((200, 2)) ** 3 + 1e-3, rng.normal(0, 8, (200, 2)) * rng.random((200, 1))
        whole = distances_on_lines(a.presentations[0], b.presentations[0], *lines)
        parts = np.max([distances_on_lines(*pair, *lines) for pair in pairs], axis=0)
        assert (whole <= np.maximum(parts, rest) + 1e-9).all()
        n_split += len(pairs) == 2
    assert n_split > 10


def test_samples_without_far_values_are_searched_to_a_hundredth_of_their_range(rows):
    default, stated = matching_distance(*rows[:2]), matching_distance(*rows[:2], atol=0.01)
    assert (default.upper, default.n_lines) == (stated.upper, stated.n_lines)


def test_a_dimension_in_which_both_are_empty_is_passed_over():
    line = np.column_stack([np.random.default_rng(0).random((2, 30, 1)).reshape(60), np.zeros(60)])
    a, b = PointCloudBifiltration().transform([[*x, (-9999, 0)] for x in (line[:30], line[30:])])
    assert matching_distance(a, b).lower == matching_distance(a, b, homology_dimensions=0).lower > 0
