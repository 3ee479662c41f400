import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist
from sklearn.metrics import pairwise_distances

from mpersist_sklearn import NeighborWhitening
from mpersist_sklearn._estimators import whitening
from mpersist_sklearn.metrics import retrieval_scores


def classes(seed, n_classes=20, size=10):
    """Classes differ in 30 directions, and all samples vary more in two others."""
    rng, labels = np.random.default_rng(seed), np.repeat(np.arange(n_classes), size)
    signal = rng.normal(size=(n_classes, 30))[labels] + 0.3 * rng.normal(size=(len(labels), 30))
    nuisance = 6 * rng.normal(size=(len(labels), 2))
    return np.hstack([signal, nuisance]) @ np.random.default_rng(9).normal(size=(32, 400)), labels


def first_tier(vectors, labels):
    return retrieval_scores(pairwise_distances(vectors, metric="cityblock"), labels).first_tier


def test_what_varies_within_classes_shrinks_also_for_classes_that_fit_never_saw():
    (train, _), (test, labels) = classes(0), classes(1)
    plain, full = (NeighborWhitening(n_neighbors=n).fit(train).transform(test) for n in (0, 4))
    assert first_tier(test, labels) < 0.7 and first_tier(full, labels) > 0.95
    assert first_tier(plain, labels) < first_tier(full, labels)


def test_the_output_is_the_stated_map_whatever_else_is_in_the_batch():
    X = classes(0, 60)[0]
    step = NeighborWhitening(n_features=100, n_jobs=2).fit(X)
    found, mapped = step.transform(X), (X - step.center_) @ step.components_.T
    assert_allclose(found, mapped / np.linalg.norm(mapped, axis=1, keepdims=True), atol=1e-12)
    assert_array_equal(step.transform(X[[555]]), found[[555]])
    assert np.corrcoef(pdist(found), pdist(found, "cityblock"))[0, 1] > 0.95


@pytest.mark.parametrize("rows", [[0], [0, 0], [0, 1], [0, 10, 20]])
def test_a_fit_on_a_few_samples_still_tells_new_ones_apart(rows):
    X, labels = classes(0)
    found = NeighborWhitening().fit(X[rows]).transform(X)
    assert first_tier(found, labels) > 0.8 * first_tier(X, labels)


def test_a_large_fit_learns_from_a_fixed_part_of_all_samples(monkeypatch):
    monkeypatch.setattr(whitening, "_MOST_SAMPLES", 50)
    X = np.column_stack([np.arange(1000.0), np.ones(1000)])
    first, second = (NeighborWhitening().fit(X) for _ in range(2))
    assert_array_equal(first.components_, second.components_)
    assert first.center_[1] == 50 / 51 and 400 < first.center_[0] < 600


def test_rows_shapes_and_other_widths_are_refused(rows, measured):
    with pytest.raises(ValueError, match="holds rows.*SlicedWassersteinFeatures"):
        NeighborWhitening().fit(rows)
    with pytest.raises(TypeError, match="vectors.*RigidFeatures"):
        NeighborWhitening().fit(measured)
    with pytest.raises(ValueError, match="has 4 features.*expecting 5"):
        NeighborWhitening().fit(np.eye(5)).transform(np.eye(4))


def test_a_frame_with_its_columns_in_another_order_is_refused():
    frame = pd.DataFrame(np.random.default_rng(0).random((9, 3)), columns=list("abc"))
    step = NeighborWhitening().fit(frame)
    assert step.feature_names_in_.tolist() == list("abc")
    with pytest.raises(ValueError, match="feature names should match"):
        step.transform(frame[list("cab")])
