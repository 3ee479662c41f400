import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist

from mpersist_sklearn import (
    AxiswiseInterpolator,
    BifiltrationRankInvariant,
    FiberedBarcodes,
    ImageBifiltration,
    MatchingDistance,
    MeasuringFunctions,
    MultiparameterLandscapes,
    PointCloudBifiltration,
    RankInvariant,
    Shape,
    matching_distance,
    plotting,
)
from mpersist_sklearn._plotting.diagrams import optimal_matching
from mpersist_sklearn.inputs import from_curve

from ..distance.line.test_bottleneck import random_diagram
from ..oracle import brute_force_bottleneck
from ..samples import SPHERE, random_torus


def test_a_mesh_is_coloured_by_each_function(measured):
    figure = plotting.plot_shape(measured[0], plotly_params={"layout": {"title": "a creature"}})
    assert_array_equal(np.transpose([trace.intensity for trace in figure.data]), measured[0].values)
    assert len(figure.data[0].i) == len(measured[0].simplices)
    assert figure.layout.title.text == "a creature"
    curve = plotting.plot_shape(from_curve([0, 1, 2], points=np.eye(3, 2)))
    assert [trace.type for trace in curve.data] == ["scatter3d"]


def test_a_query_stands_beside_its_neighbours(creatures):
    figure = plotting.plot_neighbors(creatures.data[0], creatures.data[1:3], [0.25, 0.5])
    assert [len(trace.x) for trace in figure.data] == [s.n_vertices for s in creatures.data[:3]]
    assert figure.layout.annotations[2].text == "neighbour 2: 0.5"


def test_the_axiswise_picture_lies_above_the_linear_one():
    shape = Shape([*SPHERE, [3, 4]], points=np.eye(5, 3), values=np.eye(5, 2))
    linear, _, axiswise, _, *edges = plotting.plot_interpolants(shape).data
    assert len(linear.i) == 4 * 24**2 and len(edges) == 4
    gap = axiswise.intensity - linear.intensity
    assert gap.min() > -1e-12 and gap.max() == pytest.approx(0.5)


def test_the_hilbert_plot_shows_ranks_generators_and_relations(rows):
    invariant = RankInvariant.from_row(rows[0])
    heatmap, relations, generators = plotting.plot_hilbert_function(rows[0]).data[:3]
    for i, j in [(20, 150), (150, 20), (120, 90)]:
        point = heatmap.x[i], heatmap.y[j]
        assert heatmap.z[j, i] == invariant.rank(point, point, 0)
    for trace, grades in zip((generators, relations), invariant.betti_numbers(0), strict=False):
        assert_array_equal(np.transpose([trace.x, trace.y]), grades)


def test_the_sliders_choose_a_line_and_its_barcode(rows):
    figure = plotting.plot_barcode(rows[0])
    angle, offset = figure.layout.sliders
    line, bars = np.flatnonzero(angle.steps[2].args[0]["visible"])
    change = offset.steps[7].args[0]
    start, stop = np.transpose([change["x"][line], change["y"][line]])
    direction = (stop - start) / np.linalg.norm(stop - start)
    expected = RankInvariant.from_row(rows[0]).barcode(direction, (start + stop) / 2, 0)
    assert_allclose(sorted(change["x"][bars][::3]), np.sort(expected[:, 0]))


def test_the_map_of_lines_peaks_near_the_marked_line(rows):
    result = matching_distance(rows[0], rows[1])
    heatmap, best = plotting.plot_line_distances(rows[0], rows[1]).data
    assert heatmap.z.max() <= result.upper
    i, j = np.abs(heatmap.y - best.y[0]).argmin(), np.abs(heatmap.x - best.x[0]).argmin()
    assert heatmap.z[i, j] == pytest.approx(result.lower, abs=0.02)


def test_the_costliest_pair_in_the_matching_is_the_distance(rows):
    for other in rows[1:6]:
        heavy = plotting.plot_matching(rows[0], other).data[1]
        cost = max(abs(heavy.x[0] - heavy.x[1]), abs(heavy.y[0] - heavy.y[1]))
        assert cost == pytest.approx(matching_distance(rows[0], other).lower)


