"""Pipelines with the real giotto-tda."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import load_digits
from sklearn.neighbors import KNeighborsClassifier

from mpersist_sklearn import BifiltrationRankInvariant, FiberedBarcodes, MatchingDistance
from mpersist_sklearn.inputs import from_image, from_point_cloud

pytest.importorskip("gtda", reason="giotto-tda is not installed")

from gtda import diagrams, homology, images, pipeline
from gtda.utils import check_diagrams


@pytest.mark.parametrize("offsets", [None, [[0, 0], [0.2, -0.2]]], ids=["one line", "two lines"])
@pytest.mark.parametrize(
    "name", ["PersistenceEntropy", "Amplitude", "PersistenceImage", "BettiCurve"]
)
def test_giotto_vectorises_each_block(measured, name, offsets):
    steps = BifiltrationRankInvariant(), FiberedBarcodes(offsets=offsets), getattr(diagrams, name)()
    model = pipeline.make_pipeline(*steps).fit(measured[:16])
    features = model.transform(measured[8:16])
    assert features.shape[:2] == (8, 2 if offsets is None else 4)
    assert np.isfinite(features).all() and np.ptp(features, axis=0).max() > 0


def test_giottos_bottleneck_on_the_diagonal_is_below_the_matching_distance(measured, creatures):
    rows = BifiltrationRankInvariant(0, infinity_values=1).fit_transform(measured)
    barcodes = check_diagrams(FiberedBarcodes().fit_transform(rows))
    distance = diagrams.PairwiseDistance("bottleneck", metric_params={"delta": 0})
    upper = MatchingDistance().fit(rows).intervals()[1]
    assert (distance.fit_transform(barcodes) <= upper + 1e-9).all()
    classifier = KNeighborsClassifier(1, metric="precomputed")
    model = pipeline.make_pipeline(FiberedBarcodes(), distance, classifier)
    assert (
        model.fit(rows[:15], creatures.target[:15]).score(rows[15:], creatures.target[15:]) > 0.85
    )


def test_the_array_equals_giottos_own_for_a_rips_complex():
    clouds = np.random.default_rng(0).random((3, 15, 2))
    theirs = homology.VietorisRipsPersistence(homology_dimensions=(1,)).fit_transform(clouds)
    samples = [from_point_cloud(cloud, values=np.zeros(15)) for cloud in clouds]
    ours = FiberedBarcodes(homology_dimensions=1).fit_transform(samples)
    assert_allclose(np.sort(ours, axis=1), np.sort(theirs, axis=1), atol=1e-6)


def test_giottos_image_filtrations_stack_as_channels():
    binary = images.Binarizer().fit_transform(load_digits().images[:10])
    filtrations = images.HeightFiltration(), images.RadialFiltration()
    stacked = np.stack([filtration.fit_transform(binary) for filtration in filtrations], axis=-1)
    shapes = [from_image(image) for image in stacked]
    assert_array_equal(shapes[3].values, stacked[3].reshape(64, 2))
    distances = MatchingDistance().fit_transform(shapes)
    assert np.isfinite(distances).all() and distances[0, 1] > 0


def test_a_giotto_pipeline_can_plot(measured, monkeypatch):
    shown = []
    monkeypatch.setattr("plotly.graph_objects.Figure.show", lambda figure: shown.append(figure))
    model = pipeline.make_pipeline(BifiltrationRankInvariant(), FiberedBarcodes()).fit(measured)
    model[-1].transform_plot(model[:-1].transform(measured), sample=2)
    theirs = homology.VietorisRipsPersistence.plot(model.transform(measured), sample=2)
    assert len(shown[0].data[0].x) == len(theirs.data[1].x) > 0
