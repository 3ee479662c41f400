"""Inputs of each kind, with their barcodes by gudhi."""

from itertools import combinations
from typing import NamedTuple

import gudhi
import numpy as np
from scipy.spatial.distance import pdist, squareform
from scipy.stats import wasserstein_distance

from mpersist_sklearn import ImageBifiltration, Shape, inputs

from ..oracle import Oracle, in_order
from ..samples import random_values, torus_triangles

KINDS = ["mesh", "graph", "image", "cloud"]


class Case(NamedTuple):
    kind: str
    x: object
    #: What has gradients: the values, after a cloud's points.
    arrays: list

    @property
    def k(self):
        return self.arrays[-1].shape[-1] + (self.kind == "cloud")

    def pair(self, arrays=None):
        """``(x, values)``, with other arrays if they are given."""
        return (self.x, *(arrays or self.arrays))[-2:]

    def plain(self):
        x, values = self.pair()
        if self.kind == "image":
            return ImageBifiltration(None, channel_axis=-1).transform([values])[0]
        if self.kind == "cloud":
            return inputs.from_point_cloud(x, values=values)
        return x.with_values(values)

    def gudhi_barcode(self, direction, offset, q, cap=None, arrays=None):
        x, values = self.pair(arrays)
        grades = values.reshape(-1, values.shape[-1])
        if self.kind == "image":
            times = ((values - offset) / direction).max(axis=-1)
            cubes = gudhi.CubicalComplex(vertices=times)
            cubes.compute_persistence()
            bars = cubes.persistence_intervals_in_dimension(q).reshape(-1, 2)
        else:
            oracle = Oracle(_rips(x, values) if self.kind == "cloud" else x.with_values(values))
            bars, grades = oracle.barcode(direction, offset, q), oracle.grades
        if cap is not None:
            last = grades.max(axis=0) if cap == "max" else cap
            bars = np.minimum(bars, ((last - np.asarray(offset)) / direction).max())
        return in_order(bars)


def _rips(points, values):
    distances = squareform(pdist(points))
    for size in (1, 2, 3):
        for simplex in map(list, combinations(range(len(points)), size)):
            diameter = distances[simplex][:, simplex].max()
            yield tuple(simplex), [diameter, *values[simplex].max(axis=0)]


def random_case(rng, kind, k=2, ties=False):
    if kind == "cloud":
        angles = np.linspace(0, 2 * np.pi, 7, endpoint=False)
        points = rng.normal(0.5 * np.column_stack([np.cos(angles), np.sin(angles)]), 0.06)
        values = 0.5 * random_values(rng, 7, k - 1, ties)
        return Case(kind, None, [np.round(4 * points) / 4 if ties else points, values])
    if kind == "image":
        values = random_values(rng, 20, k, ties).reshape(4, 5, k)
        values[1, 1:4:2] += 0.5  # So that there are loops.
        return Case(kind, (4, 5), [values])
    triangles = torus_triangles(4, 4)
    shape = Shape(triangles if kind == "mesh" else triangles[:20, 1:])
    return Case(kind, shape, [random_values(rng, shape.n_vertices, k, ties)])


def sliced_distance(first, second, n_directions=16):
    """By SciPy's distance on the real line. gudhi 3.13 leaves out its last direction."""
    if not len(first) + len(second):
        return 0.0
    feet = [np.repeat(bars.mean(axis=1, keepdims=True), 2, axis=1) for bars in (first, second)]
    left, right = np.vstack([first, feet[1]]), np.vstack([second, feet[0]])
    angles = np.linspace(-np.pi / 2, np.pi / 2, n_directions, endpoint=False)
    axes = np.column_stack([np.cos(angles), np.sin(angles)])
    return len(left) * np.mean([wasserstein_distance(left @ u, right @ u) for u in axes])


def slope(function, arrays, steps, size=1e-7):
    """The central difference of a function of the arrays, along some steps."""
    ends = ([x + s * dx for x, dx in zip(arrays, steps, strict=True)] for s in (size, -size))
    return np.subtract(*map(function, ends)) / (2 * size)
