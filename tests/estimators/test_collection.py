"""Paths as samples, and an index that is stored and grows."""

import pickle
import re
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import trimesh
from numpy.testing import assert_array_equal
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    MatchingDistance,
    MatchingDistanceNeighbors,
    MeasuringFunctions,
    PointCloudBifiltration,
    RigidFeatures,
    load_shape,
    shape_pipeline,
    stack_rows,
)
from mpersist_sklearn._estimators import deferred

from ..rigid.objects import scanned, table
from ..samples import random_torus

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RECIPES = [(output, kind) for output in ("rows", "features") for kind in ("articulated", "rigid")]
each_recipe = pytest.mark.parametrize(("output", "kind"), [*RECIPES, ("features", "mixed")])


@pytest.fixture
def paths(workspace):
    return sorted(Path("meshes").rglob("*.off"))[::4]


@each_recipe
def test_paths_give_what_their_shapes_give(paths, output, kind):
    shapes = [load_shape(path) for path in paths[:3]]
    expected = shape_pipeline(output, objects=kind).fit_transform(shapes)
    names = [str(path) for path in paths[:3]]
    for samples in (np.array(names), [paths[0], shapes[1], names[2]]):
        assert_array_equal(shape_pipeline(output, objects=kind).fit_transform(samples), expected)
    pipeline = shape_pipeline(output, objects=kind).set_output(transform="pandas")
    frame = pipeline.fit_transform(pd.DataFrame({"file": names}, index=list("xyz")))
    assert list(frame.index) == list("xyz")
    assert_array_equal(frame, expected)


def test_an_iterator_of_paths_works_where_it_is_read_once(paths):
    pipeline = shape_pipeline("rows").set_output(transform="pandas")
    assert_array_equal(pipeline.fit_transform(iter(paths)), pipeline.fit_transform(paths))
    with pytest.raises(ValueError, match="read only once, so pass a list"):
        shape_pipeline("features", objects="mixed").fit(iter(paths[:2]))


def test_a_loop_over_deferred_shapes_reads_only_one_round_ahead(paths, monkeypatch):
    read = []
    monkeypatch.setattr(deferred, "load_sample", lambda x: read.append(x) or load_shape(x))
    shapes = shape_pipeline("rows", objects="rigid", n_jobs=2)[0].transform(paths)
    assert [len(read) for _ in shapes] == [2, 2, 4, 4, 6, 6]


def test_a_file_of_points_is_a_scan(tmp_path):
    points = scanned(table(), 0, 500).astype(np.float32)
    trimesh.PointCloud(points).export(tmp_path / "scan.ply")
    for kind in ("articulated", "rigid"):
        found = shape_pipeline("rows", objects=kind).fit_transform([tmp_path / "scan.ply", points])
        assert_array_equal(*found)


def test_paths_can_be_cross_validated(paths):
    model = make_pipeline(shape_pipeline("features"), KNeighborsClassifier(1, metric="cityblock"))
    assert cross_val_score(model, paths, [0, 0, 1, 1, 2, 2], cv=2).min() == 1


@each_recipe
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_no_more_meshes_are_held_than_there_are_workers(paths, output, kind, n_jobs, monkeypatch):
    alive, counts = [], []

    def load(path):
        shape = load_shape(path)
        alive.append(weakref.ref(shape.points))
        counts.append(sum(points() is not None for points in alive))
        return shape

    monkeypatch.setattr(deferred, "load_sample", load)
    shape_pipeline(output, objects=kind, n_jobs=n_jobs).fit_transform(paths)
    assert len(counts) == len(paths) * (1 + (kind == "mixed")) and max(counts) <= n_jobs


def test_deferred_shapes_act_as_a_list_and_a_pickle_outlives_the_files(paths):
    step = MeasuringFunctions(normalize="dataset")
    expected = step.fit_transform([load_shape(path) for path in paths])
    shapes = step.fit_transform(paths)
    assert len(shapes) == 6 and len(shapes[1:3]) == 2
    assert_array_equal(shapes[-1].values, expected[-1].values)
    stored = pickle.dumps(shapes)
    paths[0].unlink()
    for ours, theirs in zip(pickle.loads(stored), expected, strict=True):
        assert_array_equal(ours.values, theirs.values)


@pytest.mark.parametrize("kind", ["articulated", "rigid"])
def test_a_bad_path_is_named(paths, kind):
    pipeline = shape_pipeline("rows", objects=kind)
    with pytest.raises(FileNotFoundError, match="sample 1: there is no file lost.stl"):
        pipeline.fit([paths[0], "lost.stl"])
    with pytest.raises(ValueError, match="meshes is a folder.*rglob"):
        pipeline.fit(["meshes"])
    with pytest.raises(ValueError, match="only shape_pipeline and its first steps take paths"):
        pipeline[1].fit(paths)
    Path("cut.off").write_text("OFF\n3 1 0\n0 0 0\n")
    Path("few.xyz").write_text("0 0 0\n1 0 0\n0 1 0\n0 0 1\n")
    for name in ("cut.off", "few.xyz"):
        with pytest.raises(ValueError, match=f"sample 1: .*{name}"):
            pipeline.fit([paths[0], name])


