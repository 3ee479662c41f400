"""Barycentric subdivision, with values from an interpolant."""

import math

import numpy as np

from .._arrays import Ints, offsets
from .interpolant import interpolate
from .shape import NeighborGraph, Shape, values_of
from .simplices import Skeleton, skeleton

#: The most top simplices that subdivision may make.
MAX_SIMPLICES = 10_000_000


def subdivide(shape: Shape, method: str, times: int) -> Shape:
    """Subdivide `times` times. Old vertices keep their rows; barycentres follow by dimension."""
    values_of(shape)
    if max(shape._blocks) == 1:
        return shape
    # Both caps lie far beyond the limit; they only keep the arithmetic small.
    count = sum(
        len(block) * math.factorial(min(size, 20)) ** min(times, 40)
        for size, block in shape._blocks.items()
    )
    if times and count > MAX_SIMPLICES:
        raise ValueError(
            f"n_subdivisions={times} on simplices of up to {max(shape._blocks)} vertices would "
            f"explode into more than {MAX_SIMPLICES:,} simplices; lower it, or use a coarser mesh"
        )
    for _ in range(times):
        shape = _subdivide_once(shape, method)
    return shape


def _subdivide_once(shape: Shape, method: str) -> Shape:
    faces, old = skeleton(shape._blocks), values_of(shape)
    values = [old] + [
        interpolate(old[block], np.full(block.shape, 1 / block.shape[1]), method)
        for block in faces.simplices[1:]
    ]
    points = shape.points
    if points is not None:
        points = np.concatenate([points] + [points[b].mean(axis=1) for b in faces.simplices[1:]])
    starts = offsets([len(part) for part in values])
    barycentres = [faces.simplices[0][:, 0]]
    barycentres += [np.arange(starts[d], starts[d + 1]) for d in range(1, len(values))]
    blocks = [_flags(faces, barycentres, d) for d in range(len(values))]
    blocks = [block for block in blocks if len(block)]
    simplices = blocks[0] if len(blocks) == 1 else [row for b in blocks for row in b.tolist()]
    kind = NeighborGraph if isinstance(shape, NeighborGraph) else Shape
    return kind(simplices, points=points, values=np.concatenate(values))


def _flags(faces: Skeleton, barycentres: list[Ints], dimension: int) -> Ints:
    """List, as barycentres, every chain of faces down from a maximal simplex of one dimension."""
    maximal = np.ones(len(faces.simplices[dimension]), bool)
    if dimension + 1 < len(faces.facets):
        maximal[faces.facets[dimension + 1]] = False
    last = np.flatnonzero(maximal)
    flags = barycentres[dimension][last][:, None]
    for d in range(dimension, 0, -1):
        last = faces.facets[d][last].ravel()
        flags = np.column_stack([barycentres[d - 1][last], np.repeat(flags, d + 1, axis=0)])
    return flags
