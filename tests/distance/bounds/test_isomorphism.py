"""Isomorphisms are found between copies, and never between modules with different ranks."""

from itertools import permutations, product

import numpy as np
import pytest

from mpersist_sklearn import Multifiltration, Shape, rank_invariant
from mpersist_sklearn._distance.bounds.on_grid import _as_modules, agree
from mpersist_sklearn._persistence.algebra import homomorphisms, isomorphism
from mpersist_sklearn._persistence.algebra.isomorphism import (
    are_isomorphic,
    is_invertible,
    n_digits,
)
from mpersist_sklearn._persistence.algebra.matrix import from_lists, zero
from mpersist_sklearn._persistence.algebra.presentation import assemble

from ...oracle import matrix_rank
from ...samples import random_shape, relabelled

PRIMES = [2, 3, 5, 2**31 - 1]


def presented(born, killed, matrix, prime):
    columns, rows = np.nonzero(matrix.T)
    relations = from_lists(np.count_nonzero(matrix, axis=0), rows, matrix[rows, columns], len(born))
    return assemble(np.vstack([born, killed]).T * 1.0, relations, zero(0, len(born)), prime)


def ranks(born, killed, matrix, prime):
    """By definition: the generators at a, modulo the relations at b."""
    points, units = np.array(list(product(range(4), repeat=born.shape[1]))), np.eye(len(born))
    return [
        matrix_rank(np.hstack([units[:, (born <= a).all(1)].astype(int), there]), prime)
        - matrix_rank(there, prime)
        for b in points
        for there in [matrix[:, (killed <= b).all(1)]]
        for a in points[(points <= b).all(1)]
    ]


def random_entries(rng, rows, columns, prime):
    return (rows[:, None] <= columns).all(2) * rng.integers(
        min(prime, 4), size=(len(rows), len(columns))
    )


def in_another_basis(rng, grades, prime):
    while True:
        change = random_entries(rng, grades, grades, prime)
        if matrix_rank(change, prime) == len(grades):
            return change


@pytest.mark.long
@pytest.mark.parametrize("prime", PRIMES)
def test_a_change_of_basis_is_seen_through_and_other_ranks_are_not(prime):
    rng, n_unlike = np.random.default_rng(0), 0
    for _ in range(40):
        born, killed = rng.integers(0, 2, (4, 2)), rng.integers(0, 3, (3, 2))
        born, killed[:, 0] = born[np.lexsort(born.T[::-1])], rng.integers(2, 4, 3)
        matrix, other = (random_entries(rng, born, killed, prime) for _ in range(2))
        left, right = (in_another_basis(rng, x, prime) for x in (born, killed))
        first, copy, second = (
            presented(born, killed, x, prime)
            for x in (matrix, left @ matrix @ right % prime, other)
        )
        assert are_isomorphic(first, copy)
        if ranks(born, killed, matrix, prime) != ranks(born, killed, other, prime):
            assert not are_isomorphic(first, second) and not are_isomorphic(second, first)
            n_unlike += 1
    assert n_unlike > 10


def test_neither_short_calls_nor_a_spent_budget_pass_other_ranks(monkeypatch):
    monkeypatch.setattr(homomorphisms, "_WORK_IN_A_CALL", 0)
    monkeypatch.setattr(homomorphisms, "_EQUATIONS_IN_A_CALL", 1)
    rng, born = np.random.default_rng(0), np.zeros((3, 2), int)
    for _ in range(10):
        killed = np.array([[1, 3], [2, 2], [3, 1]])[rng.permutation(3)]
        units, mixed = np.eye(3, dtype=int), in_another_basis(rng, born, 3)
        first, copy, second = (
            presented(born, killed, x, 3) for x in (units, mixed, mixed[:, [0, 1, 1]])
        )
        for budget in range(1, 80, 3):
            monkeypatch.setattr(isomorphism, "_MOST_ENTRIES", budget)
            assert not are_isomorphic(first, second)
        assert are_isomorphic(first, copy)


