"""Reading other programs' files."""

import os
from collections.abc import Sequence
from pathlib import Path

from .. import _validation as check
from .._complexes.multifiltration import Multifiltration
from .._persistence.compute import rank_invariant
from .._persistence.invariant import RankInvariant
from .cells import to_invariant, to_multifiltration
from .parsing import parse


def read_filtration(path: str | os.PathLike[str]) -> Multifiltration:
    """Read a simplicial complex with grades.

    The format is told from the content: Hera's ``bifiltration_phat_like``, RIVET's
    ``bifiltration``, or an scc2020 file that lists simplices. An axis that RIVET reverses is
    negated. Multi-critical input is refused.
    """
    with check.naming(path):
        parsed = parse(Path(path).read_bytes())
        if isinstance(parsed, Multifiltration):
            return parsed
        if parsed.boundaries[0].n_rows:
            raise ValueError("it holds an algebraic complex without vertices; use read_invariant")
        return to_multifiltration(parsed)


def read_invariant(
    path: str | os.PathLike[str],
    *,
    homology_dimensions: int | Sequence[int] | None = None,
    lowest_dimension: int = 0,
) -> RankInvariant:
    """Read the homology, over Z/2, of a ``firep``, scc2020, Hera or RIVET bifiltration file.

    Parameters
    ----------
    path : path
    homology_dimensions : int or sequence of int, optional
        By default those of all blocks of graded cells but the highest, which for a presentation
        or a ``firep`` is the one module that it describes; (0, 1) for a RIVET bifiltration.
    lowest_dimension : int, default=0
        The dimension to call the lowest block of graded cells, since algebraic files do not say.
        Pass 1 for a file that presents an H1.
    """
    lowest = check.integer(lowest_dimension, "lowest_dimension")
    asked = None if homology_dimensions is None else check.dimensions(homology_dimensions)
    with check.naming(path):
        parsed = parse(Path(path).read_bytes())
        if not isinstance(parsed, Multifiltration):
            held = range(lowest, lowest + max(1, len(parsed.grades) - 1))
            return to_invariant(parsed, lowest, asked or held)
        if lowest:
            raise ValueError("its simplices have dimensions of their own; omit lowest_dimension")
        return rank_invariant(parsed, homology_dimensions=asked or (0, 1))
