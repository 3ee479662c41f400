"""Data frames: their index is kept, and their columns are never misread."""

import io

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.compose import ColumnTransformer
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    GraphBifiltration,
    ImageBifiltration,
    MatchingDistance,
    MeasuringFunctions,
    PointCloudBifiltration,
    Shape,
    SignedMeasureFeatures,
    matching_distance,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn.inputs import from_curve, from_point_cloud

from ..samples import ring

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RING = pd.DataFrame(ring(), columns=["x", "y"])
EDGES = pd.DataFrame({"source": [0, 1, 2, 3], "target": [1, 2, 3, 0], "weight": [1, 2, 3, 3]})


def row_of(step, sample):
    return rank_invariant(step.transform([sample])[0]).to_row()


@pytest.mark.parametrize("columns", ["mesh", ["mesh"]])
def test_features_stay_beside_their_own_mesh_in_a_shuffled_frame(creatures, columns):
    frame = pd.DataFrame({"mesh": creatures.data[:4], "size": range(4)}).iloc[[2, 0, 3, 1]]
    model = ColumnTransformer([("", shape_pipeline("features"), columns)], remainder="passthrough")
    expected = model.fit_transform(frame)
    found = model.set_output(transform="pandas").fit_transform(frame)
    assert list(found.index) == [2, 0, 3, 1]
    assert_array_equal(found, expected)
    assert_array_equal(model.transform(frame[::-1]), expected[::-1])


@pytest.mark.parametrize("asked", ["globally", "of the pipeline", "of the last step", "cached"])
@pytest.mark.parametrize("last", [SignedMeasureFeatures(3), MatchingDistance(atol=1)], ids=type)
@pytest.mark.parametrize(
    ("first", "sample"),
    [
        (PointCloudBifiltration(), ring(5)),
        (ImageBifiltration(), np.eye(6)),
        (GraphBifiltration(), [(0, 1)]),
    ],
    ids=["clouds", "images", "graphs"],
)
def test_the_index_reaches_the_last_step_however_pandas_is_asked_for(
    first, sample, last, asked, tmp_path
):
    column = pd.Series([sample] * 3, index=list("cab"))
    steps = sklearn.clone([first, BifiltrationRankInvariant(n_features="grow"), last])
    model = make_pipeline(*steps, memory=str(tmp_path) if asked == "cached" else None)
    (model if asked == "of the pipeline" else model[-1]).set_output(transform="pandas")
    with sklearn.config_context(transform_output="pandas" if asked == "globally" else "default"):
        for call in (model.fit_transform, model.fit_transform, model.transform):
            assert list(call(column).index) == list("cab")


def test_a_selection_of_rows_takes_no_index_with_it(measured):
    rows = BifiltrationRankInvariant().fit_transform(pd.Series(measured[:3], index=list("cab")))
    step = SignedMeasureFeatures(3).set_output(transform="pandas")
    assert list(step.fit_transform(rows[::-1]).index) == [0, 1, 2]


@pytest.mark.parametrize("select", [lambda groups: groups, lambda groups: groups[["x", "y"]]])
@pytest.mark.parametrize("keys", ["cloud", ["cloud", "day"]])
def test_each_group_is_a_cloud_without_its_keys(keys, select):
    table = pd.concat([(2 * RING).assign(cloud=9), RING.assign(cloud=4)])
    groups = select(table.assign(**dict.fromkeys(keys[1:] * (keys != "cloud"), 1)).groupby(keys))
    model = make_pipeline(PointCloudBifiltration(), SignedMeasureFeatures(3))
    expected = model.fit_transform([ring(), 2 * ring()])
    found = model.set_output(transform="pandas").fit_transform(groups)
    assert_array_equal(found, expected)
    assert list(found.index.get_level_values("cloud")) == [4, 9]


def with_labels(frame):
    yield pd.read_csv(io.StringIO(frame.to_csv()))
    yield frame.reset_index()
    yield frame.assign(id=np.arange(len(frame))[::-1] + 100)
    yield frame.assign(**{"Point ID": [f"P{i}" for i in range(len(frame))]})


