"""Both signed sums give the ranks that dense elimination gives."""

from itertools import product

import numpy as np
import pytest

from mpersist_sklearn import (
    Multifiltration,
    PointCloudBifiltration,
    Shape,
    inputs,
    rank_invariant,
)

from ...oracle import Oracle
from ...samples import PROJECTIVE_PLANE, random_sample, random_torus, random_values


def mass(measure, p):
    points, weights = measure
    return (points <= np.asarray(p)[..., None, :]).all(axis=-1) @ weights


def rank(barcode, p, r):
    births, deaths, weights = barcode
    p, r = (np.asarray(x)[..., None, :] for x in (p, r))
    return ((births <= p) & (r < deaths)).all(axis=-1) @ weights


def pairs_among(rng, levels, count):
    ends = np.stack([rng.choice(axis, (2, count)) for axis in levels], axis=-1)
    return ends.min(axis=0), ends.max(axis=0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ties", [True, False])
@pytest.mark.parametrize(("k", "coeff"), [(1, 2), (2, 2), (2, 3), (3, 2), (3, 5)])
def test_both_sums_equal_brute_force(k, coeff, ties, seed):
    rng = np.random.default_rng([k, coeff, ties, seed])
    sample, cap = random_sample(rng, k, ties), [None, 1.0, 1.25][seed]
    invariant = rank_invariant(sample, coeff=coeff, infinity_values=cap)
    oracle = Oracle(sample, coeff, cap)
    levels = [np.unique([*axis, -1, 1.1, 1.25, 2]) for axis in oracle.grades.T]
    for q in (0, 1):
        measure, barcode = invariant.signed_measure(q), invariant.signed_barcode(q)
        for p, r in zip(*pairs_among(rng, levels, 12), strict=True):
            assert mass(measure, p) == oracle.rank(p, p, q)
            assert rank(barcode, p, r) == oracle.rank(p, r, q)


@pytest.mark.parametrize(("k", "side"), [(1, 6), (2, 8), (3, 5), (4, 3)])
@pytest.mark.parametrize("coeff", [2, 3])
def test_the_sums_hold_at_all_pairs_of_grades_with_ties(k, side, coeff):
    rng = np.random.default_rng([k, coeff])
    torus = random_torus(rng, k, ties=True, side=side)
    torus = torus.with_values(torus.values.clip(0.5) if k == 4 else torus.values)
    invariant = rank_invariant(torus, homology_dimensions=(0, 1, 2), coeff=coeff)
    grades = np.array(list(product(np.unique(torus.values), repeat=k)))
    p, r = (grades[i] for i in np.nonzero((grades[:, None] <= grades).all(axis=2)))
    for q in (0, 1, 2):
        barcode = births, deaths, weights = invariant.signed_barcode(q)
        assert (rank(barcode, p, r) == invariant.rank(p, r, q)).all()
        assert (mass(invariant.signed_measure(q), p) == invariant.rank(p, p, q)).all()
        # Only the minimal decomposition has no empty rectangle and none twice.
        assert (births < deaths).all() and weights.all() and weights.dtype == np.int64
        assert len(np.unique(np.hstack([births, deaths]), axis=0)) == len(weights)


@pytest.mark.parametrize("kind", ["delaunay", "rips", "degree_rips"])
def test_the_sums_hold_on_clouds(kind):
    rng = np.random.default_rng(0)
    invariant = rank_invariant(*PointCloudBifiltration(kind).transform([rng.random((70, 2))]))
    for q in (0, 1):
        p, _ = pairs_among(rng, np.vstack(invariant.betti_numbers(q)).T, 500)
        r = p + rng.choice([0, 0.01, 0.05], p.shape)
        expected = invariant.rank(p, r, q)
        assert expected.max() > 1 and (rank(invariant.signed_barcode(q), p, r) == expected).all()
        assert (mass(invariant.signed_measure(q), p) == invariant.rank(p, p, q)).all()


def test_two_vertices_that_merge_give_the_known_terms():
    edge = rank_invariant(Multifiltration([[0], [1], [0, 1]], [[0, 1], [1, 0], [1, 1]]))
    assert [x.tolist() for x in edge.signed_measure(0)] == [[[0, 1], [1, 0], [1, 1]], [1, 1, -1]]
    births, deaths, weights = edge.signed_barcode(0)
    assert (births.tolist(), weights.tolist()) == ([[0, 1], [1, 0], [1, 1]], [1, 1, -1])
    assert (deaths == np.inf).all()
    assert [x.shape for x in edge.signed_barcode(1)] == [(0, 2), (0, 2), (0,)]
    assert [x.shape for x in edge.signed_measure(1, grid=3)] == [(0, 2), (0,)]


@pytest.mark.parametrize("coeff", [2, 3])
def test_one_parameter_gives_the_ordinary_barcode(coeff):
    plane = Shape(PROJECTIVE_PLANE, values=random_values(np.random.default_rng(1), 6, 1, False))
    births, deaths, weights = rank_invariant(plane, coeff=coeff).signed_barcode(1)
    bars = np.repeat(np.hstack([births, deaths]), weights, axis=0)
    assert len(bars) and bars.tolist() == Oracle(plane, coeff).barcode(1, 0, 1).tolist()


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("cap", [None, 2.0])
def test_on_a_grid_the_sums_are_exact_at_its_points(k, cap):
    rng = np.random.default_rng(k)
    invariant = rank_invariant(random_torus(rng, k, side=7), infinity_values=cap)
    uneven = [rng.uniform(0.3, 0.9, 4 + i) for i in range(k)]  # Values lie beyond both ends.
    low, high = invariant.value_range
    even = np.linspace(low, high if cap is None else invariant.infinity_values, 5).T
    for (grid, axes), q in product([(uneven, uneven), (5, even)], (0, 1)):
        barcode, measure = invariant.signed_barcode(q, grid), invariant.signed_measure(q, grid)
        p, r = pairs_among(rng, axes, 300)
        assert (rank(barcode, p, r) == invariant.rank(p, r, q)).all()
        assert (mass(measure, p) == invariant.rank(p, p, q)).all()
        for i, axis in enumerate(axes):
            assert np.isin([*barcode[0][:, i], *measure[0][:, i]], axis).all()
            assert np.isin(barcode[1][:, i], [*axis, np.inf]).all()


def test_what_is_too_large_is_refused_and_a_grid_cures_it():
    image = inputs.from_image(np.random.default_rng(0).random((20, 20, 4)))
    invariant = rank_invariant(image, homology_dimensions=0)
    for method in (invariant.signed_measure, invariant.signed_barcode):
        with pytest.raises(ValueError, match="too many; pass a grid"):
            method(0)
        assert method(0, grid=2)[-1].sum() == 1


@pytest.mark.parametrize("grid", [1, 2.5, True, "fine", [[0, 1]], [[0, np.nan], [0]], [[], [0]]])
def test_a_bad_grid_is_named(grid):
    with pytest.raises(ValueError, match="grid"):
        rank_invariant(Shape([[0]], values=[[0, 0]])).signed_barcode(0, grid)
