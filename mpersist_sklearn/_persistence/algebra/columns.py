"""Column operations over a prime field, shared by reduction and by barcodes."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints, IntTable
from ..._jit import shared, step
from .matrix import Matrix


class Column(NamedTuple):
    """The column being reduced: a max-heap of rows, ordered by ``(height[row], row)``."""

    height: Floats
    #: The coefficient of each row in the heap, which may have cancelled to 0; else -1.
    coefficients: Ints
    #: ``heap[0]`` is the size.
    heap: Ints
    prime: int


class Echelon(NamedTuple):
    """Reduced columns by pivot row, each scaled so that its pivot, which is left out, is 1."""

    #: ``(n_rows, 2)``: where the column with each pivot starts and stops; -1 if there is none.
    spans: IntTable
    entries: IntTable
    #: One number: how many of `entries` are taken.
    used: Ints


def new_column(height: Floats, prime: int) -> Column:
    """Make an empty column, with a row for each height."""
    n = len(height)
    column = Column(height, np.empty(n, np.int64), np.empty(n + 1, np.int64), prime)
    empty(column)
    return column


def empty(column: Column) -> None:
    """Make an empty column of arrays that hold anything."""
    column.coefficients.fill(-1)
    column.heap[0] = 0


def new_echelon(n_rows: int, capacity: int) -> Echelon:
    """Make an empty one, with room for so many entries."""
    spans, entries = np.empty((n_rows, 2), np.int64), np.empty((capacity, 2), np.int64)
    spans.fill(-1)
    return Echelon(spans, entries, np.zeros(1, np.int64))


@step
def forget(echelon: Echelon, n_rows: int) -> None:
    """Empty the echelon form, of which only the first `n_rows` rows will be used."""
    for row in range(n_rows):
        echelon.spans[row, 0] = echelon.spans[row, 1] = -1
    echelon.used[0] = 0


@step
def has_room(echelon: Echelon, column: Column) -> bool:
    return echelon.used[0] + column.heap[0] <= len(echelon.entries)


@shared
def enlarged(echelon: Echelon, column: Column) -> Echelon:
    """Copy the columns still in use to a store with room for as many again, and for `column`."""
    n_rows = len(echelon.spans)
    live = column.heap[0]
    for row in range(n_rows):
        live += echelon.spans[row, 1] - echelon.spans[row, 0]
    entries = np.empty((2 * live + n_rows, 2), np.int64)
    used = 0
    for row in range(n_rows):
        start, stop = echelon.spans[row, 0], echelon.spans[row, 1]
        if start >= 0:
            echelon.spans[row, 0] = used
            for e in range(start, stop):
                entries[used, 0], entries[used, 1] = echelon.entries[e, 0], echelon.entries[e, 1]
                used += 1
            echelon.spans[row, 1] = used
    echelon.used[0] = used
    return Echelon(echelon.spans, entries, echelon.used)


@step
def above(height: Floats, row: int, other: int) -> bool:
    return height[row] > height[other] or (height[row] == height[other] and row > other)


@step
def add_entry(column: Column, row: int, coefficient: int) -> None:
    held = column.coefficients[row]
    if held >= 0:
        held += coefficient
        column.coefficients[row] = held - column.prime if held >= column.prime else held
        return
    column.coefficients[row] = coefficient
    heap = column.heap
    heap[0] += 1
    place = heap[0]
    while place > 1 and above(column.height, row, heap[place >> 1]):
        heap[place] = heap[place >> 1]
        place >>= 1
    heap[place] = row


@step
def add_multiple(column: Column, entries: Ints, start: int, stop: int, factor: int) -> None:
    for e in range(start, stop):
        coefficient = entries[e, 1] if factor == 1 else entries[e, 1] * factor % column.prime
        add_entry(column, entries[e, 0], coefficient)


@step
def load(column: Column, matrix: Matrix, j: int) -> None:
    """Add column j of a matrix."""
    for e in range(matrix.starts[j], matrix.starts[j + 1]):
        add_entry(column, matrix.entries[e, 0], matrix.entries[e, 1])


@step
def pop_pivot(column: Column) -> tuple[int, int]:
    """Remove the highest nonzero entry and return its row and coefficient, or ``(-1, 0)``."""
    heap = column.heap
    while heap[0]:
        row, last = heap[1], heap[heap[0]]
        heap[0] -= 1
        size, place = heap[0], 1
        while 2 * place <= size:
            child = 2 * place
            if child < size and above(column.height, heap[child + 1], heap[child]):
                child += 1
            if above(column.height, last, heap[child]):
                break
            heap[place] = heap[child]
            place = child
        heap[place] = last
        coefficient = column.coefficients[row]
        column.coefficients[row] = -1
        if coefficient:
            return row, coefficient
    return -1, 0


@step
def eliminate(column: Column, echelon: Echelon, row: int, coefficient: int) -> None:
    """Subtract the multiple of a stored column that cancels the pivot just popped."""
    start, stop = echelon.spans[row, 0], echelon.spans[row, 1]
    add_multiple(column, echelon.entries, start, stop, column.prime - coefficient)


@step
def pop_new_pivot(column: Column, echelon: Echelon, floor: float) -> tuple[int, int]:
    """Reduce until the pivot is one that no stored column has, and pop it.

    Gives ``(-1, 0)``, with the column emptied, once no entry is at the height `floor` or above.
    """
    while True:
        row, coefficient = pop_pivot(column)
        if row < 0 or column.height[row] < floor:
            discard(column)
            return -1, 0
        if echelon.spans[row, 0] < 0:
            return row, coefficient
        eliminate(column, echelon, row, coefficient)


@step
def discard(column: Column) -> None:
    for place in range(1, column.heap[0] + 1):
        column.coefficients[column.heap[place]] = -1
    column.heap[0] = 0


@step
def store(column: Column, echelon: Echelon, row: int, coefficient: int) -> None:
    """Move the column, whose pivot was just popped, into the echelon form. Needs `has_room`."""
    scale = inverse(coefficient, column.prime)
    used = echelon.spans[row, 0] = echelon.used[0]
    for place in range(1, column.heap[0] + 1):
        held = column.coefficients[column.heap[place]]
        if held:
            echelon.entries[used, 0] = column.heap[place]
            echelon.entries[used, 1] = held if scale == 1 else held * scale % column.prime
            used += 1
    echelon.spans[row, 1] = echelon.used[0] = used
    discard(column)


@shared
def stored(column: Column, echelon: Echelon, row: int, coefficient: int) -> Echelon:
    """`store` the column, in an `enlarged` echelon form if need be, and return that."""
    if not has_room(echelon, column):
        echelon = enlarged(echelon, column)
    store(column, echelon, row, coefficient)
    return echelon


@step
def inverse(value: int, prime: int) -> int:
    """Invert by Fermat's little theorem."""
    if value == 1 or value == prime - 1:
        return value
    result, exponent = 1, prime - 2
    while exponent:
        if exponent & 1:
            result = result * value % prime
        value = value * value % prime
        exponent >>= 1
    return result


@shared
def appended(entries: Ints, used: int, row: int, coefficient: int) -> Ints:
    """Write one entry after the first `used`, in a larger copy if the array is full."""
    if used == len(entries):
        larger = np.empty((2 * used + 16, 2), np.int64)
        for e in range(used):
            larger[e, 0], larger[e, 1] = entries[e, 0], entries[e, 1]
        entries = larger
    entries[used, 0], entries[used, 1] = row, coefficient
    return entries
