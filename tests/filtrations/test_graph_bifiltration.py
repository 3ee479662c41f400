"""Graphs as a pipeline step, against NetworkX, SciPy's exponential and gudhi."""

import pickle
import subprocess
import sys

import gudhi
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.linalg import expm
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from mpersist_sklearn import (
    BifiltrationRankInvariant,
    GraphBifiltration,
    MatchingDistance,
    Multifiltration,
    SignedMeasureFeatures,
    rank_invariant,
)
from mpersist_sklearn._filtrations.graphs import centralities

from ..oracle import Oracle, graded_simplices, in_order
from ..samples import random_line

nx = pytest.importorskip("networkx")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ALL = ("degree", "-heat:3", "closeness")


def random_graph(seed, weighted=True):
    """Twelve nodes, of which one at least is isolated."""
    rng, graph = np.random.default_rng(seed), nx.gnm_random_graph(11, 8 + 2 * seed, seed=seed)
    graph.add_node(11)
    nx.set_node_attributes(graph, dict(enumerate(rng.random(12))), "height")
    for u, v in graph.edges if weighted else ():
        graph[u][v]["weight"] = rng.uniform(0.1, 3)
    return graph


def graded(graph, *functions, **options):
    [filtration] = GraphBifiltration(*functions, **options).fit_transform([graph])
    return {simplex: grade.tolist() for simplex, grade in graded_simplices(filtration).items()}


@pytest.mark.parametrize("time", [0.01, 10, 3000])
@pytest.mark.parametrize("seed", range(4))
def test_the_named_functions_agree_with_networkx_and_the_exponential(seed, time, monkeypatch):
    monkeypatch.setattr(centralities, "_BLOCK", 60)
    graph = random_graph(seed, weighted=seed % 2)
    found = graded(graph, ("degree", "closeness", f"heat:{time}", "-node:height"), cycles="keep")
    mean = graph.size(weight="weight") / graph.size()
    expected = [
        np.log1p([d / mean for _, d in graph.degree(weight="weight")]),
        np.log1p([nx.harmonic_centrality(graph)[v] for v in graph]),
        np.log(np.diag(expm(-time * nx.normalized_laplacian_matrix(graph).toarray()))),
        [-height for _, height in graph.nodes(data="height")],
    ]
    assert_allclose([found[v,] for v in graph], np.transpose(expected), atol=1e-8)
    assert set(found) == {(v,) for v in graph} | set(graph.edges)


@pytest.mark.parametrize("seed", range(6))
def test_the_cone_gives_gudhis_extended_persistence(seed):
    graph, tree = random_graph(seed, weighted=False), gudhi.SimplexTree()
    heights = dict(graph.nodes(data="height"))
    for simplex in [*zip(graph), *graph.edges]:
        tree.insert(simplex, max(heights[v] for v in simplex))
    tree.extend_filtration()
    _, relative, *extended = tree.extended_persistence(min_persistence=1e-9)
    mirror = 2 * max(heights.values()) + 0.5
    bars = [(mirror - b, mirror - d) for q, (b, d) in relative if q == 1]
    bars += [(b, mirror - d) for part in extended for q, (b, d) in part if q == 1]
    [filtration] = GraphBifiltration("node:height", gap=0.5).transform([graph])
    found = rank_invariant(filtration).barcode([1], [0], 1)
    assert_allclose(in_order(found), in_order(np.reshape(bars, (-1, 2))), atol=1e-6)


@pytest.mark.parametrize("functions", [ALL, ("weight", "degree"), ("heat:1", "-weight")])
@pytest.mark.parametrize("seed", range(3))
def test_the_cone_is_a_filtration_that_extends_the_graph_and_ignores_labels(seed, functions):
    rng, graph = np.random.default_rng(seed), random_graph(seed)
    shuffled = nx.Graph()
    shuffled.add_nodes_from(rng.permutation(12).tolist())
    shuffled.add_edges_from(graph.edges(data=True))
    first, second = GraphBifiltration(functions).transform([graph, shuffled])
    checked = Multifiltration(first.simplices, first.grades)
    below = {s: g for s, g in graded(graph, functions).items() if 12 not in s}
    assert below == graded(graph, functions, cycles="keep")
    assert_array_equal(second.grades[:12], first.grades[list(shuffled)])
    for q in (0, 1):
        line = random_line(rng, len(functions))
        found = rank_invariant(second).barcode(*line, q)
        assert np.isinf(found).sum() == 1 - q
        assert_allclose(in_order(found), Oracle(checked).barcode(*line, q))


