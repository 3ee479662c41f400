"""What simplification, rounding and a bound on all lines add to an interval reaches its ends."""

import numpy as np
import pytest

from mpersist_sklearn import MatchingDistance, Shape, matching_distance, rank_invariant
from mpersist_sklearn._distance.line.frame import Line
from mpersist_sklearn._distance.many.signatures import choose_probes, lower_bounds, sign
from mpersist_sklearn._distance.pair import search

from ...oracle import Oracle, bottleneck, line_distance
from ...samples import nudged, random_line, random_torus
from .test_rounding import point, with_outlier


def random_path(rng, n, k):
    return Shape([[i, i + 1] for i in range(n - 1)], values=rng.random((n, k)))


def test_both_ends_move_outwards_by_the_errors_of_simplified_samples():
    """With one parameter the search is exact, so no tolerance hides a missing error."""
    rng = np.random.default_rng(0)
    for _ in range(30):
        shapes = [random_path(rng, 8, 1) for _ in range(2)]
        truth = bottleneck(*(Oracle(shape).barcode([1], [0], 0) for shape in shapes))
        result = matching_distance(*(rank_invariant(x, tolerance=0.05) for x in shapes), atol=0)
        assert result.lower - 1e-12 <= truth <= result.upper + 1e-12


def test_no_cheap_bound_separates_a_sample_from_its_simplified_copy():
    shape = random_torus(np.random.default_rng(0))
    copies = [rank_invariant(shape, tolerance=tolerance) for tolerance in (0, 0.03, 0.1)]
    signatures = sign(copies, (0, 1), choose_probes(copies))
    assert np.ptp(signatures.vectors, axis=0).max() > 0.03
    for i in range(len(copies)):
        assert lower_bounds(signatures, i, signatures).max() <= 0


@pytest.mark.parametrize("far", [-1e13, -1e16])
def test_a_matrix_allows_for_rounding_in_searches_that_end_at_once(far):
    places = np.random.default_rng(0).integers(0, 40, (5, 2)) / 10
    samples = [with_outlier(point(*x), [far, far]) for x in places]
    lower, upper = MatchingDistance(homology_dimensions=0, atol=-far).fit(samples).intervals()
    truth = np.abs(places[:, None] - places).max(axis=2)
    assert (lower - 1e-12 <= truth).all() and (truth <= upper + 1e-12).all()


@pytest.mark.filterwarnings("ignore:.*rounding")
def test_a_distance_that_is_taken_again_for_a_far_cap_allows_for_rounding(monkeypatch):
    """The search is made to report its best line, which sees only x, as one that is flat in y."""
    taken, distance_with_cap = [], search.distance_with_cap
    monkeypatch.setattr(
        search, "line_of", lambda best: Line(np.array([1.0, 0.0]), np.zeros(2), best["origin"])
    )
    monkeypatch.setattr(
        search, "distance_with_cap", lambda *x: taken.append(distance_with_cap(*x)) or taken[-1]
    )
    n_too_high = 0
    for a, b in np.random.default_rng(0).random((20, 2)) + np.array([0, 2]):
        pair = [with_outlier(point(x, 0), [-1e12, 0]) for x in (a, b)]
        result = matching_distance(*pair, infinity_values=[3, 1e15], atol=0.5)
        assert b - a - 0.1 < result.lower <= b - a <= result.upper
        n_too_high += taken[-1][0] > b - a + 1e-9
    assert n_too_high > 3


@pytest.mark.filterwarnings("error")
def test_a_bound_on_all_lines_that_ends_a_search_covers_its_open_cells():
    rng, n_missed = np.random.default_rng(0), 0
    for _ in range(30):
        shape = random_path(rng, 12, 2)
        pair = shape, nudged(rng, shape, 0.1)
        result = matching_distance(*pair, homology_dimensions=0, atol=0.1, max_lines=1)
        oracles = [Oracle(x) for x in pair]
        largest = max(line_distance(*oracles, *random_line(rng, 2), 0) for _ in range(10))
        assert largest <= result.upper + 1e-12
        n_missed += largest > result.lower + 1e-9
    assert n_missed > 2  # The few lines that were tried are not the farthest.
