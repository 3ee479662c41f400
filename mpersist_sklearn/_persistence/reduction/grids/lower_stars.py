"""Pairing off the cells of a grid that change no homology (Robins, Wood and Sheppard, 2011).

Pixels are ordered by their ranks, lexicographically, and then by id. The lower star of a pixel
holds the cells of which it is the last corner. Only cells of one star and one grade are paired.
Along a path neither the grade nor the last pixel rises, so a closed path would keep both. But among
such cells the pairs are made one direction at a time, and a sequence of element matchings has no
closed path (Jonsson). So the pairs are a discrete gradient on every sublevel complex at once.
Cancelling them in the order of the paths, with coefficients of 1 or -1, leaves the Morse complex.

In a grid with d axes, the cell ``pixel << d | axes`` starts at that pixel and extends by one step
along each axis whose bit is set.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Bools, Ints
from ...._jit import kernel, step

Ranks = NDArray[np.int32]
Roles = NDArray[np.int8]

#: The role of a cell that is in no pair. One that is masked, beyond the grid, or paired with a
#: facet has the role 0. One that is paired with a cofacet has a positive role: see `partner`.
CRITICAL = -1


class Grid(NamedTuple):
    """The pixels of a cubical complex."""

    #: ``(n_pixels, k)``: each value's rank among those of its function; -1 where masked.
    ranks: Ranks
    sides: Ints
    #: How much a pixel's id grows with one step along each axis.
    strides: Ints


class Star(NamedTuple):
    """The cells around any pixel. The one at place 0 is the pixel, and facets precede cofacets."""

    #: ``(3**d, d)``: the step of -1, 0 or 1 along each axis to the cell's opposite corner.
    steps: Ints
    #: ``(3**d, d)``: the place of the facet that lacks each axis; -1 if the cell lacks it too.
    facets: Ints
    #: The cell's id, less that of the pixel as a cell.
    shifts: Ints


def pair_cells(grid: Grid) -> Roles:
    """Return the role of every cell."""
    d = len(grid.sides)
    listed = list(product((0, -1, 1), repeat=d))
    facets = [
        [listed.index((*s[:a], 0, *s[a + 1 :])) if s[a] else -1 for a in range(d)] for s in listed
    ]
    steps = np.array(listed, np.int64)
    shifts = np.minimum(steps, 0) @ grid.strides * 2**d + np.abs(steps) @ 2 ** np.arange(d)
    roles = np.zeros(len(grid.ranks) << d, np.int8)
    _pair_cells(grid, Star(steps, np.array(facets, np.int64), shifts), roles)
    return roles


@step
def partner(grid: Grid, cell: int, role: int) -> int:
    """Return the cofacet of a cell whose role is ``1 + 2 * axis + backwards``."""
    axis, backwards = divmod(role - 1, 2)
    return cell + (1 << axis) - backwards * (grid.strides[axis] << len(grid.sides))


@step
def _precedes(ranks: Ranks, pixel: int, other: int) -> bool:
    for i in range(ranks.shape[1]):
        if ranks[pixel, i] != ranks[other, i]:
            return ranks[pixel, i] < ranks[other, i]
    return pixel < other


@step
def _equal(grades: Ranks, place: int, other: int) -> bool:
    same = True
    for i in range(grades.shape[1]):
        same &= grades[place, i] == grades[other, i]
    return same


@step
def _find_star(grid: Grid, star: Star, pixel: int, at: Ints, free: Bools, grades: Ranks) -> None:
    """Mark the lower star in `free`, and grade it. `at` is the pixel's position."""
    for place in range(len(free)):
        corner, inside = pixel, True
        for axis in range(len(at)):
            step = star.steps[place, axis]
            if step:
                corner += step * grid.strides[axis]
                inside &= free[star.facets[place, axis]] and 0 <= at[axis] + step < grid.sides[axis]
        free[place] = place == 0 or (
            inside and grid.ranks[corner, 0] >= 0 and _precedes(grid.ranks, corner, pixel)
        )
        if free[place]:
            for i in range(grades.shape[1]):
                grade = grid.ranks[corner, i]
                for axis in range(len(at)):
                    if star.steps[place, axis]:
                        grade = max(grade, grades[star.facets[place, axis], i])
                grades[place, i] = grade


@kernel
def _pair_cells(grid: Grid, star: Star, roles: Roles) -> None:
    """In each star, and for each direction in turn, pair free cells with their extension that way.

    A cell of a star is a set of directions, so these are element matchings, and a sequence of
    those has no closed path (Jonsson). Nor has the whole, since no facet has a later star or a
    higher grade than its cell.
    """
    size, d = star.steps.shape
    at, free = np.empty(d, np.int64), np.empty(size, np.bool_)
    grades = np.empty((size, grid.ranks.shape[1]), np.int32)
    for pixel in range(len(grid.ranks)):
        if grid.ranks[pixel, 0] < 0:
            continue
        for axis in range(d):
            at[axis] = pixel // grid.strides[axis] % grid.sides[axis]
        _find_star(grid, star, pixel, at, free, grades)
        for direction in range(2 * d):
            axis, backwards = divmod(direction, 2)
            for place in range(size):
                if free[place] and star.steps[place, axis] == 1 - 2 * backwards:
                    facet = star.facets[place, axis]
                    if free[facet] and _equal(grades, place, facet):
                        free[place] = free[facet] = False
                        roles[(pixel << d) + star.shifts[facet]] = 1 + direction
        for place in range(size):
            if free[place]:
                roles[(pixel << d) + star.shifts[place]] = CRITICAL