@pytest.mark.parametrize("seed", range(4))
def test_above_the_apex_the_cone_has_the_graphs_homology_relative_to_its_high_part(seed):
    """By excision, and by counting with NetworkX: nothing here builds a cone."""
    rng, graph = np.random.default_rng(seed), random_graph(seed + 1)
    nx.set_node_attributes(graph, dict(enumerate(rng.integers(0, 4, 12))), "level")
    step = GraphBifiltration(("node:level", "node:height", "weight"), gap=0.5)
    invariant = rank_invariant(step.transform([graph])[0])
    at = np.array([[x["level"], x["height"]] for _, x in graph.nodes(data=True)])
    weights = {(u, v): w for u, v, w in graph.edges(data="weight")}
    top = np.array([*at.max(axis=0), max(weights.values())])

    def high_part(depth):
        *least, lightest = top - depth
        edges = [edge for edge, weight in weights.items() if weight >= lightest]
        part = nx.Graph(edges)
        part.add_nodes_from(graph if lightest <= 0 else ())
        return part.subgraph(v for v in part if (at[v] >= least).all())

    def n_cycles(g):
        return g.size() - len(g) + nx.number_connected_components(g)

    for _ in range(30):
        near, far = np.sort(rng.uniform(0, 1.3, (2, 3)) * top, axis=0)
        small, large = high_part(near), high_part(far)
        # H1(G, S) holds G's cycles less those of S, and the ways to join pieces of S through G.
        # In H1(G, L) the cycles of L vanish, and so do the joins that L makes itself.
        joins = [
            {i for i, c in enumerate(nx.connected_components(g)) if c & {*small}}
            for g in (large, graph)
        ]
        rank = n_cycles(graph) - n_cycles(large) + len(joins[0]) - len(joins[1])
        untouched = sum(not piece & {*large} for piece in nx.connected_components(graph))
        alpha, beta = top + 0.5 + near, top + 0.5 + far
        assert [invariant.rank(alpha, beta, q) for q in (0, 1)] == [1 + untouched, rank]


def test_a_cycle_lives_from_its_heaviest_edge_to_the_mirror_of_its_lightest():
    edges = [(0, 1, 2.0), (1, 2, 3.0), (0, 2, 5.0), (2, 3, 7.0)]
    [filtration] = GraphBifiltration("weight", gap=1).transform([edges])
    invariant = rank_invariant(filtration)
    assert in_order(invariant.barcode([1], [0], 0)).tolist()[:3] == [[0, 2], [0, 3], [0, 7]]
    assert invariant.barcode([1], [0], 1).tolist() == [[5, 7 + 1 + (7 - 2)]]


def test_graphs_with_different_betti_numbers_are_at_a_finite_distance():
    triangles = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    graphs = [nx.cycle_graph(6), triangles, nx.path_graph(6), nx.empty_graph(3), nx.empty_graph(1)]
    steps = make_pipeline(GraphBifiltration(), BifiltrationRankInvariant(), MatchingDistance())
    distances = steps.fit_transform(graphs)
    assert np.isfinite(distances).all() and (distances + np.eye(5) > 0.1).all()


def test_the_default_functions_have_comparable_ranges():
    graphs = [nx.gnm_random_graph(80, 800, seed=0), nx.barabasi_albert_graph(200, 2, seed=0)]
    for x in GraphBifiltration(cycles="keep").transform([*graphs, nx.balanced_tree(2, 4)]):
        first, second = np.ptp(x.grades, axis=0)
        assert 1 / 3 < first / second < 3


@pytest.mark.parametrize("functions", [ALL, ("weight", "degree")])
def test_every_form_of_a_graph_gives_one_complex(functions):
    graph = random_graph(3)
    graph.remove_node(11)
    dense, edges = nx.to_numpy_array(graph), list(graph.edges(data="weight"))
    forms = [
        nx.relabel_nodes(graph, dict(enumerate("kjihgfedcba"))),
        nx.MultiDiGraph(graph),
        dense,
        dense.tolist(),
        dense + np.eye(11),
        sparse.csr_array(dense),
        sparse.triu(sparse.coo_array(dense)),
        edges,
        np.array(edges[::-1]),
        {"edges": edges, "n_nodes": 11},
        {"edges": list(graph.edges), "weight": [w for _, _, w in edges]},
    ]
    expected = graded(graph, functions)
    assert all(graded(form, functions) == expected for form in forms)


