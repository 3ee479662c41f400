import numpy as np
import pytest

from mpersist_sklearn import matching_distance

from ...oracle import Oracle, line_distance
from ...samples import random_torus


def papers_lines(n):
    points = [
        ((2 * i + 1) / 2 ** (n + 1), 1 - (2 * j + 1) / 2 ** (n + 1))
        for i in range(2**n)
        for j in range(2 ** (n + 1))
    ]
    return [([a, 1 - a], [b, -b]) for a, b in [*points, (0.5, 2), (0.5, -2)]]


@pytest.mark.parametrize(("epsilon", "n"), [(9, 1), (4.4, 3), (9 / 8, 4)])
@pytest.mark.parametrize("ties", [False, True])
def test_the_lattice_value_equals_the_oracles_on_the_same_lines(ties, epsilon, n):
    rng = np.random.default_rng(n)
    shapes = [random_torus(rng, ties=ties, side=4) for _ in range(2)]
    oracles = [Oracle(shape, 11) for shape in shapes]
    for q in (0, 1):
        options = {"homology_dimensions": q, "coeff": 11}
        result = matching_distance(*shapes, method="lattice", atol=epsilon, **options)
        expected = max(line_distance(*oracles, *line, q) for line in papers_lines(n))
        assert result.n_lines == len(papers_lines(n))
        assert result.lower == pytest.approx(expected, abs=1e-12)
        adaptive = matching_distance(*shapes, **options)
        assert result.lower <= adaptive.upper + 1e-12
        assert adaptive.lower <= result.upper <= result.lower + epsilon


def test_values_that_are_not_normalised_keep_the_guarantee():
    rng = np.random.default_rng(0)
    shapes = [random_torus(rng, side=4) for _ in range(2)]
    shapes = [shape.with_values(shape.values * [50, 20] + [-300, 7]) for shape in shapes]
    result = matching_distance(*shapes, method="lattice", atol=8)
    adaptive = matching_distance(*shapes, atol=0.01)
    assert result.lower <= adaptive.upper and adaptive.lower <= result.upper <= result.lower + 8
    attained = line_distance(
        *map(Oracle, shapes), result.direction, result.offset, result.dimension
    )
    assert attained == pytest.approx(result.lower)


def test_a_lattice_beyond_the_budget_is_made_coarser_with_a_warning():
    rng = np.random.default_rng(0)
    shapes = [random_torus(rng, side=4) for _ in range(2)]
    with pytest.warns(UserWarning, match="max_lines=600"):
        result = matching_distance(*shapes, method="lattice", homology_dimensions=0, max_lines=600)
    assert result.n_lines == len(papers_lines(4))
    assert result.upper >= matching_distance(*shapes, homology_dimensions=0).lower


def test_the_lattice_is_for_two_parameters_and_an_absolute_tolerance():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="k = 2"):
        matching_distance(random_torus(rng, 3), random_torus(rng, 3), method="lattice")
    with pytest.raises(ValueError, match="atol"):
        matching_distance(random_torus(rng), random_torus(rng), method="lattice", rtol=0.1)
