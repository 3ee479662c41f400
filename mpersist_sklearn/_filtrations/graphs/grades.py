"""The grades at which a graph's nodes and edges enter, from a list of functions."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ... import _validation as check
from ..._arrays import Floats
from . import centralities
from .node_values import node_values
from .reading import Graph, on_edges

GraphFunction = str | Callable[[Any], Any]

#: Centralities are rounded to multiples of this, so that rounding errors do not part equal nodes.
_STEP = 2.0**-30
_MAX_TIME = 10_000
_OTHER_WEIGHTS = {"weights", "edge_weight", "edge_weights"}


class Parameter(NamedTuple):
    """One entry of `functions`: ``"-heat:10"`` has the kind "heat", argument 10.0 and sign -1."""

    kind: str
    argument: Any
    sign: float


class Grades(NamedTuple):
    """A filtration of a graph."""

    #: ``(n_nodes, k)`` and ``(n_edges, k)``
    nodes: Floats
    edges: Floats
    #: For each parameter, whether it was given on the edges.
    from_edges: list[bool]


def parse_functions(functions: Any) -> list[Parameter]:
    """Check the functions, and take their names apart."""
    listed = check.one_or_several(functions)
    if not listed:
        raise ValueError("functions is empty; pass for example ('degree', 'heat:10')")
    return [Parameter("callable", f, 1.0) if callable(f) else _parse(f) for f in listed]


def _parse(name: Any) -> Parameter:
    if isinstance(name, str):
        kind, colon, argument = name.removeprefix("-").partition(":")
        sign = -1.0 if name.startswith("-") else 1.0
        if (kind, argument) == ("edge", "weight"):
            return Parameter("weight", None, sign)
        if kind in ("degree", "closeness", "weight") and not colon:
            return Parameter(kind, None, sign)
        if kind in ("node", "edge") and argument:
            return Parameter(kind, argument, sign)
        if kind == "heat":
            return Parameter(kind, _time(argument), sign)
    raise ValueError(
        "each of functions must be 'degree', 'closeness', 'heat:<time>', 'weight', "
        f"'node:<attribute>', 'edge:<attribute>' or a callable, not {name!r}"
    )


def _time(text: str) -> float:
    try:
        time = float(text)
    except ValueError:
        time = 0.0
    if not 0 < time <= _MAX_TIME:
        raise ValueError(
            f"functions has 'heat:{text}'; give a time above 0 and up to {_MAX_TIME}, as in "
            "'heat:10'"
        )
    return time


def graph_grades(graph: Graph, parameters: list[Parameter], ignore_weights: bool) -> Grades:
    """Evaluate the functions. Weights count once: as a parameter, or else as strengths."""
    kinds = {parameter.kind for parameter in parameters}
    weights = np.ones(len(graph.edges))
    if "weight" in kinds or not ignore_weights:
        weights = on_edges(graph, graph.weights, "weights")
    if not ignore_weights:
        _check_no_weight_is_lost(graph, parameters, weights)
    as_strengths = "weight" not in kinds and bool(kinds & {"degree", "heat"})
    strengths = _strengths(weights) if as_strengths else np.ones_like(weights)
    nodes, edges, from_edges = [], [], []
    for kind, argument, sign in parameters:
        if kind in ("weight", "edge"):
            values = weights
            if kind == "edge":
                values = on_edges(graph, _edge_attribute(graph, argument), repr(argument))
            edges.append(sign * values[:, None])
            nodes.append(np.full((len(graph.nodes), 1), edges[-1].min(initial=0.0)))
        else:
            nodes.append(sign * _on_nodes(graph, kind, argument, strengths))
            edges.append(nodes[-1][graph.edges].max(axis=1))
        from_edges += [kind in ("weight", "edge")] * nodes[-1].shape[1]
    return Grades(np.hstack(nodes), np.hstack(edges), from_edges)


def _check_no_weight_is_lost(graph: Graph, parameters: list[Parameter], weights: Floats) -> None:
    keys = set(graph.source) if isinstance(graph.source, Mapping) else set()
    unread = keys & _OTHER_WEIGHTS - {x.argument for x in parameters if x.kind in ("node", "edge")}
    if unread and "weight" not in keys:
        cause = f"its weights are under the key {min(unread)!r}; call it 'weight'"
    elif graph.has_parallel_edges:
        cause = "it has parallel edges; to count them as a weight, pass its adjacency matrix"
    elif {x.kind for x in parameters} <= {"node", "closeness"} and len(np.unique(weights)) > 1:
        cause = "its edges differ in weight, which no function uses; put 'weight' among them"
    else:
        return
    raise ValueError(f"{cause}, or pass ignore_weights=True")


def _strengths(weights: Floats) -> Floats:
    """Scale the weights to a mean of 1, so that their unit does not matter."""
    if (weights < 0).any():
        raise ValueError(
            "an edge has a negative weight, which 'degree' and 'heat' cannot take as a strength; "
            "put 'weight' among the functions, or pass ignore_weights=True"
        )
    return weights / weights.mean() if weights.any() else weights


def _on_nodes(graph: Graph, kind: str, argument: Any, strengths: Floats) -> Floats:
    if kind in ("node", "callable"):
        given = _node_attribute(graph, argument) if kind == "node" else argument(graph.source)
        name = f"'node:{argument}'" if kind == "node" else getattr(argument, "__name__", argument)
        with check.naming(name):
            values = node_values(given, graph.nodes, graph.source)
            if len(values) != len(graph.nodes):
                raise ValueError(
                    f"values has {len(values)} rows for {len(graph.nodes)} nodes; give one for each"
                )
        return values
    if kind == "heat":
        values = centralities.heat(_adjacency(graph, strengths), argument)
    elif kind == "degree":
        values = centralities.degree(_adjacency(graph, strengths))
    else:
        values = centralities.closeness(_adjacency(graph, np.ones_like(strengths)))
    return np.round(values[:, None] / _STEP) * _STEP


def _adjacency(graph: Graph, weights: Floats) -> Any:
    ends = graph.edges.ravel(), graph.edges[:, ::-1].ravel()
    return sparse.csr_matrix((np.repeat(weights, 2), ends), shape=(len(graph.nodes),) * 2)


def _node_attribute(graph: Graph, name: str) -> Any:
    if callable(getattr(graph.source, "nodes", None)):
        return dict(graph.source.nodes(data=name))
    return _entry(graph.source, name)


def _edge_attribute(graph: Graph, name: str) -> Any:
    if not callable(getattr(graph.source, "edges", None)):
        return _entry(graph.source, name)
    listed = list(graph.source.edges(data=name))
    for u, v, value in listed:
        if value is None:
            raise ValueError(f"edge {(u, v)!r} has no {name!r}; give a value for each edge")
    return [value for _, _, value in listed]


def _entry(source: Any, name: str) -> Any:
    if not isinstance(source, Mapping) or name not in source:
        raise ValueError(
            f"the graph has no attribute {name!r}; pass a NetworkX graph, or a dict with 'edges' "
            f"and {name!r}"
        )
    return source[name]
