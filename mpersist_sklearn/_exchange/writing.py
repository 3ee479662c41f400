"""Writing other programs' files. Numbers keep all their digits."""

import os
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _validation as check
from .._arrays import joint_range, offsets
from .._complexes.antichains import Copies, one_each
from .._complexes.convert import as_complex
from .._complexes.multifiltration import graded_faces
from .._files import write_atomically
from .._persistence.algebra.matrix import Matrix, column_lengths, zero
from .._persistence.algebra.presentation import split_grades
from .._persistence.invariants.samples import comparable
from .._persistence.reduction.chains import boundaries_of
from .cells import Cells
from .formats.scc import MAX_BLOCKS

_BIFILTRATION_HEADER = ["--datatype bifiltration", "--xlabel parameter 1", "--ylabel parameter 2"]
#: RIVET reads both its styles of header, and mpfree only this older one.
_FIREP_HEADER = ["firep", "parameter 1", "parameter 2"]


def write_filtration(
    x: Any, path: str | os.PathLike[str], *, format: str, dialect: str = "mpfree"
) -> None:
    """Write a `Shape` with values, or a `Multifiltration`, with all its faces.

    Parameters
    ----------
    x : Shape or Multifiltration
    path : path
    format : {"hera", "rivet", "scc2020"}
        The first two need k = 2. Only "rivet" keeps the vertex ids; the others renumber them.
        A multi-critical filtration needs "rivet", or "scc2020" in the dialect "multipers".
    dialect : {"mpfree", "multipers"}, default="mpfree"
        The program that is to read an scc2020 file. mpfree needs the sizes to end in an empty
        block, which multipers takes for dimension 0.
    """
    check.choice(format, "format", ("hera", "rivet", "scc2020"))
    _check_dialect(dialect, format)
    faces, copies = graded_faces(as_complex(x))
    if format != "rivet":
        return _write_cells(Cells(copies, boundaries_of(faces.facets, 2)), path, format, dialect)
    _check_planar(copies[0].grades.shape[1], format)
    lines = [*_BIFILTRATION_HEADER]
    for block, entries in zip(faces.simplices, copies, strict=True):
        pairs = zip(block.tolist(), _coordinates(entries), strict=True)
        lines += [f"{_joined(simplex)} ; {_joined(grade)}" for simplex, grade in pairs]
    return _write_lines(path, lines)


def write_invariant(
    x: Any,
    path: str | os.PathLike[str],
    *,
    format: str,
    dimension: int | None = None,
    dialect: str = "mpfree",
) -> None:
    """Write the reduced presentation of one homology dimension, over Z/2.

    Parameters
    ----------
    x : RankInvariant, row, Shape with values or Multifiltration
    path : path
    format : {"firep", "scc2020", "hera"}
        "firep" needs k = 2. "hera" needs k = 2 and a presentation that is a graph, as that of H0
        is without ``infinity_values``; Hera then sees it in dimension 0.
    dimension : int, optional
        Needed if `x` holds several.
    dialect : {"mpfree", "multipers"}, default="mpfree"
        The program that is to read an scc2020 file. multipers counts dimensions from the last
        block, so it gets a block for each dimension below the module's.
    """
    check.choice(format, "format", ("firep", "scc2020", "hera"))
    _check_dialect(dialect, format)
    [invariant], dimensions = comparable([x], dimension)
    if len(dimensions) > 1:
        raise ValueError(f"a file holds one homology dimension; pass one of {dimensions}")
    if invariant.coeff != 2:
        raise ValueError("these formats are over Z/2; compute the invariant with coeff=2")
    presentation = invariant._presentation(dimensions[0])
    if format == "hera" and not (column_lengths(presentation.relations) == 2).all():
        raise ValueError("the presentation is not a graph; use 'scc2020', or write_filtration")
    if invariant.error:
        check.warn(f"the file cannot record the simplification error of {invariant.error:.3g}")
    copies = [one_each(part.T) for part in split_grades(presentation)]
    cells = Cells(copies, [presentation.boundaries, presentation.relations])
    if dialect == "multipers":
        cells = _down_to_dimension_zero(cells, dimensions[0])
    _write_cells(cells, path, format, dialect)


