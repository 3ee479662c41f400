"""The rank invariant as a sum of rectangles with signs (Botnan, Oppermann and Oudot, 2022).

The rank from p to r is the dimension of the cycles among the generators at or below p, modulo the
relations at or below r. That makes sense for any p and r. Its Möbius inversion, in all 2k
coordinates, is a weight on each pair of a birth and a death. Where the birth is not below the death
the rectangle is empty, and is left out; the rest is the unique minimal decomposition.

One sweep inverts three coordinates: the first of the birth, and the first two of the death. Each
other coordinate takes the difference between the results at successive levels.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._jit import kernel
from ..algebra.columns import (
    Column,
    Echelon,
    appended,
    eliminate,
    load,
    new_column,
    new_echelon,
    pop_pivot,
    swapped,
)
from ..algebra.matrix import Matrix, select
from ..algebra.presentation import Presentation
from ..reduction.chains import unranked
from ..reduction.sweep import redundant
from .sums import Terms, check_size, increments, on_levels, total


class _Module(NamedTuple):
    """A presentation whose grades are places among some levels, with k >= 2."""

    presentation: Presentation
    #: ``(k, n)``, for the generators and for the relations.
    born: Ints
    killed: Ints
    #: The place of ``inf`` on each axis.
    never: list[int]


def signed_barcode(
    given: Presentation, grid: Sequence[Floats] | None
) -> tuple[Floats, Floats, Ints]:
    """Return the ``(n, k)`` births and deaths in lexicographic order, and the weights."""
    presentation, places, levels = on_levels(given, grid)
    k, n_generators = len(places), presentation.relations.n_rows
    if not n_generators:
        return np.empty((0, k)), np.empty((0, k)), np.empty(0, np.int64)
    never = [len(axis) - 1 for axis in levels]
    if k == 1:
        places, never = np.vstack([places, np.zeros_like(places)]), [*never, 1]
    born, killed = np.split(places, [n_generators], axis=1)
    check_size([*born[1:], *killed[2:]], places.shape[1], "signed barcode")
    module = _Module(presentation, born, killed, never)
    found, weights = _births(module, np.ones(n_generators, bool), [])
    births, deaths = (unranked(x[:k], levels).T.copy() for x in np.split(found.T, 2))
    return births, deaths, weights


def _births(module: _Module, generators: Bools, floors: list[int]) -> Terms:
    """Invert the births' coordinates, from the last down to the second.

    `floors` holds the later ones, which are fixed. Only deaths above them are returned.
    """
    k = len(module.never)
    if (axis := k - 1 - len(floors)) == 0:
        return _deaths(module, generators, np.arange(module.killed.shape[1]), floors, k - 1)

    def up_to(level: int) -> Terms:
        return _births(module, generators & (module.born[axis] <= level), [level, *floors])

    added = increments(module.born[axis], up_to, axis)
    return total(t.where(t.places[:, axis] < t.places[:, axis - k]) for t in added)


def _deaths(
    module: _Module, generators: Bools, relations: Ints, floors: list[int], axis: int
) -> Terms:
    """Invert the deaths' coordinates, from `axis` down to the third."""
    if axis == 1:
        return _swept(module, generators, relations, floors[0])
    floor, never = floors[axis - 1], module.never[axis]
    entering = np.maximum(module.killed[axis, relations], floor)

    def up_to(level: int) -> Terms:
        return _deaths(module, generators, relations[entering <= level], floors, axis - 1)

    # What a level takes away dies there. All that is added, at the floor too, adds up to the rest.
    added = total(increments(np.append(entering, floor), up_to, axis + 1))
    rest = Terms(added.places.copy(), added.weights)
    rest.places[:, -1] = never
    dying = total([added.negated(), rest])
    return dying.where(dying.places[:, -1] > floor)


def _swept(module: _Module, generators: Bools, relations: Ints, floor: int) -> Terms:
    """Return the first coordinate of births, and the first two of deaths.

    Put the chosen generators first, in order of x. One of them adds 1 to the rank from every x
    after its own, unless it is no cycle, or is a pivot of the relations at or below r. Those r lie
    above a staircase, and what lies below is a sum of rectangles: two for each step, and a last.
    """
    (_, matrix, boundaries, prime, _), born, killed, (no_x, no_y, *_) = module
    rows = np.argsort(np.where(generators, born[0], no_x + 1 + born[1]))
    columns = relations[np.argsort(killed[0, relations])]
    chosen, x, y = rows[: generators.sum()], killed[0, columns], killed[1, columns].clip(floor)
    matrix, n = select(matrix, rows=rows, columns=columns), len(rows)
    echelon, least = new_echelon(n, 2 * len(matrix.entries) + n), np.full(n, no_y)
    steps = _staircases(matrix, y, len(chosen), least, new_column(n, prime), echelon)
    (row, column), (before, after) = steps[0::2].T, steps[1::2].T
    cycles = np.arange(len(chosen))
    if boundaries.n_rows:
        flat = np.zeros((2, boundaries.n_rows)), np.zeros((2, len(chosen)))
        cycles = cycles[redundant(select(boundaries, columns=chosen), *flat, prime)]
    places = [
        born[0, chosen][np.concatenate([row, row, cycles])],
        np.concatenate([x[column], x[column], np.full(len(cycles), no_x)]),
        np.concatenate([before, after, least[cycles]]),
    ]
    terms = Terms(np.column_stack(places), np.repeat([1, -1, 1], [len(row), len(row), len(cycles)]))
    return terms.where((places[0] < places[1]) & (places[2] > floor))


@kernel
def _staircases(
    matrix: Matrix, y: Ints, n_watched: int, least: Ints, column: Column, echelon: Echelon
) -> Ints:
    """Let the columns arrive in turn, and keep in `least` the y from which each row is a pivot.

    As in `sweep`, a column is reduced only by those of no greater y, and displaces any other.
    Each change in one of the first `n_watched` rows is returned as two pairs of numbers: the row
    and the arrival; the y before and after.
    """
    steps, used = np.empty((0, 2), np.int64), 0
    for arrival in range(len(y)):
        load(column, matrix, arrival)
        height = y[arrival]
        while True:
            row, coefficient = pop_pivot(column)
            if row < 0:
                break
            if echelon.spans[row, 0] >= 0 and least[row] <= height:
                eliminate(column, echelon, row, coefficient)
                continue
            if row < n_watched:
                steps = appended(appended(steps, used, row, arrival), used + 1, least[row], height)
                used += 2
            echelon = swapped(column, echelon, row, coefficient)
            height, least[row] = least[row], height
    return steps[:used]
