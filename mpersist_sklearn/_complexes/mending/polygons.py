"""From polygons and polylines, as meshes have them, to simplices.

A polygon is a fan from its first vertex wherever that is right. All fans are tested at once, and
only the others are cut one by one.

- A polygon that is concave, or returns to a vertex as a hole on a bridge or two lobes do, is cut
  inside its outline by clipping ears. A spike becomes an edge.
- A fan that would run along another face's edge or diagonal gets other diagonals, because sharing
  one would change the homology.
- If no free diagonals are found, each one that is taken gets a new vertex half way along.
- A polygon that crosses itself has no inside, so only its diagonals are chosen.
"""

from typing import Any

import numpy as np

from ..._arrays import Bools, Floats, Ints, offsets, unique_rows
from ..shape import Shape
from ..simplices import facets_of
from .ears import Cutter

#: Printed coordinates bend a straight side. This sine of a turn, and share of the area, is no dent.
_STRAIGHT, _NEGLIGIBLE = 1e-3, 1e-5


def polygon_shape(
    corners: Ints, sizes: Ints, points: Any, values: Any = None, whole: Bools | None = None
) -> Shape:
    """Cut polygons into triangles that stay inside them, along edges that no other face has.

    `corners` holds the cells' vertices in turn. Cells marked `whole` are simplices already.
    """
    whole = np.zeros(len(sizes), bool) if whole is None else whole
    if len(sizes) and sizes.min() == sizes.max() and (sizes[0] <= 3 or whole.all()):
        return Shape(corners.reshape(len(sizes), -1), points=points, values=values)
    polygons = ~whole & (sizes >= 3)
    triangles, owners = fan(corners, sizes, polygons)
    starts = offsets(sizes)
    rest = {i: corners[starts[i] : starts[i + 1]].tolist() for i in np.flatnonzero(~polygons)}
    shape = Shape(_in_order(triangles, owners, rest, whole), points=points, values=values)
    if shape.points is None or not (sizes[polygons] > 3).any():
        return shape
    space, n = _in_space(shape.points), shape.n_vertices
    wrong = np.zeros(len(sizes), bool)
    for size in np.unique(sizes[polygons & (sizes > 3)]).tolist():
        chosen = np.flatnonzero(polygons & (sizes == size))
        wrong[chosen] = ~_fan_is_inside(corners[starts[chosen, None] + np.arange(size)], space)
    edges = _keys(sides(corners, sizes), n)
    fanned = np.flatnonzero((owners[1:] == owners[:-1]) & ~wrong[owners[1:]]) + 1
    diagonals, users = _keys(triangles[fanned, :2], n), owners[fanned]
    of_faces = np.sort(edges[np.repeat(sizes >= 3, sizes)])
    wrong[users[_among(diagonals, of_faces)]] = True
    _mark_shared(diagonals, users, corners, starts, wrong)
    if not wrong.any():
        return shape
    taken = np.sort(np.concatenate([edges, diagonals[~wrong[users]]]))
    cutter = Cutter(space, lambda a, b: bool(_among(min(a, b) * n + max(a, b), taken)))
    recut = np.flatnonzero(wrong)
    pieces = [cutter.cut(corners[starts[i] : starts[i + 1]].tolist()) for i in recut]
    stay = ~wrong[owners]
    triangles = np.concatenate([triangles[stay], *pieces])
    owners = np.concatenate([owners[stay], np.repeat(recut, [len(piece) for piece in pieces])])
    order = np.argsort(owners, kind="stable")
    ends = np.array(cutter.halved, np.int64).reshape(-1, 2)
    points, values = (
        None if rows is None else np.concatenate([rows, rows[ends].mean(axis=1)])
        for rows in (shape.points, shape.values)
    )
    simplices = _in_order(triangles[order], owners[order], rest, whole)
    return Shape(simplices, points=points, values=values)


def fan(corners: Ints, sizes: Ints, chosen: Bools) -> tuple[Ints, Ints]:
    """Cut the chosen polygons from their first vertex. Return triangles, and the cell of each."""
    counts = np.where(chosen, sizes - 2, 0)
    owners = np.repeat(np.arange(len(sizes)), counts)
    first = offsets(sizes)[owners]
    second = first + 1 + np.arange(len(first)) - offsets(counts)[owners]
    return corners[np.column_stack([first, second, second + 1])], owners


def sides(corners: Ints, sizes: Ints) -> Ints:
    """Return each corner with the next one around its polygon."""
    starts, following = offsets(sizes), np.arange(1, len(corners) + 1)
    following[starts[1:] - 1] = starts[:-1]
    return np.column_stack([corners, corners[following]])


