"""What a new user gets wrong is read rightly, or gets a message with the cause and the cure."""

import pickle
import tracemalloc

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from scipy import ndimage, sparse
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import AgglomerativeClustering
from sklearn.datasets import load_digits
from sklearn.neighbors import kneighbors_graph, radius_neighbors_graph
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    ImageBifiltration,
    MatchingDistance,
    MeasuringFunctions,
    Multifiltration,
    MultiparameterLandscapes,
    PointCloudBifiltration,
    Shape,
    matching_distance,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn._measuring import pieces
from mpersist_sklearn.functions import HeatKernel
from mpersist_sklearn.inputs import from_curve, from_graph, from_image, from_point_cloud

from .oracle import graded_simplices
from .samples import SPHERE, ring

# So every call shows that it gives no warning.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def noise(*shape):
    return np.random.default_rng(0).random(shape)


@pytest.fixture
def nx():
    return pytest.importorskip("networkx")


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.mark.parametrize(
    ("X", "cure"),
    [
        (noise(3, 20, 2), "from_point_cloud"),
        (noise(3, 20, 2).tolist(), "from_point_cloud"),
        (noise(3, 20, 3), "from_point_cloud.*shape_pipeline"),
        ((255 * noise(3, 8, 8)).astype(np.uint8), "from_image.*channel_axis=None"),
        (noise(3, 8, 8, 3), "from_image"),
        (noise(3, 50), "from_curve"),
        (noise(3, 50).tolist(), "from_curve"),
    ],
)
def test_raw_arrays_are_sent_to_their_builder(X, cure):
    for call in (
        BifiltrationRankInvariant().fit,
        MatchingDistance().fit,
        MultiparameterLandscapes().fit,
        lambda X: matching_distance(X[0], X[1]),
        lambda X: rank_invariant(X[0]),
    ):
        with pytest.raises(ValueError, match=f"neither a filtered complex nor a row.*{cure}"):
            call(X)


def test_spoilt_rows_are_still_recognised(rows):
    with pytest.raises(ValueError, match="damaged row: its dtype is float32"):
        MatchingDistance().fit(rows.astype(np.float32))
    with pytest.raises(ValueError, match="no scaler"):
        MatchingDistance().fit(rows / 2)
    with pytest.raises(ValueError, match="from_row"):
        rank_invariant(rows[0])


def test_a_bare_graph_is_sent_to_its_builder(nx):
    with pytest.raises(ValueError, match="sample 0: .*from_graph"):
        BifiltrationRankInvariant().fit([nx.path_graph(3)])


def test_a_frame_of_meshes_works_if_it_has_one_column(pd, measured, rows):
    frame = pd.DataFrame({"mesh": measured})
    assert_array_equal(BifiltrationRankInvariant().fit_transform(frame), rows)
    assert_array_equal(MeasuringFunctions().transform(frame[:1])[0].values, measured[0].values)
    with pytest.raises(ValueError, match="select the one column"):
        BifiltrationRankInvariant().fit(frame.assign(label=1))


@pytest.mark.parametrize("form", [np.array, np.tril, np.triu, np.float32])
@pytest.mark.parametrize("limit", [None, 0.4, 0])
def test_a_distance_matrix_is_refused_as_points_and_works_as_precomputed(form, limit):
    points = noise(14, 2)
    matrix = form(cdist(points, points))
    with pytest.raises(ValueError, match="distance matrix.*metric='precomputed'"):
        from_point_cloud(matrix)
    assert_array_equal(from_point_cloud(matrix, metric="euclidean")._points, matrix)
    found = from_point_cloud(matrix, metric="precomputed", max_edge_length=limit)
    expected = from_point_cloud(points, max_edge_length=limit)
    assert list(map(list, found.simplices)) == list(map(list, expected.simplices))
    assert_allclose(found.grades, expected.grades, atol=1e-6)


@pytest.mark.parametrize(
    "table", [noise(5, 2), noise(5, 5), np.eye(5) - 1, noise(5, 5) * (1 - np.eye(5))]
)
def test_only_distances_pass_as_precomputed(table):
    from_point_cloud(table)
    with pytest.raises(ValueError, match="needs a distance matrix, but"):
        from_point_cloud(table, metric="precomputed")


