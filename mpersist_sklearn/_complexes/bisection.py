"""Halving the long edges of a mesh. The surface stays as it is, and gains no cracks."""

import numpy as np

from .._arrays import Floats, Ints, unique_rows
from .shape import Shape

#: The most vertices that are added to one mesh.
MAX_NEW_VERTICES = 20_000
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]


def bisected(shape: Shape, limits: Floats) -> Shape:
    """Halve edges, the longest first, until none exceeds the limit at both of its ends.

    Old vertices keep their rows. New ones follow, with the mean of any values.
    """
    assert shape.points is not None
    d = shape.points.shape[1]
    table = np.column_stack([shape.points, *[x for x in [shape.values] if x is not None], limits])
    triangles = shape._blocks[3]
    while True:
        ends = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1)
        sides = table[ends[..., 0], :d] - table[ends[..., 1], :d]
        # Rounded, so that equal edges stay equal when the mesh is turned.
        excess = np.linalg.norm(sides / table[ends, -1].max(axis=-1)[..., None], axis=-1).round(7)
        worst = excess.max(axis=1)
        edges, place = unique_rows(np.sort(ends.reshape(-1, 2), axis=1))
        place, chosen = place.reshape(-1, 3), np.zeros(len(edges), bool)
        chosen[place[worst > max(1.0, worst.max() / 2)]] = True
        if not 0 < chosen.sum() <= shape.n_vertices + MAX_NEW_VERTICES - len(table):
            break
        middles = np.where(chosen, len(table) - 1 + chosen.cumsum(), -1)[place]
        table = np.concatenate([table, table[edges[chosen]].mean(axis=1)])
        triangles = _split(triangles, middles, excess)
    others = [row for size, block in shape._blocks.items() if size != 3 for row in block.tolist()]
    return Shape(
        triangles.tolist() + others if others else triangles,
        points=table[:, :d],
        values=None if shape.values is None else table[:, d:-1],
    )


def _split(triangles: Ints, middles: Ints, lengths: Floats) -> Ints:
    """Cut at the vertex in `middles`, if any, on the side after each corner; the longest first."""
    whole = (middles >= 0).all(axis=1)
    quarters = np.hstack([triangles[whole], middles[whole]])[:, _QUARTERS].reshape(-1, 3)
    done, (triangles, middles, lengths) = [quarters], (x[~whole] for x in (triangles, middles, lengths))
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
