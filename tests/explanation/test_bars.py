"""The deciding bars and their regions, against gudhi and brute force."""

from itertools import combinations

import gudhi
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from mpersist_sklearn import (
    ImageBifiltration,
    Multifiltration,
    PointCloudBifiltration,
    Shape,
    explain,
)
from mpersist_sklearn._explanation.deciding import deciding_pair
from mpersist_sklearn.inputs import from_point_cloud

from ..oracle import Oracle, bottleneck, brute_force_bottleneck, in_order, matrix_rank
from ..samples import PROJECTIVE_PLANE, random_sample, random_torus


def cost(first, second):
    if first is None or second is None:
        return np.diff(second if first is None else first)[0] / 2
    return max(0.0 if x == y else abs(x - y) for x, y in zip(first, second, strict=True))


def bars_at(barcodes, rows):
    return [None if i is None else bars[i] for bars, i in zip(barcodes, rows, strict=True)]


def check_cost(result, expected):
    """The barcodes are the expected ones, and two of their bars cost the distance."""
    for found, bars in zip(result.barcodes, expected, strict=True):
        np.testing.assert_allclose(in_order(found, 1e-9), in_order(bars, 1e-9), atol=1e-9)
    if result.distance.lower:
        assert cost(*bars_at(result.barcodes, result.deciding)) == pytest.approx(
            result.distance.lower
        )
    assert bottleneck(*expected) == pytest.approx(result.distance.lower, abs=1e-9)
    if result.distance.dimension:
        assert result.traced == result.deciding
    assert [region.any() for region in result.regions] == [i is not None for i in result.traced]


def simplicial_chains(oracle, line):
    """Map each simplex to its time, and to its signed facets."""
    times = ((oracle.grades - line.offset) / line.direction).max(axis=1) * line.direction.min()
    chains = {}
    for s, time in zip(oracle.simplices, times, strict=True):
        facets = {s[:i] + s[i + 1 :]: (-1) ** i for i in range(len(s)) if len(s) > 1}
        chains[s] = len(s) - 1, min(time, chains.get(s, (0, np.inf))[1]), facets
    return chains


def matrix_of(chains, columns, rows):
    table = [[chains[column][2].get(row, 0) for column in columns] for row in rows]
    return np.array(table, object).reshape(len(rows), len(columns))


def rank_in_homology(chains, support, time, prime):
    """The dimension of the cycles on some cells, modulo the boundaries at a time."""
    q = chains[support[0]][0]
    below, own, above = (
        [cell for cell, (d, t, _) in chains.items() if d == q + i and t <= time + 1e-9]
        for i in (-1, 0, 1)
    )
    assert set(support) <= set(own)
    cycles = len(support) - matrix_rank(matrix_of(chains, support, below), prime)
    outside = matrix_of(chains, above, [cell for cell in own if cell not in support])
    return cycles - matrix_rank(matrix_of(chains, above, own), prime) + matrix_rank(outside, prime)


def check_region(result, side, chains, prime, cap=np.inf):
    if (row := result.traced[side]) is None:
        return
    (birth, death), q = result.barcodes[side][row], result.distance.dimension
    region, edges = result.regions[side], list(map(tuple, result.cycles[side].tolist()))
    if q == 0:
        return
    inside = [
        c
        for c, (d, t, _) in chains.items()
        if d == q and t <= birth + 1e-9 and region[list(c)].all()
    ]
    assert rank_in_homology(chains, inside, birth, prime) >= 1
    if q == 1:
        assert sorted(set(np.ravel(edges))) == np.flatnonzero(region).tolist()
        assert max(chains[edge][1] for edge in edges) == pytest.approx(birth)
        alive = rank_in_homology(chains, edges, birth, prime)
        assert alive >= 1
        if death < cap - 1e-9:
            assert rank_in_homology(chains, edges, death, prime) < alive


def check_simplicial(a, b, prime=2, **options):
    result = explain(a, b, coeff=prime, **options)
    line, barcodes = result.distance, []
    for side, x in enumerate((a, b)):
        oracle = Oracle(x, prime, options.get("infinity_values"))
        if oracle.last == "max":
            oracle.last = oracle.grades.max(axis=0)
        barcodes.append(
            line.direction.min() * oracle.barcode(line.direction, line.offset, line.dimension)
        )
        cap = (
            np.inf if oracle.last is None else ((oracle.last - line.offset) / line.direction).max()
        )
        check_region(
            result, side, simplicial_chains(oracle, line), prime, cap * line.direction.min()
        )
    check_cost(result, barcodes)
    return result