@pytest.mark.parametrize(
    "read",
    [
        lambda x: PointCloudBifiltration().fit([x]).transform([x])[0],
        lambda x: PointCloudBifiltration(function="last_column").transform([x])[0],
        from_point_cloud,
        from_curve,
    ],
)
def test_a_column_of_labels_is_no_coordinate(read):
    for frame in with_labels(RING):
        assert matching_distance(read(frame), read(RING.to_numpy()), atol=1e-9).upper <= 1e-9


def test_a_scan_is_read_without_its_labels(creatures):
    scan = pd.DataFrame(creatures.data[0].points, columns=list("abc"))
    for shape in MeasuringFunctions().transform(list(with_labels(scan))):
        assert_allclose(shape.points, scan)


@pytest.mark.parametrize(
    ("read", "frame"),
    [
        (lambda x: GraphBifiltration().transform([x]), EDGES[["source", "target"]]),
        (lambda x: ImageBifiltration().transform([x]), pd.DataFrame(np.eye(8))),
        (lambda x: Shape([[0, 1]], values=x), pd.DataFrame({"f": [1, 2]})),
    ],
)
def test_elsewhere_a_column_of_labels_is_refused_by_name(read, frame):
    for labelled in with_labels(frame):
        with pytest.raises(ValueError, match="labels the rows.*set_index"):
            read(labelled)


def test_columns_under_a_title_are_all_kept():
    frame = pd.read_csv(io.StringIO("My cloud,,\n1,2,3\n4,5,6\n"))
    assert from_curve(frame).values.tolist() == [[1, 2, 3], [4, 5, 6]]


def test_a_column_of_text_is_named():
    with pytest.raises(ValueError, match="column 'kind' of points is not numbers"):
        from_point_cloud(RING.assign(kind="a"))


@pytest.mark.parametrize("function", ["last_column", lambda cloud: cloud[:, 0]])
def test_columns_in_another_order_are_refused_where_their_places_matter(function):
    frame = RING.assign(value=np.arange(60) / 60)
    other, step = frame[["value", "x", "y"]], PointCloudBifiltration(function=function)
    with pytest.raises(ValueError, match=r"sample 1 has the columns \['value', 'x', 'y'\]"):
        step.transform([frame, other])
    with pytest.raises(ValueError, match=r"sample 0 .* pass frame\[\['x', 'y', 'value'\]\]"):
        step.fit([frame]).transform([other])
    assert len(step.fit([other]).transform([other, other.to_numpy()])) == 2
    assert len(PointCloudBifiltration().fit([frame]).transform([frame, other])) == 2


def test_a_graphs_frame_is_read_by_its_names():
    step = GraphBifiltration()
    expected = row_of(step, EDGES.to_numpy())
    assert_array_equal(row_of(step, EDGES[["weight", "source", "target"]]), expected)
    costs = EDGES.rename(columns={"weight": "cost"})
    step.transform([EDGES, EDGES.iloc[:, ::-1], costs, costs[["target", "source", "cost"]]])
    with pytest.raises(ValueError, match="sample 1 has the columns"):
        step.transform([costs, costs.iloc[:, ::-1]])
    matrix = pd.DataFrame(np.zeros((4, 4)), index=list("abcd"), columns=list("abcd"))
    for u, v, weight in EDGES.to_numpy():
        matrix.iloc[u, v] = matrix.iloc[v, u] = weight
    assert_array_equal(row_of(step, matrix[list("cadb")]), expected)


def test_a_scan_with_other_columns_is_read_by_its_axes(creatures):
    points = creatures.data[0].points
    frame = pd.DataFrame(points, columns=["X (m)", "Y (m)", "Z (m)"]).assign(intensity=1)
    [shape] = MeasuringFunctions("height").transform([frame.iloc[:, ::-1]])
    assert_allclose(shape.points, points)