def test_free_modules_are_isomorphic_only_if_they_are_born_alike():
    none, nothing = np.empty((0, 2), int), np.empty((2, 0), int)
    choices = [[[0, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 0]], [[0, 1], [0, 1]]]
    modules = [presented(np.array(born), none, nothing, 2) for born in choices]
    for first, second in product(modules, repeat=2):
        assert are_isomorphic(first, second) == (first is second)


def test_modules_that_differ_at_one_point_of_a_large_grid_do_not_agree():
    """Few paths pass through it."""
    born, ends = np.array([[0, 0], [150, 70]]), np.array([[0, 0], [1, 1]])
    small, copy, large = (
        presented(born, np.array([[150, 71], [x, 70]]), ends, 2) for x in (151, 151, 152)
    )
    assert agree(small, copy, [300, 300]) and not agree(small, large, [300, 300])


def test_which_loop_is_filled_at_the_last_point_of_the_grid_matters():
    def filling(triangle):
        simplices, grades = [triangle], [[29, 29, 29]]
        corners = np.vstack([2 * np.eye(3), [[28, 29, 29]] * 3, [[29, 28, 29]] * 3])
        for first, face in product((0, 3, 6), ([0], [1], [2], [0, 1], [1, 2], [0, 2])):
            simplices.append(np.add(first, face))
            grades.append(corners[simplices[-1]].max(axis=0))
        return rank_invariant(Multifiltration(simplices, grades))._presentation(1)

    first, copy, second = map(filling, ([3, 4, 5], [3, 4, 5], [6, 7, 8]))
    assert agree(first, copy, [30] * 3) and not agree(first, second, [30] * 3)


def test_many_unlike_summands_of_one_grade_are_matched_over_the_field_of_two():
    """A random map over that field is an isomorphism with a chance of 2 to the -30."""
    born, steps = np.zeros((30, 2), int), np.arange(1, 31)
    killed, units = np.column_stack([steps, steps[::-1]]), np.eye(30, dtype=int)
    assert are_isomorphic(*(presented(born, killed, x, 2) for x in (units, units[::-1])))


@pytest.mark.parametrize("prime", PRIMES)
def test_a_matrix_of_polynomials_is_invertible_if_its_determinant_is_not_zero(prime):
    rng, n, counts = np.random.default_rng(0), n_digits(prime), [0, 0]
    for trial in range(60):
        matrix = rng.integers(prime, size=(3, 3, n)) * (rng.random((3, 3, 1)) < 0.7)
        if trial % 3 == 0:  # One row is t times another, plus the modulus.
            matrix[2] = (np.roll(matrix[0], 1, axis=1) + 1) % prime
        determinant = np.zeros(n, object)
        for order in permutations(range(3)):
            term = np.array([round(np.linalg.det(np.eye(3)[list(order)]))], object)
            for factor in matrix[range(3), order]:
                term = np.convolve(term, factor.astype(object))
            np.add.at(determinant, np.arange(len(term)) % n, term)
        truth = len(set(determinant % prime)) > 1
        assert is_invertible(matrix, prime) == truth
        counts[truth] += 1
    assert min(counts) > 10


def test_the_digits_make_a_large_field_for_every_small_prime():
    for prime in (p for p in range(2, 1100) if all(p % d for d in range(2, p))):
        n = n_digits(prime)
        assert n <= 19 and prime ** (n - 1) >= 1024 and n * (prime - 1) ** 2 < 2**63


@pytest.mark.parametrize("prime", [2, 3])
def test_homology_with_three_parameters_is_compared_by_its_cycles(prime):
    """Their generators and relations alone would make a path equal to a loop with a stray edge."""
    rng, top = np.random.default_rng(0), np.full(3, 9.0)

    def alike(*shapes):
        pair = (rank_invariant(x, coeff=prime)._presentation(1) for x in shapes)
        return are_isomorphic(*_as_modules(*pair, top))

    for _ in range(30):
        shape = random_shape(rng, 3, ties=True)
        assert alike(shape, relabelled(rng, shape))
    values = np.array([[2, 0, 0], [0, 2, 0], [0, 0, 2]] * 2)
    loops = Shape([[0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [3, 5]], values=values)
    one_loop = Shape([[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [0, 5]], values=values)
    assert not alike(loops, one_loop)