def _down_to_dimension_zero(cells: Cells, lowest: int) -> Cells:
    """Put blocks below the cells, whose first block is of dimension `lowest`.

    Cells without grades get the least one, which leaves the homology above them as it is.
    """
    grades, boundaries = list(cells.grades), list(cells.boundaries)
    if lowest > MAX_BLOCKS - len(grades):
        raise ValueError(f"dimension {lowest} needs too many blocks; omit dialect")
    for _ in range(lowest):
        n = boundaries[0].n_rows
        grades.insert(0, np.tile(joint_range(grades)[0], (n, 1)) if n else grades[0][:0])
        boundaries.insert(0, zero(0, n))
    if boundaries[0].n_rows:
        raise ValueError(
            "the module's generators have boundaries, so multipers cannot hold it in dimension 0; "
            "read it with lowest_dimension=1"
        )
    return Cells(list(map(one_each, grades)), boundaries)


def _write_cells(cells: Cells, path: str | os.PathLike[str], format: str, dialect: str) -> None:
    if not cells.single and dialect != "multipers":
        reader = "Hera" if format == "hera" else "mpfree"
        raise ValueError(
            f"the filtration is multi-critical, and {reader} takes one grade for each simplex; use "
            "format='rivet', or 'scc2020' with dialect='multipers', or write_invariant"
        )
    k, sizes = cells.grades[0].shape[1], [len(block.starts) - 1 for block in cells.copies]
    blocks = list(zip(map(_coordinates, cells.copies), cells.boundaries, strict=True))
    if format != "scc2020":
        _check_planar(k, format)
    if format == "hera":
        lines, starts = ["bifiltration_phat_like", str(sum(sizes))], offsets([0, *sizes])
        for d, (grades, matrix) in enumerate(blocks):
            pairs = zip(grades, _columns(matrix, int(starts[d])), strict=True)
            lines += [_joined([d, *grade, *facets]) for grade, facets in pairs]
    else:
        lines = ["scc2020", str(k)] if format == "scc2020" else [*_FIREP_HEADER]
        unlisted = [] if dialect == "multipers" else [cells.boundaries[0].n_rows]
        lines.append(_joined([*sizes[::-1], *unlisted]))
        for grades, matrix in blocks[::-1]:
            pairs = zip(grades, _columns(matrix, 0), strict=True)
            lines += [f"{_joined(grade)} ; {_joined(column)}" for grade, column in pairs]
    _write_lines(path, lines)


def _check_dialect(dialect: str, format: str) -> None:
    check.choice(dialect, "dialect", ("mpfree", "multipers"))
    if dialect == "multipers" and format != "scc2020":
        raise ValueError(f"dialect='multipers' needs format='scc2020', not {format!r}")


def _check_planar(k: int, format: str) -> None:
    if k != 2:
        raise ValueError(f"the format {format!r} holds two parameters, not {k}; use 'scc2020'")


def _coordinates(copies: Copies) -> list[list[float]]:
    """List for each cell the coordinates of its grades in turn."""
    numbers, starts = copies.grades.ravel().tolist(), copies.starts * copies.grades.shape[1]
    return [numbers[start:stop] for start, stop in pairwise(starts.tolist())]


def _columns(matrix: Matrix, shift: int) -> list[list[int]]:
    rows, starts = (matrix.entries[:, 0] + shift).tolist(), matrix.starts.tolist()
    return [sorted(rows[starts[j] : starts[j + 1]]) for j in range(len(starts) - 1)]


def _joined(numbers: list[Any]) -> str:
    """Write numbers without exponents, which not every reader takes."""
    return " ".join(
        np.format_float_positional(x, trim="-") if isinstance(x, float) else str(x) for x in numbers
    )


def _write_lines(path: str | os.PathLike[str], lines: list[str]) -> None:
    write_atomically(path, "\n".join([*lines, ""]).encode())
