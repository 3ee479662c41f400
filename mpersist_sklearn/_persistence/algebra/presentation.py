"""The small description of one homology module from which everything else is computed."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._jit import step
from .matrix import Matrix, is_graph


class Presentation(NamedTuple):
    """The module ``kernel(boundaries) / image(relations)``, on graded generators.

    For k <= 2, and in dimension 0, `boundaries` is zero and this is a presentation in the usual
    sense. For k >= 3 a kernel need not be free, so the boundary map is kept instead.
    """

    #: ``(k, n_generators + n_relations)``, generators first.
    grades: Floats
    #: One column for each relation, one row for each generator.
    relations: Matrix
    #: One column for each generator. Only its linear dependences matter, so rows have no grades.
    boundaries: Matrix
    prime: int
    #: Whether union-find can stand in for matrix reduction.
    graph: bool


def assemble(grades: Floats, relations: Matrix, boundaries: Matrix, prime: int) -> Presentation:
    """Make a presentation from its stored parts."""
    graph = boundaries.n_rows == 0 and is_graph(relations, prime, True)
    return Presentation(np.require(grades, None, ["C", "O"]), relations, boundaries, prime, graph)


def split_grades(presentation: Presentation) -> tuple[Floats, Floats]:
    """Return the grades of the generators and those of the relations, each as ``(k, n)``."""
    n_generators = presentation.relations.n_rows
    return presentation.grades[:, :n_generators], presentation.grades[:, n_generators:]


@step
def is_there(grades: Floats, cell: int, others: Floats, other: int, shift: float) -> bool:
    """Is a cell's grade at most the other's, plus a shift?"""
    there = True
    for i in range(len(grades)):
        there &= grades[i, np.uint64(cell)] - others[i, np.uint64(other)] <= shift
    return there
