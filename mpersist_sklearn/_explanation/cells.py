"""The cells of a sample, in the order in which they enter along one line."""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from .._complexes.cubical import CubicalComplex
from .._complexes.kinds import Sample
from .._complexes.multifiltration import Multifiltration
from .._complexes.shape import Shape, values_of
from .._complexes.simplices import skeleton


class Line(NamedTuple):
    """The line ``offset + t * direction``."""

    direction: Floats
    offset: Floats

    def times(self, grades: Floats) -> Floats:
        """Return when it passes each grade, as ``t * min(direction)``: the unit of distances."""
        return np.asarray(((grades - self.offset) / self.direction).max(-1) * self.direction.min())


class Cells(NamedTuple):
    """The cells of one dimension."""

    #: ``(n, n_corners)`` vertex ids.
    corners: Ints
    #: ``(n, n_facets)`` places among the cells below. Their signs in the boundary alternate.
    facets: Ints
    times: Floats


def cells_on_line(sample: Sample, line: Line, dimension: int) -> list[Cells]:
    """List the cells up to one dimension higher, each dimension in the order of entry."""
    if isinstance(sample, CubicalComplex):
        blocks = _cubes(sample, line, dimension + 1)
    else:
        blocks = _simplices(sample, line, dimension + 1)
    ordered, place = [], np.empty(0, np.int64)
    for corners, facets, times in blocks:
        facets = place[facets]
        # Among ties a cell follows its last facet, so that most pairs need no reduction.
        order = np.lexsort([facets.max(axis=1, initial=0), times])
        ordered.append(Cells(corners[order], facets[order], times[order]))
        place = np.argsort(order)
    nothing = Cells(np.empty((0, 2), np.int64), np.empty((0, 2), np.int64), np.empty(0))
    return ordered + [nothing] * (dimension + 2 - len(ordered))


def _simplices(sample: Shape | Multifiltration, line: Line, top: int) -> list[Cells]:
    if isinstance(sample, Shape):
        faces, at_vertices = skeleton(sample._blocks, top), line.times(values_of(sample))
        times = [at_vertices[block].max(axis=1) for block in faces.simplices]
    else:
        faces, copies = sample._for_homology()
        times = [
            np.minimum.reduceat(line.times(c.grades), c.starts[:-1]) for c in copies[: top + 1]
        ]
    return list(map(Cells, faces.simplices, faces.facets, times))


def _cubes(sample: CubicalComplex, line: Line, top: int) -> list[Cells]:
    at_pixels, n = line.times(sample.vertex_values), sample.mask.size
    blocks: list[Cells] = []
    for d in range(min(top, sample.mask.ndim) + 1):
        corners = sample.cells(d)
        # A cube is known by its first and last corner.
        corners = corners[np.argsort(corners[:, 0] * n + corners[:, -1])]
        facets = np.empty((len(corners), 2 * d), np.int64)
        for axis in range(d):
            known, step = blocks[-1].corners[:, 0] * n + blocks[-1].corners[:, -1], 1 << axis
            near = corners[:, 0] * n + corners[:, -1 - step]
            far = corners[:, step] * n + corners[:, -1]
            facets[:, 2 * axis + axis % 2] = np.searchsorted(known, far)
            facets[:, 2 * axis + 1 - axis % 2] = np.searchsorted(known, near)
        blocks.append(Cells(corners, facets, at_pixels[corners].max(axis=1)))
    return blocks