@pytest.mark.parametrize("form", [list, np.array, lambda names: pd.DataFrame({"file": names})])
@pytest.mark.parametrize("objects", ["articulated", "rigid"])
@pytest.mark.parametrize("nested", [False, True])
def test_a_cached_pipeline_sees_that_a_file_has_changed(paths, form, objects, nested):
    def stored(memory):
        steps = shape_pipeline("rows", objects=objects, n_features=9000)
        steps = [steps] if nested else [step for _, step in steps.steps]
        classifier = KNeighborsClassifier(1, metric=MatchingDistance())
        return make_pipeline(*steps, classifier, memory=memory).fit(X, [0, 1])[-1]._fit_X

    X = form([str(path) for path in paths[:2]])
    before, _ = stored("cache"), stored("cache")  # The second step's input is now the cached one.
    entries = sorted(Path("cache").rglob("output.pkl"))
    assert_array_equal(stored("cache"), before)
    assert sorted(Path("cache").rglob("output.pkl")) == entries
    paths[0].write_bytes(paths[-1].read_bytes())
    assert_array_equal(after := stored("cache"), stored(None))
    assert not np.array_equal(after, before)


def test_cached_features_follow_the_other_half_of_a_pair_of_files(tmp_path, creatures):
    def features():
        model = make_pipeline(RigidFeatures(), "passthrough", memory=str(tmp_path / "cache"))
        return model.fit_transform([tmp_path / "a.tri"])

    shape = creatures.data[0]
    np.savetxt(tmp_path / "a.tri", shape.simplices + 1, "%d")
    for stretch in (1, 3):
        points = shape.points * [1, 1, stretch]
        np.savetxt(tmp_path / "a.vert", points)
        assert_array_equal(features(), RigidFeatures().transform([(points, shape.simplices)]))


@pytest.mark.parametrize(
    "step", [shape_pipeline("rows"), RigidFeatures(), PointCloudBifiltration()]
)
@pytest.mark.parametrize("form", [tuple, list])
@pytest.mark.parametrize("base", [0, 1.0])
def test_one_mesh_that_is_not_in_a_list_is_refused(creatures, step, form, base):
    shape = creatures.data[0]
    with pytest.raises(ValueError, match=r"one mesh; wrap it as \[\(points, faces\)\]"):
        step.fit_transform(form([shape.points, shape.simplices + base]))


def test_two_scans_of_voxels_are_not_taken_for_one_mesh(creatures):
    scans = [np.round(30 * (x.points - x.points.min())).astype(int) for x in creatures.data[:2]]
    assert len(RigidFeatures().transform(scans)) == 2


def test_a_mesh_file_that_breaks_off_before_its_faces_is_no_scan(tmp_path, creatures):
    points = creatures.data[0].points
    (path := tmp_path / "a.obj").write_text("".join(f"v {x} {y} {z}\n" for x, y, z in points))
    with pytest.raises(ValueError, match=r"a.obj.*no faces.*cut short.*scans=True"):
        RigidFeatures().transform([path])
    np.savetxt(tmp_path / "a.csv", points, delimiter=",")
    found = RigidFeatures().transform([load_shape(path, scans=True), tmp_path / "a.csv", points])
    assert_array_equal(found[:2], found[[2, 2]])


@pytest.mark.parametrize("first", [1, 3, 20])
def test_partial_fit_gives_the_index_of_one_fit(rows, first):
    expected = MatchingDistanceNeighbors(3).fit(rows)
    grown = MatchingDistanceNeighbors(3).partial_fit(rows[:first])
    grown = pickle.loads(pickle.dumps(grown))
    for row in rows[first:]:
        grown.partial_fit(stack_rows(row, n_features=5000))
    assert grown.n_samples_fit_ == len(rows)
    for queries in (None, rows[:2]):
        assert_array_equal(grown.kneighbors(queries), expected.kneighbors(queries))


def test_a_refused_sample_leaves_the_index_as_it_was(rows):
    index = MatchingDistanceNeighbors(2).fit(rows[:5])
    before = index.kneighbors()
    with pytest.raises(ValueError, match="sample 1.*k = 3"):
        index.partial_fit([rows[5], random_torus(np.random.default_rng(0), 3)])
    assert index.n_samples_fit_ == 5
    assert_array_equal(index.kneighbors(), before)


def test_the_error_on_a_narrow_row_leads_to_a_classifier_that_takes_it(creatures):
    ball = trimesh.creation.icosphere()
    query = [(np.random.default_rng(0).normal(ball.vertices, 0.1), ball.faces)]  # Many minima.
    pipeline = shape_pipeline("rows", n_features=300)
    stored = pipeline.fit_transform(creatures.data[:1])
    with pytest.raises(ValueError, match="shape_pipeline.*stack_rows") as caught:
        pipeline.transform(query)
    width = int(re.search(r"n_features=(\d+)", str(caught.value))[1])
    new = shape_pipeline("rows", n_features=width).fit_transform(query)

    with pytest.raises(ValueError, match=rf"stack_rows\(its_rows, n_features={width}\)"):
        stack_rows(new, n_features=300)
    both = stack_rows(stored, new)
    assert_array_equal(both, np.vstack([np.pad(stored, [(0, 0), (0, width - 300)]), new]))
    classifier = KNeighborsClassifier(1, metric=MatchingDistance()).fit(both, ["cat", "ball"])
    assert_array_equal(stack_rows([stored[:0], stored[0], pd.DataFrame(new)]), both)
    queries = stack_rows(new, stored, n_features=classifier.n_features_in_)
    assert classifier.predict(queries).tolist() == ["ball", "cat"]


def test_stacking_refuses_what_is_no_row_or_cannot_be_compared(rows, measured):
    with pytest.raises(ValueError, match="sample 0: .*array of 24 row.*stack_rows"):
        MatchingDistanceNeighbors().fit([rows, rows])
    with pytest.raises(ValueError, match="sample 24: damaged row"):
        stack_rows(rows, np.ones((1, 50)))
    with pytest.raises(ValueError, match="sample 24: .*homology dimensions"):
        stack_rows(rows, BifiltrationRankInvariant(0).fit_transform(measured[:1]))
