from itertools import product

import numpy as np
import pytest

from mpersist_sklearn.paper import (
    discrete_rank_invariant,
    in_cone_set,
    lambda_set,
    representative,
    sublevel_complex,
)

from ..oracle import Oracle, graded_simplices
from ..samples import random_sample, random_shape, random_torus

cases = pytest.mark.parametrize(("k", "ties"), list(product((1, 2, 3), (0, 1))))


def vertex_values(shape):
    return np.array([grade for s, grade in graded_simplices(shape).items() if len(s) == 1])


def in_a_cone(values, alpha):
    return any(alpha[j] == v[j] and (alpha >= v).all() for v in values for j in range(len(v)))


def mixed_points(rng, values, n):
    """Points whose coordinates are partly those of vertices."""
    points = np.take_along_axis(values, rng.integers(len(values), size=(n, values.shape[1])), 0)
    return np.where(rng.random(points.shape) < 0.5, points, rng.random(points.shape))


@cases
def test_a_sublevel_complex_holds_the_simplices_at_or_below_alpha(k, ties):
    rng = np.random.default_rng([k, ties])
    for _ in range(10):
        sample = random_sample(rng, k, ties)
        [alpha] = mixed_points(rng, vertex_values(sample), 1)
        expected = [s for s, grade in graded_simplices(sample).items() if (grade <= alpha).all()]
        assert sorted(sublevel_complex(sample, alpha)) == sorted(expected)


@cases
def test_the_cone_set_and_lambda_follow_their_definitions(k, ties):
    rng = np.random.default_rng([k, ties])
    shape = random_shape(rng, k, ties, n_simplices=4)
    values = vertex_values(shape)
    points = mixed_points(rng, values, 100)
    assert in_cone_set(shape, points).tolist() == [in_a_cone(values, x) for x in points]
    grid = product(*(np.unique(column) for column in values.T))
    assert lambda_set(shape).tolist() == [list(x) for x in grid if in_a_cone(values, np.array(x))]


@cases
def test_nothing_changes_near_a_point_outside_the_cone_set(k, ties):
    rng = np.random.default_rng([k, ties])
    shape = random_shape(rng, k, ties)
    points = mixed_points(rng, vertex_values(shape), 60)
    for alpha, critical in zip(points, in_cone_set(shape, points), strict=True):
        near = sublevel_complex(shape, alpha - 1e-9), sublevel_complex(shape, alpha + 1e-9)
        assert (near[0] != near[1]) == critical


@cases
def test_a_representative_is_in_lambda_and_has_the_same_complex(k, ties):
    rng = np.random.default_rng([k, ties])
    shape = random_shape(rng, k, ties)
    values, members = vertex_values(shape), lambda_set(shape).tolist()
    points = np.maximum(mixed_points(rng, values, 30), values[0])
    for alpha, chosen in zip(points, representative(shape, points), strict=True):
        assert chosen.tolist() in members
        assert sublevel_complex(shape, chosen) == sublevel_complex(shape, alpha)
    with pytest.raises(ValueError, match="empty"):
        representative(shape, [-1] * k)


def test_the_discrete_rank_invariant_lists_every_strict_pair():
    shape = random_torus(np.random.default_rng(0), ties=True, side=3)
    alphas, betas, ranks = discrete_rank_invariant(shape, 1, coeff=3)
    pairs = [(a, b) for a, b in product(lambda_set(shape), repeat=2) if (a < b).all()]
    assert np.array_equal(np.stack([alphas, betas], axis=1), pairs)
    assert ranks.tolist() == [Oracle(shape, 3).rank(a, b, 1) for a, b in pairs] and ranks.any()


def test_a_lambda_that_cannot_fit_is_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="8,100,000,000 candidates"):
        lambda_set(random_torus(rng, side=300))
    with pytest.raises(ValueError, match="pairs, more than max_size"):
        discrete_rank_invariant(random_torus(rng, side=20), 0)