def test_a_transposed_cloud_is_refused():
    with pytest.raises(ValueError, match=r"transposed.*points\.T"):
        from_point_cloud(noise(2, 200))
    for points in (noise(10, 200), np.eye(6), np.tri(3, k=-1), np.zeros((4, 4))):
        from_point_cloud(points)
    with pytest.raises(ValueError, match=r"sample 0: .*transposed.*points\.T"):
        PointCloudBifiltration().transform([ring().T] * 2)
    PointCloudBifiltration().transform([noise(2, 8), noise(20, 8)])
    PointCloudBifiltration(metric="euclidean").transform([ring().T])


def test_clouds_that_get_different_complexes_are_refused():
    three, four = (np.pad(ring(), [(0, 0), (0, n)]) for n in (1, 2))
    with pytest.raises(ValueError, match="3 to 4 coordinates.*complex='rips'"):
        PointCloudBifiltration().transform([three, four])
    with pytest.raises(ValueError, match="3 to 4 coordinates"):
        PointCloudBifiltration().fit([three]).transform([four])
    PointCloudBifiltration().fit([ring()]).transform([three])
    pair = PointCloudBifiltration("rips").transform([three, four])
    assert matching_distance(*pair).upper == 0


@pytest.mark.parametrize("metric", ["euclidean", "cityblock"])
def test_condensed_distances_are_refused_and_other_numbers_on_a_line_are_not(metric):
    with pytest.raises(ValueError, match="pdist.*squareform"):
        from_point_cloud(pdist(ring(12), metric))
    for numbers in (noise(66), 1 + noise(66), 100 + noise(66), np.arange(66), noise(10)):
        from_point_cloud(numbers)


@pytest.mark.parametrize("n_neighbors", [6, 40])
def test_zeros_for_missing_distances_are_refused_and_repeated_points_are_not(n_neighbors):
    dense = kneighbors_graph(ring(), n_neighbors, mode="distance").toarray()
    with pytest.raises(ValueError, match="of the distances are 0.*sparse"):
        PointCloudBifiltration(metric="precomputed").transform([dense])
    repeated = ring(3)[np.r_[[0] * 20, 1, 2]]
    from_point_cloud(cdist(repeated, repeated), metric="precomputed")


@pytest.mark.parametrize("complex", ["rips", "degree_rips"])
@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.coo_array, sparse.triu])
def test_sparse_distances_give_rips_on_the_stored_edges(complex, form):
    points = np.vstack([noise(30, 2), noise(1, 2)])  # The last is stored at 0 from the first.
    stored = radius_neighbors_graph(points, 0.4, mode="distance")
    options = {"metric": "precomputed", "function": lambda _: points[:, 0], "n_levels": 5}
    [found] = PointCloudBifiltration(complex, **options).transform([form(stored)])
    step = PointCloudBifiltration(complex, max_edge_length=0.4, **options)
    [expected] = step.transform([cdist(points, points)])
    assert list(map(list, found.simplices)) == list(map(list, expected.simplices))
    assert_allclose(found.grades[:, 0], expected.grades[:, 0], atol=1e-7)


def test_a_graph_of_neighbours_gives_the_codensity_of_its_points():
    stored = kneighbors_graph(noise(30, 2), 6, mode="distance")
    found = from_point_cloud(stored, metric="precomputed", n_neighbors=6)
    assert_allclose(found.grades[:30], from_point_cloud(noise(30, 2), n_neighbors=6).grades[:30])
    edges = {(min(edge), max(edge)) for edge in zip(*stored.nonzero(), strict=True)}
    assert {x for x in graded_simplices(found) if len(x) == 2} == edges
    with pytest.raises(ValueError, match="sparse matrix; pass metric='precomputed'"):
        from_point_cloud(stored)


def test_an_image_of_several_frames_is_refused(tmp_path):
    pages = [Image.fromarray((255 * page).astype(np.uint8)) for page in noise(5, 8, 8)]
    pages[0].save(tmp_path / "a.tif", save_all=True, append_images=pages[1:])
    for read in (lambda x: ImageBifiltration().transform([x]), from_image):
        with Image.open(tmp_path / "a.tif") as image, pytest.raises(ValueError, match="5 frames"):
            read(image)
    assert ImageBifiltration().transform(pages)[0].mask.shape == (8, 8)


