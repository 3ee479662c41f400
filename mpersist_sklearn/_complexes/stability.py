"""How far apart two samples can be that are one complex, or one cloud, with its numbers moved."""

import math
from typing import Any

import numpy as np

from .._arrays import Floats
from .cubical import CubicalComplex
from .multifiltration import Graded, Multifiltration
from .shape import Shape, used_vertices, values_of

#: A cloud's scales are true to this share of their range, with room to spare.
_SCALE_ERROR = 2.0**-34


def largest_move(a: Any, b: Any) -> float:
    """Return an e such that the homology below any cut is e-interleaved; else ``inf``."""
    if isinstance(a, Shape) and isinstance(b, Shape):
        if a.n_vertices == b.n_vertices and _same_simplices(a, b):
            return _gap(*(values_of(x)[used_vertices(x)] for x in (a, b)))
    elif isinstance(a, CubicalComplex) and isinstance(b, CubicalComplex):
        if np.array_equal(a.mask, b.mask):
            return _gap(a.values[~a.mask], b.values[~b.mask])
    elif isinstance(a, Multifiltration) and isinstance(b, Multifiltration):
        by_cells = _move_of_cells(a._for_homology(), b._for_homology())
        return min(by_cells, _move_of_points(a, b))
    return math.inf


def _gap(first: Floats, second: Floats) -> float:
    return float(np.abs(first - second).max()) if first.shape == second.shape else math.inf


def _same_simplices(a: Shape, b: Shape) -> bool:
    return a._blocks.keys() == b._blocks.keys() and all(
        np.array_equal(block, b._blocks[size]) for size, block in a._blocks.items()
    )


def _move_of_cells(a: Graded, b: Graded) -> float:
    """Compare the grades, if each simplex is in both, with as many of them."""
    ours, theirs = ([*x.faces.simplices, *(c.starts for c in x.copies)] for x in (a, b))
    if len(ours) != len(theirs) or not all(map(np.array_equal, ours, theirs)):
        return math.inf
    return max(_gap(x.grades, y.grades) for x, y in zip(a.copies, b.copies, strict=True))


def _move_of_points(a: Multifiltration, b: Multifiltration) -> float:
    """A scale is a diameter, so it moves at most twice as far as a point does."""
    if a._model is None or b._model is None or a._points is None or b._points is None:
        return math.inf
    if a._model[0] != b._model[0] or a._points.shape != b._points.shape:
        return math.inf
    moved = float(np.hypot.reduce(a._points - b._points, axis=1, initial=0.0).max())
    reach = max(a._range[1, 0], b._range[1, 0])
    return max(2 * moved + _SCALE_ERROR * float(reach), _gap(a._model[1], b._model[1]))
