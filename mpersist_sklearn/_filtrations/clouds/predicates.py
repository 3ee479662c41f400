"""Exact signs of the two determinants that a Delaunay triangulation asks for.

Coordinates are whole numbers held as float64, so small that no determinant overflows. A sign is
taken from floating point where that is certain, and else from long integers.
"""

from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._jit import step

#: The bits in one limb of a long integer.
_BITS = 26
#: Each order of four columns, then its sign. The first n! of them move only the first n.
_ORDERS = np.array(
    [
        (*order, (-1) ** sum(a > b for a, b in combinations(order, 2)))
        for order in (reverse[::-1] for reverse in permutations((3, 2, 1, 0)))
    ]
)


class Scratch(NamedTuple):
    """The points in a matrix's rows, the matrix, the same as long integers, and three more."""

    rows: Ints
    matrix: Floats
    exact: Ints
    registers: Ints


def new_scratch(points: Floats) -> Scratch:
    """Make room for any determinant of these points: 72 products of five differences at most."""
    n_limbs = (5 * (int(np.frexp(np.abs(points).max())[1]) + 1) + 8) // _BITS + 1
    exact, registers = np.empty((4, 4, n_limbs), np.int64), np.empty((3, n_limbs), np.int64)
    return Scratch(np.empty(4, np.int64), np.empty((4, 4)), exact, registers)


@step
def orientation(points: Floats, simplex: Ints, moved: int, point: int, work: Scratch) -> int:
    """Return the orientation of a simplex whose corner `moved` is replaced by a point."""
    d, row = points.shape[1], 0
    for corner in range(d + 1):
        if corner != moved:
            work.rows[row] = simplex[corner]
            for axis in range(d):
                work.matrix[row, axis] = points[simplex[corner], axis] - points[point, axis]
            row += 1
    return _sign(points, point, work, d) * (1 - 2 * (moved & 1))


@step
def encloses(points: Floats, simplex: Ints, point: int, work: Scratch) -> bool:
    """Is the point strictly inside the circumsphere of a positively oriented simplex?"""
    d = points.shape[1]
    for corner in range(d + 1):
        work.rows[corner], work.matrix[corner, d] = simplex[corner], 0.0
        for axis in range(d):
            gap = work.matrix[corner, axis] = points[simplex[corner], axis] - points[point, axis]
            work.matrix[corner, d] += gap * gap
    return _sign(points, point, work, d + 1) * (1 - 2 * (d & 1)) > 0


@step
def _minor(m: Floats, i: int, j: int, column: int) -> tuple[float, float]:
    """Return a 2 by 2 determinant, and the sum of the sizes of its terms."""
    left, right = m[i, column] * m[j, column + 1], m[j, column] * m[i, column + 1]
    return left - right, abs(left) + abs(right)


@step
def _sign(points: Floats, origin: int, work: Scratch, n: int) -> int:
    """Return the determinant's sign. A column beyond the coordinates is the sum of squares.

    Each of its terms meets under 20 roundings, those of the differences included. So its error is
    less than 2^-48 of the sum of their sizes.
    """
    m = work.matrix
    value = size = 0.0
    for i in range(n):  # Laplace's expansion along the first two columns.
        for j in range(i + 1, n):
            first, first_size = _minor(m, i, j, 0)
            second = second_size = 1.0
            if n == 3:
                second = m[3 - i - j, 2]
                second_size = abs(second)
            elif n == 4:
                third = 0 if i else (1 if j > 1 else 2)
                second, second_size = _minor(m, third, 6 - i - j - third, 2)
            value += first * second if (i + j) & 1 else -first * second
            size += first_size * second_size
    if abs(value) > 2.0**-46 * size or size == 0:
        return int(value > 0) - int(value < 0)
    return _exact_sign(points, origin, work, n)


@step
def _add_product(total: Ints, factor: int, first: Ints, second: Ints) -> None:
    """Add ``factor * first * second``, in two's complement."""
    carry = 0
    for limb in range(len(total)):
        carry += total[limb]
        for i in range(limb + 1):
            carry += factor * first[i] * second[limb - i]
        total[limb], carry = carry & ((1 << _BITS) - 1), carry >> _BITS


@step
def _clear(number: Ints) -> None:
    for limb in range(len(number)):
        number[limb] = 0


@step
def _assign_difference(number: Ints, first: float, second: float) -> None:
    """Write ``first - second``, which float64 may be unable to hold. No step here rounds."""
    carry = 0
    for limb in range(len(number)):
        first_rest, second_rest = np.trunc(first / 2.0**_BITS), np.trunc(second / 2.0**_BITS)
        carry += int(first - first_rest * 2.0**_BITS) - int(second - second_rest * 2.0**_BITS)
        number[limb], carry = carry & ((1 << _BITS) - 1), carry >> _BITS
        first, second = first_rest, second_rest


@step
def _exact_sign(points: Floats, origin: int, work: Scratch, n: int) -> int:
    exact, total, d = work.exact, work.registers[2], points.shape[1]
    for row in range(n):
        _clear(exact[row, d])
        for axis in range(d):
            gap = exact[row, axis]
            _assign_difference(gap, points[work.rows[row], axis], points[origin, axis])
            _add_product(exact[row, d], 1, gap, gap)
    _clear(total)
    for term in range(24 if n == 4 else 6 if n == 3 else 2):
        order = _ORDERS[term]
        product = exact[0, order[0]]
        for row in range(1, n - 1):
            _clear(work.registers[row - 1])
            _add_product(work.registers[row - 1], 1, product, exact[row, order[row]])
            product = work.registers[row - 1]
        _add_product(total, order[4], product, exact[n - 1, order[n - 1]])
    if total[len(total) - 1] >> (_BITS - 1):
        return -1
    for limb in range(len(total)):
        if total[limb]:
            return 1
    return 0
