"""The memory in which barcodes are worked out, so that none allocates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, FloatTable, Ints, IntTable
from ..._jit import shared
from ..algebra.columns import Column, Echelon, column_in, new_echelon
from ..algebra.presentation import Presentation


class Workspace(NamedTuple):
    """The arrays of a `Pairing` as the rows of two tables, which are cheaper to pass."""

    ints: IntTable
    floats: FloatTable
    echelon: Echelon


class Pairing(NamedTuple):
    """What a barcode is read from, and scratch arrays."""

    #: Of the rows of the matrix, and then of its columns.
    height: Floats
    #: For each row of the matrix, the place of its column among the heights; or -1.
    partner: Ints
    #: When each generator dies: ``inf`` for never, and no later than its birth for no bar.
    death: Floats
    #: The cell that kills each generator, or -1.
    killer: Ints
    #: After a barcode, it starts with the generator of each bar.
    order: Ints
    parent: Ints
    #: Two rows each: for `sort_by`, and for the ends of edges or the order of rows.
    buckets: Ints
    ends: Ints
    column: Column
    echelon: Echelon


@shared
def pairing_in(work: Workspace, prime: int) -> Pairing:
    """Give the rows their names."""
    ints, floats, echelon = work
    partner, killer, order, parent = ints[0], ints[1], ints[2], ints[3]
    height, death, column = floats[0], floats[1], column_in(ints[8], ints[9], prime)
    return Pairing(
        height, partner, death, killer, order, parent, ints[4:6], ints[6:8], column, echelon
    )


class Needs(NamedTuple):
    """How large a workspace must be."""

    #: More than the cells and faces of any one presentation.
    length: int
    #: Entries of reduced columns. It is a guess: whoever is told `NO_ROOM` enlarges it.
    capacity: int

    def cover(self, other: "Needs") -> bool:
        return self.length >= other.length and self.capacity >= other.capacity

    def enlarged(self) -> "Needs":
        return Needs(self.length, 4 * self.capacity)


def needs_of(presentations: Sequence[Presentation]) -> Needs:
    length = max([p.grades.shape[1] + p.boundaries.n_rows for p in presentations]) + 3
    return Needs(length, max(map(first_capacity, presentations)))


def first_capacity(presentation: Presentation) -> int:
    """A graph has no reduced columns."""
    grades, relations, boundaries, _, graph = presentation
    n_entries = len(relations.entries) + len(boundaries.entries)
    return 0 if graph else 4 * n_entries + grades.shape[1] + boundaries.n_rows


def new_workspace(needs: Needs) -> Workspace:
    n, capacity = needs
    return Workspace(np.zeros((10, n), np.int64), np.empty((2, n)), new_echelon(n, capacity))


def workspaces(presentations: Sequence[Presentation]) -> Iterator[Workspace]:
    """Yield ever larger workspaces that suit all these."""
    needs = needs_of(presentations)
    while True:
        yield new_workspace(needs)
        needs = needs.enlarged()
