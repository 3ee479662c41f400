"""Pairing the rows of a matrix with its columns, as persistence does, given a height for each.

The heights of the rows come first in ``work.height``, then those of the columns. No column is below
one of its rows, and ties between rows go by their index throughout.

Suppose that a column is as high as its highest row, and that no column has taken the row yet. No
lower column holds that row, so this one takes it out of turn. That is the ordinary reduction, in an
order where such columns come first among those of their height. Most columns are like that, and
only the rest are sorted. In a graph these pairs form trees, in which each vertex is joined to its
root from its own height on. So any other edge may be moved to the roots of its ends, and is skipped
if they are one.
"""

import numpy as np

from ..._arrays import Ints
from ..._jit import step
from ..algebra.columns import (
    add_entry,
    discard,
    forget,
    has_room,
    inverse,
    pop_new_pivot,
    store,
)
from ..algebra.matrix import Matrix
from ..algebra.sorting import above, sort_by, write_places
from ..algebra.union_find import find_root
from .workspace import Pairing


@step
def pair_in_graph(graph: Matrix, work: Pairing) -> None:
    """The elder rule by union-find. A column with one entry joins it to an ageless ground."""
    starts, entries, n = graph
    height, parent, order, ground = work.height, work.parent, work.order, n
    partner = work.partner
    for vertex in range(n + 1):
        parent[vertex], partner[vertex] = vertex, -1
    # The next three loops have no branch to mispredict. An empty column stays at the ground.
    highs, lows, n_late = work.ends[0], work.ends[1], 0
    for j in range(len(starts) - 1):
        first, last = np.uint64(starts[j]), np.uint64(starts[j + 1] - 1)
        u = v = ground
        if starts[j + 1] > starts[j]:
            u, v = entries[first, 0], entries[last, 0]
        swap = above(height, v, u)
        high, low = (v if swap else u), (ground if u == v else u if swap else v)
        highs[n + j], lows[n + j] = high, low
        order[j] = high if height[np.uint64(high)] == height[n + j] else ground
    for j in range(len(starts) - 2, -1, -1):  # So each row is left with its first such column.
        partner[np.uint64(order[j])], parent[np.uint64(order[j])] = n + j, lows[n + j]
    partner[ground], parent[ground] = -1, ground
    for cell in range(n, n + len(starts) - 1):
        order[n_late] = cell
        n_late += partner[np.uint64(highs[cell])] != cell
    # Each tree so far only descends to its root. So a column within one tree closes a cycle.
    n_joins = 0
    for cell in order[:n_late]:
        u, v = find_root(parent, highs[cell]), find_root(parent, lows[cell])
        order[n_joins], highs[cell], lows[cell] = cell, u, v
        n_joins += u != v
    sort_by(order[:n_joins], height, work.buckets)
    for cell in order[:n_joins]:
        u, v = find_root(parent, highs[cell]), find_root(parent, lows[cell])
        if u != v:
            if u == ground or (v != ground and above(height, v, u)):
                u, v = v, u
            parent[u], partner[u] = v, cell


@step
def _highest_entry(matrix: Matrix, places: Ints, j: int) -> int:
    best, top = 0, -1
    for e in range(matrix.starts[j], matrix.starts[j + 1]):
        own = places[np.uint64(matrix.entries[np.uint64(e), 0])]
        best, top = (e if own > top else best), max(top, own)
    return best


@step
def _reduce(matrix: Matrix, j: int, pivots: Ints, work: Pairing) -> tuple[int, int]:
    """Reduce column j, and pop the place of its new pivot, with the coefficient.

    Columns that needed no reduction were not stored.
    """
    column, (starts, entries, n), rows, places = work.column, matrix, work.ends[0], work.ends[1]
    row, factor = -1, 1
    while True:
        for e in range(starts[j], starts[j + 1]):
            if entries[e, 0] != row:
                scaled = entries[e, 1] if factor == 1 else entries[e, 1] * factor % column.prime
                add_entry(column, places[np.uint64(entries[e, 0])], scaled)
        place, coefficient = pop_new_pivot(column, work.echelon, 0)
        if place < 0 or work.partner[rows[place]] < 0:
            return place, coefficient
        row, factor = rows[place], column.prime - coefficient
        j, lead = work.partner[row] - n, entries[pivots[row], 1]
        if lead != 1:
            factor = factor * inverse(lead, column.prime) % column.prime


@step
def pair_in_matrix(matrix: Matrix, work: Pairing) -> bool:
    """The standard column reduction. Returns whether the echelon form had room."""
    n, height, partner = matrix.n_rows, work.height, work.partner
    pivots = work.parent  # The highest entry of each column, and of each row's partner.
    rows, places = work.ends[0, :n], work.ends[1]  # The column and the echelon form go by places.
    write_places(height, rows, places, work.buckets)
    forget(work.echelon, n)
    for row in range(n):
        partner[row] = -1
    n_late = 0
    for j in range(len(matrix.starts) - 1):
        if matrix.starts[j + 1] > matrix.starts[j]:
            pivot = pivots[n + j] = _highest_entry(matrix, places, j)
            row = matrix.entries[pivot, 0]
            if partner[row] < 0 and height[row] == height[n + j]:
                partner[row], pivots[row] = n + j, pivot
            else:
                work.order[n_late] = n + j
                n_late += 1
    sort_by(work.order[:n_late], height, work.buckets)
    for cell in work.order[:n_late]:
        row = matrix.entries[pivots[cell], 0]
        if partner[row] < 0:
            partner[row], pivots[row] = cell, pivots[cell]
            continue
        place, coefficient = _reduce(matrix, cell - n, pivots, work)
        if place >= 0:
            if not has_room(work.echelon, place):
                discard(work.column)
                return False
            store(work.column, work.echelon, place, coefficient)
            partner[rows[place]] = cell
    return True
