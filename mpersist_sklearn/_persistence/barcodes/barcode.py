"""Barcodes of a presentation whose cells have been given one-parameter values.

A barcode is an ``(n, 2)`` array without bars of length 0: first the essential bars, then the
finite ones, each group in order of birth.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import builder, keep_small, kernel, pasted, step
from ..algebra.columns import (
    discard,
    forget,
    has_room,
    load,
    new_column,
    new_echelon,
    pop_new_pivot,
    store,
)
from ..algebra.matrix import Matrix, antitransposed, has_graph_columns
from ..algebra.presentation import Presentation
from ..algebra.sorting import sort_by
from .pairing import Pairing, pair_in_graph, pair_in_matrix

#: Returned in place of a count when the reduced columns did not fit the workspace.
NO_ROOM = -1


class Workspace(NamedTuple):
    """One presentation made ready, and scratch arrays, so that a barcode allocates nothing."""

    #: The relations; or, if `flipped`, their antitranspose. With values negated that has the same
    #: pairs (de Silva, Morozov and Vejdemo-Johansson, 2011), and no redundant relation to reduce.
    matrix: Matrix
    flipped: bool
    graph: bool
    #: When each generator dies: ``inf`` for never, and no later than its birth for no bar.
    death: Floats
    #: The cell that kills each generator, or -1.
    killer: Ints
    pairing: Pairing
    #: One number, the same on all lines: how many bars are essential; -1 until that is known.
    n_essential: Ints


@builder
def new_workspace(presentation: Presentation, capacity: int) -> Workspace:
    keep_small()
    matrix, graph, flipped = presentation.relations, presentation.graph, False
    if not graph:
        dual = antitransposed(matrix)
        graph = has_graph_columns(dual, presentation.prime, True)
        flipped = graph or dual.n_rows >= matrix.n_rows
        if flipped:
            matrix = dual
    n = presentation.grades.shape[1] + presentation.boundaries.n_rows + 1
    whole = np.empty((9, n), np.int64)
    whole[5, 0] = -1
    column, echelon = new_column(np.empty(n), presentation.prime), new_echelon(n, capacity)
    pairing = Pairing(whole[0], whole[1], whole[2], whole[3:5], whole[6:8], column, echelon)
    return Workspace(matrix, flipped, graph, np.empty(n), whole[8], pairing, whole[5])


def first_capacity(presentation: Presentation) -> int:
    """Guess how many entries the reduced columns will have."""
    return 4 * (len(presentation.relations.entries) + len(presentation.boundaries.entries)) + 16


@pasted
def _find_deaths(n: int, values: Floats, work: Workspace) -> bool:
    """Pair the n generators with relations. Returns whether the workspace had room."""
    height, partner, last = work.pairing.column.height, work.pairing.partner, len(values) - 1
    if work.flipped:
        for cell in range(len(values)):
            height[cell] = -values[last - cell]
        for generator in range(n):
            work.death[generator], work.killer[generator] = np.inf, -1
    else:
        for cell in range(len(values)):
            height[cell] = values[cell]
    if work.graph:
        pair_in_graph(work.matrix, work.pairing)
    elif not pair_in_matrix(work.matrix, work.pairing):
        return False
    for row in range(work.matrix.n_rows):
        if not work.flipped:
            work.death[row] = values[partner[row]] if partner[row] >= 0 else np.inf
            work.killer[row] = partner[row]
        elif partner[row] >= 0:
            work.death[last - partner[row]] = values[last - row]
            work.killer[last - partner[row]] = last - row
    return True


@step
def _drop_non_cycles(presentation: Presentation, unpaired: Ints, work: Workspace) -> bool:
    """Of the unpaired generators, in order of birth, keep those whose boundary reduces to zero.

    Paired generators are known to be cycles and are skipped (clearing, by Chen and Kerber).
    """
    keep_small()
    boundaries, column, echelon = presentation.boundaries, work.pairing.column, work.pairing.echelon
    for row in range(boundaries.n_rows):
        column.height[row] = row
    forget(echelon, boundaries.n_rows)
    for generator in unpaired:
        load(column, boundaries, generator)
        row, coefficient = pop_new_pivot(column, echelon, -np.inf)
        if row >= 0:
            if not has_room(echelon, column):
                discard(column)
                return False
            store(column, echelon, row, coefficient)
            work.death[generator] = -np.inf
    return True


@step
def write_barcode(presentation: Presentation, values: Floats, work: Workspace, bars: Floats) -> int:
    """Write the barcode into `bars`; return the number of bars, or `NO_ROOM`.

    `values` has one finite number for each cell, and rises with the grade. Afterwards
    ``work.pairing.order`` starts with the bars' generators.
    """
    n, death, order = presentation.relations.n_rows, work.death, work.pairing.order
    if not _find_deaths(n, values, work):
        return NO_ROOM
    n_unpaired = 0
    for generator in range(n if work.n_essential[0] else 0):
        if death[generator] == np.inf:
            order[n_unpaired] = generator
            n_unpaired += 1
    n_listed = n_unpaired
    for generator in range(n):
        order[n_listed] = generator
        n_listed += (values[generator] < death[generator]) & (death[generator] < np.inf)
    unpaired = order[:n_unpaired]
    sort_by(unpaired, values, work.pairing.buckets)
    sort_by(order[n_unpaired:n_listed], values, work.pairing.buckets)
    if presentation.boundaries.n_rows and not _drop_non_cycles(presentation, unpaired, work):
        return NO_ROOM
    n_bars = 0
    for i in range(n_listed):
        if death[order[i]] > values[order[i]]:
            bars[n_bars, 0], bars[n_bars, 1] = values[order[i]], death[order[i]]
            order[n_bars] = order[i]
            n_bars += 1
    work.n_essential[0] = n_bars - (n_listed - n_unpaired)
    return n_bars


@kernel
def _write_barcodes(
    presentation: Presentation, values: Floats, capacity: int, bars: Floats, counts: Ints
) -> None:
    work = new_workspace(presentation, capacity)
    for i in range(len(values)):
        counts[i] = write_barcode(presentation, values[i], work, bars[i])


def barcodes(presentation: Presentation, values: Floats) -> Floats:
    """Return a barcode for each row of `values`, as ``(n_rows, most_bars, 2)`` padded with NaN."""
    values = np.array(values, dtype=np.float64, order="C")
    counts = np.empty(len(values), np.int64)
    capacity = first_capacity(presentation)
    while True:
        bars = np.full((len(values), presentation.relations.n_rows, 2), np.nan)
        _write_barcodes(presentation, values, capacity, bars, counts)
        if not (counts == NO_ROOM).any():
            return bars[:, : counts.max(initial=0)]
        capacity *= 4