@pytest.mark.parametrize("cycles", ["cone", "keep"])
def test_every_form_of_a_graph_without_edges_keeps_its_nodes(cycles):
    forms = [sparse.csr_matrix((4, 4)), np.zeros((4, 4)), {"edges": [], "n_nodes": 4}]
    expected = graded(nx.empty_graph(4), (*ALL, "weight"), cycles=cycles)
    assert [expected[v,] for v in range(4)] == [[0, 0, 0, 0]] * 4
    assert all(graded(form, (*ALL, "weight"), cycles=cycles) == expected for form in forms)


def test_attributes_and_callables_are_used_as_they_are():
    record = {"edges": [[0, 1], [1, 2]], "place": [[1, 2], [3, 4], [5, 0]], "cost": [7, -8]}
    graph = nx.Graph([(0, 1, {"cost": 7}), (1, 2, {"cost": -8})])
    nx.set_node_attributes(graph, dict(enumerate(record["place"])), "place")
    for form in (record, graph):
        found = graded(form, ("node:place", "edge:cost", lambda _: {2: 9, 1: 0, 0: 1}))
        assert found[0,] == [1, 2, -8, 1] and found[1, 2] == [5, 4, -8, 9]


@pytest.mark.parametrize(
    "table, kind",
    [
        (1 - np.eye(3), "adjacency"),
        (np.ones((3, 3)), "adjacency"),
        ([[0, 2], [2, 0]], "adjacency"),
        ([[0, 1], [1, 2]], "edges"),
        ([[0, 1, 2], [1, 2, 2], [0, 2, 5]], "edges"),
    ],
)
def test_a_small_square_table_with_one_plausible_reading_is_read(table, kind):
    assert graded(table, "weight") == graded(table, "weight", table_format=kind)


@pytest.mark.parametrize("table", [[(0, 1), (1, 0)], [[0, 1, 1], [2, 0, 1], [1, 2, 0]]])
def test_any_other_small_square_table_is_refused(table):
    with pytest.raises(ValueError, match="edge list or an adjacency matrix.*table_format"):
        graded(table)
    assert (0, 1) in graded(table, table_format="edges", ignore_weights=True)


def test_weights_are_never_dropped_in_silence():
    weighted, bare = random_graph(2), random_graph(2, weighted=False)
    assert graded(weighted) != graded(bare) == graded(weighted, ignore_weights=True)
    with pytest.raises(ValueError, match="sample 1: .*differ in weight.*ignore_weights"):
        GraphBifiltration("closeness", n_jobs=2).transform([bare, weighted])
    assert graded(weighted, "closeness", ignore_weights=True) == graded(bare, "closeness")
    with pytest.raises(ValueError, match="different values for one edge.*Merge"):
        graded([(0, 1, 1.0), (1, 0, 4.0)], "weight")


def test_workers_clones_pickles_and_company_change_nothing():
    graphs, model = [random_graph(seed) for seed in range(4)], GraphBifiltration(ALL)
    expected = [model.transform([graph])[0] for graph in graphs]
    results = [pickle.loads(pickle.dumps(model.fit(graphs))).transform(graphs)]
    results.append(pickle.loads(pickle.dumps(results[0])))
    results.append(clone(model).set_params(n_jobs=2, verbose=True).fit_transform(graphs))
    for result in results:
        for found, wanted in zip(result, expected, strict=True):
            assert_array_equal(found.grades, wanted.grades)


def test_a_column_of_graphs_goes_through_a_pandas_pipeline():
    pd = pytest.importorskip("pandas")
    graphs = [nx.to_scipy_sparse_array(random_graph(seed)) for seed in range(3)]
    steps = make_pipeline(GraphBifiltration(), SignedMeasureFeatures(4))
    expected = steps.fit_transform(graphs)
    frame = steps.set_output(transform="pandas").fit_transform(pd.DataFrame({"graph": graphs}))
    assert_array_equal(frame.to_numpy(), expected)


