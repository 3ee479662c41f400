"""Which of a presentation's two matrices is reduced: its relations, or their antitranspose.

Which row is paired with which column depends only on the ranks of the lower-left blocks.
Transposing and reversing both orders keeps these. So with values negated the antitranspose has the
same pairs (de Silva, Morozov and Vejdemo-Johansson, 2011), and no redundant relation to reduce.
"""

from typing import NamedTuple

from ..._arrays import Ints
from ..._jit import kernel, shared
from ..algebra.matrix import Matrix, antitransposed, has_graph_columns
from ..algebra.presentation import Presentation


class Form(NamedTuple):
    """All of a presentation but its grades, ready for barcodes."""

    #: The relations; or, if `flipped`, their antitranspose.
    matrix: Matrix
    boundaries: Matrix
    n_generators: int
    prime: int
    flipped: bool
    #: Whether union-find can stand in for reducing `matrix`.
    graph: bool


@shared
def choose_form(presentation: Presentation) -> Form:
    """Take the matrix that is a graph, or else the one with fewer columns."""
    _, matrix, boundaries, prime, graph = presentation
    n_generators, flipped = matrix.n_rows, False
    if not graph:
        dual = antitransposed(matrix)
        graph = has_graph_columns(dual, prime, True)
        flipped = graph or dual.n_rows >= matrix.n_rows
        if flipped:
            matrix = dual
    return Form(matrix, boundaries, n_generators, prime, flipped, graph)


def form_of(presentation: Presentation) -> Form:
    """`choose_form`, for Python."""
    if presentation.graph:  # That calls no step, and so has nothing to compile.
        return choose_form(presentation)
    starts, entries, n_rows, flipped, graph = _choose_form(presentation)
    _, relations, boundaries, prime, _ = presentation
    matrix = Matrix(starts, entries, n_rows)
    return Form(matrix, boundaries, relations.n_rows, prime, flipped, graph)


@kernel
def _choose_form(presentation: Presentation) -> tuple[Ints, Ints, int, bool, bool]:
    form = choose_form(presentation)
    starts, entries, n_rows = form.matrix
    return starts, entries, n_rows, form.flipped, form.graph
