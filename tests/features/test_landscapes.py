"""Landscapes on grids so fine that bars are shared between diagonals, against gudhi."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn import MultiparameterLandscapes, Shape, rank_invariant
from mpersist_sklearn._features import landscapes
from mpersist_sklearn._persistence.barcodes import workspace

from ..oracle import Oracle
from ..samples import random_multifiltration, random_torus


def from_barcodes(oracle, grid, q, n_layers):
    """One gudhi barcode for each point."""
    layers = []
    for point in product(*grid):
        bars = oracle.barcode(np.ones(len(grid)), np.array(point), q)
        tents = [*np.minimum(-bars[:, 0], bars[:, 1]), *[0.0] * n_layers]
        layers.append(sorted(tents, reverse=True)[:n_layers])
    return np.transpose(layers).ravel()


@pytest.mark.parametrize(("k", "n_bins"), [(1, 30), (2, 14), (3, 6), (4, 4)])
@pytest.mark.parametrize("seed", range(6))
def test_each_point_has_the_tents_of_gudhis_barcode_on_its_diagonal(k, n_bins, seed):
    rng, ties, coeff = np.random.default_rng([k, seed]), seed % 2, (2, 3, 5)[seed % 3]
    sample = random_torus(rng, k, ties, side=4)
    if seed >= 4:
        sample = random_multifiltration(rng, k, ties, n_simplices=25)
    last = 1.25 if seed in (2, 3) else None
    invariant = rank_invariant(sample, coeff=coeff, infinity_values=last)
    # With ties, the steps are equal and many points share a diagonal. Otherwise none do.
    frame = Shape([[0, 1]], values=[np.full(k, 0.25), np.ones(k) + (not ties) * rng.random(k) / 4])
    model = MultiparameterLandscapes(4, n_bins).fit([rank_invariant(frame, coeff=coeff)])
    if last:
        model.fit([invariant])
    oracle = Oracle(sample, coeff, last)
    expected = np.concatenate([from_barcodes(oracle, model.grid_, q, 4) for q in (0, 1)])
    assert expected.max() > 0
    assert_allclose(model.transform([invariant])[0], expected, rtol=0, atol=1e-14)


@pytest.mark.parametrize(("k", "n_bins"), [(2, 60), (3, 14)])
@pytest.mark.parametrize("coeff", [2, 7])
@pytest.mark.parametrize("shift", [0, 1e9])
def test_bands_give_what_single_lines_do(k, n_bins, coeff, shift, monkeypatch):
    shape = random_torus(np.random.default_rng(coeff), k, side=9)
    shape = shape.with_values(shape.values * [1, 0.7, 1.1][:k] + [shift, 0, 0][:k])
    invariants = [rank_invariant(shape, coeff=coeff)]
    model = MultiparameterLandscapes(8, n_bins).fit(invariants)
    features = model.transform(invariants)
    assert (features.reshape(2, 8, -1)[:, 3].max(axis=1) > 0).all()
    monkeypatch.setattr(landscapes, "_WORK_IN_A_CALL", 0)  # No band is large enough to be split.
    assert_allclose(features, model.transform(invariants), rtol=0, atol=1e-14 + 1e-15 * shift)


def test_too_small_a_workspace_is_enlarged_and_no_tent_counts_twice(monkeypatch):
    invariants = [rank_invariant(random_torus(np.random.default_rng(0), 3, side=7))]
    model = MultiparameterLandscapes(3, 8).fit(invariants)
    expected = model.transform(invariants)
    add = landscapes._add_bands
    monkeypatch.setattr(workspace, "first_capacity", lambda presentation: 1)
    # Room runs out only after the tents have been added.
    monkeypatch.setattr(
        landscapes, "_add_bands", lambda *a: add(*a) and len(a[-1].echelon.entries) > 10
    )
    assert_array_equal(model.transform(invariants), expected)


def test_an_empty_module_and_constant_values_give_zeros():
    features = MultiparameterLandscapes(2, 10).fit_transform(
        [Shape([[0, 1]], values=np.ones((2, 2)))]
    )
    assert features.shape == (1, 400) and not features.any()
