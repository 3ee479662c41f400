import pickle
from itertools import combinations

import numpy as np
import pytest

from mpersist_sklearn import Multifiltration, matching_distance, rank_invariant

from ...oracle import Oracle


def random_multicritical(rng, k):
    """Each grade of a simplex lies above one grade of each of its facets."""
    grades = {(v,): rng.integers(0, 4, (rng.integers(1, 4), k)) for v in range(6)}
    for size in (2, 3, 4):
        for simplex in combinations(range(6), size):
            facets = list(combinations(simplex, size - 1))
            if all(facet in grades for facet in facets) and rng.random() < 0.85:
                grades[simplex] = [
                    np.max([rng.choice(grades[f]) for f in facets], axis=0) + rng.integers(0, 2, k)
                    for _ in range(rng.integers(1, 4))
                ]
    return grades


@pytest.mark.parametrize("seed", range(18))
def test_multicritical_ranks_equal_brute_force(seed):
    rng = np.random.default_rng(seed)
    k, prime, last = 1 + seed % 3, (2, 3)[seed // 3 % 2], (None, 7)[seed % 2]
    grades = random_multicritical(rng, k)
    oracle = Oracle([(s, g) for s in grades for g in grades[s]], prime, last)
    nested = pickle.loads(pickle.dumps(Multifiltration(list(grades), list(grades.values()))))
    for filtration in nested, Multifiltration(oracle.simplices, oracle.grades):
        invariant = rank_invariant(
            filtration, homology_dimensions=range(5), coeff=prime, infinity_values=last
        )
        for _ in range(12):
            alpha = rng.integers(1, 7, k)
            beta = alpha + rng.integers(0, 2, k)
            for q in range(5):
                assert invariant.rank(alpha, beta, q) == oracle.rank(alpha, beta, q)


def test_a_vertex_with_two_grades_is_two_vertices_joined_where_both_are_there():
    twice = Multifiltration([[0]], [[[0, 1], [1, 0]]])
    joined = Multifiltration([[0], [1], [0, 1]], [[0, 1], [1, 0], [1, 1]])
    assert matching_distance(twice, joined, atol=1e-3).upper <= 1e-3


def test_tetrahedra_with_two_grades_leave_the_loops_of_their_faces_as_they_are():
    rng = np.random.default_rng(0)
    for _ in range(10):
        grades = {s: [[0, 0]] for size in (1, 2) for s in combinations(range(5), size)}
        grades |= {s: [rng.integers(1, 4, 2)] for s in combinations(range(5), 3)}
        for simplex in combinations(range(5), 4):
            least = np.max([grades[f][0] for f in combinations(simplex, 3)], axis=0)
            grades[simplex] = least + np.eye(2)
        oracle = Oracle([(s, g) for s in grades for g in grades[s]])
        filtration = Multifiltration(oracle.simplices, oracle.grades)
        invariant = rank_invariant(filtration, homology_dimensions=1)
        for grade in rng.integers(1, 4, (4, 2)):
            assert invariant.rank(grade, grade, 1) == oracle.rank(grade, grade, 1)
