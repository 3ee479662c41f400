"""A graph with the user's values on its nodes, as a `Shape`."""

from itertools import compress
from typing import Any

import numpy as np

from ..._arrays import Ints
from ..._complexes.shape import Shape
from .node_values import node_values
from .reading import edge_list, graph_parts


def from_graph(graph: Any, values: Any, *, ignore_weights: bool = False) -> Shape:
    """Make a graph with values on its nodes into a shape. Isolated nodes are kept.

    Parameters
    ----------
    graph : (n_edges, 2) node indices, SciPy sparse adjacency matrix, or NetworkX graph
        Directions, loops and repeated edges are ignored.
    values : array-like of shape (n_nodes, k) or (n_nodes,), mapping, or list of k mappings
        For NetworkX, an array is in the order of ``graph.nodes``. A mapping is keyed by node: a
        dict, ``graph.degree``, ``graph.nodes(data=name)``, or pandas data indexed by the nodes.
    ignore_weights : bool, default=False
        Drop the weights. Otherwise a graph whose edges differ in weight is refused.
    """
    nodes, pairs, weights = graph_parts(graph)
    numbers = node_values(values, nodes, graph)
    edges = edge_list(pairs)
    if nodes is not None and len(nodes) != len(numbers):
        cure = "transpose it" if numbers.shape[1] == len(nodes) else "give one for each"
        raise ValueError(f"values has {len(numbers)} rows for {len(nodes)} nodes; {cure}")
    if not ignore_weights and _differ(weights, edges):
        raise ValueError(
            "the edges differ in weight, which from_graph cannot use. To filter by them, use "
            "GraphBifiltration or a Multifiltration, or sum them into the values, as "
            "graph.degree(weight='weight') does; to drop them, pass ignore_weights=True"
        )
    isolated = np.setdiff1d(np.arange(len(numbers)), edges)[:, None]
    return Shape([*edges, *isolated] if len(isolated) else edges, values=numbers)


def _differ(weights: Any, edges: Ints) -> bool:
    """Do the edges that are not loops differ in weight? NetworkX's weights may be anything."""
    if not len(weights):
        return False
    proper = edges[:, 0] != edges[:, 1]
    if isinstance(weights, np.ndarray):
        return len(np.unique(weights[proper])) > 1
    kept = list(compress(weights, proper))
    return any(np.any(w != kept[0]) for w in kept)
