"""Pairs of shapes that differ in one known place: a creature's limb, or a dip on a torus."""

from typing import NamedTuple

import numpy as np

from mpersist_sklearn import Shape
from mpersist_sklearn import _validation as check
from mpersist_sklearn._arrays import Bools
from mpersist_sklearn._generated.creatures import _grow, _Limb, _sphere

CHANGES = ("added", "removed", "lengthened")


class Variants(NamedTuple):
    """Two meshes, and the vertices of the changed limb on each: none where it is absent."""

    shapes: tuple[Shape, Shape]
    limbs: tuple[Bools, Bools]


def limb_variants(change: str, seed: int) -> Variants:
    """Draw a creature with three to five limbs, as species are drawn, and change one.

    An added limb is drawn as the others are. A lengthened one grows by half. The rest of the
    creature stays exactly as it was.
    """
    check.choice(change, "change", CHANGES)
    random = np.random.RandomState(seed)
    sites = random.permutation(12)[: random.randint(3, 6) + (change == "added")]
    *others, limb = [_Limb(site, random.uniform(1, 4), random.uniform(0.5, 1.6)) for site in sites]
    before = None if change == "added" else limb
    after = {"added": limb, "lengthened": limb._replace(length=1.5 * limb.length)}.get(change)
    poses = random.randint(2**31 - 1, size=2)
    (a, on_a), (b, on_b) = (_creature(others, last, *poses) for last in (before, after))
    return Variants((a, b), (on_a, on_b))


def _creature(
    others: list[_Limb], last: _Limb | None, pose: int, last_pose: int
) -> tuple[Shape, Bools]:
    body, faces = _sphere()
    points, triangles, random = list(body), faces.tolist(), np.random.RandomState(pose)
    for limb in others:
        _grow(points, triangles, limb, random)
    n_shared = len(points)
    if last is not None:
        _grow(points, triangles, last, np.random.RandomState(last_pose))
    on_limb = np.arange(len(points)) >= n_shared
    if last is not None:  # Its tip, and the rim from which it grows, are vertices of the body.
        on_limb[faces[(faces == last.site).any(axis=1)]] = True
    return Shape(triangles, points=np.array(points)), on_limb


def dipped_torus(seed: int, side: int = 24) -> tuple[Shape, Shape, int]:
    """Return a torus with two wavy functions, the same with a dip anywhere, and its centre."""
    random, ids = np.random.default_rng(seed), np.arange(side**2).reshape(side, side)
    angles = np.column_stack(np.divmod(ids.ravel(), side)) * 2 * np.pi / side
    values = np.sin(angles + random.uniform(0, 2 * np.pi, 2)) @ random.uniform(0.2, 1, (2, 2)) / 2
    centre = int(random.integers(side**2))
    depth, width = random.uniform(0.5, 2.5), random.uniform(0.2, 0.4)
    gaps = np.angle(np.exp(1j * (angles - angles[centre])))
    dip = depth * np.exp(-(gaps**2).sum(axis=1) / (2 * width**2))
    a, b, c, d = (np.roll(ids, s, (0, 1)).ravel() for s in [(0, 0), (-1, 0), (-1, -1), (0, -1)])
    torus = Shape(np.hstack([[a, b, c], [a, c, d]]).T, values=values)
    return torus, torus.with_values(values - dip[:, None]), centre
