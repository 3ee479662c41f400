"""FiberedBarcodes and MultiparameterLandscapes, alone and with gudhi's representations."""

from itertools import product

import numpy as np
import pytest
from gudhi.representations import DiagramSelector, DimensionSelector, Landscape
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from mpersist_sklearn import FiberedBarcodes, MatchingDistance, MultiparameterLandscapes, Shape

from ..oracle import Oracle, in_order
from ..samples import random_torus

LINES = {"directions": [[1, 1], [1, 2]], "offsets": [[0, 0], [0.1, -0.2]]}


def test_gudhi_lists_hold_the_oracles_barcodes_line_by_line():
    shapes = [random_torus(np.random.default_rng(seed)) for seed in range(3)]
    output = FiberedBarcodes(**LINES, format="gudhi").fit_transform(shapes)
    for shape, blocks in zip(shapes, output, strict=True):
        cases = product(zip(*LINES.values(), strict=True), (0, 1))
        for bars, (line, q) in zip(blocks, cases, strict=True):
            assert_array_equal(in_order(bars), Oracle(shape).barcode(*line, q))


def test_the_giotto_array_has_equal_blocks_finite_deaths_and_diagonal_padding():
    shapes = [random_torus(np.random.default_rng(seed), side=4 + seed) for seed in range(3)]
    output = FiberedBarcodes(**LINES).fit_transform(shapes)
    top = np.max([shape.values.max(axis=0) for shape in shapes], axis=0)
    labels = output[0, :, 2]
    assert (output[:, :, 2] == labels).all() and (np.diff(labels) >= 0).all()
    for label, (line, q) in enumerate(product(zip(*LINES.values(), strict=True), (0, 1))):
        block = output[:, labels == label, :2]
        assert (block[block[:, :, 0] == block[:, :, 1]] == block.min()).all()
        for shape, bars in zip(shapes, block, strict=True):
            assert_array_equal(in_order(bars), Oracle(shape, 2, top).barcode(*line, q))


def test_a_sample_beyond_the_training_range_keeps_its_essential_bar():
    model = FiberedBarcodes(homology_dimensions=0).fit([Shape([[0, 1]], values=[0, 1])])
    assert model.transform([Shape([[0, 1]], values=[5, 7])]).tolist() == [[[5, 7, 0]]]


@pytest.mark.parametrize("dimensions", [0, (0, 1)])
def test_gudhi_representations_classify_the_barcodes(measured, creatures, dimensions):
    model = make_pipeline(
        FiberedBarcodes(homology_dimensions=dimensions, format="gudhi"),
        *[DimensionSelector(0)] * (dimensions != 0),
        DiagramSelector(use=True),
        Landscape(),
        KNeighborsClassifier(1),
    ).fit(measured[:15], creatures.target[:15])
    assert model.score(measured[15:], creatures.target[15:]) > 0.85


@pytest.mark.parametrize("k", [1, 2, 3])
def test_landscapes_follow_their_definition_by_ranks(k):
    shape = random_torus(np.random.default_rng(k), k, side=4)
    model, oracle = MultiparameterLandscapes(2, 3), Oracle(shape)
    features = model.fit_transform([shape])[0]
    assert features.max() > 0
    for name, value in zip(model.get_feature_names_out(), features, strict=True):
        dimension, layer, *place = name.split("_")
        x = model.grid_[range(k), list(map(int, place))]
        q, j = int(dimension[1:]), int(layer.removeprefix("layer"))
        assert oracle.rank(x - value - 1e-9, x + value + 1e-9, q) < j
        assert value == 0 or oracle.rank(x - value + 1e-9, x + value - 1e-9, q) >= j


def test_landscapes_are_stable_and_feed_a_linear_model(rows, measured, creatures):
    features = MultiparameterLandscapes().fit(rows[:15]).transform(rows)
    assert_allclose(MultiparameterLandscapes().fit(measured[:15]).transform(measured), features)
    upper = MatchingDistance().fit(rows).intervals()[1]
    assert (np.abs(features[:, None] - features).max(axis=2) <= upper + 1e-12).all()
    classifier = LinearSVC(dual=False).fit(features[:15], creatures.target[:15])
    assert classifier.score(features[15:], creatures.target[15:]) > 0.85


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (FiberedBarcodes([1, 0]), "positive"),
        (FiberedBarcodes([1, 1, 1]), "give 2 coordinates"),
        (FiberedBarcodes(format="ripser"), "format"),
        (MultiparameterLandscapes(n_bins=10**4), "lower n_bins"),
    ],
)
def test_bad_parameters_are_refused_in_fit(rows, model, message):
    with pytest.raises(ValueError, match=message):
        model.fit(rows)
