"""What an explanation needs to know of a sample, besides its cells."""

from typing import Any

import numpy as np

from .. import _validation as check
from .._arrays import Floats, Ints, sums
from .._complexes.convert import as_complex
from .._complexes.cubical import CubicalComplex
from .._complexes.kinds import Sample, is_cloud, n_vertices
from .._complexes.shape import Shape, values_of
from .._complexes.stand_in import StandIn
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import read_if_row

_MAX_VERTICES = 10**8


def named_samples(a: Any, b: Any, names: Any) -> tuple[tuple[str, str], list[Sample]]:
    """Check two samples and their names."""
    listed = list(names) if np.iterable(names) and not isinstance(names, str) else []
    if len(listed) != 2:
        raise ValueError(f"names must be two names, such as ('cat', 'dog'), not {names!r}")
    labels, samples = (str(listed[0]), str(listed[1])), []
    for name, x in zip(labels, (a, b), strict=True):
        with check.naming(name):
            samples.append(_as_sample(x))
    return labels, samples


def _as_sample(x: Any) -> Sample:
    """Return a filtered complex as it is or converted, and refuse anything else."""
    if isinstance(read_if_row(x), RankInvariant):
        raise ValueError(
            "a row or a RankInvariant has forgotten its vertices; pass the shape with values from "
            "which it was made, as in pipeline[0].transform([mesh_a, mesh_b])"
        )
    sample = x if isinstance(x, CubicalComplex) else as_complex(x)
    if isinstance(sample, Shape):
        values_of(sample)
    elif (count := n_vertices(sample)) > _MAX_VERTICES:
        raise ValueError(f"vertex ids run up to {count - 1}; number them from 0")
    return sample


def vertex_noun(sample: Sample) -> str:
    """Return what a user calls the vertices."""
    if isinstance(sample, CubicalComplex):
        return "pixels" if sample.mask.ndim < 3 else "voxels"
    if isinstance(sample, StandIn):
        return "cells"
    return "points" if is_cloud(sample) else "vertices"


def weights_at(sample: Sample, vertices: Ints) -> Floats:
    """Return each vertex's share of a surface's area. On anything else all weigh the same."""
    if isinstance(sample, Shape) and sample.points is not None and set(sample._blocks) == {3}:
        triangles = sample._blocks[3]
        corners = sample.points[triangles] / (np.abs(sample.points).max() or 1.0)
        u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        squares = (u * u).sum(axis=1) * (v * v).sum(axis=1) - (u * v).sum(axis=1) ** 2
        areas = np.repeat(np.sqrt(np.maximum(squares, 0.0)), 3)
        if areas.any():
            shares = sums(triangles, areas / areas.sum(), sample.n_vertices)[vertices]
            return np.maximum(shares, 1e-6 / len(vertices))
    return np.full(len(vertices), 1 / len(vertices))
