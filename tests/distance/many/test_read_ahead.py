"""A metric that reads ahead gives what single searches do, whatever the order of its calls."""

import gc
import weakref
from itertools import combinations, product

import numpy as np
import pytest
from sklearn.metrics import pairwise_distances

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    MatchingDistance,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._distance.many import read_ahead
from mpersist_sklearn._estimators import distance

from ...samples import random_torus


@pytest.fixture(scope="module")
def rows():
    rng = np.random.default_rng(0)
    return BifiltrationRankInvariant(0).fit_transform([random_torus(rng) for _ in range(14)])


@pytest.fixture
def batches(monkeypatch):
    def noted(samples, pairs, *rest):
        sizes.append(len(pairs))
        return original(samples, pairs, *rest)

    sizes, original = [], read_ahead.after_first_rounds
    monkeypatch.setattr(read_ahead, "after_first_rounds", noted)
    return sizes


@pytest.mark.parametrize("atol", [0.02, 1e-4])
def test_pairwise_distances_are_the_matrix_and_come_in_few_batches(rows, batches, atol):
    metric = MatchingDistance(atol=atol)
    assert np.array_equal(pairwise_distances(rows, metric=metric), metric.fit_transform(rows))
    assert len(batches) < 15 and 70 < sum(batches) <= 91


def test_loops_that_change_their_order_or_their_tolerance_get_their_own_values(rows, batches):
    metric, rng = MatchingDistance(), np.random.default_rng(0)
    square, triangle = list(product(range(9), repeat=2)), list(combinations(range(14), 2))
    for atol, loop in (0.3, square[:40]), (0.01, square), (0.01, triangle[::-1]), (0.3, triangle):
        metric.set_params(atol=atol)
        for i, j in loop + rng.integers(14, size=(10, 2)).tolist():
            assert metric(rows[i], rows[j]) == matching_distance(rows[i], rows[j], atol=atol).lower
    assert sum(batches) > 150


def test_pairs_in_no_order_are_hardly_read_ahead(rows, batches):
    metric = MatchingDistance()
    for i, j in np.random.default_rng(0).integers(14, size=(300, 2)):
        metric(rows[i], rows[j])
    assert sum(batches) < 10


def test_what_a_metric_remembers_goes_with_it(rows):
    metric = MatchingDistance()
    before = dict(vars(metric))
    pairwise_distances(rows, metric=metric)
    watched = weakref.ref(distance._READ_AHEAD[metric]._memory._memo.slots)
    assert vars(metric) == before
    del metric
    gc.collect()
    assert watched() is None


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("ours", "theirs", "k", "words"),
    [
        ({}, {}, 1, "k = 1"),
        ({}, {"coeff": 3}, 2, "has coeff 3"),
        ({}, {"homology_dimensions": 0}, 2, "holds homology dimensions"),
        ({}, {"infinity_values": "max"}, 2, "different infinity_values"),
        ({"infinity_values": 8}, {"infinity_values": 9}, 2, "different infinity_values"),
    ],
)
def test_the_metric_notices_rows_that_were_made_differently(ours, theirs, k, words):
    shape = random_torus(np.random.default_rng(0))
    other = shape.with_values(shape.values[:, :k])
    with pytest.raises((ValueError, UserWarning), match=words):
        MatchingDistance()(
            rank_invariant(shape, **ours).to_row(), rank_invariant(other, **theirs).to_row()
        )
