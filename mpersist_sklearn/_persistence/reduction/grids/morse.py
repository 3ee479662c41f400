"""The boundary matrices between the critical cells of a grid (Forman's Morse complex).

A cell that is paired with a cofacet is homologous, from its own grade on, to the rest of that
cofacet's boundary. Substituting so until only critical cells remain gives their boundaries. The
whole grid's matrices are never built.
"""

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Ints
from ...._jit import kernel, step
from ...algebra.columns import appended
from ...algebra.matrix import Matrix
from .lower_stars import CRITICAL, Grid, Roles, partner

Slots = NDArray[np.int32]


def morse_boundary(grid: Grid, roles: Roles, rows: Ints, columns: Ints, prime: int) -> Matrix:
    """Return the boundary from `columns`, the critical cells of a dimension, to those below."""
    slots, waiting = np.zeros(len(roles), np.int32), np.zeros(len(roles), np.int8)
    slots[rows] = np.arange(len(rows))
    return Matrix(*_flow(grid, roles, slots, waiting, len(rows), columns, prime), len(rows))


@step
def _facet(grid: Grid, cell: int, side: int) -> tuple[int, int]:
    """Return the facet on the side ``2 * axis + far``, and its sign, which is 0 if it has none."""
    axis, far = divmod(side, 2)
    sign = (cell >> axis & 1) * (2 * far - 1)
    for earlier in range(axis):
        sign *= 1 - 2 * (cell >> earlier & 1)
    return cell - (1 << axis) + far * (grid.strides[axis] << len(grid.sides)), sign


@step
def _count_paths(grid: Grid, roles: Roles, waiting: Roles, stack: Slots, source: int) -> None:
    """For each cell that the flow from `source` reaches, count the cells that lead into it."""
    stack[0], size = source, 1
    while size:
        size -= 1
        cell = stack[size]
        cofacet = source if cell == source else partner(grid, cell, roles[cell])
        for side in range(2 * len(grid.sides)):
            facet, sign = _facet(grid, cofacet, side)
            if sign and facet != cell and roles[facet]:
                waiting[facet] += 1
                if waiting[facet] == 1 and roles[facet] != CRITICAL:
                    stack[size] = facet
                    size += 1


@kernel
def _flow(
    grid: Grid, roles: Roles, slots: Slots, waiting: Roles, n_rows: int, columns: Ints, prime: int
) -> tuple[Ints, Ints]:
    """Substitute for each paired cell once, when all that lead into it have had their turn.

    `slots` holds the row of a critical cell, and the coefficient so far of a paired one.
    Coefficients and `waiting` are all 0 again after each column.
    """
    stack, totals = np.empty(len(roles), np.int32), np.empty(n_rows, np.int32)
    for row in range(n_rows):
        totals[row] = 0
    starts, entries = (
        np.empty(len(columns) + 1, np.int64),
        np.empty((4 * len(columns), 2), np.int64),
    )
    used = starts[0] = 0
    for j in range(len(columns)):
        source = columns[j]
        _count_paths(grid, roles, waiting, stack, source)
        stack[0], size = source, 1
        while size:
            size -= 1
            cell, cofacet, factor = stack[size], source, 1
            if cell != source:
                cofacet = partner(grid, cell, roles[cell])
                # Extending a cell backwards leaves it on the far side, so its role names its side.
                factor = -slots[cell] * _facet(grid, cofacet, roles[cell] - 1)[1]
                slots[cell] = 0
            for side in range(2 * len(grid.sides)):
                facet, sign = _facet(grid, cofacet, side)
                if not sign or facet == cell or not roles[facet]:
                    continue
                waiting[facet] -= 1
                if roles[facet] == CRITICAL:
                    row = slots[facet]
                    totals[row] = (totals[row] + sign * factor) % prime
                    if totals[row] and not waiting[facet]:
                        entries = appended(entries, used, row, totals[row])
                        used += 1
                        totals[row] = 0
                else:
                    slots[facet] = (slots[facet] + sign * factor) % prime
                    if not waiting[facet]:
                        stack[size] = facet
                        size += 1
        starts[j + 1] = used
    return starts, entries[:used]