def test_a_volume_that_is_not_in_a_list_is_refused():
    step, ball = ImageBifiltration(channel_axis=None), np.hypot(*np.indices((9, 14, 16))[:2])
    for volume in (noise(12, 12, 12), noise(10, 12, 14), ball):
        with pytest.raises(ValueError, match=r"looks like one volume.*\[volume\]"):
            step.transform(volume)
        assert len(step.transform(list(volume))) == len(ImageBifiltration().transform(volume))
    step.transform(ndimage.gaussian_filter(noise(20, 24, 24), (0, 2, 2)))
    step.transform(load_digits().images[:20])


def test_a_trimesh_point_cloud_is_a_scan(creatures):
    points = creatures.data[0].points
    found, expected = shape_pipeline("rows").fit_transform([trimesh.PointCloud(points), points])
    assert_array_equal(found, expected)


@pytest.mark.parametrize("linkage", ["average", "single"])
def test_agglomerative_clustering_takes_the_metric(rows, linkage):
    metric = MatchingDistance(0, atol=0.01)
    found = AgglomerativeClustering(3, metric=metric, linkage=linkage).fit(rows[:8])
    assert not hasattr(metric, "invariants_")
    expected = AgglomerativeClustering(3, metric="precomputed", linkage=linkage)
    assert_array_equal(found.children_, expected.fit(metric.fit_transform(rows[:8])).children_)


@pytest.mark.parametrize("shape", [(20, 20, 20), (40, 40, 12), (5, 5, 5), (3, 16, 16)])
def test_a_long_last_axis_is_refused_unless_it_is_named(shape):
    with pytest.raises(ValueError, match="several ways.*channel_axis=None"):
        from_image(noise(*shape))
    assert from_image(noise(*shape), channel_axis=-1).values.shape[1] == shape[-1]


@pytest.mark.parametrize("shape", [(3, 3, 3), (8, 8, 4), (28, 28, 8), (6, 6, 6, 2)])
def test_a_few_channels_are_taken_as_meant(shape):
    assert from_image(noise(*shape)).values.shape[1] == shape[-1]


@pytest.mark.parametrize("options", [{}, {"channel_axis": None}, {"channel_axis": 0}])
def test_a_huge_volume_is_refused_before_it_is_converted(options):
    volume = np.broadcast_to(np.uint8(0), (512, 512, 800))
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="explode.*downsample"):
            from_image(volume, **options)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["values", "points"])
def test_a_transposed_series_is_refused_unless_its_axis_is_named(name):
    series = noise(2, 200)
    with pytest.raises(ValueError, match="200.*transposed.*sample_axis=1"):
        from_curve(**{name: series})
    assert_array_equal(getattr(from_curve(**{name: series}, sample_axis=0), name), series)
    assert_array_equal(getattr(from_curve(**{name: series}, sample_axis=1), name), series.T)


def test_a_batch_of_series_is_refused_unless_its_axis_is_named():
    with pytest.raises(ValueError, match="batch of series.*from_curve on each"):
        from_curve(noise(200, 24))
    assert from_curve(noise(200, 24), sample_axis=0).values.shape == (200, 24)
    assert from_curve(noise(200, 6), points=noise(200, 30)).n_vertices == 200


@pytest.mark.parametrize(
    "read",
    [
        from_curve,
        from_point_cloud,
        lambda x: PointCloudBifiltration().transform([x]),
        lambda x: MeasuringFunctions().transform([x]),
    ],
)
def test_missing_rows_are_to_be_dropped(read):
    with pytest.raises(ValueError, match=r"\[60, 0\] is NaN or infinite; drop the rows"):
        read(np.vstack([noise(60, 3), np.full((4, 3), np.nan)]))


