"""The nodes, edges and weights of a graph, in whichever form the user holds it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ... import _frames
from ... import _validation as check
from ..._arrays import Floats, Ints, sums, unique_rows
from ..._complexes.simplices import vertex_ids

#: An edge list whose ids imply more isolated nodes than this was not numbered from 0.
_MOST_IMPLIED_NODES = 100_000
#: What libraries call a graph's number of nodes.
_COUNTS = ("n_nodes", "num_nodes", "number_of_nodes", "n_vertices", "num_vertices")
#: Values of one edge that differ by a smaller share differ by rounding, in single precision.
_ROUNDING = 1e-6

_FORMS = (
    "a graph is a NetworkX graph, a square adjacency matrix, (n_edges, 2) node indices with an "
    "optional third column of weights, or a dict with 'edges' and 'n_nodes'"
)


class Graph(NamedTuple):
    """A simple, undirected graph on the nodes from 0, and how it was given."""

    source: Any
    #: The nodes' own names, in order.
    nodes: list[Any]
    #: ``(n_edges, 2)``, ascending in each row, rows in lexicographic order.
    edges: Ints
    #: For each edge as it was listed, its row in `edges`; or -1 for a loop.
    rows: Ints
    #: The weight of each edge as it was listed, unchecked.
    weights: Any
    #: Whether some node is there only because an edge list skips its id.
    skips_ids: bool
    #: Whether an edge is listed more than once in one direction.
    has_parallel_edges: bool


def graph_parts(graph: Any) -> tuple[list[Any] | None, Any, Any]:
    """Return the nodes if the graph lists them, the edges, and their weights if it has any."""
    if sparse.issparse(graph):
        matrix = sparse.coo_matrix(graph)
        stored = matrix.data != 0
        pairs = np.column_stack([matrix.row, matrix.col])[stored]
        return list(range(max(graph.shape))), pairs, matrix.data[stored]
    if hasattr(graph, "nodes"):
        place = {node: i for i, node in enumerate(graph.nodes)}
        weighted = graph.edges(data="weight", default=1) if callable(graph.edges) else ()
        listed = [(place[u], place[v]) for u, v, *_ in graph.edges]
        return list(place), listed, [weight for _, _, weight in weighted]
    return None, graph, []


def edge_list(pairs: Any) -> Ints:
    """Return pairs of node indices as an array."""
    shape = np.asarray(pairs, dtype=None if isinstance(pairs, np.ndarray) else object).shape
    if shape and 0 not in shape and shape[1:] != (2,):
        raise ValueError(
            f"graph has shape {shape}; pass (n_edges, 2) node indices, with no column of weights, "
            "or wrap an adjacency matrix in scipy.sparse.csr_matrix"
        )
    return vertex_ids(pairs)


def read_graph(source: Any, table_format: str, only_used_ids: bool) -> Graph:
    """Read any form of a graph. `table_format` is "edges", "adjacency" or "auto"."""
    lists_nodes = True
    if isinstance(source, Mapping):
        if "edges" not in source:
            raise ValueError(f"the dict has no 'edges'; {_FORMS}")
        count = next((source[key] for key in _COUNTS if source.get(key) is not None), None)
        nodes, pairs, weights = _listed_parts(_table(source["edges"]), count, only_used_ids)
        lists_nodes = count is not None
        if "weight" in source:
            if len(weights):
                raise ValueError("the dict has 'weight' and a third column in 'edges'; keep one")
            weights = np.atleast_1d(source["weight"])
    elif sparse.issparse(source) or hasattr(source, "nodes"):
        nodes, pairs, weights = _whole_parts(source)
    else:
        table = _table(source)
        if table_format == "edges" or (table_format == "auto" and _is_edge_list(source, table)):
            nodes, pairs, weights = _listed_parts(table, None, only_used_ids)
            lists_nodes = False
        else:
            nodes, pairs, weights = _whole_parts(sparse.coo_matrix(table))
    if not nodes:
        raise ValueError("the graph has no nodes; without edges, pass {'edges': [], 'n_nodes': n}")
    listed = edge_list(pairs).reshape(-1, 2)
    ends = np.sort(listed, axis=1)
    proper, rows = ends[:, 0] != ends[:, 1], np.full(len(ends), -1)
    edges, rows[proper] = unique_rows(ends[proper])
    weights = weights if len(weights) else np.ones(len(ends))
    skips_ids = not (lists_nodes or np.bincount(ends.ravel(), minlength=len(nodes)).all())
    directed = 2 * rows[proper] + (listed[proper, 0] < listed[proper, 1])
    has_parallel_edges = bool((np.bincount(directed) > 1).any())
    return Graph(source, nodes, edges, rows, weights, skips_ids, has_parallel_edges)


def on_edges(graph: Graph, listed: Any, name: str) -> Floats:
    """Give each edge the value that is listed for it, perhaps several times."""
    given = check.finite_array(listed, name)
    if given.shape != graph.rows.shape:
        raise ValueError(f"{name} has shape {given.shape}; give one number for each edge")
    rows, given, count = graph.rows[graph.rows >= 0], given[graph.rows >= 0], len(graph.edges)
    least = np.full(count, np.inf)
    np.minimum.at(least, rows, given)
    excess = sums(rows, given - least[rows], count)
    usual = np.median(np.abs(given)) if len(given) else 0.0
    if (excess > _ROUNDING * (np.abs(least) + _ROUNDING * usual)).any():
        raise ValueError(
            f"{name} has different values for one edge, in its two directions or on parallel "
            "edges. Merge them first, as (A + A.T) / 2 does for a matrix; ignore_weights=True "
            "drops weights"
        )
    return least + excess / np.bincount(rows, minlength=count)


def _table(source: Any) -> Floats:
    with check.naming(_FORMS):
        table = check.finite_array(_frames.as_graph_table(source), "this one")
    if table.ndim != 2 and table.shape != (0,):
        raise ValueError(f"it has shape {table.shape}; X is a list of graphs, and {_FORMS}")
    return table if len(table) else np.empty((0, 2))


def _is_edge_list(source: Any, table: Floats) -> bool:
    """Tell an edge list from an adjacency matrix. A table of side 2 or 3 could be either."""
    side = len(table)
    if table.shape[1] != side:
        return True
    if side not in (2, 3) or not _are_ids(table[:, :2]):
        return False
    pairs = {frozenset(pair) for pair in table[:, :2].tolist()}
    suits_edges = len(pairs) == side and all(len(pair) == 2 for pair in pairs)
    in_tuples = isinstance(source, list | tuple) and all(isinstance(row, tuple) for row in source)
    suits_matrix = not in_tuples and (not table.diagonal().any() or table.max() <= 1)
    if suits_edges == suits_matrix:
        raise ValueError(
            f"a table of shape {table.shape} may be an edge list or an adjacency matrix; pass "
            "table_format='edges' or 'adjacency'"
        )
    return suits_edges


def _are_ids(numbers: Floats) -> bool:
    return bool(((numbers >= 0) & (numbers == np.floor(numbers))).all())


def _whole_parts(graph: Any) -> tuple[list[Any] | None, Any, Any]:
    """Read a form that lists its nodes."""
    if sparse.issparse(graph):
        if len(graph.shape) != 2 or graph.shape[0] != graph.shape[1]:
            raise ValueError(f"the adjacency matrix has shape {graph.shape}; it must be square")
        graph = sparse.coo_matrix(graph, copy=True)
        graph.sum_duplicates()  # As in SciPy, an entry that is stored twice is the sum.
    return graph_parts(graph)


def _listed_parts(
    table: Floats, n_nodes: Any, only_used_ids: bool
) -> tuple[list[Any] | None, Any, Any]:
    """Read an edge list."""
    if table.shape[1] not in (2, 3):
        cure = "transpose it" if len(table) in (2, 3) else _FORMS
        raise ValueError(f"the edge list has shape {table.shape}; {cure}")
    if not _are_ids(table[:, :2]):
        raise ValueError("an edge list must name its nodes by whole numbers from 0")
    if only_used_ids and n_nodes is None:
        ids, places = np.unique(table[:, :2], return_inverse=True)
        return list(map(int, ids)), places.reshape(-1, 2), table[:, 2:].ravel()
    needed = int(table[:, :2].max(initial=-1)) + 1
    if n_nodes is None and needed > 2 * len(table) + _MOST_IMPLIED_NODES:
        raise ValueError(
            f"{len(table)} edges name node {needed - 1}; number the nodes from 0, pass "
            "node_ids='used', or, if the rest are isolated, pass {'edges': edges, 'n_nodes': n}"
        )
    count = needed if n_nodes is None else check.integer(n_nodes, "n_nodes", needed)
    return list(range(count)), table[:, :2], table[:, 2:].ravel()
