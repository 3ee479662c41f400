"""Graded chain complexes: what reduction starts from."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints, stable_order
from ..._complexes.shape import Shape, values_of
from ..._complexes.simplices import skeleton
from ..algebra.matrix import Matrix, zero


class Chains(NamedTuple):
    """A chain complex with one grade for each cell. Lists are indexed by dimension.

    Each coordinate of a grade is replaced by its rank among the distinct values, so that sums of
    coordinates are exact.
    """

    #: ``(k, n_cells)`` whole numbers.
    ranks: list[Floats]
    #: From each dimension to the one below; the rows of the first, if any, have no grades.
    boundaries: list[Matrix]
    #: For each coordinate, the value that each rank stands for.
    levels: list[Floats]


def ranked(grades: list[Floats]) -> tuple[list[Floats], list[Floats]]:
    """Turn ``(k, n)`` arrays of grades into ranks; return these and the levels."""
    joined = np.concatenate(grades, axis=1) + 0.0  # Makes -0.0 into 0.0.
    levels = []
    for coordinate in joined:
        order = np.argsort(coordinate)
        ascending, new = coordinate[order], np.ones(len(order), bool)
        new[1:] = ascending[1:] != ascending[:-1]
        coordinate[order] = new.cumsum() - 1
        levels.append(ascending[new])
    bounds = accumulate((part.shape[1] for part in grades), initial=0)
    return [joined[:, start:stop] for start, stop in pairwise(bounds)], levels


def unranked(ranks: Floats | Ints, levels: list[Floats]) -> Floats:
    """Turn ``(k, n)`` ranks back into grades."""
    grades = np.empty(ranks.shape)
    for grade, level, rank in zip(grades, levels, ranks, strict=True):
        grade[:] = level[rank.astype(np.int64)]
    return grades


def lexicographic(ranks: Floats) -> Ints:
    """Return the stable order of ``(k, n)`` ranks, the first coordinate counting most."""
    return stable_order(ranks.T.astype(np.int64, order="C"))


def from_matrices(grades: list[Floats], boundaries: list[Matrix]) -> Chains:
    """Make a chain complex from ``(k, n)`` grades and boundary matrices that respect them."""
    ranks, levels = ranked(grades)
    return Chains(ranks, list(boundaries), levels)


def from_shape(shape: Shape, max_dimension: int, prime: int) -> Chains:
    """Make the simplicial chain complex of a shape, up to a dimension."""
    values = values_of(shape)
    simplices, facets = skeleton(shape._blocks, max_dimension)
    ranks, levels = ranked([values[simplices[0][:, 0]].T])
    del simplices
    for block in facets[1:]:  # Any two facets hold all the vertices.
        first, second = (ranks[-1].take(block[:, i], axis=1) for i in (0, 1))
        ranks.append(np.maximum(first, second))
    return Chains(ranks, boundaries_of(facets, prime), levels)


def boundaries_of(facets: list[Ints], prime: int) -> list[Matrix]:
    """Make the boundary matrices of a simplicial complex, with alternating signs."""
    higher = [_boundary(block, len(below), prime) for below, block in pairwise(facets)]
    return [zero(0, len(facets[0])), *higher]


def _boundary(facets: Ints, n_rows: int, prime: int) -> Matrix:
    n_columns, size = facets.shape
    entries = np.empty((n_columns, size, 2), np.int64)
    entries[:, :, 0] = facets
    entries[:, 0::2, 1], entries[:, 1::2, 1] = 1, prime - 1
    return Matrix(np.arange(n_columns + 1) * size, entries.reshape(-1, 2), n_rows)
