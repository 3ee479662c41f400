"""The H0 barcodes of many functions on the vertices of one graph, with no reduction first."""

import numpy as np

from ..._arrays import Floats, Ints
from ..algebra.matrix import from_lists, zero
from ..algebra.presentation import Presentation
from .barcode import barcodes


def vertex_barcodes(edges: Ints, values: Floats) -> Floats:
    """Return a padded barcode for each row of `values`. No edge may join a vertex to itself.

    Over the field of two elements, a graph is a presentation of its own H0.
    """
    n, lengths = values.shape[1], np.full(len(edges), 2)
    cells = np.empty((len(values), n + len(edges)))
    cells[:, :n] = values
    np.maximum(values.take(edges[:, 0], axis=1), values.take(edges[:, 1], axis=1), out=cells[:, n:])
    relations = from_lists(lengths, edges.ravel(), 1, n)
    return barcodes(Presentation(cells[:1], relations, zero(0, n), 2, True), cells)
