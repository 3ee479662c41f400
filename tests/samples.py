"""Seeded random inputs, and a few named complexes."""

from pathlib import Path

import numpy as np
import pytest

from mpersist_sklearn import Multifiltration, Shape

from .oracle import graded_simplices

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the evaluation data folder is absent")

SPHERE = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]
PROJECTIVE_PLANE = [
    [0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5], [0, 1, 5],
    [1, 2, 4], [2, 3, 5], [1, 3, 4], [2, 4, 5], [1, 3, 5],
]  # fmt: skip


def random_values(rng, n, k, ties):
    return rng.integers(0, 5, (n, k)) / 4 if ties else rng.random((n, k))


def random_shape(rng, k=2, ties=False, dimension=2, n_vertices=9, n_simplices=12):
    """A complex with simplices of mixed sizes, and perhaps unused vertices."""
    sizes = [dimension + 1, *rng.integers(2, dimension + 2, n_simplices - 1)]
    simplices = [rng.permutation(n_vertices)[:size] for size in sizes]
    return Shape(simplices, values=random_values(rng, n_vertices, k, ties))


def random_multifiltration(rng, k=2, ties=False, **options):
    """A filtration in which simplices often enter later than their faces. Grades are in [0, 1]."""
    graded = graded_simplices(random_shape(rng, k, ties, **options))
    for simplex in sorted(graded, key=len):
        if len(simplex) > 1:
            faces = [graded[simplex[:i] + simplex[i + 1 :]] for i in range(len(simplex))]
            graded[simplex] = np.max([*faces, random_values(rng, 1, k, ties)[0]], axis=0)
    return Multifiltration(list(graded), list(graded.values()))


def random_sample(rng, k=2, ties=False, **options):
    make = random_shape if rng.random() < 0.6 else random_multifiltration
    return make(rng, k, ties, **options)


def torus_triangles(n, m):
    i, j = np.divmod(np.arange(n * m), m)
    a, b, c, d = (((i + di) % n) * m + (j + dj) % m for di, dj in [(0, 0), (1, 0), (1, 1), (0, 1)])
    return np.concatenate([np.column_stack([a, b, c]), np.column_stack([a, c, d])])


def random_torus(rng, k=2, ties=False, side=5):
    return Shape(torus_triangles(side, side), values=random_values(rng, side * side, k, ties))


def nudged(rng, shape, size):
    return shape.with_values(shape.values + rng.uniform(-size, size, shape.values.shape))


def relabelled(rng, shape):
    order = rng.permutation(shape.n_vertices)
    new_id = np.argsort(order)
    simplices = [new_id[shape.simplices[i]] for i in rng.permutation(len(shape.simplices))]
    points, values = (None if x is None else x[order] for x in (shape.points, shape.values))
    return Shape(simplices, points=points, values=values)


def random_line(rng, k):
    """An admissible pair that meets the unit cube, sometimes nearly flat or nearly diagonal."""
    direction = rng.random(k) ** (0.05, 1.0, 4.0)[rng.integers(3)] + 1e-6
    direction /= direction.sum()
    point = rng.uniform(-0.1, 1.1, k)
    return direction, point - point.sum() * direction


CUBE_POINTS = np.array([[x, y, z] for x in (0, 1.5) for y in (-0.25, 1) for z in (0, 2)])
CUBE_FACES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
CUBE_TRIANGLES = [[a, *rest] for a, b, c, d in CUBE_FACES for rest in ([b, c], [c, d])]


def mutated(rng, data):
    """Damage some bytes: overwrite, insert, delete, repeat or cut off."""
    data = bytearray(data)
    for _ in range(rng.integers(1, 4)):
        i = int(rng.integers(len(data) + 1))
        words = [b"-", b"0", b"9", b" ", b"\n", b";", b"nan", b"1e999", b"9" * 12, b"9" * 30]
        junk = words[rng.integers(len(words))] if rng.random() < 0.6 else rng.bytes(1)
        kind = rng.integers(9)
        if kind < 7:
            data[i : i + [0, 1, len(junk)][kind % 3]] = junk if kind < 6 else data[i : i + 30]
        else:
            del data[i : i + int(rng.integers(1, 20)) if kind == 7 else None]
    return bytes(data)


def ring(n=60):
    """Evenly spaced points on the unit circle."""
    angles = np.linspace(0, 2 * np.pi, n, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])
