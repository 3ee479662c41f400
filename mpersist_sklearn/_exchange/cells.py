"""Chain complexes over Z/2 as files list them: checked, and then reduced."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._arrays import Floats, Ints, joint_range, unique_rows
from .._complexes.antichains import Copies, copies_below
from .._complexes.multifiltration import Multifiltration
from .._persistence.algebra.matrix import (
    Matrix,
    column_lengths,
    column_of_entries,
    from_lists,
    select,
)
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.row import Content
from .._persistence.reduction.chains import from_matrices
from .._persistence.reduction.multicritical import present_copies
from .._persistence.reduction.presenting import present


class Cells(NamedTuple):
    """Blocks of cells from the lowest dimension up.

    The first block's boundary may have rows: cells that are always there, and have no grades.
    """

    #: The grades of each cell.
    copies: list[Copies]
    boundaries: list[Matrix]

    @property
    def grades(self) -> list[Floats]:
        """All the grades of each block, as ``(n_copies, k)``."""
        return [block.grades for block in self.copies]

    @property
    def single(self) -> bool:
        """Has every cell one grade?"""
        return all(block.single for block in self.copies)


def boundary(lengths: Ints, rows: Ints, coefficients: Ints | int, n_rows: int) -> Matrix:
    """Build a matrix from rows that are in range, and coefficients that are 0 or 1."""
    columns = np.repeat(np.arange(len(lengths)), lengths)
    if len(unique_rows(np.column_stack([rows, columns]))[0]) < len(rows):
        raise ValueError("a boundary lists one cell twice; list each at most once")
    kept = np.broadcast_to(coefficients, rows.shape) == 1
    return from_lists(np.bincount(columns[kept], minlength=len(lengths)), rows[kept], 1, n_rows)


def check_cells(cells: Cells) -> None:
    """Check that the boundaries make a chain complex, and respect the grades."""
    previous = None
    for d, matrix in enumerate(cells.boundaries):
        if d:
            _check_grades(cells.copies[d - 1], cells.copies[d], matrix)
        rows, shape = matrix.entries[:, 0], (matrix.n_rows, len(matrix.starts) - 1)
        current = sparse.csc_matrix((matrix.entries[:, 1], rows, matrix.starts), shape=shape)
        if previous is not None and ((previous @ current).data % 2).any():
            raise ValueError(
                "it is not a chain complex over Z/2: a boundary's boundary is not zero"
            )
        previous = current


def _check_grades(below: Copies, above: Copies, matrix: Matrix) -> None:
    """Check that wherever a cell is there, so is each cell of its boundary."""
    lifted = matrix if above.single else select(matrix, columns=above.owners)
    faces, columns = lifted.entries[:, 0].copy(), column_of_entries(lifted)
    for i in np.flatnonzero(copies_below(below, faces, above.grades, columns) < 0)[:1]:
        theirs = below.grades[below.owners == faces[i]].tolist()
        raise ValueError(
            f"the cell at {above.grades[columns[i]].tolist()} is graded below a cell of its "
            f"boundary, at {' or '.join(map(str, theirs))}"
        )


def to_invariant(cells: Cells, lowest: int, dimensions: Sequence[int]) -> RankInvariant:
    """Reduce checked cells, whose first block is of dimension `lowest`."""
    if min(dimensions) < lowest:
        raise ValueError(f"the file holds no homology below lowest_dimension={lowest}")
    k = cells.grades[0].shape[1]
    places = [q - lowest for q in dimensions]
    if cells.single:
        found = present(from_matrices([g.T for g in cells.grades], cells.boundaries), places, 2)
    else:
        found = {i: present_copies(cells.copies, cells.boundaries, i, 2) for i in places}
    empty = not any(map(len, cells.grades))
    value_range = np.zeros((2, k)) if empty else joint_range(cells.grades) + 0.0
    presentations = {q: found[q - lowest] for q in dimensions}
    return RankInvariant(Content(presentations, 2, value_range, None, 0.0))


def to_multifiltration(cells: Cells) -> Multifiltration:
    """Recover the simplices of checked cells, numbering the vertices in order."""
    if not any(map(len, cells.grades)):
        raise ValueError("the filtration is empty: it lists no simplices; use read_invariant")
    blocks = [np.arange(len(cells.copies[0].starts) - 1)[:, None]]
    for d, matrix in enumerate(cells.boundaries[1:], 1):
        simplicial = (column_lengths(matrix) == d + 1).all()
        if simplicial:
            # In a simplex each vertex lies in exactly d of the facets.
            facets = blocks[-1][matrix.entries[:, 0]].reshape(-1, (d + 1) * d)
            runs = np.sort(facets, axis=1).reshape(-1, d + 1, d)
            blocks.append(runs[:, :, 0])
            distinct = len(unique_rows(blocks[-1])[0]) == len(runs)
            simplicial = (runs == runs[:, :, :1]).all() and distinct
        if not simplicial:
            raise ValueError(f"its cells of dimension {d} are not simplices; use read_invariant")
    listed = [block[copies.owners] for block, copies in zip(blocks, cells.copies, strict=True)]
    return Multifiltration([s for b in listed for s in b.tolist()], np.concatenate(cells.grades))
