"""The axis-wise and linear interpolants of values on vertices (the paper's section 3)."""

import math
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints
from .._jit import kernel, step
from .._validation import choice, finite_array
from .shape import Shape, values_of
from .simplices import vertex_ids

METHODS = ("axiswise", "linear")


class Interpolant:
    """The extension of a shape's values from its vertices to every point of its simplices.

    The axis-wise interpolant takes the value ``mu(sigma)`` at the point ``w(sigma)`` and is linear
    on each segment from there to the boundary. Its sublevel sets retract onto the sublevel
    complexes (Theorem 3.3); those of the linear interpolant need not.

    Parameters
    ----------
    shape : Shape with values
    method : {"axiswise", "linear"}, default="axiswise"

    Examples
    --------
    >>> from mpersist_sklearn import Shape
    >>> from mpersist_sklearn.paper import Interpolant
    >>> edge = Shape([[0, 1]], values=[[0, 1], [1, 0]])
    >>> Interpolant(edge)([0, 1], [[0.5, 0.5], [0.75, 0.25]]).tolist()
    [[1.0, 1.0], [0.5, 1.0]]
    """

    def __init__(self, shape: Shape, method: str = "axiswise") -> None:
        choice(method, "method", METHODS)
        if not isinstance(shape, Shape):
            raise ValueError(f"interpolation needs a Shape with values, not {type(shape).__name__}")
        self._values = values_of(shape)
        self._method = method

    def __call__(self, simplices: ArrayLike, barycentric: ArrayLike) -> Floats:
        """Evaluate at points given by simplices and barycentric coordinates.

        Both arguments have shape ``(..., size)`` and are broadcast against each other. The
        result has shape ``(..., k)``.
        """
        ids, weights = self._ids(simplices), np.atleast_1d(finite_array(barycentric, "barycentric"))
        if weights.shape[-1] != ids.shape[-1]:
            raise ValueError("barycentric needs one coordinate for each vertex of the simplex")
        if (weights < -1e-9).any() or (np.abs(weights.sum(axis=-1) - 1) > 1e-6).any():
            raise ValueError("barycentric coordinates must be at least 0 and add up to 1")
        ids, weights = np.broadcast_arrays(ids, np.maximum(weights, 0))
        order = np.argsort(ids, axis=-1)
        size = ids.shape[-1]
        corners = self._values[np.take_along_axis(ids, order, -1).reshape(-1, size)]
        weights = np.take_along_axis(weights, order, -1).reshape(-1, size)
        result = interpolate(corners, weights, self._method)
        return result.reshape(*ids.shape[:-1], self._values.shape[1])

    def mu(self, simplices: ArrayLike) -> Floats:
        """Return the coordinatewise maximum over each simplex: ``(..., size)`` to ``(..., k)``."""
        return self._values[self._ids(simplices)].max(axis=-2)

    def w(self, simplices: ArrayLike) -> Floats:
        """Return the barycentric coordinates of the point where the axis-wise value is `mu`."""
        ids = self._ids(simplices)
        rows = ids.reshape(-1, ids.shape[-1])
        order = np.argsort(rows, axis=1)
        weights = _apexes(np.array(self._values[np.take_along_axis(rows, order, 1)], order="C"))
        return np.take_along_axis(weights, np.argsort(order, axis=1), 1).reshape(ids.shape)

    def _ids(self, simplices: ArrayLike) -> Ints:
        ids = np.atleast_1d(vertex_ids(simplices))
        if ids.shape[-1] == 0 or ids.max(initial=0) >= len(self._values):
            raise ValueError(f"simplices must list vertices from 0 to {len(self._values) - 1}")
        if (np.diff(np.sort(ids, axis=-1), axis=-1) == 0).any():
            raise ValueError("a simplex repeats a vertex; list each once")
        return ids


def barycentric_lattice(size: int, n_steps: int) -> Floats:
    """List all barycentric coordinates on `size` vertices that are multiples of ``1 / n_steps``."""
    if math.comb(n_steps + size - 1, size - 1) > 1_000_000:
        raise ValueError(f"n_steps={n_steps} gives over a million points in a simplex; lower it")
    cuts = list(combinations_with_replacement(range(n_steps + 1), size - 1))
    return np.diff(np.array(cuts, dtype=np.float64), prepend=0, append=n_steps) / n_steps


def interpolate(corners: Floats, weights: Floats, method: str) -> Floats:
    """Interpolate ``(n, size, k)`` values, in ascending vertex order, at ``(n, size)`` weights.

    The result is written as the maximum less a sum of gaps, so that rounding neither lifts it
    above the maximum nor breaks a tie.
    """
    if method == "axiswise":
        return _axiswise(np.array(corners, order="C"), np.array(weights, order="C"))
    top = np.where(weights[:, :, None] > 0, corners, -np.inf).max(axis=1)
    return top - (weights[:, :, None] * (top[:, None] - corners)).sum(axis=1)


@kernel
def _axiswise(corners: Floats, weights: Floats) -> Floats:
    """Each round moves a point from w(support) straight to the boundary of its support."""
    n_points, size, k = corners.shape
    result, mu, drop = np.empty((n_points, k)), np.empty(k), np.empty(k)
    face = np.empty(size, np.int64)
    for p in range(n_points):
        rest, first = weights[p], True
        while True:
            n_face = _least_face(corners[p], rest, mu, face)
            if n_face == 0:
                break
            share = np.inf
            for i in range(n_face):
                share = min(share, rest[face[i]])
            for i in range(n_face):
                rest[face[i]] -= share
            for j in range(k):
                if first:
                    result[p, j], drop[j] = mu[j], 0.0
                drop[j] += n_face * share * (result[p, j] - mu[j])
            first = False
        for j in range(k):
            result[p, j] -= drop[j]
    return result


@kernel
def _apexes(corners: Floats) -> Floats:
    n_simplices, size, k = corners.shape
    weights, mu, face = np.empty((n_simplices, size)), np.empty(k), np.empty(size, np.int64)
    for p in range(n_simplices):
        for i in range(size):
            weights[p, i] = 1.0
        n_face = _least_face(corners[p], weights[p], mu, face)
        for i in range(size):
            weights[p, i] = 0.0
        for i in range(n_face):
            weights[p, face[i]] = 1 / n_face
    return weights


@step
def _least_face(corners: Floats, weights: Floats, mu: Floats, face: Ints) -> int:
    """Write mu of the support and its least face with the same mu; return that face's size.

    Faces are ordered by size and then by vertex ids. The order is the same in every simplex, so a
    simplex and its faces choose alike where values tie, and the interpolant is continuous.
    """
    size, k = corners.shape
    for j in range(k):
        mu[j] = -np.inf
        for i in range(size):
            if weights[i] > 0:
                mu[j] = max(mu[j], corners[i, j])
    if mu[0] == -np.inf:
        return 0
    for n_face in range(1, size + 1):
        for i in range(n_face):
            face[i] = i
        while True:
            n_attained = 0
            for j in range(k):
                for i in range(n_face):
                    if weights[face[i]] > 0 and corners[face[i], j] == mu[j]:
                        n_attained += 1
                        break
            if n_attained == k:
                return n_face
            last = n_face - 1  # Step to the next subset, in lexicographic order.
            while last >= 0 and face[last] == size - n_face + last:
                last -= 1
            if last < 0:
                break
            face[last] += 1
            for i in range(last + 1, n_face):
                face[i] = face[i - 1] + 1
    return 0
