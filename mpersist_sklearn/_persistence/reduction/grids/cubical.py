"""The presentations of a filtered cubical complex."""

import math
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Floats, Ints
from ...._complexes.cubical import CubicalComplex
from ...._costs import plan
from ...._jit import kernel
from ...algebra.matrix import zero
from ...algebra.presentation import Presentation
from ..chains import Chains
from ..presenting import present
from .lower_stars import CRITICAL, Grid, pair_cells
from .morse import morse_boundary
from .orientation import upright

#: Up to this many pixels the cost is not worth estimating.
_SMALL = 250_000


def present_cubical(
    sample: CubicalComplex, dimensions: tuple[int, ...], prime: int
) -> dict[int, Presentation]:
    """Present the homology in each of some ascending dimensions."""
    k = sample.values.shape[-1]
    # For k >= 3 nothing else removes the edges that squares make redundant.
    top = max(dimensions[-1] + 1, 2 if k > 2 else 1)
    if sample.mask.size > _SMALL:
        _plan(sample, top)
    chains = _critical_chains(sample, min(top, sample.mask.ndim), prime)
    if k <= 2:  # Only the sweeps need float64, which takes twice the room.
        chains.ranks[:] = [block.astype(np.float64) for block in chains.ranks]
    return present(chains, dimensions, prime)


def _plan(sample: CubicalComplex, top: int) -> None:
    """Estimate the cost from the critical cells in some tiles. The factors are measured ones."""
    grid, k = sample.mask.shape, sample.values.shape[-1]
    side, n_critical, n_pixels = 48 if len(grid) == 2 else 12, 0, 0
    counted = np.array([axes.bit_count() <= top for axes in range(2 ** len(grid))])
    for corner in product(*({max(n - side, 0) * i // 8 for i in (1, 3, 5, 7)} for n in grid)):
        tile = tuple(slice(start, start + side) for start in corner)
        n_pixels += sample.mask[tile].size
        if not sample.mask[tile].all():
            part = CubicalComplex(sample.values[tile], sample.mask[tile])
            roles = pair_cells(_ranked_grid(part)[0]).reshape(-1, len(counted))
            n_critical += int(np.count_nonzero(roles[:, counted] == CRITICAL))
    size = sample.mask.size
    cells = size * n_critical / n_pixels
    seconds, least, most = (1e-6, 25, 150) if top == 1 else (4e-6, 150, 900)
    if k > 2:
        seconds, least, most = 1e-6, 80, 240
    plan(
        f"reducing a grid of {' x '.join(map(str, grid))} with this much detail",
        1e-6 * size + seconds * cells,
        (30 * size + least * cells, 60 * size + most * cells),
        "Downsample or crop it, or smooth its grain away; homology_dimensions=0 also costs less",
    )


def _critical_chains(sample: CubicalComplex, top: int, prime: int) -> Chains:
    grid, levels = _ranked_grid(sample)
    roles, n_kinds = pair_cells(grid), 2**sample.mask.ndim
    critical = np.flatnonzero(roles == CRITICAL)
    dimension = np.array([axes.bit_count() for axes in range(n_kinds)], np.int8)[critical % n_kinds]
    cells = [critical[dimension == d] for d in range(top + 1)]
    del critical, dimension
    boundaries = [zero(0, len(cells[0]))]
    for d in range(1, top + 1):
        boundaries.append(morse_boundary(grid, roles, cells[d - 1], cells[d], prime))
    return Chains([_grades(grid, block) for block in cells], boundaries, levels)


def _ranked_grid(sample: CubicalComplex) -> tuple[Grid, list[Floats]]:
    values, kept = sample.vertex_values, ~sample.mask.ravel()
    ranks, levels = np.full(values.shape, -1, np.int32), []
    for function, rank in zip(values.T, ranks.T, strict=True):
        level, rank[kept] = np.unique(function[kept], return_inverse=True)
        levels.append(level + 0.0)  # Makes -0.0 into 0.0.
    turned = upright(ranks.reshape(sample.values.shape))
    ranks, sides = np.ascontiguousarray(turned).reshape(values.shape), turned.shape[:-1]
    strides = [math.prod(sides[axis + 1 :]) for axis in range(len(sides))]
    return Grid(ranks, np.array(sides, np.int64), np.array(strides, np.int64)), levels


@kernel
def _grades(grid: Grid, cells: Ints) -> NDArray[Any]:
    """Return the greatest ranks over each cell's corners, as ``(k, n_cells)`` of int32."""
    d, k = len(grid.sides), grid.ranks.shape[1]
    grades = np.empty((k, len(cells)), np.int32)
    for j in range(len(cells)):
        for i in range(k):
            grades[i, j] = 0
        for axes in range(1 << d):
            if axes & cells[j] == axes:
                corner = cells[j] >> d
                for axis in range(d):
                    corner += (axes >> axis & 1) * grid.strides[axis]
                for i in range(k):
                    grades[i, j] = max(grades[i, j], grid.ranks[corner, i])
    return grades
