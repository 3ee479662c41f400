"""Halving the long edges of a mesh. The surface stays as it is, and gains no cracks."""

import numpy as np

from .._arrays import Floats, Ints, unique_rows
from .shape import Shape

#: The four triangles on three corners and the middles of the sides after them.
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]


def bisected(shape: Shape, limits: Floats, most_new: int) -> tuple[Shape, bool]:
    """Split triangles, the largest first, until no edge exceeds the limits at both of its ends.

    It stops sooner if the next round would add too many vertices, and says whether it finished.
    Old vertices keep their rows. New ones follow, with the mean of any values.
    """
    assert shape.points is not None
    d, most = shape.points.shape[1], shape.n_vertices + most_new
    table = np.column_stack([shape.points, *[x for x in [shape.values] if x is not None], limits])
    triangles = _each_once(shape._blocks[3])
    while True:
        starts, ends = triangles, np.roll(triangles, -1, axis=1)
        limit = np.maximum(table[starts, -1], table[ends, -1])[..., None]
        # Rounded, so that equal edges stay equal when the mesh is turned.
        lengths = np.linalg.norm((table[starts, :d] - table[ends, :d]) / limit, axis=-1).round(7)
        is_large = lengths.max(axis=1, keepdims=True) > max(1.0, lengths.max() / 2)
        # Halving all three sides keeps the angles, but on a sliver's short side it is a waste.
        edges = np.minimum(starts, ends) * most + np.maximum(starts, ends)
        halved = np.unique(edges[is_large & (lengths > 0.5)])
        if not 0 < len(halved) <= most - len(table):
            break
        middles = np.where(np.isin(edges, halved), len(table) + np.searchsorted(halved, edges), -1)
        table = np.concatenate([table, (table[halved // most] + table[halved % most]) / 2])
        triangles = _split(triangles, middles, lengths)
    others = [row for size, block in shape._blocks.items() if size != 3 for row in block.tolist()]
    fine = Shape(
        triangles.tolist() + others if others else triangles,
        points=table[:, :d],
        values=None if shape.values is None else table[:, d:-1],
    )
    return fine, not len(halved)


def _each_once(triangles: Ints) -> Ints:
    """Drop repeats, as in a two-sided mesh. They might be cut in different ways."""
    places = unique_rows(np.sort(triangles, axis=1))[1]
    return triangles[np.sort(np.unique(places, return_index=True)[1])]


def _split(triangles: Ints, middles: Ints, lengths: Floats) -> Ints:
    """Cut at `middles`: the new vertex on the side after each corner, or -1.

    With three, a triangle falls into quarters. With fewer, the longest such side is joined to the
    opposite corner, and so on in each half.
    """
    whole = (middles >= 0).all(axis=1)
    done = [np.hstack([triangles[whole], middles[whole]])[:, _QUARTERS].reshape(-1, 3)]
    triangles, middles, lengths = triangles[~whole], middles[~whole], lengths[~whole]
    while len(triangles):
        cut = (middles >= 0).any(axis=1)
        done.append(triangles[~cut])
        first = np.where(middles >= 0, lengths, -1.0)[cut].argmax(axis=1)
        turned = np.flatnonzero(cut)[:, None], (first[:, None] + np.arange(3)) % 3
        (a, b, c), (middle, after_b, after_c) = triangles[turned].T, middles[turned].T
        none = np.full(len(middle), -1)
        triangles = np.hstack([[a, middle, c], [middle, b, c]]).T
        middles = np.hstack([[none, none, after_c], [none, after_b, none]]).T
        lengths = np.tile(lengths[turned], (2, 1))
    return np.concatenate(done)
