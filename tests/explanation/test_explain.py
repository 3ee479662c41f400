"""What `explain` points at, and what it says."""

import pickle

import numpy as np
import pytest

from benchmarks.variants import CHANGES, dipped_torus, limb_variants
from mpersist_sklearn import (
    GraphBifiltration,
    ImageBifiltration,
    MeasuringFunctions,
    Multifiltration,
    PointCloudBifiltration,
    Shape,
    explain,
    matching_distance,
    rank_invariant,
    shape_pipeline,
)
from mpersist_sklearn.inputs import from_graph, from_image

from ..samples import SPHERE, relabelled

ROWS = {"homology_dimensions": 0, "infinity_values": "max"}


def path(*values):
    return Shape([[i, i + 1] for i in range(len(values) - 1)], values=values)


def marked(result):
    return [np.flatnonzero(region).tolist() for region in result.regions]


def test_the_region_lies_on_the_changed_limb():
    hits = redirected = 0
    for seed in range(24):
        change = CHANGES[seed % 3]
        variants, side = limb_variants(change, seed), int(change != "removed")
        result = explain(*shape_pipeline("rows")[0].transform(variants.shapes), **ROWS)
        region = result.regions[side]
        hits += region[variants.limbs[side]].sum() > region.sum() / 2
        redirected += result.traced != result.deciding
    assert hits >= 23 and redirected


def test_regions_follow_the_vertices_and_swap_with_the_shapes():
    a, b = MeasuringFunctions().transform(limb_variants("added", 0).shapes)
    moved = relabelled(np.random.default_rng(0), b)
    result, swapped = explain(a, b), explain(moved, a)
    assert swapped.traced == result.traced[::-1] and result.regions[1].any()
    assert set(map(tuple, moved.points[swapped.regions[0]])) == set(
        map(tuple, b.points[result.regions[1]])
    )
    expected = matching_distance(a, b)
    assert (result.distance.lower, result.distance.upper) == (expected.lower, expected.upper)


@pytest.mark.parametrize("seed", range(10))
def test_the_region_holds_a_dip_and_less_than_half_of_the_torus(seed):
    plain, dipped, centre = dipped_torus(seed)
    for options in ({}, ROWS):
        region = explain(plain, dipped, **options).regions[1]
        assert region[centre] and region.mean() < 0.5


def test_an_added_basin_is_blamed_and_not_the_shallowest():
    result = explain(path(0, 9, 2, 9, 4), path(0, 9, 2, 9, 4, 9, 1.25))
    assert result.barcodes[1][result.deciding[1]].tolist() == [4, 9]
    assert marked(result) == [[], [6]] and "Another part" in result.summary


@pytest.mark.parametrize(
    ("changed", "regions", "words"),
    [
        ((0, 9, 1, 9, 4), [[2], [2]], "appears 1 earlier in new"),
        ((0, 9, 2, 9, 4, 9, 8), [[], [6]], "of new that has no counterpart in old"),
        ((0, 9, 2, 10, 4), [[4], [4]], "disappears 1 later in new"),
        ((-1, 9, 2, 9, 4), [[0], [0]], "appears 1 earlier in new"),
    ],
)
def test_one_changed_basin_is_found_and_described(changed, regions, words):
    result = explain(path(0, 9, 2, 9, 4), path(*changed), names=("old", "new"))
    assert marked(result) == regions and words in str(result) and result.traced == result.deciding


def test_a_basin_that_could_stay_alone_is_paired_if_the_other_needs_it():
    result = explain(path(0, 6, 3), path(0, 6, 4))
    assert marked(result) == [[2], [2]] and "appears 1 earlier in shape a" in result.summary


def test_a_difference_between_caps_is_traced_to_the_highest_values():
    result = explain(path(0, 3, 1, 4), path(0, 3, 1, 4, 6), infinity_values="max")
    assert marked(result) == [[3], [4]] and "2 higher in shape b" in result.summary


def test_equal_shapes_have_empty_regions():
    result = explain(path(0, 2, 1), path(1, 2, 0))
    assert marked(result) == [[], []] and result.deciding == (None, None)
    assert "No difference" in result.summary


