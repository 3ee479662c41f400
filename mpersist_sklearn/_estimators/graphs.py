"""The transformer from graphs to filtered complexes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from .. import _frames
from .. import _validation as check
from .._complexes.multifiltration import Multifiltration
from .._filtrations.graphs.complexes import coned, plain
from .._filtrations.graphs.grades import (
    GraphFunction,
    Parameter,
    graph_grades,
    parse_functions,
)
from .._filtrations.graphs.reading import read_graph
from .base import ComplexMaker
from .batches import as_list, map_samples


class GraphBifiltration(ComplexMaker):
    """Turn each graph into a complex that is filtered by functions on its nodes or edges.

    A graph is a NetworkX graph, a sparse or dense adjacency matrix, an edge list of shape
    ``(n_edges, 2)`` with an optional third column of weights, or a dict with "edges", and perhaps
    "n_nodes" and attributes. Directions and loops are ignored. The nodes become the vertices from 0
    in the graph's own order. Nothing is learnt, so each output depends on its own graph alone.

    Parameters
    ----------
    functions : str, callable or sequence of them, default=("degree", "heat:10")
        One for each parameter; any number works. Low values enter first, and a "-" before a name
        negates it. The first three are logarithms, which makes their ranges comparable.

        - "degree": of 1 + the degree.
        - "heat:<time>": of the heat kernel signature, for the normalised Laplacian.
        - "closeness": of 1 + the sum of the inverse numbers of hops to the other nodes.
        - "node:<attribute>", or a callable from the graph to values as `from_graph` takes them.
        - "weight" or "edge:<attribute>". Nodes enter at 0, or with the lowest edge if it is less.

        Unless "weight" is among them, "degree" and "heat" take the weights as strengths, after
        dividing them by their mean.
    cycles : {"cone", "keep"}, default="cone"
        "cone" is extended persistence: once the whole graph has entered, it is coned off from its
        greatest values down, to an apex that is the last vertex. A cycle is born at its highest
        values and dies at the mirror image of its lowest, and all distances are finite. With "keep"
        no cycle dies, and distances need `infinity_values`.
    gap : float, default=0.25
        How far above the greatest values the cone begins. It is the life of a cycle on which the
        functions are constant and greatest, as in a regular graph.
    table_format : {"auto", "edges", "adjacency"}, default="auto"
        How to read a dense table. "auto" takes a square one as an adjacency matrix. If its side is
        2 or 3 it may be an edge list too, and it is refused unless just one reading is plausible.
    node_ids : {"auto", "all", "used"}, default="auto"
        The nodes of an edge list that gives no "n_nodes": all ids from 0 to the greatest, or only
        those in some edge, in ascending order. "auto" refuses a list for which these differ, as
        when the ids count from 1.
    ignore_weights : bool, default=False
        Do not take weights as strengths, and count parallel edges as one. Otherwise a graph is
        refused if its weights or its parallel edges would be lost.
    n_jobs : int, optional
    verbose : bool, default=False
        Show a progress bar.

    Examples
    --------
    >>> from mpersist_sklearn import GraphBifiltration, rank_invariant
    >>> square = {"edges": [(0, 1), (1, 2), (2, 3), (3, 0)], "height": [0, 1, 3, 2]}
    >>> [filtration] = GraphBifiltration("node:height", gap=1).fit_transform([square])
    >>> rank_invariant(filtration).barcode([1], [0], 1).tolist()
    [[3.0, 7.0]]
    """

    _if_not_pickled = (("node_ids", "all"),)

    def __init__(
        self,
        functions: GraphFunction | Sequence[GraphFunction] = ("degree", "heat:10"),
        *,
        cycles: str = "cone",
        gap: float = 0.25,
        table_format: str = "auto",
        node_ids: str = "auto",
        ignore_weights: bool = False,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.functions = functions
        self.cycles = cycles
        self.gap = gap
        self.table_format = table_format
        self.node_ids = node_ids
        self.ignore_weights = ignore_weights
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None) -> "GraphBifiltration":
        """Check the parameters."""
        self._parameters()
        return self

    def transform(self, X: Any) -> list[Multifiltration]:
        """Return one `Multifiltration` for each graph in `X`."""
        function = partial(self._filtered, self._parameters())
        if hasattr(X, "adj") and hasattr(X, "nodes"):
            raise ValueError("X is one graph; wrap it as [graph]")
        graphs = as_list(X)
        _frames.check_same_order(list(map(_frames.edge_columns, graphs)))
        return map_samples(function, graphs, self.n_jobs, self.verbose)

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def _parameters(self) -> list[Parameter]:
        check.choice(self.cycles, "cycles", ("cone", "keep"))
        check.choice(self.table_format, "table_format", ("auto", "edges", "adjacency"))
        check.choice(self.node_ids, "node_ids", ("auto", "all", "used"))
        if check.non_negative(self.gap, "gap") > check.MAX_MAGNITUDE:
            raise ValueError(f"gap exceeds {check.MAX_MAGNITUDE:g}; use cycles='keep' instead")
        return parse_functions(self.functions)

    def _filtered(self, parameters: list[Parameter], sample: Any) -> Multifiltration:
        graph = read_graph(sample, self.table_format, self.node_ids == "used")
        are_counted = any(x.kind == "node" for x in parameters)  # By their attribute.
        if self.node_ids == "auto" and graph.skips_ids and not are_counted:
            raise ValueError(
                "some ids are in no edge. Pass node_ids='used' if the ids count from 1 or have "
                "gaps, or node_ids='all' if those are isolated nodes"
            )
        grades = graph_grades(graph, parameters, bool(self.ignore_weights))
        if self.cycles == "keep":
            return plain(graph.edges, grades)
        return coned(graph.edges, grades, float(self.gap))
