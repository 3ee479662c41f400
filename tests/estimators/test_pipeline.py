import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from mpersist_sklearn import (
    AxiswiseInterpolator,
    BifiltrationRankInvariant,
    MatchingDistance,
    MatchingDistanceNeighbors,
    MeasuringFunctions,
    MpersistWarning,
    RankInvariant,
    Shape,
    make_shapes,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn.paper import torus_mesh

from ..samples import SPHERE, random_torus

ENDINGS = {
    "callable": lambda: [KNeighborsClassifier(1, metric=MatchingDistance())],
    "matrix": lambda: [MatchingDistance(), KNeighborsClassifier(1, metric="precomputed")],
    "graph": lambda: [MatchingDistanceNeighbors(1), KNeighborsClassifier(1, metric="precomputed")],
}


def model(ending="callable", **options):
    steps = MeasuringFunctions(), AxiswiseInterpolator(), BifiltrationRankInvariant(0)
    return make_pipeline(*steps, *ENDINGS[ending](), **options)


@pytest.mark.parametrize(
    "ending", ["callable", *(pytest.param(x, marks=pytest.mark.long) for x in ("matrix", "graph"))]
)
def test_a_pipeline_classifies_new_meshes_and_survives_pickling(creatures, ending, tmp_path):
    test = make_shapes(9, n_classes=3, random_state=1)
    fitted = clone(model(ending, memory=str(tmp_path))).fit(creatures.data, creatures.target)
    assert_array_equal(fitted.predict(test.data), test.target)
    assert_array_equal(pickle.loads(pickle.dumps(fitted)).predict(list(test.data)), test.target)


def test_a_cached_pipeline_does_not_measure_twice(creatures, tmp_path):
    def cached():
        model(memory=str(tmp_path)).fit(list(creatures.data[:4]), creatures.target[:4])
        return sorted(tmp_path.rglob("output.pkl"))

    assert len(first := cached()) == 3
    assert cached() == first


@pytest.mark.long
def test_model_selection_works_on_meshes(creatures):
    scores = cross_val_score(
        model("matrix"), list(creatures.data), creatures.target, cv=2, n_jobs=2
    )
    assert scores.min() > 0.9
    grid = {
        "measuringfunctions__functions": ["height", ("geodesic", "heat_kernel")],
        "kneighborsclassifier__metric__atol": [0.05],
    }
    search = GridSearchCV(model(), grid, cv=2, error_score="raise")
    search.fit(creatures.data, creatures.target)
    assert search.best_params_["measuringfunctions__functions"] == ("geodesic", "heat_kernel")


def test_the_metric_and_the_transformer_give_one_matrix(rows, measured):
    matrix = MatchingDistance(n_jobs=2).fit_transform(rows)
    assert_array_equal(pairwise_distances(rows, metric=MatchingDistance(), n_jobs=2), matrix)
    assert_array_equal(MatchingDistance().fit(rows[:7]).transform(measured[4:]), matrix[4:, :7])
    assert_array_equal(matrix, matrix.T)
    assert ((matrix > 0) == ~np.eye(len(rows), dtype=bool)).all()


def test_the_intervals_are_those_of_single_pairs(rows):
    lower, upper = MatchingDistance(0, rtol=0.1).fit(rows[:5]).intervals()
    for i, j in np.ndindex(5, 5):
        result = matching_distance(rows[i], rows[j], homology_dimensions=0, rtol=0.1)
        assert (lower[i, j], upper[i, j]) == (result.lower, result.upper)


@pytest.mark.long
def test_a_row_means_the_same_in_another_process(rows, tmp_path):
    np.save(tmp_path / "rows.npy", rows[:2])
    code = "import mpersist_sklearn as m, numpy, sys;"
    code += "print(m.MatchingDistance()(*numpy.load(sys.argv[1])))"
    printed = subprocess.check_output([sys.executable, "-c", code, tmp_path / "rows.npy"])
    assert float(printed) == MatchingDistance()(rows[0], rows[1])


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("last", [None, 1e6])
def test_a_sample_too_large_for_its_row_loses_at_most_the_default_tolerance(last):
    rng = np.random.default_rng(0)
    small = [random_torus(rng) for _ in range(3)]
    large = torus_mesh(7).with_values(np.sin(torus_mesh(7).points[:, :2] @ rng.random((2, 2))))
    exact = rank_invariant(large, infinity_values=last)
    transformer = BifiltrationRankInvariant(
        infinity_values=last, n_features=len(exact.to_row()) - 9
    )
    rows = transformer.fit(small).transform([small[0], large])
    errors = [RankInvariant.from_row(row).error for row in rows]
    assert errors[0] == 0 < errors[1] <= 0.01 * np.ptp(large.values, axis=0).max()
    truth, result = matching_distance(small[0], large), matching_distance(*rows)
    assert result.lower <= truth.upper and truth.lower <= result.upper
    assert result.upper - result.lower >= errors[1]


@pytest.mark.parametrize("fill", [0, -9999])
def test_a_sample_that_would_lose_more_is_refused(fill):
    rng = np.random.default_rng(0)
    small, large = random_torus(rng), random_torus(rng, side=30)
    large = large.with_values(np.vstack([[fill, fill], large.values[1:]]))
    needed = len(rank_invariant(large).to_row())
    with pytest.raises(ValueError, match=f"sample 1 does not fit.*n_features={needed},.*'grow'"):
        BifiltrationRankInvariant().fit([small]).transform([small, large])


def test_rows_are_too_wide_for_a_tree():
    rows = BifiltrationRankInvariant(0).fit_transform([Shape([[0]], values=[x]) for x in range(40)])
    assert rows.shape[1] > 15
    classifier = KNeighborsClassifier(1, metric=MatchingDistance()).fit(rows, np.arange(40) // 4)
    assert classifier.predict(rows[7:9]).tolist() == [1, 2]


def test_a_matrix_with_inf_comes_with_one_warning_that_names_the_remedy():
    rng = np.random.default_rng(0)
    shapes = [random_torus(rng), random_torus(rng), Shape(SPHERE, values=rng.random((4, 2)))]
    with pytest.warns(MpersistWarning, match="infinity_values") as caught:
        assert np.isinf(MatchingDistance().fit_transform(shapes)).sum() == 4
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(MpersistWarning, match="infinity_values"):
        assert MatchingDistance()(*shapes[1:]) == np.inf
    rows = BifiltrationRankInvariant(infinity_values=1.0).fit_transform(shapes)
    assert MatchingDistance().fit_transform(rows).max() < 1


def test_a_matrix_that_hits_the_budget_comes_with_one_warning(rows):
    with pytest.warns(MpersistWarning, match="max_lines=10 ended the search for 6 pair") as caught:
        MatchingDistance(atol=1e-9, max_lines=10, n_jobs=2).fit_transform(rows[:4])
    assert len(caught) == 1


def test_progress_counts_every_pair(rows, capsys):
    MatchingDistance(verbose=True, rtol=1).fit_transform(rows)
    assert "300/300" in capsys.readouterr().err


def test_errors_name_the_sample_and_the_remedy(rows, measured):
    damaged, spatial = rows.copy(), random_torus(np.random.default_rng(0), 3)
    damaged[2, 20] += 1e-9
    reduce, fitted = BifiltrationRankInvariant(), BifiltrationRankInvariant().fit(measured[:1])
    for call, message in [
        (lambda: MatchingDistance().fit(damaged), "sample 2: damaged row.*exactly as"),
        (lambda: MatchingDistance().fit(StandardScaler().fit_transform(rows)), "no scaler"),
        (lambda: MatchingDistance().fit(rows).transform([spatial]), "sample 0: it has k = 3"),
        (lambda: MatchingDistance(2).fit(rows), "sample 0: .*homology_dimensions"),
        (lambda: MatchingDistance().fit(rows[0]), "Reshape your data"),
        (lambda: reduce.fit([measured[0], spatial]), "sample 1: it has k = 3.*same measuring"),
        (lambda: fitted.transform([spatial]), "sample 0: it has k = 3"),
        (lambda: reduce.fit([measured[0], Shape(SPHERE)]), "sample 1: .*MeasuringFunctions"),
        (lambda: reduce.fit(measured[0]), r"\[sample\]"),
        (lambda: reduce.fit("meshes/"), "load_shapes"),
        (lambda: reduce.fit([]), "0 samples"),
        (lambda: BifiltrationRankInvariant(coeff=6).fit(measured), "prime.*such as 2"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