@pytest.mark.parametrize("cap", [None, 20])
def test_an_extra_piece_is_marked_whole(cap):
    two = Shape([[0, 1], [2, 3], [3, 4]], values=[0, 1, 3, 6, 4])
    result = explain(path(0, 1), two, infinity_values=cap)
    assert marked(result) == [[], [2, 3, 4]]
    assert ("infinite" in result.summary) == (cap is None)


def test_a_cavity_is_marked_without_what_hangs_from_it():
    hollow, solid = (Shape([*x, [3, 4]], values=np.arange(5)) for x in (SPHERE, [[0, 1, 2, 3]]))
    result = explain(hollow, solid, homology_dimensions=2)
    assert marked(result) == [[0, 1, 2, 3], []] and "cavity" in result.summary


@pytest.mark.parametrize("cubical", [True, False])
def test_a_region_reshapes_to_the_image(cubical):
    plain = np.ones((12, 15))
    plain[1:4, 1:4] = 0
    spotted = plain.copy()
    spotted[7:10, 9:13] = 0.25
    pair = [from_image(x, channel_axis=None) for x in (plain, spotted)]
    result = explain(*(ImageBifiltration(None).transform([plain, spotted]) if cubical else pair))
    assert np.array_equal(result.regions[1].reshape(12, 15), spotted == 0.25)
    assert f"12 of the 180 {'pixels' if cubical else 'vertices'}" in result.summary


@pytest.mark.parametrize("cycles", ["cone", "keep", "from_graph"])
def test_a_graphs_region_is_over_its_own_nodes(cycles):
    chain = [(i, i + 1) for i in range(6)]
    graphs = [{"edges": edges, "h": np.arange(7)} for edges in (chain, [*chain, (2, 5)])]
    if cycles == "from_graph":
        pair = [from_graph(graph["edges"], graph["h"]) for graph in graphs]
    else:
        pair = GraphBifiltration("node:h", cycles=cycles).transform(graphs)
    result = explain(*pair)
    assert marked(result) == [[], [2, 3, 4, 5]] and len(result.regions[1]) == 7
    assert sorted(result.cycles[1].tolist()) == [[2, 3], [2, 5], [3, 4], [4, 5]]


def test_a_loop_through_the_cone_is_shown_as_a_path_between_peaks():
    graphs = [{"edges": [(0, 1), (1, 2), (2, 3)], "h": h} for h in ([0, 1, 2, 9], [0, 8, 1, 9])]
    result = explain(*GraphBifiltration("node:h").transform(graphs), homology_dimensions=1)
    assert result.cycles[1].tolist() == [[1, 2], [2, 3]] and "a path between" in result.summary


@pytest.mark.parametrize("cycles", ["cone", "keep"])
def test_random_graphs_never_show_the_apex(cycles):
    rng = np.random.default_rng(0)
    step = GraphBifiltration(("node:f", "node:g"), cycles=cycles, ignore_weights=True)
    for i in range(12):
        edges = [rng.integers(6, size=(n, 2)) for n in (8, i)]
        graphs = [{"edges": e, "n_nodes": 6, "f": rng.random(6), "g": rng.random(6)} for e in edges]
        result = explain(*step.transform(graphs), homology_dimensions=i % 2, infinity_values="max")
        assert [len(region) for region in result.regions] == [6, 6]
        assert [region.any() for region in result.regions] == [i is not None for i in result.traced]


def test_the_hub_of_a_star_is_no_apex():
    star = [(0, 3), (1, 3), (2, 3)]
    graphs = [{"edges": star, "h": h} for h in ([0, 1, 2, 3], [0, 1, 2, 5])]
    result = explain(*GraphBifiltration("node:h", cycles="keep").transform(graphs))
    assert [len(region) for region in result.regions] == [4, 4]


@pytest.mark.parametrize("read", [[], ["grades"], ["simplices"], ["grades", "simplices"]])
def test_a_pickled_cone_knows_its_apex(read):
    graphs = [{"edges": [(0, 1), (1, 2)], "h": h} for h in ([0, 1, 2], [0, 9, 2])]
    pair = GraphBifiltration("node:h").transform(graphs)
    for name in read:  # These are listed on demand, and then are part of the state.
        getattr(pair[0], name)
    a, b = pickle.loads(pickle.dumps(pair))
    assert [len(region) for region in explain(a, b).regions] == [3, 3]
    assert np.array_equal(a.grades, pair[0].grades) and not a.grades.flags.writeable