@pytest.mark.long
def test_networkx_is_optional():
    code = "import sys; sys.modules['networkx'] = None; import mpersist_sklearn as m; "
    subprocess.run(
        [sys.executable, "-c", code + "m.GraphBifiltration().transform([[(0, 1)]])"], check=True
    )


@pytest.mark.parametrize(
    "X, options, message",
    [
        (nx.path_graph(3), {}, r"\[graph\]"),
        ([(0, 1), (1, 2)], {}, "list of graphs"),
        ([[]], {}, "no nodes"),
        ([nx.Graph()], {}, "no nodes"),
        ([np.zeros((2, 5))], {}, "transpose"),
        ([sparse.eye(3, 4)], {}, "square"),
        ([[("a", "b")]], {}, "NetworkX graph"),
        ([[(0, 0.5)]], {}, "whole numbers"),
        ([[(0, 10**12)]], {}, "number the nodes from 0"),
        ([{"edges": [(0, 5)], "n_nodes": 3}], {}, "n_nodes .* at least 6"),
        ([{0: [1], 1: [0]}], {}, "no 'edges'"),
        ([[(0, 1, np.nan)]], {}, "NaN"),
        ([[(0, 1, -1)]], {}, "negative weight"),
        ([nx.path_graph(3)], {"functions": "node:size"}, "node:size.*nothing for node 0"),
        ([nx.path_graph(3)], {"functions": "edge:size"}, r"edge \(0, 1\) has no 'size'"),
        ([[(0, 1)]], {"functions": "node:size"}, "no attribute 'size'"),
        ([[(0, 1)]], {"functions": lambda _: [1, 2, 3]}, "3 rows for 2 nodes"),
        ([[(0, 1)]], {"functions": "size"}, "node:<attribute>"),
        ([[(0, 1)]], {"functions": "heat"}, "heat:10"),
        ([[(0, 1)]], {"functions": ()}, "empty"),
        ([[(0, 1)]], {"cycles": "fill"}, "cycles"),
        ([[(0, 1)]], {"gap": -1}, "gap"),
    ],
)
def test_bad_input_is_told_how_to_mend(X, options, message):
    with pytest.raises(ValueError, match=message):
        GraphBifiltration(**options).fit_transform(X)


KARATE = np.array(nx.karate_club_graph().edges)


@pytest.mark.parametrize("ids", [KARATE + 1, 3 * KARATE, KARATE + 9000])
@pytest.mark.parametrize("form", [np.array, lambda edges: {"edges": edges}])
def test_ids_in_no_edge_are_refused_until_a_choice_is_made(ids, form):
    with pytest.raises(ValueError, match="sample 0: .* in no edge.*node_ids='used'"):
        graded(form(ids), "degree")
    with_isolated = {"edges": ids, "n_nodes": ids.max() + 1}
    assert graded(form(ids), "degree", node_ids="all") == graded(with_isolated, "degree")
    assert graded(form(ids), node_ids="used") == graded(KARATE)


@pytest.mark.parametrize("key", ["n_nodes", "num_nodes", "number_of_nodes"])
def test_a_dict_may_count_its_nodes_as_other_libraries_do(key):
    graph = nx.empty_graph(40)
    graph.add_edges_from(KARATE + 1)
    assert graded({"edges": KARATE + 1, key: 40}, node_ids="used") == graded(graph)


def test_weights_under_another_key_are_refused():
    record = {"edges": [(0, 1), (1, 2)], "edge_weight": [1, 5]}
    with pytest.raises(ValueError, match="call it 'weight'"):
        graded(record)
    assert graded(record, "edge:edge_weight")[1, 2] == [5]


@pytest.mark.parametrize("form", [nx.MultiGraph, nx.MultiDiGraph, np.array])
def test_parallel_edges_count_as_one_only_on_request(form):
    graph = form([(0, 1), (0, 1), (1, 2), (2, 3)])
    with pytest.raises(ValueError, match="parallel edges.*adjacency matrix"):
        graded(graph)
    assert graded(graph, ignore_weights=True) == graded(nx.path_graph(4))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_matrix_that_is_symmetric_up_to_rounding_does_not_warn(dtype):
    matrix = np.corrcoef(np.random.default_rng(0).random((12, 30)), dtype=dtype)
    matrix[0, 1] = np.nextafter(matrix[1, 0], dtype(1))
    assert_allclose(graded(matrix, "weight")[0, 1], matrix[0, 1], rtol=1e-6)
