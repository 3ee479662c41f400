"""The figure of a difference shows what `explain` found."""

import html

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from benchmarks.variants import dipped_torus, limb_variants
from mpersist_sklearn import (
    GraphBifiltration,
    ImageBifiltration,
    PointCloudBifiltration,
    Shape,
    explain,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn._generated.creatures import _sphere
from mpersist_sklearn.inputs import from_image
from mpersist_sklearn.plotting import plot_difference

ROWS = {"homology_dimensions": 0, "infinity_values": "max"}
CHAIN = [(i, i + 1) for i in range(6)]


def traces(figure, meta, row, side):
    return list(figure.select_traces({"meta": meta}, row=row, col=side + 1))


def places(trace):
    return np.column_stack([trace[axis] for axis in "xyz" if axis in trace])


def path(values):
    return Shape([[i, i + 1] for i in range(len(values) - 1)], values=values)


def eye(figure):
    direction = np.array([figure.layout.scene.camera.eye[axis] for axis in "xyz"])
    return direction / np.linalg.norm(direction)


def assert_marks_the_bars(figure, result):
    for side, barcode in enumerate(result.barcodes):
        for meta, row in [("traced", result.traced[side]), ("deciding", result.deciding[side])]:
            found = traces(figure, meta, 2, side)
            assert [list(x.customdata) for x in found] == ([] if row is None else [[row]])
        edge = figure.get_subplot(2, side + 1).xaxis.range[1]
        for trace in figure.select_traces({"type": "bar"}, row=2, col=side + 1):
            drawn = np.column_stack([trace.base, np.add(trace.base, trace.x)])
            expected = barcode[np.array(trace.customdata)]
            assert np.allclose(drawn, np.where(expected == np.inf, edge, expected))


@pytest.mark.parametrize("change", ["added", "lengthened"])
def test_a_meshs_painted_vertices_and_marked_bars_are_explains(change):
    pair = shape_pipeline("rows")[0].transform(limb_variants(change, 2).shapes)
    figure, result = plot_difference(*pair, **ROWS), explain(*pair, **ROWS)
    assert result.traced != result.deciding
    assert_marks_the_bars(figure, result)
    surfaces = [traces(figure, "surface", 1, side)[0] for side in (0, 1)]
    for surface, shape, region in zip(surfaces, pair, result.regions, strict=True):
        assert np.array_equal(surface.intensity, region)
        ratios = pdist(places(surface)) / pdist(shape.points)
        assert np.allclose(ratios, ratios[0])
    # The body that they share has one size and one direction.
    shared = (pair[0].points[:162] == pair[1].points[:162]).all(axis=1)
    first, second = (places(surface)[:162][shared] for surface in surfaces)
    assert np.allclose(first - first[0], second - second[0])


@pytest.mark.long
@pytest.mark.parametrize("centre", range(0, 12, 2))
def test_a_patch_anywhere_on_a_ball_is_turned_to_the_eye(centre):
    points, faces = _sphere()
    plain = Shape(faces, points=points, values=np.zeros(len(points)))
    dipped = plain.with_values(-1.0 * (points @ points[centre] > 0.9))
    figure = plot_difference(plain, dipped, homology_dimensions=0)
    drawn = places(traces(figure, "surface", 1, 1)[0])
    outwards = drawn[centre] - drawn.mean(axis=0)
    assert outwards @ eye(figure) > 0.5 * np.linalg.norm(outwards)


def test_a_loop_around_a_handle_is_drawn_and_seen_open():
    u, v = np.array(np.divmod(np.arange(144), 12)) * np.pi / 6
    points = np.column_stack([(3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u), np.sin(v)])
    faces = dipped_torus(0, 12)[0].simplices
    pair = [Shape(faces, values=points[:, 0] - x * (points[:, 0] < -1)) for x in (0, 1)]
    turned = Rotation.from_rotvec([1, 2, 3]).apply(points)
    figure = plot_difference(*pair, points=(points, turned), homology_dimensions=1)
    result = explain(*pair, homology_dimensions=1)
    for side in (0, 1):
        drawn, [cycle] = (
            places(traces(figure, "surface", 1, side)[0]),
            traces(figure, "cycle", 1, side),
        )
        assert np.array_equal(places(cycle).reshape(-1, 3, 3)[:, :2], drawn[result.cycles[side]])
        loop = drawn[result.regions[side]]
        normal = np.linalg.svd(loop - loop.mean(axis=0))[2][2]
        assert abs(normal @ eye(figure)) > 0.4


@pytest.mark.parametrize("cubical", [True, False])
def test_an_images_veil_is_the_region_and_its_loop_is_in_pixels(cubical):
    images = np.ones((2, 9, 14))
    images[:, 1:4, 7:12], images[1, 2, 8:11] = 0, 1
    pair = [from_image(x, channel_axis=None) for x in images]
    pair = ImageBifiltration(None).transform(images) if cubical else pair
    figure, result = plot_difference(*pair), explain(*pair)
    assert_marks_the_bars(figure, result)
    assert not traces(figure, "region", 1, 0)
    [image], [veil], [cycle] = (traces(figure, x, 1, 1) for x in ("shape", "region", "cycle"))
    assert np.array_equal(image.z, images[1])
    assert np.array_equal(np.isfinite(veil.z).ravel(), result.regions[1])
    columns, rows = places(cycle).reshape(-1, 3, 2)[:, :2].T
    assert len(result.cycles[1]) and np.array_equal((14 * rows + columns).T, result.cycles[1])


def test_a_volume_shows_its_region_and_its_early_voxels():
    volumes = np.ones((2, 6, 7, 8))
    volumes[:, :2, :2, :2], volumes[1, 3:5, 4:6, 4:7] = 0, 0.25
    figure = plot_difference(*ImageBifiltration(None, channel_axis=None).transform(volumes))
    assert [len(traces(figure, x, 1, 1)[0].x) for x in ("shape", "region")] == [8, 12]
    box = places(traces(figure, "box", 1, 1)[0]).reshape(12, 3, 3)
    lengths = np.sort(np.linalg.norm(box[:, 0] - box[:, 1], axis=1))
    assert np.allclose(5 * lengths / lengths[0], np.repeat([5, 6, 7], 4))


@pytest.mark.parametrize("width", [2, 3])
def test_two_clouds_are_drawn_to_one_scale(width):
    rng = np.random.default_rng(0)
    cloud = rng.normal(0, 0.1, (40, width)) + 3 * (np.arange(40) < 15)[:, None]
    clouds = [cloud, 0.7 * cloud + 5]
    pair = PointCloudBifiltration().transform(clouds)
    figure, result = (f(*pair, homology_dimensions=0) for f in (plot_difference, explain))
    assert_marks_the_bars(figure, result)
    ratios = []
    for side, region in enumerate(result.regions):
        drawn = np.vstack([places(traces(figure, x, 1, side)[0]) for x in ("region", "shape")])
        ratios += list(pdist(drawn) / pdist(clouds[side][np.argsort(~region, kind="stable")]))
    assert result.regions[0].any() and np.allclose(ratios, ratios[0])


@pytest.mark.parametrize("cycles", ["cone", "keep"])
def test_a_graph_is_laid_out_without_its_apex(cycles):
    graphs = [{"edges": edges, "h": np.arange(7)} for edges in (CHAIN, [*CHAIN, (2, 5)])]
    pair = GraphBifiltration("node:h", cycles=cycles).transform(graphs)
    figure = plot_difference(*pair)
    assert_marks_the_bars(figure, explain(*pair))
    counts = [len(traces(figure, x, 1, 1)[0].x) for x in ("shape", "region", "edges", "cycle")]
    assert counts == [3, 4, 3 * 7, 3 * 4]
    assert ("infinite" in figure.layout.title.text) == (cycles == "keep")
    line = np.column_stack([np.arange(7), np.zeros(7)])
    [region] = traces(plot_difference(*pair, points=(None, line)), "region", 1, 1)
    assert np.allclose(region.x, (np.array([2, 3, 4, 5]) - 3) / 3)


def test_a_short_deciding_bar_is_shown_among_many_and_a_tiny_region_gets_a_ring():
    values = np.tile([0.0, 9.0], 40)
    pair = path([*values, 9, 9]), path([*values, 8, 9])
    figure = plot_difference(*pair)
    assert_marks_the_bars(figure, explain(*pair))
    assert "13 of 41 shown" in figure.layout.annotations[-1].text
    [ring], [region] = (traces(figure, meta, 1, 1) for meta in ("ring", "region"))
    assert np.allclose(places(ring), places(region))


def test_equal_shapes_have_nothing_marked():
    figure = plot_difference(path([0, 2, 1]), path([0, 2, 1]))
    assert "No difference" in figure.layout.title.text
    assert {trace.meta for trace in figure.data if len(trace.x)} == {"edges", "shape", "bars", None}


def test_names_stay_text_and_the_users_layout_comes_last():
    names = ['<a href="page.html">here</a>', "$x$"]
    params = {"layout": {"title": "mine", "width": 500}}
    figure = plot_difference(path([0, 1]), path([0, 2]), names=names, plotly_params=params)
    titles = [
        x.text.removeprefix("<b>").removesuffix("</b>") for x in figure.layout.annotations[:2]
    ]
    assert not set("<>$") & set("".join(titles)) and list(map(html.unescape, titles)) == names
    assert (figure.layout.title.text, figure.layout.width) == ("mine", 500)


def test_what_cannot_be_drawn_is_refused_by_name():
    line, [image] = path([0, 1, 2]), ImageBifiltration(None).transform([np.eye(5)])
    for other, options, message in [
        (rank_invariant(line), {}, "shape b: .*forgotten its vertices"),
        (Shape([[0, 1, 2]], values=[0, 1, 2]), {}, "shape b: .*needs coordinates"),
        (line, {"points": np.eye(3)}, "points must be a pair"),
        (line, {"points": (None, np.eye(2))}, "shape b: points has 2 rows"),
        (image, {"points": (None, np.eye(2))}, "leave out points"),
        (line, {"names": "ab"}, "two names"),
    ]:
        with pytest.raises(ValueError, match=message):
            plot_difference(line, other, **options)