def test_a_peak_that_the_cone_reaches_later_is_not_called_higher():
    star = [(0, 1), (0, 2), (0, 3)]
    graphs = [{"edges": star, "f": [0, 9, 0, x], "g": [0, 0, 9, x]} for x in (1, 2)]
    pair = GraphBifiltration(("node:f", "node:g")).transform(graphs)
    result = explain(*pair, names=("low", "high"), homology_dimensions=0)
    assert marked(result) == [[3], [3]] and "higher in low" not in result.summary


@pytest.mark.parametrize("cap", [None, "max"])
def test_a_shape_that_is_raised_as_a_whole_is_not_called_a_part(cap):
    result = explain(path(0, 1, 2), path(10, 11, 12), infinity_values=cap)
    assert marked(result)[0] == [0, 1, 2] and "whole connected piece" in result.summary


def test_a_dropped_piece_keeps_its_place_in_the_mask():
    a, b = limb_variants("added", 0).shapes
    crumb = Shape([[0, 1, 2], *(b.simplices + 3)], points=[*(np.eye(3) / 9 + 9), *b.points])
    step = MeasuringFunctions(largest_component=True)
    plain, padded = (explain(*step.transform([a, x])).regions[1] for x in (b, crumb))
    assert plain.any() and padded.tolist() == [False] * 3 + plain.tolist()


def test_a_users_own_cone_keeps_its_apex():
    a, b = (Multifiltration([[0], [1], [0, 1]], [low, 2, 2]) for low in (0, 1))
    assert [len(region) for region in explain(a, b).regions] == [2, 2]


@pytest.mark.parametrize("kind", ["delaunay", "rips", "degree_rips"])
def test_an_added_cluster_is_marked_in_the_clouds_own_order(kind):
    rng = np.random.default_rng(0)
    labels, scatter = (
        rng.permutation(np.repeat([0, 1, 2], [25, 20, 10])),
        rng.normal(0, 0.1, (55, 2)),
    )
    centres = [[0, 0], [9, 0], [0, 0]], [[0, 0], [9, 0], [4, 5]]
    pair = PointCloudBifiltration(kind).transform([np.array(c)[labels] + scatter for c in centres])
    result = explain(*pair, homology_dimensions=0)
    assert marked(result) == [[], np.flatnonzero(labels == 2).tolist()]


def test_a_scans_region_is_over_its_points():
    pytest.importorskip("robust_laplacian")
    rng = np.random.default_rng(0)
    ball = rng.normal(size=(700, 3))
    ball /= np.linalg.norm(ball, axis=1, keepdims=True)
    rod = np.column_stack(
        [0.25 * np.cos(t := rng.uniform(0, 7, 300)), 0.25 * np.sin(t), rng.uniform(1, 3, 300)]
    )
    result = explain(*shape_pipeline("rows")[0].transform([ball, np.vstack([ball, rod])]), **ROWS)
    assert (
        len(result.regions[1]) == 1000
        and result.regions[1][700:].sum() > result.regions[1].sum() / 2
    )


@pytest.mark.parametrize(
    ("make", "cure"),
    [
        (lambda x: rank_invariant(x), "shape with values"),
        (lambda x: rank_invariant(x).to_row(), "shape with values"),
        (lambda x: Shape(x.simplices), "MeasuringFunctions"),
        (lambda x: np.zeros((5, 2)), "PointCloudBifiltration"),
        (lambda x: Multifiltration([[10**12]], [0]), "number them from 0"),
    ],
)
def test_input_without_vertices_or_values_is_refused_by_name(make, cure):
    with pytest.raises(ValueError, match=f"^dog: .*{cure}"):
        explain(path(0, 1), make(path(0, 1)), names=["cat", "dog"])


@pytest.mark.parametrize("names", ["ab", ["one"], None])
def test_names_must_be_two(names):
    with pytest.raises(ValueError, match="two names"):
        explain(path(0, 1), path(0, 1), names=names)