def segments(polyline: list[Any]) -> list[list[Any]]:
    """Cut a polyline into edges."""
    return [polyline[i : i + 2] for i in range(max(len(polyline) - 1, 1))]


def look_like_tetrahedra(corners: Ints, sizes: Ints, points: Any) -> bool:
    """Do the cells of four vertices have a volume, and share triangles?"""
    if not (sizes == 4).any():
        return False
    quads = corners[np.repeat(sizes == 4, sizes)].reshape(-1, 4)
    coordinates = Shape(quads, points=points).points
    quads = unique_rows(np.sort(quads, axis=1))[0]
    quads = quads[(np.diff(quads, axis=1) > 0).all(axis=1)]
    triples = facets_of(quads)
    # Quadrilaterals hardly ever share three vertices, and tetrahedra nearly always do.
    if coordinates is None or len(unique_rows(triples)[0]) >= 0.9 * len(triples):
        return False
    spokes = _spokes(quads, _in_space(coordinates))
    return bool(np.median(np.abs(np.linalg.det(spokes[:, 1:].T))) > 1e-5)


def _in_order(triangles: Ints, owners: Ints, rest: dict[Any, list[int]], whole: Bools) -> Any:
    """List simplices in the order of their cells; polygons of one or two vertices come last."""
    if not rest:
        return triangles
    simplices = triangles.tolist() + list(rest.values())
    places = np.append(owners, [i if whole[i] else len(whole) for i in rest])
    return [simplices[i] for i in np.argsort(places, kind="stable")]


def _in_space(points: Floats) -> Floats:
    """Return three coordinates. A linear map keeps flat polygons flat, and convex ones convex."""
    if points.shape[1] <= 3:
        return np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    centred = points - points.mean(axis=0)
    return _in_space(centred @ np.linalg.svd(centred, full_matrices=False)[2][:3].T)


def _spokes(polygons: Ints, points: Floats) -> Floats:
    """Return ``(3, size, n)`` vectors from each polygon's first vertex, scaled to at most 1."""
    spokes = np.ascontiguousarray(points.T).take(polygons.T, axis=1)
    spokes -= spokes[:, :1].copy()
    reach = np.abs(spokes).max(axis=(0, 1))
    return spokes / np.where(reach > 0, reach, 1)


def _cross(u: Floats, v: Floats) -> Floats:
    return np.array([u[i] * v[j] - u[j] * v[i] for i, j in ((1, 2), (2, 0), (0, 1))])


def _fan_is_inside(polygons: Ints, points: Floats) -> Bools:
    """Mark polygons of distinct vertices that are convex, or wholly seen from their first one."""
    spokes = _spokes(polygons, points)
    blades = _cross(spokes[:, 1:-1], spokes[:, 2:])
    normal = blades.sum(axis=1, keepdims=True)
    areas, total = (blades * normal).sum(axis=0), (normal**2).sum(axis=(0, 1))
    inside = (areas > _NEGLIGIBLE * total / len(areas)).all(axis=0)
    doubt = np.flatnonzero(~inside)
    steps = np.roll(spokes[..., doubt], -1, axis=1) - spokes[..., doubt]
    lengths = np.linalg.norm(steps, axis=0)
    turns = (_cross(steps, np.roll(steps, -1, axis=1)) * normal[..., doubt]).sum(axis=0)
    slack = _STRAIGHT * lengths * np.roll(lengths, -1, axis=0) * np.sqrt(total[doubt])
    outside = np.maximum(-areas[:, doubt], 0).sum(axis=0)
    inside[doubt] = (turns >= -slack).all(axis=0) & (outside <= _NEGLIGIBLE * total[doubt])
    return inside & (np.diff(np.sort(polygons, axis=1), axis=1) > 0).all(axis=1)


def _keys(edges: Ints, n_vertices: int) -> Ints:
    return np.minimum(*edges.T) * n_vertices + np.maximum(*edges.T)


def _among(keys: Any, ascending: Ints) -> Any:
    return ascending.take(ascending.searchsorted(keys), mode="clip") == keys


def _mark_shared(diagonals: Ints, users: Ints, corners: Ints, starts: Ints, wrong: Bools) -> None:
    """Leave a diagonal to the first fan that has it, and to copies of that face."""
    ascending = np.sort(diagonals)
    repeated = ascending[1:][ascending[1:] == ascending[:-1]]
    holders: dict[int, set[int]] = {}
    for i in np.flatnonzero(_among(diagonals, repeated)) if len(repeated) else ():
        cell = users[i]
        if not wrong[cell]:
            vertices = set(corners[starts[cell] : starts[cell + 1]].tolist())
            wrong[cell] = holders.setdefault(diagonals[i], vertices) != vertices
