"""Which of a presentation's two matrices is reduced: its relations, or their antitranspose.

With values negated the antitranspose has the same pairs (de Silva, Morozov and Vejdemo-Johansson,
2011), and no redundant relation to reduce.
"""

from typing import NamedTuple

import numpy as np

from ..._arrays import Ints
from ..._jit import kernel, shared
from ..algebra.matrix import Matrix, has_graph_columns, write_antitranspose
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
def choose_form(presentation: Presentation, starts: Ints, entries: Ints) -> Form:
    """Take the matrix that is a graph, or else the one with fewer columns.

    The two arrays are those of `write_antitranspose`.
    """
    _, matrix, boundaries, prime, graph = presentation
    n_generators, flipped = matrix.n_rows, False
    if not graph:
        write_antitranspose(matrix, starts, entries)
        dual = Matrix(starts[:-1], entries, len(matrix.starts) - 1)
        graph = has_graph_columns(dual, prime, True)
        flipped = graph or dual.n_rows >= matrix.n_rows
        if flipped:
            matrix = dual
    return Form(matrix, boundaries, n_generators, prime, flipped, graph)


def form_of(presentation: Presentation) -> Form:
    """`choose_form`, for Python."""
    _, matrix, boundaries, prime, graph = presentation
    n, flipped = matrix.n_rows, False
    if not graph:  # Graphs have nothing to choose, and so nothing to compile.
        starts, entries = np.empty(n + 2, np.int64), np.empty(matrix.entries.shape, np.int64)
        flipped, graph = _choose_form(presentation, starts, entries)
        if flipped:
            matrix = Matrix(starts[:-1], entries, len(matrix.starts) - 1)
    return Form(matrix, boundaries, n, prime, flipped, graph)


@kernel
def _choose_form(presentation: Presentation, starts: Ints, entries: Ints) -> tuple[bool, bool]:
    form = choose_form(presentation, starts, entries)
    return form.flipped, form.graph
