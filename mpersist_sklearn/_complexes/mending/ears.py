"""Cutting one polygon at a time into triangles, by clipping ears in its own plane."""

from collections.abc import Callable, Iterator

import numpy as np

from ..._arrays import Floats, Ints

_Triangle = tuple[int, int, int]
#: Twice the area of a triangle that counts as flat, in a polygon of size 1.
_FLAT = 1e-13
#: How many first ears are tried in search of free diagonals.
_ATTEMPTS = 8


class Cutter:
    """Cuts the polygons of one mesh, so that no diagonal is used twice or is an edge already.

    Where a polygon cannot do without such a diagonal, it gets a new vertex half way along it.
    """

    def __init__(self, points: Floats, exists: Callable[[int, int], bool]) -> None:
        self._points, self._exists = points, exists
        self._diagonals: set[frozenset[int]] = set()
        self._done: dict[frozenset[frozenset[int]], Ints] = {}
        #: The ends of each diagonal that got a vertex. These are numbered after the points.
        self.halved: list[tuple[int, int]] = []

    def cut(self, ring: list[int]) -> Ints:
        """Return ``(n, 3)`` triangles. A part without width is one that repeats a vertex."""
        outline = frozenset(map(frozenset, zip(ring, ring[1:] + ring[:1], strict=True)))
        if outline not in self._done:  # A copy of a face gets the same triangles.
            triangles = [t for loop in _loops(ring, self._points) for t in self._cut_loop(loop)]
            self._done[outline] = np.array(triangles, np.int64)
        return self._done[outline]

    def _taken(self, a: int, b: int) -> bool:
        return a == b or frozenset((a, b)) in self._diagonals or self._exists(a, b)

    def _cut_loop(self, ring: list[int]) -> list[_Triangle]:
        if len(ring) <= 3:
            return [(ring[0], ring[len(ring) // 2], ring[-1])]
        plane = _flattened(self._points[ring], self._points[ring])
        best: list[_Triangle] = []
        fewest = len(ring)
        for first in range(1, min(len(ring), _ATTEMPTS) + 1):
            # An outline that crosses itself has no inside to stay in.
            ears = self._clip(ring, plane, first) or self._clip(ring, None, first)
            n_taken = sum(self._taken(ring[a], ring[c]) for a, _, c in ears[:-1])
            if n_taken < fewest:
                best, fewest = ears, n_taken
            if not fewest:
                break
        ids, ears = list(ring), list(best)
        for a, _, c in best[:-1]:
            if self._taken(ids[a], ids[c]):
                ids.append(len(self._points) + len(self.halved))
                self.halved.append((ids[a], ids[c]))
                ears = [half for ear in ears for half in _halves(ear, a, c, len(ids) - 1)]
            self._diagonals.add(frozenset((ids[a], ids[c])))
        return [(ids[a], ids[b], ids[c]) for a, b, c in ears]

    def _clip(self, ring: list[int], plane: list[complex] | None, first: int) -> list[_Triangle]:
        """Return ears as places in the ring, or none if the outline crosses itself.

        Each ear but the last is cut off between its first and last corner.
        """
        left, ears, place = list(range(len(ring))), [], first
        # If any vertex lies in an ear, one lies there at which the outline does not turn left.
        dents = {i for i in left if plane and _area(plane, _ear_at(left, i)) <= _FLAT}
        while len(left) > 3:
            choice = None
            for i in range(place, place + len(left)):
                a, _, c = ear = _ear_at(left, i)
                if plane is None or _is_clear(plane, ear, dents):
                    free = not self._taken(ring[a], ring[c])
                    choice = i if free or choice is None else choice
                    if free:
                        break
            if choice is None:
                areas = [abs(_area(plane or [], _ear_at(left, i))) for i in range(len(left))]
                choice = int(np.argmin(areas))
                if areas[choice] > _FLAT:
                    return []
            ears.append(_ear_at(left, choice))
            place = choice % len(left)
            dents.discard(left.pop(place))
        last = _ear_at(left, 1)
        return [] if plane and _area(plane, last) < -_FLAT else [*ears, last]


def _ear_at(left: list[int], i: int) -> _Triangle:
    return left[(i - 1) % len(left)], left[i % len(left)], left[(i + 1) % len(left)]


def _halves(ear: _Triangle, a: int, c: int, middle: int) -> list[_Triangle]:
    if a not in ear or c not in ear:
        return [ear]
    halves = ([middle if corner == end else corner for corner in ear] for end in (c, a))
    return [(x, y, z) for x, y, z in halves]


def _area(plane: list[complex], triangle: _Triangle) -> float:
    a, b, c = triangle
    return ((plane[b] - plane[a]).conjugate() * (plane[c] - plane[a])).imag


def _is_clear(plane: list[complex], ear: _Triangle, dents: set[int]) -> bool:
    """Does the ear turn left, with no other point in it or on its sides?"""
    if _area(plane, ear) <= _FLAT:
        return False
    a, b, c = corners = [plane[i] for i in ear]
    ab, bc, ca = (b - a).conjugate(), (c - b).conjugate(), (a - c).conjugate()
    return not any(
        (ca * (p - c)).imag >= -_FLAT
        and (ab * (p - a)).imag >= -_FLAT
        and (bc * (p - b)).imag >= -_FLAT
        and p not in corners
        for p in map(plane.__getitem__, dents)
    )


def _normal(outline: Floats, scale: float) -> Floats:
    """Return twice the vector area, in units of `scale`."""
    spokes = (outline - outline[0]) / (scale or 1)
    moments = spokes[:-1].T @ spokes[1:]
    return (moments - moments.T)[[1, 2, 0], [2, 0, 1]]


def _flattened(points: Floats, outline: Floats) -> list[complex]:
    """Project onto the plane in which the outline runs anticlockwise and has size about 1."""
    scale = float(np.abs(outline - outline[0]).max()) or 1
    normal = _normal(outline, scale)
    normal /= np.linalg.norm(normal) or 1
    x, y, z = normal.tolist()
    across = [-y, x, 0] if abs(x) > abs(z) else [0, -z, y]
    u, v, w = across
    axes = np.array(across) + 1j * np.array([y * w - z * v, z * u - x * w, x * v - y * u])
    return list(((points - outline[0]) / scale * axes).sum(axis=1).tolist())


def _loops(ring: list[int], points: Floats) -> Iterator[list[int]]:
    """Split an outline where it returns to a vertex, except where it runs around a hole."""
    ring = [v for i, v in enumerate(ring) if i == 0 or v != ring[i - 1]]
    pending = [ring[:-1] if len(ring) > 1 and ring[0] == ring[-1] else ring]
    while pending:
        ring, seen = pending.pop(), dict[int, int]()
        for j, vertex in enumerate(ring):
            if vertex in seen:
                parts = ring[seen[vertex] : j], ring[: seen[vertex]] + ring[j:]
                if not _one_is_a_hole(points[parts[0]], points[parts[1]]):
                    pending += parts
                    break
            seen[vertex] = j
        else:
            yield ring


def _one_is_a_hole(first: Floats, second: Floats) -> bool:
    if min(len(first), len(second)) < 3:
        return False
    scale = float(np.ptp(np.concatenate([first, second]), axis=0).max())
    one, other = _normal(first, scale), _normal(second, scale)
    if one @ other >= 0:
        return False
    small, large = (first, second) if one @ one < other @ other else (second, first)
    probe = _flattened(small[1:3].mean(axis=0, keepdims=True), large)[0]
    rays = np.array(_flattened(large, large)) - probe
    return bool(abs(np.angle(np.roll(rays, -1) * rays.conj()).sum()) > 1)
