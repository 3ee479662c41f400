import pickle
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    MatchingDistance,
    RigidBifiltration,
    RigidFeatures,
    Shape,
    shape_pipeline,
)

from ..rigid import objects
from ..rigid.objects import catalogue, cup, joined, mirrored, moved, scanned, soup, subdivided

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NAMES, SHAPES = zip(*catalogue().items(), strict=True)
RECIPES = [("features", "rigid"), ("rows", "rigid"), ("features", "mixed")]
each_recipe = pytest.mark.parametrize(("output", "kind"), RECIPES)


@pytest.fixture(scope="module", params=["features", "rows"])
def look_up(request):
    pipeline = shape_pipeline(request.param, objects="rigid")
    known = pipeline.fit_transform(SHAPES)

    def distances(queries):
        found = pipeline.transform(queries)
        if request.param == "rows":
            return MatchingDistance().fit(known).transform(found)
        return pairwise_distances(found, known, metric="cityblock")

    return distances


@pytest.mark.long
@pytest.mark.parametrize("change", [moved, mirrored, subdivided, soup])
def test_objects_with_equal_axes_find_their_originals(look_up, change):
    for seed in range(2):
        queries = [change(shape, 100 * seed + i) for i, shape in enumerate(SHAPES)]
        assert [NAMES[i] for i in look_up(queries).argmin(axis=1)] == list(NAMES)


@pytest.mark.long
def test_a_scan_finds_its_mesh(look_up):
    queries = [scanned(shape, i, 20_000) for i, shape in enumerate(SHAPES)]
    assert [NAMES[i] for i in look_up(queries).argmin(axis=1)] == list(NAMES)


@each_recipe
def test_pieces_soups_and_scans_need_no_extra_and_no_other_sample(output, kind, monkeypatch):
    monkeypatch.setitem(sys.modules, "robust_laplacian", None)
    table = objects.table()
    samples = [table, soup(joined(cup(1, 12)), 0), scanned(table, 0, 1000)]
    pipeline = shape_pipeline(output, objects=kind)
    found = pipeline.fit_transform(samples)
    assert len(np.unique(found, axis=0)) == 3 and np.isfinite(found).all()
    assert_array_equal(pickle.loads(pickle.dumps(pipeline)).transform(samples[2:]), found[2:])


def test_the_rows_of_separate_fits_are_the_same():
    together = shape_pipeline("rows", objects="rigid").fit_transform(SHAPES[-3:])
    apart = [shape_pipeline("rows", objects="rigid").fit_transform([x]) for x in SHAPES[-3:]]
    assert_array_equal(np.vstack(apart), together)


@each_recipe
def test_frames_and_progress_bars_reach_every_step(output, kind, creatures, capsys):
    samples = pd.Series(creatures.data[:3], index=list("xyz"))
    pipeline = shape_pipeline(output, objects=kind, n_jobs=2, verbose=True)
    frame = pipeline.set_output(transform="pandas").fit_transform(samples)
    assert list(frame.index) == list("xyz") and frame.columns.is_unique
    assert capsys.readouterr().err.count("100%") >= (5 if kind == "mixed" else 2)
    assert_array_equal(frame, shape_pipeline(output, objects=kind).fit_transform(list(samples)))


@pytest.mark.parametrize(
    ("output", "metric", "grid"),
    [
        ("features", "cityblock", {"pipeline__rigidfeatures__families": ["form", ["depth"]]}),
        ("rows", MatchingDistance(), {"pipeline__rigidbifiltration__cell_size": [0.15, 0.2]}),
    ],
)
def test_a_grid_search_tells_cups_from_wheels(output, metric, grid):
    shapes = [joined(cup(h)) for h in (2, 2.3, 2.6, 3)] + [objects.wheel(n) for n in (5, 6, 7, 8)]
    steps = shape_pipeline(output, objects="rigid"), KNeighborsClassifier(1, metric=metric)
    search = GridSearchCV(make_pipeline(*steps), grid, cv=2, error_score="raise")
    search.fit([moved(x, i) for i, x in enumerate(shapes)], np.repeat([0, 1], 4))
    assert search.cv_results_["mean_test_score"].tolist() == [1, 1]


def test_families_are_named_columns_that_can_be_taken_alone():
    step, part = RigidFeatures(), RigidFeatures(["form", "depth"])
    frame = step.set_output(transform="pandas").transform(SHAPES[-1:])
    assert_array_equal(frame[part.get_feature_names_out()], part.transform(SHAPES[-1:]))


@pytest.mark.parametrize("step", [RigidFeatures(), RigidBifiltration()])
@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (Shape([[0, 1, 2]], values=np.eye(3)), "three coordinates.*has none"),
        (Shape([[0, 1, 2]], points=np.eye(3, 4)), "three coordinates.*has 4"),
        (Shape([[0, 1], [1, 2]], points=np.eye(3)), "no triangles"),
        (Shape([[0, 1, 2]], points=np.ones((3, 3))), "none of the triangles has any area"),
        (Shape([[0, 1, 2]], points=np.outer([0, 1, 3], [1, 2, 3])), "any area"),
        (np.eye(3), "at least 50 distinct points"),
        (np.outer(np.arange(100), [1, 2, 3]), "on one line"),
        (np.full((100, 3), np.nan), "NaN"),
    ],
)
def test_what_has_no_surface_is_refused(step, sample, cause):
    with pytest.raises(ValueError, match=f"sample 1: .*{cause}"):
        step.transform([SHAPES[0], sample])


@pytest.mark.parametrize(
    "options",
    [
        {"families": "edges"},
        {"families": []},
        {"families": ["form", "form"]},
        {"pixel_size": 0},
        {"cell_size": 2},
        {"n_points": 10**9},
        {"n_bins": 0},
    ],
)
def test_a_bad_parameter_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        RigidFeatures(**options).fit(SHAPES)


@pytest.mark.parametrize(
    ("output", "options", "cause"),
    [
        ("rows", {"objects": "mixed"}, "features only.*'articulated' or 'rigid'"),
        ("features", {"objects": "cad"}, "objects.*rigid"),
        ("features", {"n_features": 100}, "width of rows"),
    ],
)
def test_a_recipe_that_does_not_exist_is_refused(output, options, cause):
    with pytest.raises(ValueError, match=cause):
        shape_pipeline(output, **options)
