"""Dual graphs. H1 of an image has one: its squares, and the edges between them."""

import numpy as np

from ..._persistence.algebra.matrix import column_of_entries, from_lists, zero
from ..._persistence.algebra.presentation import Presentation, assemble
from ..._persistence.barcodes.barcode import barcodes
from ..._persistence.barcodes.form import form_of


def dual_graph(presentation: Presentation) -> Presentation | None:
    """Return the antitranspose with its grades negated, if it is a graph that has all the bars.

    It lacks the essential ones.
    """
    form = form_of(presentation)
    if not (form.flipped and form.graph):
        return None
    if np.isinf(barcodes(presentation, presentation.grades[:1])).any():
        return None
    grades, n = -presentation.grades[:, ::-1], form.matrix.n_rows
    return assemble(grades, form.matrix, zero(0, n), presentation.prime)


def from_dual_graph(graph: Presentation) -> Presentation:
    """Return what has the finite bars of a dual graph, mirrored, and no others.

    The identity stands for its boundaries, so that no generator that is left unpaired is a cycle.
    """
    edges, n = graph.relations, len(graph.relations.starts) - 1
    rows, coefficients = edges.entries.T
    order, lengths = np.argsort(-rows, kind="stable"), np.bincount(rows, minlength=edges.n_rows)
    generators = n - 1 - column_of_entries(edges)
    relations = from_lists(lengths[::-1], generators[order], coefficients[order], n)
    identity = from_lists(np.ones(n, np.int64), np.arange(n), 1, n)
    return assemble(-graph.grades[:, ::-1], relations, identity, graph.prime)
