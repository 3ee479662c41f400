"""Barcodes of a presentation whose cells have been given one-parameter values.

A barcode is an ``(n, 2)`` array without bars of length 0: first the essential bars, then the
finite ones, each group in order of birth.
"""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from .._jit import builder, inline, kernel, step
from .cancel import find_root
from .columns import (
    Column,
    Echelon,
    above,
    discard,
    forget,
    has_room,
    load,
    new_column,
    new_echelon,
    pop_new_pivot,
    store,
)
from .presentation import Presentation

#: Returned in place of a count when the reduced columns did not fit the workspace.
NO_ROOM = -1

_GAPS = np.array([1, 7, 23, 57, 132, 301, 701, 1750, 4376, 10941, 27353, 68383, 170958, 427396])


class Workspace(NamedTuple):
    """Scratch arrays, so that a barcode allocates nothing."""

    #: When each generator dies: ``inf`` for never, and no later than its birth for no bar.
    death: Floats
    parent: Ints
    order: Ints
    column: Column
    echelon: Echelon


@inline
def cell_count(presentation: Presentation) -> int:
    """Bound the length of every array that a barcode of this presentation needs."""
    return presentation.grades.shape[1] + presentation.boundaries.n_rows + 1


@builder
def new_workspace(n_cells: int, capacity: int, prime: int) -> Workspace:
    return Workspace(
        np.empty(n_cells),
        np.empty(n_cells, np.int64),
        np.empty(n_cells, np.int64),
        new_column(np.empty(n_cells), prime),
        new_echelon(n_cells, capacity),
    )


def first_capacity(presentation: Presentation) -> int:
    """Guess how many entries the reduced columns will have."""
    return 4 * (len(presentation.relations.entries) + len(presentation.boundaries.entries)) + 16


@step
def _sort_by(order: Ints, keys: Floats) -> None:
    """Shell sort: no allocation, and fast on the short lists that we have."""
    level = 0
    while level + 1 < len(_GAPS) and 3 * _GAPS[level + 1] < len(order):
        level += 1
    while level >= 0:
        gap = _GAPS[level]
        for i in range(gap, len(order)):
            item, place = order[i], i
            key = keys[item]
            while place >= gap and keys[order[place - gap]] > key:
                order[place] = order[place - gap]
                place -= gap
            order[place] = item
        level -= 1


@step
def _pair_in_graph(presentation: Presentation, values: Floats, work: Workspace) -> None:
    """The elder rule by union-find. A relation on one generator joins it to an ageless ground.

    An edge that enters with its younger end can be merged out of turn, since no other edge reaches
    that end any earlier. Most edges are like that, and only the rest need sorting.
    """
    starts, entries, n = presentation.relations
    parent, order, ground = work.parent, work.order, n
    for vertex in range(n + 1):
        parent[vertex] = vertex
    n_late = 0
    for j in range(len(starts) - 1):
        if starts[j + 1] > starts[j]:
            u, v = entries[starts[j], 0], entries[starts[j + 1] - 1, 0]
            if above(values, v, u):
                u, v = v, u
            if u != v and parent[u] == u and values[u] == values[n + j]:
                parent[u], work.death[u] = v, values[u]
            else:
                order[n_late] = n + j
                n_late += 1
    _sort_by(order[:n_late], values)
    for i in range(n_late):
        j = order[i] - n
        u, v = find_root(parent, entries[starts[j], 0]), ground
        if starts[j + 1] - starts[j] == 2:
            v = find_root(parent, entries[starts[j] + 1, 0])
        if u != v:
            if u == ground or (v != ground and above(values, v, u)):
                u, v = v, u
            parent[u], work.death[u] = v, values[n + j]


@step
def _pair_in_matrix(presentation: Presentation, values: Floats, work: Workspace) -> bool:
    """The standard column reduction. Returns whether the workspace had room.

    A column that enters with its pivot can be stored out of turn, as in `_pair_in_graph`.
    """
    relations, column, echelon = presentation.relations, work.column, work.echelon
    n = relations.n_rows
    for row in range(n):
        column.height[row] = values[row]
    forget(echelon, n)
    n_columns, n_late = len(relations.starts) - 1, 0
    for turn in range(2 * n_columns):
        early = turn < n_columns
        if turn == n_columns:
            _sort_by(work.order[:n_late], values)
        if turn == n_columns + n_late:
            break
        cell = n + turn if early else work.order[turn - n_columns]
        load(column, relations, cell - n)
        row, coefficient = pop_new_pivot(column, echelon, values[cell] if early else -np.inf)
        if row >= 0:
            if not has_room(echelon, column):
                discard(column)
                return False
            store(column, echelon, row, coefficient)
            work.death[row] = values[cell]
        elif early:
            work.order[n_late] = cell
            n_late += 1
    return True


@step
def _drop_non_cycles(presentation: Presentation, unpaired: Ints, work: Workspace) -> bool:
    """Of the unpaired generators, in order of birth, keep those whose boundary reduces to zero.

    Paired generators are known to be cycles and are skipped (clearing, by Chen and Kerber).
    """
    boundaries, column, echelon = presentation.boundaries, work.column, work.echelon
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

    `values` has one finite number for each cell, and rises with the grade.
    """
    n, death, order = presentation.relations.n_rows, work.death, work.order
    for generator in range(n):
        death[generator] = np.inf
    if presentation.graph:
        _pair_in_graph(presentation, values, work)
    elif not _pair_in_matrix(presentation, values, work):
        return NO_ROOM
    n_unpaired = 0
    for generator in range(n):
        if death[generator] == np.inf:
            order[n_unpaired] = generator
            n_unpaired += 1
    n_listed = n_unpaired
    for generator in range(n):
        if values[generator] < death[generator] < np.inf:
            order[n_listed] = generator
            n_listed += 1
    unpaired = order[:n_unpaired]
    _sort_by(unpaired, values)
    _sort_by(order[n_unpaired:n_listed], values)
    if presentation.boundaries.n_rows and not _drop_non_cycles(presentation, unpaired, work):
        return NO_ROOM
    n_bars = 0
    for i in range(n_listed):
        if death[order[i]] > values[order[i]]:
            bars[n_bars, 0], bars[n_bars, 1] = values[order[i]], death[order[i]]
            n_bars += 1
    return n_bars


@kernel
def _write_barcodes(
    presentation: Presentation, values: Floats, capacity: int, bars: Floats, counts: Ints
) -> None:
    work = new_workspace(cell_count(presentation), capacity, presentation.prime)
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
