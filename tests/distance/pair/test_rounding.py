"""Far caps and far outliers. The truth comes from exact fractions, or from the same data at a size
where float64 is ample."""

import warnings
from fractions import Fraction

import numpy as np
import pytest

from mpersist_sklearn import (
    MatchingDistance,
    MatchingDistanceNeighbors,
    Shape,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._distance.line.frame import Line
from mpersist_sklearn._distance.pair import far_cap

from ...oracle import Oracle, line_distance
from ...samples import random_line, random_shape, random_torus

PATHS = [
    Shape([[0, 1], [1, 2]], values=values)
    for values in ([[4, 0], [4, 1], [1, 2]], [[2, 4], [4, 3], [2, 1]])
]


def point(*values):
    return Shape([[0]], values=[values])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cap", [[4, 1e16], [1e16, 4], [5, 1e3], [4, 1e150]])
def test_a_cap_that_is_far_in_one_coordinate_costs_neither_truth_nor_lines(cap):
    result = matching_distance(*PATHS, infinity_values=cap)
    assert result.lower <= 1 <= result.upper <= result.lower + 0.04
    assert result.n_lines <= matching_distance(*PATHS).n_lines


def test_a_near_cap_is_not_left_out():
    result = matching_distance(point(0, 0), point(1, 1), infinity_values=1.1, atol=0.001)
    assert result.lower - 1e-12 <= 0.55 <= result.upper + 1e-12


@pytest.mark.parametrize("k", [2, 3])
def test_with_a_partly_far_cap_the_line_attains_lower_and_none_exceeds_upper(k):
    rng = np.random.default_rng(k)
    for trial in range(30):
        shapes = [random_torus(rng, k, trial % 2, side=3) for _ in range(2)]
        cap = rng.permutation([1.0] * (k - 1) + [rng.choice([11.5, 30, 1000])])
        result = matching_distance(*shapes, infinity_values=cap, atol=0.04 * (k - 1))
        oracles = [Oracle(shape, 2, cap) for shape in shapes]
        attained = line_distance(*oracles, result.direction, result.offset, result.dimension)
        assert attained == pytest.approx(result.lower, abs=1e-9)
        assert result.upper <= result.lower + 0.04 * (k - 1)
        assert line_distance(*oracles, *random_line(rng, k), 0) <= result.upper + 1e-9


@pytest.mark.parametrize("slope", [0, 0.01, 0.15, 0.5, 1])
def test_a_distance_without_the_cap_is_kept_only_on_a_line_that_meets_it_late(slope):
    shapes, cap = [point(0, 0), point(1, 0.5)], [1, 11]
    contents = [rank_invariant(x, infinity_values=cap)._content for x in shapes]
    line = Line(*np.array([[1, slope], [0, 0], [0, 0.0]]))
    distance, line = far_cap.distance_with_cap(far_cap.uncapped(*contents, 0), line, 1.0)
    direction = 1 / line.slopes
    oracles = [Oracle(shape, 2, cap) for shape in shapes]
    assert line_distance(*oracles, direction, -line.intercepts * direction, 0) == pytest.approx(
        distance
    )
    assert distance == 1


def test_the_search_starts_again_with_the_cap_if_no_line_confirms_lower(monkeypatch):
    monkeypatch.setattr(
        "mpersist_sklearn._distance.pair.search.distance_with_cap",
        lambda _, line, distance: (0.0, line),
    )
    result = matching_distance(*PATHS, infinity_values=[5, 100])
    assert result.lower <= 1 + 1e-12 and 1 <= result.upper <= result.lower + 0.04


@pytest.mark.parametrize("cap", [1e16, [3, 1e16], 1e100])
def test_a_far_cap_misleads_no_neighbour(cap):
    places = [(0.37, 1.23), (0.79, 2.18), (1.69, 1.44), (1.55, 1.63)]
    samples = [rank_invariant(point(*x), infinity_values=cap) for x in places]
    distances, indices = MatchingDistanceNeighbors(1).fit(samples).kneighbors()
    assert indices[2, 0] == 3 and distances[2, 0] == pytest.approx(0.19, abs=0.002)


@pytest.mark.parametrize("far", [1e16, -1e16, 1e30])
def test_one_far_sample_misleads_no_other_samples_neighbours(far):
    places = np.random.default_rng(0).random((12, 2))
    samples = [*(point(*x) for x in places), point(far, far / 3)]
    found = (
        MatchingDistanceNeighbors(1, rtol=0.001, atol=0).fit(samples).kneighbors(samples[:12], 2)
    )
    expected = np.abs(places[:, None] - places).max(axis=2).argsort(axis=1)[:, :2]
    assert found[1].tolist() == expected.tolist()


def with_outlier(shape, grade):
    """Add a vertex of its own. Both samples get it, so it is matched with itself on every line."""
    return Shape([*shape.simplices, [shape.n_vertices]], values=[*shape.values, grade])


@pytest.mark.parametrize("options", [{}, {"atol": 0.02}, {"atol": 0}, {"method": "lattice"}])
@pytest.mark.parametrize("far", [1e9, 1e13, 1e16, -1e16])
def test_a_far_outlier_leaves_the_interval_true_and_a_wide_one_is_announced(far, options):
    rng = np.random.default_rng(0)
    for _ in range(6):
        a, b = rng.integers(0, 40, (2, 2)) / 10
        truth = max(abs(Fraction(x) - Fraction(y)) for x, y in zip(a, b, strict=True))
        pair = [with_outlier(point(*x), [far, far]) for x in (a, b)]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = matching_distance(*pair, max_lines=3000, **options)
        assert result.lower - 1e-12 <= truth <= result.upper + 1e-12
        if "atol" in options:
            assert bool(caught) == (result.upper - result.lower > options["atol"])


def test_the_warning_names_rounding_in_every_route():
    pair = [rank_invariant(with_outlier(shape, [-1e16, 0])) for shape in PATHS]
    for call in (
        lambda: MatchingDistance(atol=0.1)(*pair),
        lambda: MatchingDistance(atol=0.1).fit_transform(pair),
        lambda: MatchingDistanceNeighbors(1, atol=0.1).fit(pair).kneighbors(),
    ):
        with pytest.warns(UserWarning, match="float64.*clip far outliers"):
            call()


@pytest.mark.filterwarnings("error")
def test_one_parameter_stays_exact_beside_a_far_outlier():
    rng = np.random.default_rng(0)
    shapes = [random_shape(rng, 1, n_simplices=30) for _ in range(2)]
    expected = matching_distance(*shapes, homology_dimensions=0).lower
    pair = [with_outlier(shape, [-1e16]) for shape in shapes]
    result = matching_distance(*pair, homology_dimensions=0, atol=0)
    assert result.lower == result.upper == expected > 0
