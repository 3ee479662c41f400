from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn import Multifiltration, Shape, rank_invariant
from mpersist_sklearn._persistence.barcodes import workspace

from ...oracle import Oracle, in_order, matrix_rank
from ...samples import (
    PROJECTIVE_PLANE,
    random_line,
    random_multifiltration,
    random_sample,
    random_torus,
    random_values,
)

DIMENSIONS = (0, 1, 2, 3)
cases = pytest.mark.parametrize(
    ("k", "ties", "coeff"), list(product((1, 2, 3), (0, 1), (2, 3, 11)))
)


def assert_same_barcodes(rng, invariant, oracle, n_lines=3):
    for _, q in product(range(n_lines), invariant.homology_dimensions):
        line = random_line(rng, invariant.n_parameters)
        assert_array_equal(in_order(invariant.barcode(*line, q)), oracle.barcode(*line, q))


@cases
def test_barcodes_equal_gudhis(k, ties, coeff):
    rng = np.random.default_rng([k, ties, coeff])
    for trial in range(20):
        sample = random_sample(rng, k, ties, dimension=1 + trial % 4, n_simplices=5 + 2 * trial)
        last = [None, 1.0, 1.5][trial % 3]
        invariant = rank_invariant(
            sample, homology_dimensions=DIMENSIONS, coeff=coeff, infinity_values=last
        )
        assert_same_barcodes(rng, invariant, Oracle(sample, coeff, last))


@pytest.mark.parametrize(("k", "q"), [(2, 1), (2, 2), (3, 0), (3, 1)])
def test_simplices_two_dimensions_up_change_no_barcode(k, q):
    """They are used to drop some of their facets."""
    rng = np.random.default_rng([k, q])
    for trial in range(40):
        sample = random_multifiltration(rng, k, trial % 4, dimension=4, n_vertices=7)
        invariant = rank_invariant(sample, homology_dimensions=q, coeff=3)
        assert_same_barcodes(rng, invariant, Oracle(sample, 3))


@cases
def test_barcodes_of_noise_on_a_torus_equal_gudhis(k, ties, coeff):
    rng = np.random.default_rng([k, ties, coeff])
    shape = random_torus(rng, k, ties, side=14)
    invariant = rank_invariant(shape, homology_dimensions=(0, 1, 2), coeff=coeff)
    assert_same_barcodes(rng, invariant, Oracle(shape, coeff))


@cases
def test_ranks_equal_dense_linear_algebra(k, ties, coeff):
    rng = np.random.default_rng([k, ties, coeff])
    for last in (None, None, 1.0):
        sample = random_sample(rng, k, ties, n_vertices=7)
        oracle = Oracle(sample, coeff, last)
        invariant = rank_invariant(
            sample, homology_dimensions=(0, 1, 2), coeff=coeff, infinity_values=last
        )
        alphas = oracle.grades[rng.integers(len(oracle.grades), size=(8, 2))].max(axis=1)
        betas = np.maximum(alphas, random_values(rng, 8, k, ties))
        for q in (0, 1, 2):
            expected = [oracle.rank(*pair, q) for pair in zip(alphas, betas, strict=True)]
            assert invariant.rank(alphas, betas, q).tolist() == expected
            assert invariant.rank(alphas[0], betas[0], q) == expected[0]


def test_ranks_over_the_largest_prime_do_not_overflow():
    rng, prime = np.random.default_rng(0), 2**31 - 1
    sample = random_sample(rng, n_vertices=7, n_simplices=30)
    invariant, oracle = rank_invariant(sample, coeff=prime), Oracle(sample, prime)
    for alpha in oracle.grades[::3]:
        assert invariant.rank(alpha, alpha + 0.1, 1) == oracle.rank(alpha, alpha + 0.1, 1)


@pytest.mark.parametrize(("coeff", "rank"), [(2, 1), (11, 0)])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_projective_plane_has_homology_over_z2_only(k, coeff, rank):
    shape = Shape(PROJECTIVE_PLANE, values=np.random.default_rng(0).random((6, k)))
    invariant = rank_invariant(shape, homology_dimensions=(1, 2), coeff=coeff)
    assert [invariant.rank([1] * k, [2] * k, q) for q in (1, 2)] == [rank, rank]