@pytest.mark.parametrize("nodes", [[2, 0, 3, 1], list("cadb"), [(0, 1), (0, 0), (1, 1), (1, 0)]])
def test_values_keyed_by_node_follow_the_nodes(nx, pd, nodes):
    graph = nx.star_graph(nodes)
    backwards = dict(reversed(list(graph.degree)))
    nx.set_node_attributes(graph, backwards, "size")
    for values in (graph.degree, backwards, graph.nodes(data="size"), pd.Series(backwards)):
        assert from_graph(graph, values).values.tolist() == [[3], [1], [1], [1]]
    both = from_graph(graph, [graph.degree, dict.fromkeys(nodes, 7)])
    assert both.values.tolist() == [[3, 7], [1, 7], [1, 7], [1, 7]]
    with pytest.raises(ValueError, match="nothing for node"):
        from_graph(graph, graph.nodes(data="absent"))


def test_a_dict_gives_values_to_numbered_nodes():
    assert from_graph([[0, 1]], {2: 7, 0: 5, 1: 6}).values.tolist() == [[5], [6], [7]]


def test_node_ids_among_the_values_are_refused(nx):
    graph = nx.star_graph(3)
    for pairs in (list(graph.degree), np.array(list(graph.degree))):
        with pytest.raises(ValueError, match=r"pairs.*dict\(values\)"):
            from_graph(graph, pairs)
        assert from_graph(graph, dict(pairs)).values.shape == (4, 1)
        assert from_graph(graph, np.array(pairs, float)).values.shape == (4, 2)


def test_values_follow_their_index_or_are_refused_if_it_may_mean_nothing(nx, pd):
    graph, values = nx.path_graph([2, 0, 1]), pd.Series([5, 6, 7])
    with pytest.raises(ValueError, match="another order than graph.nodes.*to_numpy"):
        from_graph(graph, values)
    assert from_graph(graph, values.loc[list(graph.nodes)]).values.tolist() == [[7], [5], [6]]
    for numbered in ([[0, 1], [1, 2]], sparse.eye(3, k=1)):
        assert from_graph(numbered, values.iloc[[2, 0, 1]]).values.tolist() == [[5], [6], [7]]


@pytest.mark.parametrize("kind", ["sparse", "Graph", "MultiDiGraph"])
def test_dropped_weights_are_refused_if_they_differ(kind, request):
    def path(*weights):
        if kind == "sparse":
            return sparse.diags([weights], [1], dtype=float)
        graph = getattr(request.getfixturevalue("nx"), kind)()
        graph.add_weighted_edges_from((i, i + 1, w) for i, w in enumerate(weights))
        return graph

    with pytest.raises(ValueError, match="differ in weight.*Multifiltration.*ignore_weights=True"):
        from_graph(path(0.5, 2), [0, 1, 2])
    meant = from_graph(path(0.5, 2), [0, 1, 2], ignore_weights=True)
    for shape in (meant, from_graph(path(2, 2), [0, 1, 2])):
        assert set(graded_simplices(shape)) == {(0,), (1,), (2,), (0, 1), (1, 2)}


def test_a_column_of_weights_is_named_as_such():
    with pytest.raises(ValueError, match="no column of weights"):
        from_graph([(0, 1, 0.5), (1, 2, 0.25)], [0, 1, 2])


@pytest.mark.parametrize(("top", "asked"), [(1, 1), (2, 2), (2, 3)])
def test_homology_from_the_cut_of_a_rips_complex_up_is_refused(top, asked):
    rips = pickle.loads(pickle.dumps(from_point_cloud(noise(10, 2), max_dimension=top)))
    assert not rips.grades.flags.writeable
    message = f"max_dimension={top}.*spurious.*max_dimension={asked + 1}"
    with pytest.raises(ValueError, match=message):
        rank_invariant(rips, homology_dimensions=(0, asked))
    with pytest.raises(ValueError, match=message):
        matching_distance(rips, rips, homology_dimensions=asked)
    rank_invariant(Multifiltration(rips.simplices, rips.grades), homology_dimensions=(0, asked))
    rank_invariant(rips, homology_dimensions=top - 1)


@pytest.mark.parametrize("complex", ["rips", "degree_rips"])
def test_a_sphere_has_its_one_cavity_once_the_complex_holds_it(complex):
    points = trimesh.creation.icosphere(0).vertices
    with pytest.raises(ValueError, match="sample 0: .*spurious.*max_dimension=3"):
        BifiltrationRankInvariant(2).fit(PointCloudBifiltration(complex).transform([points]))
    [whole] = PointCloudBifiltration(complex, max_dimension=3).transform([points])
    assert rank_invariant(whole, homology_dimensions=2).rank([1.1, 9], [1.6, 9], 2) == 1


