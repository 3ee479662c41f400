"""The three kinds of filtered complex, and what any of them can say of its vertices."""

import numpy as np

from .._arrays import Floats, Ints
from .cubical import CubicalComplex
from .multifiltration import Multifiltration, grade_range
from .shape import Shape, values_of

Sample = Shape | Multifiltration | CubicalComplex


def n_vertices(sample: Sample) -> int:
    """Return one more than the greatest id of the user's vertices. Any apex comes after them."""
    if isinstance(sample, Multifiltration):
        return int(sample._for_homology().faces.simplices[0].max()) + 1 - sample._has_apex
    return sample.n_vertices if isinstance(sample, Shape) else sample.mask.size


def grades_at(sample: Sample, vertices: Ints) -> Floats:
    """Return the grades of some vertices; of several, the last."""
    if isinstance(sample, Multifiltration):
        faces, copies = sample._for_homology()
        places = np.searchsorted(faces.simplices[0][:, 0], vertices)
        return copies[0].grades[copies[0].starts[places + 1] - 1]
    return (values_of(sample) if isinstance(sample, Shape) else sample.vertex_values)[vertices]


def range_of(sample: Sample) -> Floats:
    """Return the least and the greatest grade in each coordinate, as ``(2, k)``."""
    return sample.value_range if isinstance(sample, CubicalComplex) else grade_range(sample)


def own_points(sample: Sample) -> Floats | None:
    """Return the coordinates that a sample came with, if any."""
    return sample.points if isinstance(sample, Shape) else getattr(sample, "_points", None)


def is_cloud(sample: Sample) -> bool:
    """Was it built on the coordinates of a point cloud?"""
    return isinstance(sample, Multifiltration) and sample._points is not None
