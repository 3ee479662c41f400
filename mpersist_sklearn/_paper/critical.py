"""Sublevel complexes, and where they change: the cone set C and its representatives Lambda."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Bools, Floats, Ints
from .._complexes.convert import as_complex, as_shape
from .._complexes.multifiltration import graded_skeleton
from .._complexes.shape import Shape, used_vertices, values_of
from .._persistence.invariants.compute import rank_invariant
from .._validation import grade_array, integer

#: The default limit on candidates for Lambda, and on pairs in the discrete rank invariant.
MAX_SIZE = 10_000_000


def sublevel_complex(x: Any, alpha: ArrayLike) -> list[tuple[int, ...]]:
    """List the simplices of K_alpha, faces included, by dimension. It may be empty."""
    faces, grades = graded_skeleton(as_complex(x))
    level = grade_array(alpha, "alpha", grades[0].shape[1])
    if level.ndim != 1:
        raise ValueError("alpha must be one point")
    return [
        tuple(simplex)
        for block, entry in zip(faces.simplices, grades, strict=True)
        for simplex in block[(entry <= level).all(axis=1)].tolist()
    ]


def _vertex_values(shape: Shape) -> Floats:
    shape = as_shape(shape)
    return values_of(shape)[used_vertices(shape)]


def _joins(shape: Shape, alpha: ArrayLike) -> tuple[Floats, Floats]:
    """Return alpha, and the join of the values at or below each alpha; -inf if there is none."""
    values = _vertex_values(shape)
    points = grade_array(alpha, "alpha", values.shape[1])
    flat = points.reshape(-1, values.shape[1])
    joins, size = np.empty_like(flat), max(1, 2_000_000 // values.size)
    for start in range(0, len(flat), size):
        below = (values <= flat[start : start + size, None]).all(axis=2, keepdims=True)
        joins[start : start + size] = np.where(below, values, -np.inf).max(axis=1)
    return points, joins.reshape(points.shape)


def in_cone_set(shape: Shape, alpha: ArrayLike) -> Bools:
    """Tell which points ``(..., k)`` lie in C, which holds all critical values (Theorem 3.5).

    A point does if it is at or above some vertex's value, and equal to it in some coordinate.
    """
    points, joins = _joins(shape, alpha)
    return np.logical_or.reduce(points == joins, axis=-1)


def representative(shape: Shape, alpha: ArrayLike) -> Floats:
    """Return, for points ``(..., k)``, points of Lambda with the same sublevel complex.

    This is the construction in the proof of Proposition 4.6. It needs only that the sublevel
    complex is not empty, not that alpha lies in C.
    """
    joins = _joins(shape, alpha)[1]
    if np.isinf(joins).any():
        raise ValueError("the sublevel complex at alpha is empty, so nothing represents it")
    return joins


def lambda_set(shape: Shape, *, max_size: int = MAX_SIZE) -> Floats:
    """Return Lambda, the points of C whose coordinates are all values of vertices, as ``(n, k)``.

    With n vertices there are up to ``n**k`` candidates. More than `max_size` are refused before
    anything is allocated. The rows are in lexicographic order.
    """
    columns = [np.unique(column, return_inverse=True) for column in _vertex_values(shape).T]
    levels, ranks = zip(*columns, strict=True)
    size = math.prod(len(level) for level in levels)
    if size > integer(max_size, "max_size", 1):
        raise ValueError(
            f"Lambda has {size:,} candidates, more than max_size={max_size:,}; raise max_size, "
            "round the values, or use in_cone_set and representative, which need no list"
        )
    apexes = np.zeros([len(level) for level in levels], bool)
    apexes[ranks] = True
    inside = np.zeros_like(apexes)
    for fixed in range(len(levels)):
        cones = apexes
        for axis in set(range(len(levels))) - {fixed}:
            cones = np.logical_or.accumulate(cones, axis=axis)
        inside |= cones
    return np.column_stack([x[i] for x, i in zip(levels, np.nonzero(inside), strict=True)])


def discrete_rank_invariant(
    shape: Shape, dimension: int, *, coeff: int = 2, max_size: int = MAX_SIZE
) -> tuple[Floats, Floats, Ints]:
    """Return every pair in Lambda with alpha strictly below beta, and its rank (Definition 4.7).

    The result is ``(alphas, betas, ranks)``. More than `max_size` candidate pairs are refused.
    """
    points = lambda_set(shape, max_size=max_size)
    if len(points) ** 2 > max_size:
        raise ValueError(
            f"Lambda has {len(points) ** 2:,} pairs, more than max_size={max_size:,}; raise "
            "max_size, round the values, or ask RankInvariant.rank for the pairs that you need"
        )
    first, second = np.nonzero((points[:, None] < points).all(axis=2))
    alphas, betas = points[first], points[second]
    invariant = rank_invariant(shape, homology_dimensions=dimension, coeff=coeff)
    return alphas, betas, np.asarray(invariant.rank(alphas, betas, dimension))
