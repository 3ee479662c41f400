"""The bound for a sample against itself rounded."""

import itertools

import numpy as np
import pytest

from mpersist_sklearn import Shape, matching_distance, rank_invariant
from mpersist_sklearn._distance.bounds.on_grid import have_equal_ranks
from mpersist_sklearn._distance.bounds.quantised import grid_of, rounding_bound
from mpersist_sklearn._distance.line.distances import distances_on_lines
from mpersist_sklearn.inputs import from_image


def on_a_path(values):
    return rank_invariant(Shape([[i, i + 1] for i in range(len(values) - 1)], values=values))


@pytest.mark.parametrize(("k", "n"), [(2, 4), (3, 3)])
def test_the_paths_see_every_rank(k, n):
    rng, levels = np.random.default_rng(k), [np.arange(float(n))] * k
    points = list(itertools.product(*levels))
    pairs = np.array([(a, b) for a in points for b in points if (np.array(a) <= b).all()])
    counts = [0, 0]
    for _ in range(150):
        values = rng.integers(0, n, (7, k))
        changed = values.copy()
        changed[rng.integers(7), rng.integers(k)] = rng.integers(n)
        if rng.random() < 0.5:  # The same Betti numbers at every grade, but maybe not the ranks.
            changed = np.concatenate([values[:3], values[3:][::-1]])
        both = on_a_path(values), on_a_path(changed)
        truth = np.array_equal(*(x.rank(pairs[:, 0], pairs[:, 1], 0) for x in both))
        assert have_equal_ranks(*(x._presentation(0) for x in both), [n] * k) == truth
        counts[truth] += 1
    assert min(counts) > 10


def test_no_line_exceeds_the_bound_even_if_the_copy_was_altered():
    rng, n_bounds = np.random.default_rng(0), 0
    directions, offsets = rng.dirichlet([4, 4], 300), rng.uniform(-0.6, 0.6, (300, 1)) * [1, -1]
    for trial in range(60):
        image = rng.random((9, 9, 2))
        copy = [np.round, np.floor, np.ceil][trial % 3](4 * image) / 4
        if trial % 2:
            copy[rng.integers(9), rng.integers(9)] = rng.integers(0, 5, 2) / 4
        fine, coarse = (rank_invariant(from_image(x))._presentation(0) for x in (image, copy))
        levels = grid_of(coarse)
        bound = rounding_bound(fine, coarse, levels, 1.0) if levels else np.inf
        assert distances_on_lines(fine, coarse, directions, offsets).max() <= bound + 1e-12
        n_bounds += bound < np.inf
    assert 25 < n_bounds < 60


def test_a_grade_at_a_level_that_the_copy_lacks_does_not_pass_for_the_next_level():
    fine, coarse = (
        rank_invariant(Shape([[0], [1], [2]], values=[[0, 0], [1, 1], [x, x]]))._presentation(0)
        for x in (2, 3)
    )
    assert rounding_bound(fine, coarse, [np.array([0.0, 1.0, 3.0])] * 2, 9.0) >= 1


@pytest.mark.parametrize("cap", [None, "max"])
def test_a_rounded_image_needs_few_lines(cap):
    image = np.random.default_rng(0).random((20, 20, 2))
    pair = [rank_invariant(from_image(x), infinity_values=cap) for x in (image, image.round(1))]
    result, swapped = matching_distance(*pair), matching_distance(*pair[::-1])
    assert 0.04 < result.lower <= 0.05 and result.n_lines < 400
    assert (result.lower, result.upper) == (swapped.lower, swapped.upper)
