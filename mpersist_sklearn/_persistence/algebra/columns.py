"""Column operations over a prime field, shared by reduction and by barcodes.

The pivot of a column is its highest row that is not zero, so callers first put the rows in order.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Ints, IntTable
from ..._jit import highest_bit, shared, step
from .matrix import Matrix


class Column(NamedTuple):
    """The column being reduced, as a tree of bits (Bauer, Kerber, Reininghaus and Wagner, 2017)."""

    #: Of each row. Over the field of two elements they stay 0.
    coefficients: Ints
    #: A bit for each row that is not zero.
    words: Ints
    #: A bit for each word that may have one, and likewise for each group.
    groups: Ints
    tops: Ints
    prime: int


class Echelon(NamedTuple):
    """Reduced columns by pivot row, each scaled so that its pivot, which is left out, is 1."""

    #: ``(n_rows, 2)``: where the column with each pivot starts and stops; -1 if there is none.
    spans: IntTable
    entries: IntTable
    #: One number: how many of `entries` are taken.
    used: Ints


def new_column(n_rows: int, prime: int) -> Column:
    """Make an empty column."""
    return column_in(np.zeros(n_rows, np.int64), np.zeros(n_rows // 32 + 3, np.int64), prime)


@shared
def column_in(coefficients: Ints, bits: Ints, prime: int) -> Column:
    """Make an empty column of zeros. `bits` has a number for every 32 rows, and three more."""
    n = len(coefficients)
    words, groups, tops = (n >> 6) + 1, (n >> 12) + 1, (n >> 18) + 1
    above = bits[words:]
    return Column(coefficients, bits[:words], above[:groups], above[groups : groups + tops], prime)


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
def has_room(echelon: Echelon, pivot: int) -> bool:
    """Is there room for any column with this pivot?"""
    return echelon.used[0] + pivot <= len(echelon.entries)


@shared
def enlarged(echelon: Echelon) -> Echelon:
    """Copy the columns still in use to a store with room for as many again, and for two more."""
    n_rows, live = len(echelon.spans), 0
    for row in range(n_rows):
        live += echelon.spans[row, 1] - echelon.spans[row, 0]
    entries = np.empty((2 * (live + n_rows), 2), np.int64)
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
def add_entry(column: Column, row: int, coefficient: int) -> None:
    """Add a coefficient that is not zero."""
    changes = 1
    if column.prime != 2:
        old = column.coefficients[row]
        new = old + coefficient - (column.prime if old + coefficient >= column.prime else 0)
        column.coefficients[row], changes = new, int((old == 0) | (new == 0))
    column.words[np.uint64(row >> 6)] ^= changes << (row & 63)
    column.groups[np.uint64(row >> 12)] |= 1 << (row >> 6 & 63)
    column.tops[np.uint64(row >> 18)] |= 1 << (row >> 12 & 63)


@step
def add_multiple(column: Column, entries: Ints, start: int, stop: int, factor: int) -> None:
    for e in range(start, stop):
        row, coefficient = entries[np.uint64(e), 0], entries[np.uint64(e), 1]
        add_entry(column, row, coefficient if factor == 1 else coefficient * factor % column.prime)


@step
def add_placed(column: Column, entries: Ints, places: Ints, factor: int) -> None:
    """Add a multiple of some entries, whose rows go by their `places`."""
    for e in range(len(entries)):
        scaled = entries[e, 1] if factor == 1 else entries[e, 1] * factor % column.prime
        add_entry(column, places[entries[e, 0]], scaled)


@step
def load(column: Column, matrix: Matrix, j: int) -> None:
    """Add column j of a matrix."""
    add_multiple(column, matrix.entries, matrix.starts[j], matrix.starts[j + 1], 1)


@step
def pop_pivot(column: Column) -> tuple[int, int]:
    """Remove the highest nonzero entry and return its row and coefficient, or ``(-1, 0)``."""
    words, groups, tops = column.words, column.groups, column.tops
    for top in range(len(tops) - 1, -1, -1):
        while tops[top]:
            group = top << 6 | highest_bit(tops[top])
            while groups[group]:
                word = group << 6 | highest_bit(groups[group])
                if words[word]:
                    row, coefficient = word << 6 | highest_bit(words[word]), 1
                    words[word] ^= 1 << (row & 63)
                    groups[group] ^= int(words[word] == 0) << (word & 63)
                    if column.prime != 2:
                        coefficient, column.coefficients[row] = column.coefficients[row], 0
                    return row, coefficient
                groups[group] ^= 1 << (word & 63)
            tops[top] ^= 1 << (group & 63)
    return -1, 0


@step
def eliminate(column: Column, echelon: Echelon, row: int, coefficient: int) -> None:
    """Subtract the multiple of a stored column that cancels the pivot just popped."""
    start, stop = echelon.spans[row, 0], echelon.spans[row, 1]
    add_multiple(column, echelon.entries, start, stop, column.prime - coefficient)


@step
def pop_new_pivot(column: Column, echelon: Echelon, floor: int) -> tuple[int, int]:
    """Reduce until the pivot is one that no stored column has, or is below `floor`, and pop it."""
    while True:
        row, coefficient = pop_pivot(column)
        if row < floor or echelon.spans[row, 0] < 0:
            return row, coefficient
        eliminate(column, echelon, row, coefficient)


@step
def discard(column: Column) -> None:
    while pop_pivot(column)[0] >= 0:
        pass


@step
def store(column: Column, echelon: Echelon, row: int, coefficient: int) -> None:
    """Move the column, whose pivot was just popped, into the echelon form. Needs `has_room`."""
    scale = inverse(coefficient, column.prime)
    used = echelon.spans[row, 0] = echelon.used[0]
    while True:
        lower, held = pop_pivot(column)
        if lower < 0:
            break
        echelon.entries[used, 0] = lower
        echelon.entries[used, 1] = held if scale == 1 else held * scale % column.prime
        used += 1
    echelon.spans[row, 1] = echelon.used[0] = used


@shared
def stored(column: Column, echelon: Echelon, row: int, coefficient: int) -> Echelon:
    """`store` the column, in an `enlarged` echelon form if need be, and return that."""
    if not has_room(echelon, row):
        echelon = enlarged(echelon)
    store(column, echelon, row, coefficient)
    return echelon


@shared
def swapped(column: Column, echelon: Echelon, row: int, coefficient: int) -> Echelon:
    """As `stored`. Any column that had the pivot takes this one's place, and is freed of it."""
    if not has_room(echelon, row):
        echelon = enlarged(echelon)
    start, stop = echelon.spans[row, 0], echelon.spans[row, 1]
    store(column, echelon, row, coefficient)
    if start >= 0:
        add_multiple(column, echelon.entries, start, stop, coefficient)
        eliminate(column, echelon, row, coefficient)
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
