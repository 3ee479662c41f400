"""Rejoining vertices that a file splits at seams, or that rounding has moved apart."""

import numpy as np
from scipy.spatial import cKDTree

from ..._arrays import Floats, Ints, unique_rows
from .polygons import sides
from .welding import first_linked

#: What a few operations lose in single and in double precision, relative to the coordinates.
_SINGLE, _DOUBLE = 2.0**-21, 1e-14
#: A gap is rounding only if it is at most this share of the edges around it.
_SMALL = 0.05


def first_joined(points: Floats, corners: Ints, sizes: Ints, *, indexed: bool = True) -> Ints:
    """Return, for each point, the first row that is the same vertex of the polygons.

    Two points are one if they are within rounding of each other, both lie on a border, and no
    edge joins them. So thin plates, short edges and closed bodies stay as they are. Without
    indices to tell vertices apart, points within double precision are one wherever they lie.
    """
    each = np.arange(len(points))
    edges = np.sort(sides(corners, sizes)[np.repeat(sizes >= 3, sizes)], axis=1)
    edges, place = unique_rows(edges[edges[:, 0] != edges[:, 1]])
    if not len(edges):
        return each
    on_border = np.zeros(len(points), bool)
    on_border[edges[np.bincount(place) % 2 == 1]] = True
    lengths = np.abs(points[edges[:, 0]] - points[edges[:, 1]]).max(axis=1)
    typical = _SMALL * float(np.median(lengths))
    coarse = min(_rounding(points), typical)
    fine = min(_DOUBLE * float(np.abs(points).max()), coarse)
    pairs = _pairs(points, each[on_border], coarse)
    short = edges[(fine < lengths) & (lengths <= coarse)]
    pairs = pairs[~np.isin(pairs @ [len(points), 1], short @ [len(points), 1])]
    if not indexed:
        pairs = np.concatenate([pairs, _pairs(points, each, fine)])
    if not len(pairs):
        return each
    shortest = np.full(len(points), np.inf)
    long = lengths > coarse
    np.minimum.at(shortest, edges[long].ravel(), np.repeat(lengths[long], 2))
    shortest[np.isinf(shortest)] = 0  # A vertex of a part that is itself as small as rounding.
    gaps = np.abs(points[pairs[:, 0]] - points[pairs[:, 1]]).max(axis=1)
    pairs = pairs[gaps <= _SMALL * shortest[pairs].min(axis=1)]
    return first_linked(pairs, len(points))


def _rounding(points: Floats) -> float:
    """Estimate how far rounding may move a coordinate, from the digits that the points have."""
    largest = float(np.abs(points).max())
    numbers = np.abs(points[:: len(points) // 1000 + 1]).ravel()
    numbers = numbers[numbers > 1e-30]
    mantissas = numbers / 10 ** np.floor(np.log10(numbers))
    for digits in range(1, 10):
        if (np.abs(mantissas - mantissas.round(digits - 1)) < 1e-13).all():
            # Under six digits are round numbers, not rounded ones.
            last_place = 10 ** (np.floor(np.log10(largest)) - digits + 1) if digits >= 6 else 0
            return max(_SINGLE * largest, 1.01 * float(last_place))
    if largest < 1e38 and (numbers.astype(np.float32) == numbers).all():
        return _SINGLE * largest
    return max(_SINGLE * float(np.ptp(points, axis=0).max()), _DOUBLE * largest)


def _pairs(points: Floats, rows: Ints, distance: float) -> Ints:
    """Return enough ascending pairs of rows to link all that are within the distance."""
    if not len(rows):
        return np.zeros((0, 2), np.int64)
    rows = rows[np.lexsort(points[rows].T)]
    new = np.append(True, (points[rows[1:]] != points[rows[:-1]]).any(axis=1))
    equal = np.column_stack([rows[:-1], rows[1:]])[~new[1:]]
    rows = rows[new]
    tree = cKDTree(points[rows], balanced_tree=False)
    # A fixed number of neighbours keeps the memory bounded where points crowd.
    bound = np.nextafter(distance, np.inf)
    near = rows[tree.query(tree.data, [2], p=np.inf, distance_upper_bound=bound)[0][:, 0] < bound]
    found = tree.query(points[near], 16, p=np.inf, distance_upper_bound=bound)[1]
    i, j = np.nonzero(found < len(rows))
    pairs = np.concatenate([equal, np.column_stack([near[i], rows[found[i, j]]])])
    return np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1)
