"""The barcode of ordered cells, with the cell that starts each bar and the one that ends it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._arrays import Bools, Floats, Ints
from .cells import Cells
from .components import merge_tree
from .elimination import reduce_columns


class Bars(NamedTuple):
    """The bars of one dimension q that have some length, in order of birth."""

    #: ``(n, 2)`` births and deaths.
    ends: Floats
    #: The place of each bar's first cell among those of dimension q.
    creators: Ints
    #: The place of its last among those of dimension q + 1; -1 if it lasts to the cap, or for ever.
    destroyers: Ints
    #: Which cells of dimensions q, and q + 1, end a bar, even one of no length.
    negative: tuple[Bools, Bools]


def bars_of(cells: list[Cells], prime: int, cap: float) -> Bars:
    """Find the bars in the last dimension but one. Those that never die end at `cap`."""
    negative = np.zeros(len(cells[0].times), bool)
    _, partners = merge_tree(cells[1].facets, len(negative))
    for below, above in pairwise(cells[1:]):
        negative = np.isin(np.arange(len(below.times)), partners)
        partners = _cofacets(above, negative, prime)
    creators = np.flatnonzero(~negative)
    deaths = np.append(cells[-1].times, cap)[partners[creators]]
    ends = np.column_stack([cells[-2].times[creators], deaths])
    long = ends[:, 0] < ends[:, 1]
    destroying = np.isin(np.arange(len(cells[-1].times)), partners)
    return Bars(ends[long], creators[long], partners[creators[long]], (negative, destroying))


def boundary(facets: Ints, n_rows: int) -> sparse.csc_matrix:
    """Return the boundary matrix of some cells."""
    n, size = facets.shape
    signs = np.tile((-1) ** np.arange(size), n)
    return sparse.csc_matrix((signs, facets.ravel(), np.arange(n + 1) * size), shape=(n_rows, n))


def _cofacets(above: Cells, negative: Bools, prime: int) -> Ints:
    """Pair cells with those above by cohomology with clearing, as in Ripser (Bauer, 2021)."""
    positive = np.flatnonzero(~negative)[::-1]
    pivots, _ = reduce_columns(boundary(above.facets[::-1], len(negative)).T[:, positive], prime)
    paired, partners = pivots >= 0, np.full(len(negative), -1)
    partners[positive[paired]] = len(above.times) - 1 - pivots[paired]
    return partners
