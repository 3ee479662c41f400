"""Pruned copies have the long bars of their originals, and stand in for them in a search."""

import gc
import weakref

import numpy as np
import pytest

from mpersist_sklearn import (
    ImageBifiltration,
    MatchingDistance,
    Shape,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._distance.bounds.duals import from_dual_graph
from mpersist_sklearn._distance.bounds.pruning import pruned
from mpersist_sklearn._distance.pair import dimensions, rough
from mpersist_sklearn._distance.pair.ceiling import Ceiling
from mpersist_sklearn._distance.pair.rounds import RoughCopies
from mpersist_sklearn._persistence.barcodes.barcode import barcodes
from mpersist_sklearn._persistence.barcodes.form import form_of
from mpersist_sklearn.inputs import from_image

from ...oracle import Oracle, bottleneck, in_order
from ...samples import random_line, random_multifiltration, random_torus
from ..kernels import tally


def sample(kind, rng, k, ties):
    if kind == "graph":
        return random_multifiltration(rng, k, ties, dimension=1, n_vertices=25, n_simplices=70)
    if kind == "torus":
        return random_torus(rng, k, ties, side=7)
    return from_image(rng.integers(0, 5, (8, 8, k)) if ties else rng.random((8, 8, k)))


def bars_on(presentation, direction, offset):
    values = direction.min() * ((presentation.grades.T - offset) / direction).max(axis=1)
    return barcodes(presentation, values[None])[0]


@pytest.mark.parametrize(
    ("kind", "q", "k", "cap", "prime"),
    [
        ("graph", 0, 2, None, 5),
        ("graph", 0, 3, 9, 2),
        ("torus", 0, 2, 9, 5),
        ("torus", 0, 3, None, 2),
        ("image", 1, 3, None, 2),
    ],
)
def test_the_long_bars_are_gudhis_and_the_others_lie_within_theirs(kind, q, k, cap, prime):
    rng, before, after = np.random.default_rng(0), 0, 0
    for trial in range(16):
        x = sample(kind, rng, k, ties=trial % 2)
        exact = rank_invariant(x, coeff=prime, infinity_values=cap)._presentation(q)
        oracle = Oracle(x, prime, cap)
        for depth in np.ptp(oracle.grades) * np.array([0.1, 0.25, 0.5]):
            copy = pruned(exact, depth)
            before, after = before + exact.grades.size, after + copy.grades.size
            for _ in range(6):
                direction, offset = random_line(rng, k)
                theirs = direction.min() * oracle.barcode(direction, offset, q)
                ours = bars_on(copy, direction, offset)
                np.testing.assert_allclose(
                    in_order(ours, depth + 1e-9), in_order(theirs, depth + 1e-9), atol=1e-9
                )
                assert_each_has_its_own(in_order(ours, 1e-9), theirs, mirrored=not exact.graph)
    assert after < 0.9 * before


def assert_each_has_its_own(ours, theirs, mirrored):
    """A bar with the same death and no later birth; or for a dual graph, the mirror of that."""
    if mirrored:
        ours, theirs = -ours[:, ::-1], -theirs[:, ::-1]
    for death in ours[:, 1]:
        late, early = (np.sort(x[np.isclose(x[:, 1], death, 0, 1e-9), 0]) for x in (ours, theirs))
        assert len(late) <= len(early) and (early[: len(late)] <= late + 1e-9).all()


@pytest.mark.parametrize(("kind", "q", "k"), [("graph", 0, 2), ("torus", 0, 3), ("image", 1, 3)])
def test_a_line_is_at_most_the_copies_distance_or_half_the_depth(kind, q, k):
    rng, n_moved = np.random.default_rng(1), 0
    for trial in range(20):
        pair = [sample(kind, rng, k, ties=trial % 2) for _ in range(2)]
        exact = [rank_invariant(x, infinity_values=None if q else 9)._presentation(q) for x in pair]
        for _ in range(10):
            line = random_line(rng, k)
            true = bottleneck(*(in_order(bars_on(p, *line)) for p in exact))
            depth = 2 * true * rng.uniform(0.7, 0.999)
            found = bottleneck(*(in_order(bars_on(pruned(p, depth), *line)) for p in exact))
            assert true <= found + 1e-9
            n_moved += found > true + 1e-9
    assert n_moved


def test_a_vertex_is_short_only_if_it_meets_an_elder_within_the_depth():
    def sizes(first, last):
        path = Shape([[0, 1], [1, 2]], values=[first, [3, 3], last])
        exact = rank_invariant(path)._presentation(0)
        return [pruned(exact, depth).relations.n_rows for depth in (0.99, 1, 1.99, 2, 9)]

    assert sizes([0, 0], [2, 2]) == [2, 1, 1, 1, 1]
    assert sizes([0, 0], [2, 1]) == [2, 2, 2, 1, 1]
    assert sizes([0, 2], [2, 1]) == [2] * 5


def test_loops_that_have_no_dual_graph_are_not_pruned():
    pixels = np.random.default_rng(0).random((1, 6, 6, 6, 2))
    [volume] = ImageBifiltration(channel_axis=-1).transform(pixels)
    assert pruned(rank_invariant(volume)._presentation(1), 0.5) is None


def test_a_dual_graph_would_lose_the_essential_loops_of_a_torus():
    torus = random_torus(np.random.default_rng(0), 3, side=7)
    exact = rank_invariant(torus)._presentation(1)
    assert form_of(exact).flipped and form_of(exact).graph
    assert pruned(exact, 0.5) is None


def test_a_dual_graph_keeps_its_signs_over_an_odd_prime():
    rng = np.random.default_rng(0)
    for ties in (False, True):
        exact = from_dual_graph(
            rank_invariant(sample("torus", rng, 3, ties), coeff=5)._presentation(0)
        )
        copy = pruned(exact, 0.2)
        assert copy.grades.size < exact.grades.size and form_of(copy).graph
        for _ in range(10):
            line = random_line(rng, 3)
            ours, theirs = (in_order(bars_on(p, *line), 0.2 + 1e-9) for p in (copy, exact))
            np.testing.assert_allclose(ours, theirs, atol=1e-9)


def test_the_depth_is_never_above_the_lower_bound():
    lowers = [0.0, 0.3, 0.5, np.nextafter(4, 0), 4.0, np.inf]
    assert list(map(rough.depth_for, lowers)) == [0, 0.25, 0.5, 2, 4, 0]


def hills(seed, k=2, side=24):
    """Noise on a few hills, so that most bars are short."""
    rng = np.random.default_rng(seed)
    x, y = np.indices((side, side))[..., None] / side
    waves = np.sin(rng.uniform(3, 9, k) * x + rng.uniform(0, 6, k)) * np.cos(7 * y)
    return from_image(waves + 0.3 * rng.random((side, side, 1)) + 0.1 * rng.random((side, side, k)))


@pytest.mark.parametrize(("q", "k", "atol"), [(0, 2, 1e-3), (0, 3, 0.05), (1, 3, 0.03)])
def test_a_search_with_pruned_copies_agrees_with_one_without(monkeypatch, q, k, atol):
    made = []

    def always(first, second, depth):
        made.append(RoughCopies(pruned(first, depth), pruned(second, depth), 0.0))
        return made[-1]

    for seed in range(0, 4, 2):
        a, b = (rank_invariant(hills(seed + i, k), homology_dimensions=q) for i in (0, 1))
        monkeypatch.setattr(dimensions, "pruned_copies", lambda *_: None)
        expected = matching_distance(a, b, atol=atol)
        monkeypatch.setattr(dimensions, "pruned_copies", always)
        found, swapped = matching_distance(a, b, atol=atol), matching_distance(b, a, atol=atol)
        assert found.lower <= expected.upper + 1e-12 and expected.lower <= found.upper + 1e-12
        assert (swapped.lower, swapped.upper) == (found.lower, found.upper)
        bars = [x.barcode(found.direction, found.offset, q) for x in (a, b)]
        assert found.direction.min() * bottleneck(*bars) == pytest.approx(found.lower)
    assert made


@pytest.mark.parametrize("atol", [0.02, 0.4])  # At the second, first rounds close cells too.
def test_a_matrix_of_pruned_pairs_has_both_ends_of_each_single_search(atol):
    samples = [rank_invariant(hills(seed), homology_dimensions=0) for seed in range(7)]
    assert rough.is_worth_pruning(*(x._presentation(0) for x in samples[:2]))
    lower, upper = MatchingDistance(atol=atol).fit(samples).intervals()
    for i, j in zip(*np.triu_indices(len(samples), 1), strict=True):
        single = matching_distance(samples[i], samples[j], atol=atol)
        assert (lower[i, j], upper[i, j]) == (single.lower, single.upper)


def test_no_search_prunes_deeper_than_its_lower_bound(monkeypatch):
    depths = []
    monkeypatch.setattr(rough, "pruned", lambda p, depth: depths.append(depth) or pruned(p, depth))
    for seed in range(0, 8, 2):
        depths.clear()
        a, b = (rank_invariant(hills(seed + i), homology_dimensions=0) for i in (0, 1))
        lower = matching_distance(a, b, atol=0.02).lower
        assert 0 < max(depths) <= lower


def test_a_bound_on_all_lines_from_copies_is_true_of_the_originals():
    a, b = (rank_invariant(hills(seed, side=12), homology_dimensions=0) for seed in (0, 1))
    pair, lower = [x._presentation(0) for x in (a, b)], matching_distance(a, b).lower
    target = 0.9 * lower
    exact = RoughCopies(*(pruned(p, target) for p in pair), 0.0)
    blurred = RoughCopies(exact.first, exact.first, 2 * lower)
    for copies in (exact, blurred):
        assert not Ceiling(*pair, np.inf).reaches(target, tally(target, 2), 10**4, copies)


def test_a_kept_copy_serves_only_its_own_depth():
    exact = rank_invariant(hills(0))._presentation(0)
    for depth in (0.5, 0.125):
        copies = rough.pruned_copies(exact, exact, depth)
        np.testing.assert_array_equal(copies.first.grades, pruned(exact, depth).grades)


def test_a_kept_copy_goes_with_its_original_and_serves_no_other_at_that_address(monkeypatch):
    monkeypatch.setattr(rough, "id", lambda _: 1, raising=False)
    for seed in range(3):
        exact = rank_invariant(hills(seed))._presentation(0)
        copies = rough.pruned_copies(exact, exact, 0.5)
        assert copies.first is copies.second
        np.testing.assert_array_equal(copies.first.grades, pruned(exact, 0.5).grades)
        grades = [weakref.ref(x.grades) for x in (exact, copies.first)]
        del exact, copies
        gc.collect()
        assert [x() for x in grades] == [None, None]