@pytest.mark.parametrize("seed", range(48))
def test_deciding_bars_cost_the_distance_by_gudhi_and_regions_hold_their_cycles(seed):
    rng = np.random.default_rng(seed)
    k, q, ties = 1 + seed % 3, seed // 3 % 3, bool(seed % 2)
    if seed % 4 == 0:
        a, b = (random_torus(rng, k, ties, 4) for _ in "ab")
    else:
        a, b = (random_sample(rng, k, ties, dimension=max(q + 1, 2), n_vertices=8) for _ in "ab")
    options = {
        "homology_dimensions": q,
        "infinity_values": [None, "max", 1.5][rng.integers(3)],
        "atol": 0.1,
    }
    result = check_simplicial(a, b, int(rng.choice([2, 3, 7])), **options)
    swapped = explain(b, a, coeff=2, **options), explain(a, b, coeff=2, **options)
    assert swapped[0].deciding == swapped[1].deciding[::-1]
    for x, y in zip(swapped[0].regions, swapped[1].regions[::-1], strict=True):
        assert np.array_equal(x, y)
    assert str(result) == result.summary


@pytest.mark.parametrize("kind", ["delaunay", "rips", "degree_rips", "from_point_cloud"])
@pytest.mark.parametrize("q", [0, 1])
def test_clouds_with_duplicates_agree_with_gudhi(kind, q):
    rng, angles = np.random.default_rng(q), np.arange(9) * 0.7
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    clouds = [(r * ring + rng.normal(0, 0.1, (9, 2)))[[*range(9), 3, 3]] for r in (1, 1.2)]
    if kind == "from_point_cloud":
        a, b = (from_point_cloud(cloud, n_neighbors=2) for cloud in clouds)
    else:
        a, b = PointCloudBifiltration(kind, n_neighbors=2).transform(clouds)
    result = check_simplicial(a, b, 3, homology_dimensions=q, atol=0.05)
    assert result.distance.lower and [len(region) for region in result.regions] == [11, 11]


@pytest.mark.parametrize("seed", range(9))
def test_masked_images_and_volumes_agree_with_gudhi(seed):
    rng, (grid, q) = (
        np.random.default_rng(seed),
        [((6, 7), 1), ((3, 4, 4), 1), ((4, 5, 5), 2)][seed % 3],
    )
    images = np.ma.masked_array(rng.integers(0, 9, (2, *grid)), rng.random((2, *grid)) < 0.04)
    pair = ImageBifiltration(channel_axis=None, sigma=0.5).transform(images)
    result = explain(*pair, homology_dimensions=q, coeff=3, infinity_values=10, atol=0.5)
    line, barcodes = result.distance, []
    cap = ((10 - line.offset) / line.direction).max() * line.direction.min()
    for side, x in enumerate(pair):
        times = ((x.values - line.offset) / line.direction).max(axis=-1) * line.direction.min()
        cubes = gudhi.CubicalComplex(vertices=np.where(x.mask, cap, times))
        cubes.compute_persistence(3)
        barcodes.append(cubes.persistence_intervals_in_dimension(q).reshape(-1, 2))
        assert not (result.regions[side].reshape(grid) & x.mask).any()
        if q == 1:
            chains = {}
            for d in range(3):
                for c in map(tuple, x.cells(d).tolist()):
                    facets = {c[1:]: 1, c[:1]: -1} if d == 1 else {}
                    if d == 2:
                        facets = {c[:2]: 1, c[1::2]: 1, c[2:]: -1, c[::2]: -1}
                    chains[c] = d, times.ravel()[list(c)].max(), facets
            check_region(result, side, chains, 3, cap)
    check_cost(result, barcodes)
    assert line.lower


