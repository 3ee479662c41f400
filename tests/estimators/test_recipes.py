import warnings

import numpy as np
import pandas as pd
import pytest
import sklearn
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    AxiswiseInterpolator,
    BifiltrationRankInvariant,
    FiberedBarcodes,
    MatchingDistance,
    MatchingDistanceNeighbors,
    MeasuringFunctions,
    MultiparameterLandscapes,
    RankInvariant,
    SlicedWassersteinFeatures,
    matching_distance,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn.functions import HeatKernel
from mpersist_sklearn.metrics import retrieval_scores

from ..oracle import Oracle
from ..samples import random_line, random_torus

each_output = pytest.mark.parametrize(
    ("output", "metric"), [("features", "cityblock"), ("rows", MatchingDistance())]
)


@each_output
def test_species_are_retrieved_without_a_warning(output, metric, creatures):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        X = shape_pipeline(output).fit_transform(creatures.data)
        scores = retrieval_scores(pairwise_distances(X, metric=metric), creatures.target)
    assert scores.nearest_neighbor == 1 and scores.first_tier > 0.9


@each_output
def test_two_triangulations_of_a_sphere_are_close(output, metric, creatures):
    shapes = [trimesh.creation.uv_sphere(), trimesh.creation.icosphere(), creatures.data[0]]
    matrix = pairwise_distances(shape_pipeline(output).fit_transform(shapes), metric=metric)
    assert matrix[0, 1] < matrix[:2, 2].min() / 30


def test_a_row_depends_on_its_sample_alone(creatures):
    [alone] = shape_pipeline("rows").fit_transform(creatures.data[:1])
    among = shape_pipeline("rows").fit_transform(creatures.data[:5])[0]
    assert_array_equal(np.trim_zeros(alone, "b"), np.trim_zeros(among, "b"))


def test_rows_that_grow_are_never_simplified():
    rng = np.random.default_rng(0)
    small, large = random_torus(rng, side=3), random_torus(rng, side=20)
    step = BifiltrationRankInvariant(n_features="grow").set_output(transform="pandas").fit([small])
    assert_array_equal(step.transform([small, large])[1], rank_invariant(large).to_row())


def test_the_functions_can_be_grid_searched(creatures):
    model = make_pipeline(shape_pipeline("features"), KNeighborsClassifier(1, metric="cityblock"))
    choices = [[HeatKernel(500)], [HeatKernel(0.02), HeatKernel(0.1)]]
    search = GridSearchCV(model, {"pipeline__measuringfunctions__functions": choices}, cv=2)
    assert search.fit(creatures.data[:12], creatures.target[:12]).best_index_ == 1


@pytest.mark.parametrize(
    "last", [None, SlicedWassersteinFeatures(), MultiparameterLandscapes(), MatchingDistance()]
)
def test_pandas_output_has_the_same_numbers_with_names_and_the_index(last, creatures):
    steps = [MeasuringFunctions(), AxiswiseInterpolator(), BifiltrationRankInvariant(0)]
    model = make_pipeline(*steps, *[last] * (last is not None))
    expected = model.fit_transform(creatures.data[:3])
    table = pd.DataFrame({"mesh": creatures.data[:3]}, index=list("abc"))
    found = sklearn.clone(model).set_output(transform="pandas").fit_transform(table)
    assert_array_equal(found.to_numpy(), expected)
    assert list(found.index) == list("abc")
    assert list(found.columns) == list(model.get_feature_names_out())


@pytest.mark.parametrize("step", [FiberedBarcodes(), MatchingDistanceNeighbors(1)])
def test_output_that_is_no_table_stays_as_it_is(step, rows):
    asked = make_pipeline(sklearn.clone(step)).set_output(transform="pandas")
    assert type(asked.fit_transform(rows[:3])) is type(step.fit_transform(rows[:3]))


def test_the_global_setting_touches_only_features(creatures):
    with sklearn.config_context(transform_output="pandas"):
        assert isinstance(shape_pipeline("rows").fit_transform(creatures.data[:2]), np.ndarray)
        assert shape_pipeline("features").fit_transform(creatures.data[:2]).columns[0][:2] == "H0"


def test_max_kills_each_sample_at_its_own_greatest_values():
    rng = np.random.default_rng(0)
    shapes = [x.with_values(x.values * [i, 3]) for i, x in enumerate([random_torus(rng)] * 2, 1)]
    rows = BifiltrationRankInvariant(infinity_values="max").fit_transform(shapes)
    for shape, row in zip(shapes, rows, strict=True):
        line, oracle = random_line(rng, 2), Oracle(shape, infinity_values=shape.values.max(axis=0))
        found = RankInvariant.from_row(row).barcode(*line, 1)
        assert_allclose(np.sort(found, axis=0), np.sort(oracle.barcode(*line, 1), axis=0))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert matching_distance(rows[0], shapes[1]).lower == matching_distance(*rows).lower > 0
    with pytest.raises(ValueError, match="different infinity_values"):
        matching_distance(rows[0], rank_invariant(shapes[0], infinity_values=9))


def test_unknown_words_are_refused(measured):
    with pytest.raises(ValueError, match="'features', 'rows'"):
        shape_pipeline("vectors")
    with pytest.raises(ValueError, match="'max'"):
        rank_invariant(measured[0], infinity_values="maximum")
    with pytest.raises(ValueError, match="'grow'"):
        BifiltrationRankInvariant(n_features="auto").fit(measured[:1])
