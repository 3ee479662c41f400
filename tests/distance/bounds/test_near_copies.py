"""Copies in another order, or with their values moved, end quickly and with a true interval."""

import networkx as nx
import numpy as np
import pytest

from mpersist_sklearn import (
    GraphBifiltration,
    ImageBifiltration,
    Multifiltration,
    PointCloudBifiltration,
    Shape,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._complexes.stability import largest_move
from mpersist_sklearn._distance.bounds.all_lines import global_bound
from mpersist_sklearn._distance.bounds.chains import as_chain, chain_bound
from mpersist_sklearn._distance.bounds.duals import dual_graph
from mpersist_sklearn._distance.bounds.quantised import merging_bound
from mpersist_sklearn._distance.line.distances import distances_on_lines
from mpersist_sklearn._distance.pair.ceiling import Ceiling
from mpersist_sklearn._distance.pair.matching import _ceiling
from mpersist_sklearn._distance.pair.search import Settings
from mpersist_sklearn.inputs import from_point_cloud

from ...oracle import Oracle, line_distance
from ...samples import nudged, random_line, random_shape, relabelled
from ..kernels import tally


def far_end(first, second, rng):
    """The largest distance on many lines, among them some that see one function."""
    k = len(first.grades)
    lines = [random_line(rng, k) for _ in range(300)]
    lines += [(np.ones(k), -50 * unit) for unit in np.eye(k)]
    return distances_on_lines(first, second, *np.transpose(lines, (1, 0, 2)), running=True)[-1]


def image(pixels):
    return ImageBifiltration(channel_axis=-1).transform([pixels])[0]


def shuffled(graph, rng):
    copy, names = nx.empty_graph(len(graph)), rng.permutation(len(graph))
    copy.add_edges_from(names[list(edge)] for edge in graph.edges)
    return copy


def reordered_pair(kind, rng):
    points, values = rng.random((2, 50, 2))
    if kind == "graph":
        graph = nx.Graph(list(nx.karate_club_graph().edges))
        step = GraphBifiltration(("degree", "heat:10", "closeness"))
        return step.transform([graph, shuffled(graph, rng)])
    if kind == "two functions":
        return [from_point_cloud(points[::i], values=values[::i]) for i in (1, -1)]
    if kind == "ties broken":
        pixels = rng.integers(0, 30, (10, 10, 3)) / 30
        return [image(pixels), image(pixels[::-1] + 1e-7 * rng.random(pixels.shape))]
    moved = rng.permutation(points) + 1e-7 * rng.random(points.shape)
    return PointCloudBifiltration(kind).transform([points, moved])


@pytest.mark.parametrize(
    "kind", ["graph", "two functions", "ties broken", "delaunay", "rips", "degree_rips"]
)
def test_the_rows_of_a_reordered_sample_need_few_lines(kind):
    pair = reordered_pair(kind, np.random.default_rng(0))
    rows = [rank_invariant(x).to_row() for x in pair]
    result, swapped = (matching_distance(*rows[::i], atol=1e-4, max_lines=2000) for i in (1, -1))
    assert result.lower < 1e-6 and result.upper <= result.lower + 1e-4 and result.n_lines < 1000
    assert (result.lower, result.upper) == (swapped.lower, swapped.upper)


@pytest.mark.long
@pytest.mark.parametrize("k", [2, 3])
def test_no_line_exceeds_the_bound_from_merged_levels(k):
    rng, counts = np.random.default_rng(k), [0, 0]
    for trial in range(60):
        shape = random_shape(rng, k, ties=trial % 2)
        other = nudged(rng, relabelled(rng, shape), rng.choice([1e-3, 0.03]))
        if trial % 3 == 0:  # The same values on other vertices.
            other = shape.with_values(shape.values[[1, 0, *range(2, shape.n_vertices)]])
        for q in (0, 1):
            pair = [rank_invariant(x, infinity_values=2)._presentation(q) for x in (shape, other)]
            if pair[0].grades.size and pair[1].grades.size:
                bound = merging_bound(*pair, 0.004, 0.1)
                assert far_end(*pair, rng) <= bound + 1e-12 and not 0.1 < bound < np.inf
                counts[bound < np.inf] += 1
    assert min(counts) > 10


def moved_pair(kind, rng, size):
    if kind in ("image", "volume"):
        pixels = rng.random((7, 7, 3) if kind == "image" else (4, 4, 4, 3))
        return [image(pixels), image(pixels + size * rng.choice([-1, 1], pixels.shape))]
    if kind == "grades":
        born = np.array([[0, 1], [1, 0], [0, 0], [2, 3], [3, 2]])
        moved = born + size * rng.choice([-1, 1], born.shape)
        return [Multifiltration([[0], [0], [1], [0, 1], [0, 1]], x) for x in (born, moved)]
    points = rng.normal(size=(20, 2))
    outwards = points / np.linalg.norm(points, axis=1, keepdims=True)
    step = PointCloudBifiltration(kind, function=lambda x: np.arange(len(x)) / 20)
    if kind == "degree_rips":
        step = PointCloudBifiltration(kind)
    return step.transform([points, points + size * outwards])


MOVED = ["image", "volume", "grades", "delaunay", "rips", "degree_rips"]


@pytest.mark.parametrize("kind", MOVED)
def test_no_line_exceeds_the_largest_move_and_some_come_near(kind):
    rng, shares = np.random.default_rng(0), []
    for _ in range(8):
        pair = moved_pair(kind, rng, 0.05)
        bound = largest_move(*pair)
        for q in (0, 1):
            shares.append(far_end(*(rank_invariant(x)._presentation(q) for x in pair), rng) / bound)
    assert 0.6 < max(shares) <= 1 + 1e-9


@pytest.mark.parametrize("kind", MOVED)
def test_a_noisy_copy_of_any_kind_needs_few_lines(kind):
    result = matching_distance(*moved_pair(kind, np.random.default_rng(1), 0.002), max_lines=2000)
    assert 0 < result.lower <= result.upper < 0.0041 and result.n_lines < 500


def test_samples_that_are_not_one_complex_have_no_largest_move():
    rng = np.random.default_rng(0)
    points, pixels = rng.random((30, 2)), rng.random((2, 4, 4, 2))
    pixels[0, 0, 0] = pixels[1, 1, 1] = np.nan
    clouds = [
        PointCloudBifiltration(kind, **options).transform([points + 0.01 * rng.random((30, 2))])[0]
        for kind, options in [
            ("delaunay", {}),
            ("rips", {}),
            *[("rips", {"max_edge_length": 0.3}), ("degree_rips", {"max_edge_length": 0.3})] * 2,
        ]
    ]
    pairs = [(0, 1), (2, 4), (3, 5)]
    assert [largest_move(clouds[i], clouds[j]) for i, j in pairs] == [np.inf] * 3
    assert largest_move(*(image(np.ma.masked_invalid(x)) for x in pixels)) == np.inf


def test_the_largest_move_of_cut_clouds_bounds_the_dimension_below_the_cut():
    rng = np.random.default_rng(0)
    points, step = rng.random((30, 2)), PointCloudBifiltration("delaunay", max_dimension=1)
    pair = step.transform([points, points + 0.01 * rng.random((30, 2))])
    components = (rank_invariant(x, homology_dimensions=0)._presentation(0) for x in pair)
    assert far_end(*components, rng) <= largest_move(*pair) < 0.1


def test_other_simplices_or_other_owners_of_the_same_grades_have_no_largest_move():
    values, born = [[0, 0], [2, 2], [1, 1]], [[0, 2], [1, 1], [2, 0]]
    paths = [Shape(edges, values=values) for edges in ([[0, 1], [1, 2]], [[0, 2], [1, 2]])]
    points = [Multifiltration([[0], [owner], [1]], born) for owner in (0, 1)]
    assert largest_move(*paths) == largest_move(*points) == np.inf


@pytest.mark.parametrize("kind", ["delaunay", "rips"])
def test_one_cloud_has_moved_as_far_as_its_values(kind):
    points = np.random.default_rng(0).random((10, 3))
    step = PointCloudBifiltration(kind, function="last_column")
    pair = step.transform([points, points + np.array([0, 0, 0.25])])
    distance = line_distance(*map(Oracle, pair), np.ones(2), np.array([50, 0]), 0)
    assert distance == pytest.approx(0.25) == largest_move(*pair)


def ceiling_of(pair, **options):
    contents = [rank_invariant(x, **options)._content for x in pair]
    return _ceiling(*pair, *contents, Settings((0, 1), 9.0, 0.0, 1))


def test_the_ceiling_covers_caps_that_move_further_than_any_scale():
    """The cap is twice the greatest distance from the mean, which moves the other way."""
    points, moves = np.array([[0, 0], [0, 0.1], [0, -0.1], [0.1, 0], [1, 0]]), [[-1, 0]] * 4
    step = PointCloudBifiltration("delaunay", function=lambda x: np.zeros(len(x)))
    pair = step.transform([points, points + 0.01 * np.array([*moves, [1, 0]])])
    oracles = [Oracle(x, 2, rank_invariant(x).value_range[1]) for x in pair]
    distance = line_distance(*oracles, np.ones(2), np.zeros(2), 0)
    assert largest_move(*pair) < distance <= ceiling_of(pair, infinity_values="max") + 1e-12


@pytest.mark.parametrize("kind", ["rounded", "chains"])
def test_no_line_exceeds_the_least_bound_that_a_search_is_given(kind):
    rng, n_reached = np.random.default_rng(0), 0
    for _ in range(10):
        pixels = rng.random((9, 9, 2))
        images = [pixels, np.round(4 * pixels) / 4]
        if kind == "chains":
            images = [pixels[..., [i, i]] ** [1, 2] for i in (0, 1)]
        pair = [rank_invariant(image(x))._presentation(0) for x in images]
        largest = far_end(*pair, rng)
        for share in (0.7, 1.3):
            ceiling = Ceiling(*pair, np.inf)
            n_reached += ceiling.reaches(share * largest, tally(largest / 2), 10**6, None)
            assert largest <= ceiling.value + 1e-12
    assert n_reached > 5


def test_a_cloud_too_small_to_square_has_moved_all_the_same():
    points = np.random.default_rng(0).random((20, 2))
    step = PointCloudBifiltration("rips", function=lambda x: np.zeros(len(x)))
    assert largest_move(*step.transform([1e-200 * points, 2e-200 * points])) > 1e-201


def test_no_line_exceeds_the_bound_from_dual_graphs():
    rng, n_sharp = np.random.default_rng(0), 0
    for trial in range(60):
        pixels = rng.random((2, 6, 6, 3))
        pixels[1] = pixels[0, ::-1] + 0.2 * pixels[1] if trial % 2 else pixels[1]
        pair = [rank_invariant(image(x))._presentation(1) for x in pixels]
        largest = far_end(*pair, rng)
        if largest and not any(p.graph for p in pair):
            for share in (0.3, 0.8, 0.999):
                assert global_bound(*pair, share * largest) > share * largest
            n_sharp += global_bound(*pair, 1.3 * largest) <= 1.3 * largest
    assert n_sharp > 10


def test_a_loop_that_never_dies_has_no_dual_graph():
    pixels = np.random.default_rng(0).random((8, 8, 3))
    assert dual_graph(rank_invariant(image(pixels))._presentation(1))
    pixels[3, 3] = np.nan
    assert not dual_graph(rank_invariant(image(np.ma.masked_invalid(pixels)))._presentation(1))


def test_loops_in_a_volume_have_no_dual_graph():
    """Up to four squares meet at an edge."""
    pixels = np.random.default_rng(0).random((6, 6, 6, 2))
    loops = rank_invariant(image(pixels))._presentation(1)
    assert not loops.graph and not dual_graph(loops)


def test_a_graph_is_not_compared_with_the_dual_of_the_other_side():
    rng = np.random.default_rng(0)
    loops = rank_invariant(image(rng.random((8, 8, 3))))._presentation(1)
    mirrored = dual_graph(loops)
    assert 0.01 < far_end(loops, mirrored, rng) <= global_bound(loops, mirrored, 0.01)


@pytest.mark.long
@pytest.mark.parametrize("k", [2, 3])
def test_no_line_exceeds_the_bound_from_chains(k):
    rng, n_sharp = np.random.default_rng(k), 0
    for trial in range(120):
        shapes = [random_shape(rng, 1, trial % 2, 1 + trial % 3 // 2) for _ in range(2)]
        noise = [0.0, 0.0, 0.1, 0.3][trial % 4]
        shapes = [
            Shape(x.simplices, values=x.values ** np.arange(1, k + 1) + noise * rng.random((9, k)))
            for x in shapes
        ]
        last = "max" if trial % 5 else None
        for q in (0, 1):
            pair = [rank_invariant(x, infinity_values=last)._presentation(q) for x in shapes]
            chains, largest = [as_chain(p, 9.0) for p in pair], min(far_end(*pair, rng), 9.0)
            for share, n_steps in ((0.3, 50), (0.8, 4), (0.95, 2), (0.999, 5), (0.999, 1000)):
                target = share * largest
                assert not largest or chain_bound(*chains, target, target / n_steps) == np.inf
            n_sharp += largest > 0 and chain_bound(*chains, 1.1 * largest, largest / 99) < np.inf
    assert n_sharp > 40


def test_dense_graphs_need_few_lines():
    graphs = [nx.gnm_random_graph(50, 600, seed=seed) for seed in range(2)]
    result = matching_distance(*GraphBifiltration().transform(graphs), homology_dimensions=1)
    assert result.n_lines < 400 and result.upper < result.lower + 0.02
