"""With NumPy arrays: the values of the losses, and what is refused."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import trimesh
from gudhi.representations import SlicedWassersteinDistance
from numpy.testing import assert_allclose, assert_array_equal

from mpersist_sklearn import (
    GraphBifiltration,
    ImageBifiltration,
    Shape,
    SlicedWassersteinFeatures,
    differentiable,
    inputs,
    matching_distance,
    rank_invariant,
)

from ..oracle import in_order
from ..samples import CUBE_POINTS, CUBE_TRIANGLES, PROJECTIVE_PLANE, random_line, ring
from .cases import KINDS, random_case, sliced_distance


@pytest.mark.parametrize("cap", [None, "max", 2.0])
@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_barcode_is_the_invariants_and_gudhis(kind, ties, cap):
    rng = np.random.default_rng(0)
    for k in (2, 3):
        case = random_case(rng, kind, k, ties)
        invariant = rank_invariant(case.plain(), infinity_values=cap)
        for line in random_line(rng, k), (np.ones(k), np.zeros(k)):
            for q in (0, 1):
                bars = differentiable.barcode(*case.pair(), *line, q, infinity_values=cap)
                order = in_order if ties or cap else np.asarray
                assert_array_equal(order(bars), order(invariant.barcode(*line, q)))
                assert_allclose(
                    in_order(bars, 1e-9), in_order(case.gudhi_barcode(*line, q, cap), 1e-9)
                )


@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_the_matching_loss_is_the_lower_end(kind, ties):
    rng = np.random.default_rng(1)
    a, b = (random_case(rng, kind, ties=ties) for _ in range(2))
    row = rank_invariant(b.plain(), infinity_values="max").to_row()
    for options in (
        {},
        {"homology_dimensions": 1, "infinity_values": 2, "rtol": 0.2},
        {"method": "lattice", "atol": 5},
    ):
        lower = matching_distance(a.plain(), b.plain(), **options).lower
        assert differentiable.matching_distance(a.pair(), b.pair(), **options) == lower
    assert (
        differentiable.matching_distance(a.pair(), row) == matching_distance(a.plain(), row).lower
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_sliced_loss_is_gudhis(kind):
    rng = np.random.default_rng(2)
    a, b = (random_case(rng, kind) for _ in range(2))
    lines = [random_line(rng, 2) for _ in range(3)]
    directions, offsets = zip(*lines, strict=True)
    pairs = [[x.gudhi_barcode(*line, q, "max") for x in (a, b)] for line in lines for q in (0, 1)]
    loss = partial(differentiable.sliced_wasserstein, directions=directions, offsets=offsets)
    for other in b.pair(), b.plain(), rank_invariant(b.plain()).to_row():
        expected = sum(sliced_distance(*pair, 7) for pair in pairs) / 3
        assert_allclose(loss(a.pair(), other, n_directions=7), expected)
    expected = sum(SlicedWassersteinDistance(num_directions=1000)(*pair) for pair in pairs) / 3
    assert_allclose(loss(a.pair(), b.pair(), n_directions=1000), expected, rtol=0.002)


def test_the_features_approximate_the_sliced_loss():
    rng = np.random.default_rng(3)
    a, b = (random_case(rng, "mesh") for _ in range(2))
    step = SlicedWassersteinFeatures(16, 2000)
    first, second = step.fit_transform([a.plain(), b.plain()])
    lines = {"directions": step.directions_, "offsets": step.offsets_}
    loss = differentiable.sliced_wasserstein(a.pair(), b.pair(), **lines)
    assert_allclose(np.abs(first - second).sum(), loss, rtol=1e-3)


def test_the_default_lines_follow_the_values_and_see_how_they_relate():
    path, heights = Shape([[0, 1], [1, 2], [2, 3], [3, 4]]), np.array([0.0, 5, 1, 4, 2])
    a, b = np.column_stack([heights, heights]), np.column_stack([heights, heights[::-1]])
    loss = differentiable.sliced_wasserstein((path, a), (path, b))
    assert loss > 0.3 and differentiable.sliced_wasserstein((path, a), (path, a)) == 0
    moved = differentiable.sliced_wasserstein((path, 8 * b + [1000, 0]), (path, 8 * a + [1000, 0]))
    assert_allclose(moved, 8 * loss)


def test_each_form_of_a_complex_is_read():
    rng, line = np.random.default_rng(4), ([1, 2], [0, 0])
    values, graph = rng.random((8, 2)), nx.path_graph(7)
    graph.add_node(7)
    image, mask = rng.random((5, 6, 2)), np.arange(30).reshape(5, 6) % 6 == 0
    [masked] = ImageBifiltration(None, channel_axis=-1, mask=mask).transform([image])
    cube = Shape(CUBE_TRIANGLES, values=values)
    for x, given, plain in [
        (trimesh.Trimesh(CUBE_POINTS, CUBE_TRIANGLES, process=False), values, cube),
        ((CUBE_POINTS, CUBE_TRIANGLES), values.tolist(), cube),
        (graph, values, inputs.from_graph(graph, values)),
        (nx.to_scipy_sparse_array(graph), values, inputs.from_graph(graph, values)),
        (masked, masked.values, masked),
        (masked, image.reshape(30, 2), masked),
        (CUBE_POINTS, values[:, 0], inputs.from_point_cloud(CUBE_POINTS, values=values[:, 0])),
    ]:
        bars = differentiable.barcode(x, given, *line, 0)
        assert_array_equal(in_order(bars), in_order(rank_invariant(plain).barcode(*line, 0)))


def test_the_field_and_the_cutoff_are_used():
    plane = Shape(PROJECTIVE_PLANE)
    counts = [len(differentiable.barcode(plane, np.zeros(6), 1, 0, 1, coeff=p)) for p in (2, 3)]
    assert counts == [1, 0]
    cloud = np.vstack([ring(12), ring(12)[:2]]), np.zeros(14)  # Two points stand twice.
    for cutoff, death in (None, 3**0.5), (1.0, np.inf):
        bars = differentiable.barcode(*cloud, [1, 1], [0, 0], 1, max_edge_length=cutoff)
        assert_allclose(bars, [[2 * np.sin(np.pi / 12), death]])


@pytest.mark.parametrize(
    "loss", [differentiable.matching_distance, differentiable.sliced_wasserstein]
)
def test_the_losses_pass_their_options_on(loss):
    rng, plane = np.random.default_rng(0), Shape(PROJECTIVE_PLANE)
    octahedron = rng.normal(np.vstack([np.eye(3), -np.eye(3)]), 0.01), np.zeros(6)
    full = inputs.from_point_cloud(octahedron[0], values=octahedron[1], max_dimension=3)
    cut = inputs.from_point_cloud(ring(12), values=np.zeros(12), max_edge_length=1)
    for sample, plain, options, reducing in [
        (octahedron, full, {"homology_dimensions": 2}, {"homology_dimensions": 2}),
        ((ring(12), np.zeros(12)), cut, {"max_edge_length": 1}, {}),
        ((plane, range(6)), plane.with_values(range(6)), {"coeff": 3}, {"coeff": 3}),
        ((plane, range(6)), plane.with_values(range(6)), {"infinity_values": 9}, {}),
    ]:
        reducing = {"infinity_values": 9} | reducing
        row, cutoff = rank_invariant(plain, **reducing).to_row(), options.get("max_edge_length")
        assert loss(sample, row, max_edge_length=cutoff) < 1e-12  # A row brings its own options.
        assert loss(sample, plain, **options | reducing) < 1e-12
    fields = [loss((plane, range(6)), EDGE, coeff=p, infinity_values=9) for p in (2, 3)]
    assert fields[0] > fields[1]


def test_values_that_may_be_misplaced_are_refused():
    with pytest.raises(ValueError, match="3 rows for 2 vertices"):
        differentiable.barcode(Shape([[0, 1]]), [0, 1, 2], 1, 0, 0)
    with pytest.raises(ValueError, match="order"):
        differentiable.barcode(nx.Graph([(2, 0), (0, 1)]), pd.Series([5.0, 0, 1]), 1, 0, 0)


@pytest.mark.parametrize(("given", "kept"), [("f4", "f4"), ("f8", "f8"), ("i4", "f8")])
def test_numpys_dtype_is_kept(given, kept):
    a, b = ((Shape([[0, 1], [1, 2]]), np.array(x, given)) for x in ([0, 4, 1], [0, 5, 1]))
    assert differentiable.barcode(*a, 1, 0, 0).dtype == kept
    for loss in differentiable.matching_distance, differentiable.sliced_wasserstein:
        assert loss(a, b).dtype == kept and np.isscalar(loss(a, b))


EDGE = Shape([[0, 1]], values=[0, 0])


@pytest.mark.parametrize(
    ("x", "values", "options", "message"),
    [
        (EDGE, [0, 1, 2], {}, "3 rows for 2 vertices"),
        (EDGE, [0, np.nan], {}, r"values\[1\] is NaN"),
        (EDGE, None, {}, "values is None"),
        (EDGE, [0, 1], {"max_edge_length": 1}, "for a cloud"),
        (EDGE, [0, 1], {"infinity_values": 0.5}, "below the largest values"),
        (EDGE, [0, 1], {"infinity_values": "top"}, "one of 'max'"),
        (EDGE, np.eye(2), {}, "give 2 coordinates"),
        (np.array([[0, 1], [1, 2], [0, 2]]), [0, 1, 2], {}, r"integers; pass Shape\(x\)"),
        (np.ones((6, 5)), np.ones((6, 5)), {}, "looks like an image"),
        (ring(5), np.ones(4), {}, "4 rows for 5 points"),
        (ring(5), np.ones(5), {"max_edge_length": -1}, "at least 0"),
        (CUBE_POINTS, np.array(CUBE_TRIANGLES[:8]), {}, "faces of a mesh"),
        ((3,), np.ma.masked_array([0, 4, 1], [0, 1, 0]), {}, "masked entries"),
        ((2,), ["a", "b"], {}, "real numbers"),
        ((4, 5), np.ones((2, 4, 5)), {}, "channels last"),
        ((4, 5), np.ones((5, 4)), {}, r"for a grid of \(4, 5\)"),
        ((2, 2), np.full((2, 2), np.nan), {}, "NaN"),
        (GraphBifiltration().transform([nx.path_graph(3)])[0], [0, 1, 2], {}, "grades of its own"),
    ],
)
def test_bad_input_is_refused_with_its_cause(x, values, options, message):
    with pytest.raises(ValueError, match=message):
        differentiable.barcode(x, values, [1], [0], 0, **options)


@pytest.mark.parametrize("loss", ["matching_distance", "sliced_wasserstein"])
def test_a_bad_pair_names_its_sample(loss):
    for other, message in ((EDGE, np.eye(2)), "sample b.* k = 2"), (ring(), "sample b: an array"):
        with pytest.raises(ValueError, match=message):
            getattr(differentiable, loss)((EDGE, [0, 1]), other)
