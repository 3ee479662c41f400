"""Presentations as the loop holds them: all of a batch end to end, and four of them in a round.

The four *roles* are the two presentations, from `EXACT`, and their rough copies, from `ROUGH`.
"""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, FloatTable, Ints, IntTable
from ..._jit import shared, step
from ..._persistence.algebra.matrix import Matrix
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.form import Form
from ..._records import Record
from ..bounds.pins import Level, forget_levels
from ..line.frame import translate

EXACT, ROUGH, N_ROLES = 0, 2, 4


class Block(Record):
    """Where one matrix lies among all `Matrices`."""

    first_start: int
    first_entry: int
    n_rows: int
    n_columns: int


class Side(Record):
    """A presentation's `Form`, with blocks for matrices, and what a round notes about it."""

    matrix: Block
    boundaries: Block
    n_generators: int
    flipped: bool
    graph: bool
    n_grades: int
    #: It stands for the presentation for as long as the memo lives.
    token: int
    #: What the memo knows it by, in this round's frame.
    subject: int
    #: False once a barcode has had no essential bar.
    essential: bool
    #: Where the memo has its survey of the cell that is being visited.
    survey: int


class Matrices(NamedTuple):
    starts: Ints
    entries: IntTable
    prime: int


class Packed(NamedTuple):
    """All presentations of a batch."""

    sides: NDArray[Side]
    #: Those of presentation j are ``grades[:, bounds[j] : bounds[j + 1]]``.
    grades: Floats
    bounds: Ints
    matrices: Matrices


class Roles(NamedTuple):
    """The presentations of one round. The first three arrays have an item for each role."""

    sides: NDArray[Side]
    #: Translated into the frame. Rows may be longer than a presentation needs.
    grades: Annotated[Floats, 3, "C"]
    levels: Annotated[NDArray[Level], 3, "C"]
    #: Room for the values of one presentation on two lines.
    values: FloatTable


def new_roles(n_grades: int, k: int) -> Roles:
    """Make room for presentations of up to so many grades."""
    return Roles(
        sides=np.empty(N_ROLES, Side.layout),
        grades=np.empty((N_ROLES, k, n_grades)),
        levels=np.empty((N_ROLES, 2 if k == 2 else 0, n_grades), Level.layout),
        values=np.empty((2, n_grades)),
    )


def pack(
    presentations: Sequence[Presentation], forms: Sequence[Form], tokens: Sequence[int]
) -> Packed:
    """Lay presentations end to end."""
    sides, bounds, starts, entries, first_start, first_entry = [], [0], [], [], 0, 0
    for presentation, form, token in zip(presentations, forms, tokens, strict=True):
        blocks, n_grades = [], presentation.grades.shape[1]
        for matrix in (form.matrix, form.boundaries):
            blocks.append((first_start, first_entry, matrix.n_rows, len(matrix.starts) - 1))
            starts.append(matrix.starts)
            entries.append(matrix.entries)
            first_start += len(matrix.starts)
            first_entry += len(matrix.entries)
        known = *blocks, form.n_generators, form.flipped, form.graph, n_grades, token
        subject, essential, survey = 0, True, 0  # Each round starts from these.
        sides.append((*known, subject, essential, survey))
        bounds.append(bounds[-1] + n_grades)
    return Packed(
        np.array(sides, Side.layout),
        np.ascontiguousarray(np.concatenate([p.grades for p in presentations], axis=1)),
        np.array(bounds, np.int64),
        Matrices(
            np.concatenate(starts), np.ascontiguousarray(np.concatenate(entries)), forms[0].prime
        ),
    )


@step
def cast(packed: Packed, index: int, origin: Floats, roles: Roles, role: int) -> None:
    """Give a presentation its role in a round."""
    roles.sides[role] = packed.sides[index]
    start, stop = packed.bounds[index], packed.bounds[index + 1]
    translate(packed.grades, start, stop, origin, roles.grades[role])
    forget_levels(roles.levels[role])


@shared
def _matrix_at(matrices: Matrices, block: Block) -> Matrix:
    starts = matrices.starts[block.first_start : block.first_start + block.n_columns + 1]
    entries = matrices.entries[block.first_entry : block.first_entry + starts[block.n_columns]]
    return Matrix(starts, entries, block.n_rows)


@shared
def form_at(matrices: Matrices, side: Side) -> Form:
    matrix, boundaries = _matrix_at(matrices, side.matrix), _matrix_at(matrices, side.boundaries)
    return Form(matrix, boundaries, side.n_generators, matrices.prime, side.flipped, side.graph)