@pytest.mark.parametrize(("prime", "differ"), [(2, True), (3, False), (2**31 - 1, False)])
def test_the_projective_planes_loop_is_found_only_modulo_two(prime, differ):
    plane, disc = (
        Shape(PROJECTIVE_PLANE, values=np.zeros(6)),
        Shape([[0, 1, 2]], values=np.zeros(3)),
    )
    result = explain(plane, disc, coeff=prime, infinity_values=1)
    assert result.regions[0].any() == differ


def test_a_large_prime_gives_the_loop_that_a_small_one_does():
    a, b = (random_torus(np.random.default_rng(seed), 1, side=8) for seed in (0, 1))
    small, large = (explain(a, b, homology_dimensions=1, coeff=p) for p in (3, 2**31 - 1))
    assert len(small.cycles[0]) + len(small.cycles[1])
    assert all(map(np.array_equal, small.cycles + small.barcodes, large.cycles + large.barcodes))


def test_a_loop_runs_around_its_own_hole_though_a_shorter_one_is_born_with_it():
    # The edge (0, 1) parts a ring into a triangle that stays open, and a hexagon that is filled.
    ring = [[0, 2], [1, 2], [0, 3], [3, 4], [4, 5], [5, 6], [1, 6]]
    old = {(v,): 0 for v in range(7)} | dict.fromkeys(map(tuple, ring), 0)
    fan = [(0, 4), (0, 5), (0, 6), (0, 3, 4), (0, 4, 5), (0, 5, 6), (0, 1, 6)]
    pair = [old | {(0, 1): 1} | dict.fromkeys(fan, filled) for filled in (1, 5)]
    result = check_simplicial(*(Multifiltration(list(x), list(x.values())) for x in pair))
    assert np.flatnonzero(result.regions[1]).tolist() == [0, 1, 3, 4, 5, 6]


@pytest.mark.parametrize("seed", range(20))
def test_a_small_components_region_is_all_of_it_just_before_it_merges(seed):
    rng = np.random.default_rng(seed)
    edges = [
        edge for edge in combinations(range(10), 2) if edge[1] == edge[0] + 1 or rng.random() < 0.05
    ]
    graph = Shape(edges, values=np.append(-1, rng.random(9)))
    result = explain(graph, Shape([[0]], values=[-1]), homology_dimensions=0)
    birth, death = result.barcodes[0][result.deciding[0]]
    values, joined = graph.values[:, 0], np.zeros((10, 10))
    for u, v in edges:
        joined[u, v] = max(values[u], values[v]) < death
    labels = connected_components(joined, directed=False)[1]
    assert np.array_equal(result.regions[0], labels == labels[values == birth])


def test_the_deciding_pair_costs_the_distance_and_swaps_with_the_barcodes():
    rng = np.random.default_rng(0)
    for _ in range(80):
        first, second = (
            np.cumsum(rng.integers(1, 5, (n, 2)), 1) / 1.0 for n in rng.integers(0, 4, 2)
        )
        if distance := brute_force_bottleneck(first, second):
            pair = deciding_pair(first, second, distance)
            assert cost(*bars_at((first, second), pair)) == distance
            assert deciding_pair(second, first, distance) == pair[::-1]


@pytest.mark.parametrize("unit", [1.0, 0.1])
def test_the_deciding_pair_is_in_an_optimal_matching_though_costs_tie(unit):
    rng = np.random.default_rng(1)
    for _ in range(250):
        barcodes = [np.cumsum(rng.integers(1, 5, (n, 2)), 1) * unit for n in rng.integers(0, 6, 2)]
        if rng.random() < 0.3:
            barcodes = [np.vstack([x, [rng.integers(3) * unit, np.inf]]) for x in barcodes]
        if distance := bottleneck(*barcodes):
            pair = deciding_pair(*barcodes, distance)
            rest = [x[np.arange(len(x)) != i] for x, i in zip(barcodes, pair, strict=True)]
            assert cost(*bars_at(barcodes, pair)) == pytest.approx(distance)
            assert bottleneck(*rest) <= distance + 1e-12
            assert deciding_pair(*barcodes[::-1], distance) == pair[::-1]


def test_a_bar_that_has_a_twin_is_not_blamed_for_a_tie():
    # Leaving both twins alone is optimal too, and costs each of them the distance.
    first, second = np.array([[0.0, 2.0], [5.0, 7.0]]), np.array([[0.0, 2.0]])
    assert deciding_pair(first, second, 1.0) == (1, None)