def test_a_rips_complex_that_lost_nothing_keeps_its_top_homology():
    octahedron = from_point_cloud(np.vstack([np.eye(3), -np.eye(3)]), max_edge_length=1.5)
    assert rank_invariant(octahedron, homology_dimensions=2).rank([9, 9], [9, 9], 2) == 1


def copies(points, count):
    faces = np.concatenate([np.add(SPHERE, 4 * i) for i in range(count)])
    return Shape(faces, points=np.concatenate([np.add(points, 9 * i) for i in range(count)]))


def test_each_of_over_a_thousand_like_components_is_measured():
    step = MeasuringFunctions(whole_object=False, refine=False)
    crowd, few = step.transform([copies(noise(4, 3), count) for count in (1001, 3)])
    assert np.ptp(few.values, axis=0).tolist() == [1, 1]
    assert_allclose(crowd.values, np.tile(few.values[:4], (1001, 1)), atol=1e-6)


def test_only_the_largest_of_too_many_components_are_measured(monkeypatch):
    monkeypatch.setattr(pieces, "_MAX_PARTS", 2)
    areas = np.ones(2000)
    areas[[7, 1500]] = 1.1
    assert pieces._large(areas).tolist() == [7, 1500]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"largest_component": True},
        {"functions": "height"},
        {"functions": lambda x: x.points[:, 0]},
    ],
)
def test_by_default_a_soup_is_measured_as_its_mesh(creatures, options):
    mesh = creatures.data[0]
    corners = mesh.points[mesh.simplices].reshape(-1, 3)
    soup = corners, np.arange(len(corners)).reshape(-1, 3)
    assert matching_distance(*MeasuringFunctions(**options).transform([mesh, soup])).lower < 1e-6
    assert_allclose(HeatKernel(0.1)(soup), HeatKernel(0.1)(mesh)[mesh.simplices.ravel()])


def test_by_default_loose_triangles_crowds_and_bare_points_become_one_surface(creatures):
    corners = creatures.data[0].points[creatures.data[0].simplices]
    shrunk = 0.95 * corners + 0.05 * corners.mean(axis=1, keepdims=True)
    samples = [
        (shrunk.reshape(-1, 3), np.arange(shrunk.size // 3).reshape(-1, 3)),
        copies(8 * noise(4, 3), 150),
        Shape(np.arange(60)[:, None], points=noise(60, 3)),
    ]
    for shape in MeasuringFunctions().transform(samples):
        assert np.ptp(shape.values, axis=0).min() > 0.5
        assert rank_invariant(shape, homology_dimensions=0).rank([1, 1], [1, 1], 0) == 1


def test_the_advice_on_infinite_distances_suits_unnormalised_values():
    shapes = [from_curve(50 * noise(6, 2), closed=closed) for closed in (False, True)]
    with pytest.warns(UserWarning, match="infinity_values='max'"):
        make_pipeline(BifiltrationRankInvariant(), MatchingDistance()).fit_transform(shapes)
    advised = make_pipeline(BifiltrationRankInvariant(infinity_values="max"), MatchingDistance())
    assert np.isfinite(advised.fit_transform(shapes)).all()


def test_a_pipeline_that_ends_in_landscapes_names_its_columns(pd, creatures):
    model = make_pipeline(
        MeasuringFunctions(), BifiltrationRankInvariant(), MultiparameterLandscapes()
    )
    plain = model.fit_transform(creatures.data[:2])
    frame = model.set_output(transform="pandas").fit_transform(creatures.data[:2])
    assert list(frame.columns) == list(model.get_feature_names_out())
    assert_array_equal(frame, plain)


def test_by_default_a_few_large_pieces_stay_apart():
    pieces = [copies(noise(4, 3), 3)]
    for options, count in ({}, 3), ({"whole_object": True}, 1):
        [shape] = MeasuringFunctions(**options).transform(pieces)
        assert rank_invariant(shape, homology_dimensions=0).rank([1, 1], [1, 1], 0) == count