@pytest.mark.parametrize("ties", [False, True])
def test_two_parameter_presentations_are_minimal(ties):
    """No entry joins equal grades, and no relation follows from those at or below it."""
    rng = np.random.default_rng(5)
    for trial in range(12):
        sample = random_sample(rng, 2, ties, dimension=3, n_simplices=20)
        invariant = rank_invariant(sample, coeff=3, infinity_values=[None, 1.0][trial % 2])
        for q in (0, 1):
            born, killed, _ = invariant.betti_numbers(q)
            starts, entries, _ = invariant._content.presentations[q].relations
            matrix = np.zeros((len(killed), len(born)), dtype=object)
            for j in range(len(killed)):
                rows, coefficients = entries[starts[j] : starts[j + 1]].T
                matrix[j, rows] = coefficients.tolist()
                assert (born[rows] != killed[j]).any(axis=1).all()
            for j in range(len(killed)):
                below = (killed <= killed[j]).all(axis=1)
                others = below & (np.arange(len(killed)) != j)
                assert matrix_rank(matrix[below], 3) == matrix_rank(matrix[others], 3) + 1


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_hilbert_function_equals_dense_linear_algebra(k):
    rng = np.random.default_rng(k)
    sample = random_sample(rng, k, ties=True, n_vertices=7)
    invariant, oracle = rank_invariant(sample), Oracle(sample)
    grid = [[1.0, 0.5, -1.0, 0.75, 0.5][: 5 - i] for i in range(k)]
    for q in (0, 1):
        expected = [oracle.rank(point, point, q) for point in product(*grid)]
        assert invariant.hilbert_function(grid, q).ravel().tolist() == expected
        assert invariant.hilbert_function(grid, q).shape == tuple(map(len, grid))


@pytest.mark.parametrize("ties", [False, True])
def test_the_alternating_sum_of_betti_numbers_is_the_hilbert_function(ties):
    rng = np.random.default_rng(2)
    sample = random_torus(rng, ties=ties, side=4)
    invariant, oracle = rank_invariant(sample), Oracle(sample)
    for point, q in product(oracle.grades[::7], (0, 1)):
        b0, b1, b2 = ((grades <= point).all(axis=1).sum() for grades in invariant.betti_numbers(q))
        assert b0 - b1 + b2 == oracle.rank(point, point, q)


def test_a_hole_filled_in_two_ways_has_a_second_betti_number():
    edges = [[0, 1], [1, 2], [0, 2]]
    cones = [
        [[apex], *([v, apex] for v in range(3)), *([*e, apex] for e in edges)] for apex in (3, 4)
    ]
    simplices = [[0], [1], [2], *edges, *cones[0], *cones[1]]
    grades = [[0, 0]] * 6 + [[1, 0]] * 7 + [[0, 1]] * 7
    found = rank_invariant(Multifiltration(simplices, grades)).betti_numbers(1)
    assert [part.tolist() for part in found] == [[[0, 0]], [[0, 1], [1, 0]], [[1, 1]]]


@pytest.mark.parametrize("k", [2, 3])
def test_a_cramped_workspace_grows_and_gives_the_same_barcode(k, monkeypatch):
    rng = np.random.default_rng(0)
    shape = random_torus(rng, k, side=8)
    monkeypatch.setattr(workspace, "first_capacity", lambda presentation: 1)
    assert_same_barcodes(rng, rank_invariant(shape), Oracle(shape))


def test_dimensions_above_the_complex_are_zero():
    invariant = rank_invariant(Shape([[0]], values=[[1, 2]]), homology_dimensions=(0, 1, 7))
    assert_allclose(invariant.barcode([1, 1], [0, 0], 0), [[2, np.inf]])
    assert invariant.barcode([1, 1], [0, 0], 7).shape == (0, 2)
    assert invariant.rank([3, 3], [3, 3], 1) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: x.rank([1, 1], [0, 2], 0), "at or below beta"),
        (lambda x: x.rank([1, 1, 1], [2, 2, 2], 0), "give 2 coordinates"),
        (lambda x: x.rank([0, np.nan], [2, 2], 0), "NaN"),
        (lambda x: x.rank([0, 0], [2, 2], 2), "holds homology dimensions"),
        (lambda x: x.barcode([1, 0], [0, 0], 0), "positive"),
        (lambda x: x.barcode([1, 1e-320], [0, 0], 0), "overflows"),
        (lambda x: x.hilbert_function([np.zeros(10**4)] * 2, 0), "coarser"),
        (lambda x: x.hilbert_function(5, 0), "2 flat arrays"),
        (lambda x: rank_invariant(x, coeff=3), "coeff=2"),
        (lambda x: rank_invariant(x, infinity_values=0.1), "below the largest values"),
        (lambda x: rank_invariant(x, homology_dimensions=-1), "at least 0"),
        (lambda x: rank_invariant(x, homology_dimensions=()), "empty"),
    ],
)
def test_bad_queries_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(rank_invariant(random_torus(np.random.default_rng(0))))
