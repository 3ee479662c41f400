"""Recognising and checking distance matrices."""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform

from ... import _frames
from ... import _validation as check
from ..._arrays import Floats
from .spaces import Distances, Points, SparseDistances

#: Of the largest entry. Distances through float32 dot products are off by up to about this.
_ROUNDING = 1e-3


def as_space(points: Any, metric: str) -> Points:
    """Check a cloud or a distance matrix. "auto" is "euclidean" where nothing else is likely."""
    if sparse.issparse(points):
        if metric != "precomputed":
            raise ValueError(
                "points is a sparse matrix; pass metric='precomputed' if it holds distances, and "
                "else points.toarray()"
            )
        return SparseDistances(_stored_distances(points))
    cure = "for missing distances, pass a sparse matrix"
    points = _frames.without_labels(points)
    table = check.table(points, "points", cure if metric == "precomputed" else check.DROP_ROWS)
    if not len(table):
        raise ValueError("points is empty")
    if metric == "precomputed":
        return Distances(_with_no_gaps(distance_matrix(table)))
    if metric == "auto" and (other := other_reading(table)):
        raise ValueError(
            f"points, of shape {table.shape}, looks like {other[0]}. Pass {other[1]} if it is, "
            "or metric='euclidean' if each row is a point"
        )
    return Points(table)


def other_reading(cloud: Floats) -> tuple[str, str] | None:
    """Say what else a table of points looks like, and what to pass if it is that."""
    n_points, n_coordinates = cloud.shape
    if looks_like_distances(cloud):
        return "a distance matrix", "metric='precomputed'"
    if 1 in cloud.shape and _looks_condensed(cloud.ravel()):
        return "the output of pdist", "its squareform with metric='precomputed'"
    if n_points <= 4 and n_coordinates > (4 if n_points < 4 else 16):
        return "a transposed cloud", "points.T"
    return None


def _looks_condensed(numbers: Floats) -> bool:
    """Are they the distances of five or more points, by more than their count?"""
    n = (1 + math.isqrt(1 + 8 * len(numbers))) // 2
    if n < 5 or math.comb(n, 2) != len(numbers) or numbers.min() < 0:
        return False
    if np.ptp(numbers) <= 0.1 * numbers.max():  # Any numbers so alike are some points' distances.
        return False
    d = squareform(numbers / numbers.max())[:40, :40]
    if (d[:, None] > d[:, :, None] + d + _ROUNDING).any():
        return False
    gram = d[:1] ** 2 + d[:, :1] ** 2 - d**2
    is_euclidean = np.linalg.eigvalsh(gram)[0] > -_ROUNDING
    return bool(is_euclidean or numbers.max() > 4 * numbers.min())


def _fault(table: Floats) -> str | None:
    """Say why a table is neither a distance matrix nor one triangle of it."""
    if table.shape[0] != table.shape[1]:
        return f"its shape is {table.shape}"
    slack = _ROUNDING * _usual_greatest(table)
    if np.abs(table.diagonal()).max() > slack:
        return "its diagonal is not zero"
    if table.min() < -slack:
        return "it has negative entries"
    if not _is_triangle(table) and (np.abs(table - table.T) > slack + _ROUNDING * table).any():
        return "it is not symmetric"
    return None


def _usual_greatest(table: Floats) -> float:
    """Return the greatest entry, unless that is a fill value which would excuse any fault."""
    some = table[:: 1 + len(table) // 200]
    some = some[some > 0]
    return float(min(table.max(), 1e3 * np.median(some) if len(some) else np.inf))


def _is_triangle(table: Floats) -> bool:
    return not (np.triu(table, 1).any() and np.tril(table, -1).any())


def looks_like_distances(table: Floats) -> bool:
    """Is it a distance matrix, and too large to be one by chance?"""
    if len(table) < 3 or _fault(table) or not table.any():
        return False
    # A few corners of a cube, such as (0, 0, 0), (1, 0, 0) and (1, 1, 0), fill a triangle too.
    return not _is_triangle(table) or (len(table) > 3 and len(np.unique(table)) > 2)


def distance_matrix(table: Floats) -> Floats:
    """Return the whole matrix, exactly symmetric and with a zero diagonal."""
    if fault := _fault(table):
        raise ValueError(
            f"metric='precomputed' needs a distance matrix, but {fault}; pass a square, symmetric "
            "one with a zero diagonal (scipy's squareform makes it from pdist's output), or a "
            "sparse one with the distances that are known"
        )
    distances = np.maximum(np.maximum(table, table.T), 0.0)
    np.fill_diagonal(distances, 0.0)
    return distances


def _with_no_gaps(table: Floats) -> Floats:
    """Return a dense matrix, unless it has zeros where distances are missing.

    Two points that truly coincide have equal rows, so those are never taken for that.
    """
    zeros, n = table == 0, len(table)
    share = (np.count_nonzero(zeros) - n) / max(n * (n - 1), 1)
    if share < 0.05:
        return table
    np.fill_diagonal(zeros, False)
    rows = np.flatnonzero(zeros.any(axis=1))[:200]
    differences = np.abs(table[rows] - table[zeros[rows].argmax(axis=1)]).max(axis=1)
    if np.median(differences) <= 0.5 * table.max():
        return table
    raise ValueError(
        f"{share:.0%} of the distances are 0, between points that do not coincide. Pass a "
        "scipy.sparse matrix, in which only the stored pairs are joined"
    )


def _stored_distances(matrix: Any) -> Any:
    """Return a symmetric CSR matrix. A pair is stored if either order is, zeros included."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise ValueError(f"a sparse distance matrix must be square, and this is {matrix.shape}")
    stored, n = sparse.coo_matrix(matrix), matrix.shape[0]
    lengths = check.finite_array(stored.data, "points.data", "leave missing distances out")
    slack, is_loop = _ROUNDING * lengths.max(initial=0.0), stored.row == stored.col
    if (lengths < -slack).any() or (lengths[is_loop] > slack).any():
        raise ValueError(
            "metric='precomputed' needs distances, but the matrix has negative entries or a "
            "diagonal that is not zero; for neighbours, ask for mode='distance'"
        )
    rows, columns = (x[~is_loop].astype(np.int64) for x in (stored.row, stored.col))
    pairs, place = np.unique(np.r_[rows * n + columns, columns * n + rows], return_inverse=True)
    greater = np.zeros(len(pairs))
    np.maximum.at(greater, place, np.tile(lengths[~is_loop], 2))
    return sparse.csr_matrix((greater, np.divmod(pairs, n)), shape=(n, n))
