"""The barcodes that describe a rigid object, and their vectors.

A family is a few graphs, each with some functions on its vertices. A pair of functions is seen
along a diagonal line, on which a vertex enters at the greater of its two shifted values.

No axis has a reliable sign. Barcodes that trade places when one is reversed come as a pair, of
which only the sum and the absolute difference are kept.

The factors and shifts bring each function into about [-1, 1], where the bins lie.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from .._arrays import Floats, Ints
from .._features.sliced_wasserstein import binned
from .._persistence.barcodes.graphs import vertex_barcodes
from .cells import cells_of, local_covariances, local_form
from .surface import stretched
from .views import BACKGROUND, depth_images

N_DIRECTIONS, _DAMPING = 3, 0.75
#: Added to a vector's length before dividing by it, so that rounding is not blown up.
_FAINT = 0.01


@dataclass
class Posed:
    """A posed surface, and how finely to look at it."""

    points: Floats
    pixel_size: float
    cell_size: float

    @cached_property
    def stretched(self) -> Floats:
        return stretched(self.points)

    @cached_property
    def stretched_images(self) -> list[Floats]:
        return depth_images(self.stretched, self.pixel_size)


#: Edges, and ``(n_functions, n_vertices)`` values, mostly in [-1, 1].
Graphs = Iterator[tuple[Ints, Floats]]


def _relief(posed: Posed) -> Graphs:
    """How far each pixel of a depth image stands out from those around it: ridges and grooves."""
    for images in depth_images(posed.points, posed.pixel_size) + posed.stretched_images:
        yield _up_and_down(_signed_root(images - gaussian_filter(images, (0, 1, 1))) / 1.2)


def _depth(posed: Posed) -> Graphs:
    """The depth images themselves: parts that stand out, hollows and holes."""
    for images in posed.stretched_images:
        yield _up_and_down(images / BACKGROUND)


def _direction(posed: Posed) -> Graphs:
    """How much the surface runs along an axis, or across it, paired with the height on it."""
    cells = cells_of(posed.stretched, posed.cell_size)
    variances = np.einsum("nii->in", local_covariances(cells))
    shares = 2 * np.sqrt(variances / variances.sum(axis=0)) - 1
    lines = [
        np.maximum(sign * share, way * heights / 1.5)
        for share, heights in zip(shares, cells.points.T, strict=True)
        for sign in (1, -1)
        for way in (1, -1)
    ]
    yield cells.edges, np.array(lines)


def _form(posed: Posed) -> Graphs:
    """How like a sheet and how like a rod the surface is, paired with the radius."""
    cells = cells_of(posed.points, posed.cell_size)
    inwards = 1 - np.linalg.norm(cells.points, axis=1)
    lines = [
        np.maximum(sign * (2 * share - 1) + shift, inwards - shift)
        for share in local_form(cells).T
        for sign in (1, -1)
        for shift in (0.2, -0.2)
    ]
    yield cells.edges, np.array(lines)


class Family(NamedTuple):
    """Where a family's barcodes come from."""

    graphs: Callable[[Posed], Graphs]
    n_barcodes: int
    #: Whether each two in turn trade places when an axis is reversed.
    paired: bool


FAMILIES = {
    "relief": Family(_relief, 24, True),
    "depth": Family(_depth, 12, True),
    "direction": Family(_direction, 12, True),
    "form": Family(_form, 8, False),
}


def features_of(
    points: Floats, families: Sequence[str], pixel_size: float, cell_size: float, n_bins: int
) -> Floats:
    """Return the vectors of all barcodes of a posed surface, end to end."""
    posed = Posed(points, pixel_size, cell_size)
    return np.concatenate([_vectors(FAMILIES[name], posed, n_bins) for name in families])


def _vectors(family: Family, posed: Posed, n_bins: int) -> Floats:
    blocks = []
    for edges, values in family.graphs(posed):
        levels, spans = (values + 1) / 2, np.tile([0.0, 1.0], (len(values), 1))
        bars = vertex_barcodes(edges, levels)
        blocks.append(binned(bars, levels.max(axis=1), spans, N_DIRECTIONS, n_bins, _DAMPING))
    vectors = np.concatenate(blocks).reshape(family.n_barcodes, -1)
    if family.paired:
        first, second = vectors[::2], vectors[1::2]
        vectors = np.hstack([first + second, np.abs(first - second) / 2])
    # Roots keep crowds of like bars from drowning the rest, and each vector gets an equal say.
    vectors = _signed_root(vectors)
    return (vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + _FAINT)).ravel()


def _up_and_down(images: Floats) -> tuple[Ints, Floats]:
    """Return the grid of two images, and both with each sign."""
    ids = np.arange(images[0].size).reshape(images[0].shape)
    starts = np.concatenate([ids[:, :-1], ids[:-1]], axis=None)
    ends = np.concatenate([ids[:, 1:], ids[1:]], axis=None)
    return np.column_stack([starts, ends]), np.concatenate([images, -images]).reshape(4, -1)


def _signed_root(values: Floats) -> Floats:
    return np.asarray(np.copysign(np.sqrt(np.abs(values)), values))
