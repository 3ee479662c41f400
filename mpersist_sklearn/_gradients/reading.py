"""Reading ``(x, values)``, and telling it from a fixed sample."""

import numbers
from typing import Any

import numpy as np
from scipy import sparse

from .. import _validation as check
from .._complexes.convert import as_complex
from .._complexes.cubical import CubicalComplex
from .._complexes.shape import Shape
from .._distance.pair.matching import PAIR_NAMES
from .._filtrations.clouds.distances import as_space, other_reading
from .._filtrations.graphs.vertex_valued import from_graph
from .._filtrations.raw import as_raw_array
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import dimensions_for, read_if_row
from .tensors import library_of, numbers_of
from .variables import OnVertices, RipsCloud, Variable


def read_pair(
    a: Any, b: Any, homology_dimensions: Any, max_edge_length: Any
) -> tuple[list[Any], RankInvariant | None, tuple[int, ...]]:
    """Return each as a `Variable` or a fixed sample, the first invariant, and the dimensions."""
    samples: list[Any] = []
    for name, sample in zip(PAIR_NAMES, (a, b), strict=True):
        with check.naming(name):
            if _is_pair(sample):
                samples.append(_variable(sample[0], sample[1], max_edge_length))
            elif library_of(sample) != "numpy":
                raise ValueError("an array alone is no sample; pass the pair (x, values)")
            else:
                samples.append(read_if_row(sample))
    _check_cutoff(samples, max_edge_length)
    like = next((x for x in samples if isinstance(x, RankInvariant)), None)
    given = [x.plain(0) if isinstance(x, OnVertices) else x for x in samples]
    return samples, like, dimensions_for(given, like, homology_dimensions)


def read_variable(x: Any, values: Any, max_edge_length: Any) -> Variable:
    """Return a complex with values on its vertices."""
    variable = _variable(x, values, max_edge_length)
    _check_cutoff([variable], max_edge_length)
    return variable


def _is_pair(x: Any) -> bool:
    return isinstance(x, tuple | list) and len(x) == 2


def _check_cutoff(samples: list[Any], max_edge_length: Any) -> None:
    if max_edge_length is not None and not any(isinstance(x, RipsCloud) for x in samples):
        raise ValueError("max_edge_length is for a cloud that is given as (points, values)")


def _variable(x: Any, values: Any, max_edge_length: Any) -> Variable:
    if values is None:
        raise ValueError("values is None; give each vertex, pixel or point one number or more")
    given = numbers_of(values, "values")
    if isinstance(x, tuple) and x and all(isinstance(side, numbers.Integral) for side in x):
        return _on_pixels(tuple(map(int, x)), None, given, values)
    if isinstance(x, CubicalComplex):
        return _on_pixels(x.mask.shape, x.mask, given, values)
    if library_of(x) != "numpy" or as_raw_array(x) is not None:
        return _on_points(x, given, values, max_edge_length)
    shape = _shape(x, given)
    assert shape.values is not None
    return OnVertices(shape, shape.values, values)


def _shape(x: Any, given: Any) -> Shape:
    if sparse.issparse(x) or hasattr(x, "adj"):
        return from_graph(x, given, ignore_weights=True)
    sample = as_complex([numbers_of(part, "x") for part in x] if _is_pair(x) else x)
    if not isinstance(sample, Shape):
        raise ValueError(
            "x has grades of its own. For a Rips complex pass the points as x, for a graph pass "
            "the graph, and for any other complex Shape(x.simplices)"
        )
    table = check.table(given, "values")
    if len(table) != sample.n_vertices:
        raise ValueError(
            f"values has {len(table)} rows for {sample.n_vertices} vertices; give one row for "
            "each, as reshape(n, -1) does, and list a lone vertex as a simplex"
        )
    return sample.with_values(table)


def _on_pixels(grid: tuple[int, ...], mask: Any, given: Any, values: Any) -> Variable:
    shape, n = np.shape(given), int(np.prod(grid))
    if not n or 0 in shape or not {shape, shape[:-1]} & {grid, (n,)}:
        raise ValueError(
            f"values has shape {shape}, for a grid of {grid}; give it that shape, with any "
            "channels last"
        )
    mask = np.zeros(grid, bool) if mask is None else mask
    filled = np.ma.array(given, copy=True).reshape(n, -1)
    filled[mask.ravel()] = 0
    table = check.table(filled, "values")
    table[mask.ravel()] = np.nan
    return OnVertices(CubicalComplex(table.reshape(*grid, -1), mask), table, values)


def _on_points(x: Any, given: Any, values: Any, max_edge_length: Any) -> Variable:
    points = numbers_of(x, "x")
    if np.asarray(points).dtype.kind in "biu":
        raise ValueError(
            "x is an array of integers; pass Shape(x) if they are simplices or edges, floats if "
            "they are coordinates, and a tuple if they are the shape of an image"
        )
    shape = np.shape(points)
    if len(shape) > 2 or (shape[1:] > (3,) and shape == np.shape(given)[:2]):
        raise ValueError(
            f"x has shape {shape}, and looks like an image or a batch. For an image, pass the "
            "shape of its grid as x; for clouds, one at a time"
        )
    space, table = as_space(points, "euclidean"), check.table(given, "values")
    if (
        np.asarray(given).dtype.kind in "iu"
        and table.shape[1] == space.table.shape[1] == 3
        and (table.min(), table.max()) == (0, len(space) - 1)
    ):
        raise ValueError(
            "values look like the faces of a mesh; pass ((points, faces), values), or else floats"
        )
    if len(table) != len(space):
        raise ValueError(f"values has {len(table)} rows for {len(space)} points")
    if other := other_reading(space.table):
        raise ValueError(f"x looks like {other[0]}; give a row of coordinates for each point")
    if max_edge_length is not None:
        max_edge_length = check.non_negative(max_edge_length, "max_edge_length")
    return RipsCloud(space, table, max_edge_length, x, values)
