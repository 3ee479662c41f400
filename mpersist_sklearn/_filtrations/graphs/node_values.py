"""Values on the nodes of a graph, given in order or keyed by node."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from ... import _validation as check
from ..._arrays import Floats


def node_values(values: Any, nodes: list[Any] | None, graph: Any) -> Floats:
    """Return one row for each node. If `nodes` is None they are numbered from 0."""
    if _is_keyed(values):
        return _in_order(dict(values), nodes)
    if isinstance(values, list | tuple) and values and all(map(_is_keyed, values)):
        keyed = [dict(column) for column in values]
        nodes = list(range(max(map(len, keyed)))) if nodes is None else nodes
        return np.column_stack([_in_order(column, nodes) for column in keyed])
    if hasattr(graph, "nodes") and nodes and _are_items(values, nodes, graph):
        if not all(isinstance(node, Integral) for node in nodes):
            return _in_order(dict(values), nodes)
        raise ValueError(
            "values looks like (node, value) pairs. Pass dict(values) if it is, or an array of "
            "floats if both columns are values"
        )
    numbers = check.table(values, "values")
    if hasattr(values, "iloc"):
        return _aligned(numbers, values.index, nodes or list(range(len(numbers))))
    return numbers


def _is_keyed(values: Any) -> bool:
    """NetworkX's views iterate over (node, value) pairs; its `NodeView` holds only nodes."""
    kind = type(values).__name__
    if isinstance(values, Mapping):
        return kind != "NodeView"
    return kind.endswith(("DegreeView", "NodeDataView"))


def _in_order(keyed: dict[Any, Any], nodes: list[Any] | None) -> Floats:
    nodes = list(range(len(keyed))) if nodes is None else nodes
    for node in nodes:
        if keyed.get(node) is None:
            raise ValueError(f"values has nothing for node {node!r}; give a value for each node")
    return check.table([keyed[node] for node in nodes], "values")


def _are_items(values: Any, nodes: list[Any], graph: Any) -> bool:
    """Is it what ``list(mapping.items())`` or ``np.array(graph.degree)`` gives?"""
    if isinstance(values, np.ndarray):
        if values.dtype.kind != "i" or not all(isinstance(node, Integral) for node in nodes):
            return False
        return np.array_equal(values, list(getattr(graph, "degree", ())))
    if not isinstance(values, list | tuple) or len(values) != len(nodes):
        return False
    if not all(isinstance(item, tuple) and len(item) == 2 for item in values):
        return False
    keys = [key for key, _ in values]
    return all(isinstance(key, Integral | str | tuple) for key in keys) and set(keys) == set(nodes)


def _aligned(numbers: Floats, index: Any, nodes: list[Any]) -> Floats:
    """Follow a pandas index that lists the nodes. The default numbering may be meant as none."""
    labels = list(index)
    if labels == nodes or len(labels) != len(nodes) or set(labels) != set(nodes):
        return numbers
    if type(index).__name__ == "RangeIndex" and index.step == 1:
        raise ValueError(
            "the index of values is in another order than graph.nodes. Pass "
            "values.loc[list(graph.nodes)] to follow the index, or values.to_numpy() if the rows "
            "are in the order of the nodes"
        )
    return numbers[index.get_indexer(nodes)]
