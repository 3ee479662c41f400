from itertools import product

import numpy as np
import pytest

from mpersist_sklearn import (
    AxiswiseInterpolator,
    MeasuringFunctions,
    make_shapes,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._distance.bounds.all_lines import global_bound
from mpersist_sklearn._distance.line.distances import distances_on_lines
from mpersist_sklearn._distance.pair import ceiling

from ...samples import nudged, random_line, random_sample, random_shape, random_torus, relabelled


@pytest.mark.parametrize(("k", "ties"), list(product((2, 3), (0, 1))))
def test_no_line_exceeds_a_global_bound(k, ties):
    """Just below the largest sampled distance nothing may be proved; above, it often is."""
    rng, n_sharp = np.random.default_rng([k, ties]), 0
    sample = np.array([random_line(rng, k) for _ in range(1000)]).transpose(1, 0, 2)
    for trial in range(150):
        shape = random_shape(rng, k, ties, 1 + trial % 2, n_simplices=4 + trial % 11)
        other = nudged(rng, shape, 0.1) if trial % 3 else random_sample(rng, k, ties)
        last = 1.25 if trial % 4 else None
        a, b = (rank_invariant(x, coeff=3, infinity_values=last)._content for x in (shape, other))
        for pair in zip(a.presentations.values(), b.presentations.values(), strict=True):
            largest = min(distances_on_lines(*pair, *sample, running=True)[-1], 9.0)
            if largest:
                for share in (0.3, 0.8, 0.999):
                    assert global_bound(*pair, share * largest) > share * largest
                n_sharp += global_bound(*pair, 1.1 * largest) <= 1.1 * largest
    assert n_sharp > 100


def test_a_global_bound_does_not_depend_on_the_order_of_the_pair():
    rng = np.random.default_rng(0)
    for _ in range(30):
        shape = random_torus(rng, ties=True, side=8)
        pair = [
            rank_invariant(x)._content.presentations[0] for x in (shape, nudged(rng, shape, 0.1))
        ]
        assert global_bound(*pair, 0.1) == global_bound(*pair[::-1], 0.1)


def test_near_copies_are_closed_without_covering_all_lines():
    rng = np.random.default_rng(0)
    for shape in MeasuringFunctions().fit_transform(make_shapes(4, random_state=0).data):
        [finer] = AxiswiseInterpolator().transform([shape])
        for copy, atol in [
            (finer, 0),
            (relabelled(rng, shape), 0),
            (nudged(rng, shape, 1e-3), 2e-3),
        ]:
            pair = [rank_invariant(x, homology_dimensions=0) for x in (shape, copy)]
            result = matching_distance(*pair, atol=atol, max_lines=500)
            assert result.upper <= result.lower + atol


def test_a_small_meshs_copy_needs_no_search_for_an_isomorphism(monkeypatch):
    """That would take five times as long."""
    monkeypatch.delattr(ceiling, "merging_bound")
    rng = np.random.default_rng(0)
    shape = random_torus(rng, side=6)
    pair = [rank_invariant(x, homology_dimensions=0) for x in (shape, nudged(rng, shape, 1e-9))]
    assert matching_distance(*pair, atol=1e-3).upper <= 1e-3 + 1e-9


def test_two_functions_on_one_mesh_are_bounded_by_their_difference():
    rng = np.random.default_rng(0)
    shape = random_torus(rng, side=10)
    other = nudged(rng, shape, 0.004)
    result = matching_distance(shape, other)
    assert result.upper == np.abs(shape.values - other.values).max()
    assert result.n_lines < 100