def test_the_drawn_matching_is_optimal():
    rng = np.random.default_rng(0)
    for _ in range(60):
        first, second = (random_diagram(rng, rng.integers(4), 0, False) for _ in range(2))
        cost = np.abs(np.diff(optimal_matching(first, second), axis=1)).max(initial=0)
        assert cost == pytest.approx(brute_force_bottleneck(first, second))


@pytest.mark.parametrize(
    "model",
    [
        MeasuringFunctions(),
        AxiswiseInterpolator(),
        BifiltrationRankInvariant(),
        FiberedBarcodes(),
        FiberedBarcodes(format="gudhi"),
        MultiparameterLandscapes(),
    ],
    ids=repr,
)
def test_transformers_plot_as_giottos_do(model, measured, monkeypatch):
    shown = []
    monkeypatch.setattr("plotly.graph_objects.Figure.show", lambda figure: shown.append(figure))
    assert len(model.fit_transform_plot(measured[:3], sample=2)) == 1
    assert shown[0].to_json() == model.plot(model.transform(measured[:3]), sample=2).to_json()
    assert shown[0].to_json() != model.plot(model.transform(measured[:3]), sample=1).to_json()


def test_a_matrix_is_a_heat_map():
    assert_array_equal(MatchingDistance.plot(np.eye(3)).data[0].z, np.eye(3))


def test_every_colour_bar_has_a_title(measured, rows):
    landscapes = MultiparameterLandscapes().fit(rows)
    for figure in [
        plotting.plot_shape(measured[0]),
        plotting.plot_neighbors(measured[0], measured[1:2]),
        plotting.plot_interpolants(Shape(SPHERE, points=np.eye(4, 3), values=np.eye(4, 2))),
        plotting.plot_hilbert_function(rows[0]),
        landscapes.plot(landscapes.transform(rows[:1])),
    ]:
        assert figure.layout.coloraxis.colorbar.title.text
    for figure in plotting.plot_line_distances(rows[0], rows[1]), MatchingDistance.plot(np.eye(2)):
        assert "distance" in figure.data[0].colorbar.title.text


def test_scans_clouds_and_images_are_drawn_too():
    rng = np.random.default_rng(0)
    cloud, image = rng.random((30, 3)), rng.random((4, 5))
    [filtration] = PointCloudBifiltration().fit_transform([cloud])
    for sample in Shape(np.arange(30)[:, None], points=cloud), filtration:
        [dots] = plotting.plot_shape(sample).data
        ratios = pdist(np.transpose([dots.x, dots.y, dots.z])) / pdist(cloud)
        assert_allclose(ratios, ratios[0])
    [pixels] = ImageBifiltration().fit_transform([image])
    figure = plotting.plot_neighbors(pixels, [pixels] * 4)
    assert len(figure.data) == 5
    assert_array_equal(figure.data[4].z, image)


def test_what_cannot_be_drawn_is_refused(measured, rows):
    rng = np.random.default_rng(0)
    for call, message in [
        (lambda: plotting.plot_shape(random_torus(rng)), "needs coordinates"),
        (lambda: plotting.plot_barcode(random_torus(rng, 3)), "k = 2"),
        (lambda: plotting.plot_matching(rows[0], random_torus(rng)), "infinity_values"),
        (lambda: plotting.plot_matching(rows[0], rows[1], names="ab"), "each of 2 shapes"),
        (lambda: plotting.plot_shape(measured[0], up=(0, 0, 0)), "up must be a direction"),
        (lambda: plotting.plot_neighbors(measured[0], measured[:2], [1]), "each of 2 neigh"),
        (lambda: plotting.plot_neighbors(measured[0], measured[:2], labels=[1]), "labels must"),
        (lambda: plotting.plot_neighbors(measured[0], [], function=2), "below k = 2"),
        (lambda: plotting.plot_neighbors(measured[0], [random_torus(rng)]), "neighbour 1: "),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
