"""Barcodes of a presentation whose cells have been given one-parameter values.

A barcode has no bars of length 0. First come the essential bars, then the finite ones, each group
in order of birth.
"""

from collections.abc import Callable
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Ints
from ..._jit import address, kernel, part, step
from ..._records import Record
from ..algebra.columns import discard, forget, has_room, load, pop_new_pivot, store
from ..algebra.matrix import Matrix
from ..algebra.presentation import Presentation
from ..algebra.sorting import sort_by
from .form import Form, form_of
from .pairing import pair_in_graph, pair_in_matrix
from .workspace import Pairing, Workspace, pairing_in, workspaces

#: Returned in place of a count when the reduced columns did not fit the workspace.
NO_ROOM = -1


class Bar(Record):
    birth: float
    death: float


Bars = NDArray[Bar]


@step
def _set_heights(form: Form, values: Floats, height: Floats) -> None:
    """Give the rows and columns of the matrix the values of their cells."""
    last = len(values) - 1
    if form.flipped:
        for cell in range(len(values)):
            height[cell] = -values[last - cell]
    else:
        for cell in range(len(values)):
            height[cell] = values[cell]


@step
def _list_bars(form: Form, values: Floats, essential: bool, work: Pairing) -> tuple[int, int]:
    """Read the deaths off the pairs, and list the generators in the order of a barcode.

    Returns how many are unpaired, and how many are listed in all.
    """
    n, last = form.n_generators, len(values) - 1
    partner, death, killer, order = work.partner, work.death, work.killer, work.order
    if form.flipped:
        for generator in range(n):
            death[generator], killer[generator] = np.inf, -1
        for row in range(form.matrix.n_rows):
            if partner[row] >= 0:
                generator = last - partner[row]
                death[generator], killer[generator] = values[last - row], last - row
    else:
        for generator in range(n):
            cell = killer[generator] = partner[generator]
            death[generator] = values[cell] if cell >= 0 else np.inf
    n_unpaired = 0
    for generator in range(n if essential else 0):
        if death[generator] == np.inf:
            order[n_unpaired] = generator
            n_unpaired += 1
    n_listed = n_unpaired
    for generator in range(n):
        order[n_listed] = generator
        n_listed += (values[generator] < death[generator]) & (death[generator] < np.inf)
    sort_by(order[:n_unpaired], values, work.buckets)
    sort_by(order[n_unpaired:n_listed], values, work.buckets)
    return n_unpaired, n_listed


@step
def _drop_non_cycles(boundaries: Matrix, unpaired: Ints, work: Pairing) -> bool:
    """Of the unpaired generators, in order of birth, keep those whose boundary reduces to zero.

    Paired generators are known to be cycles and are skipped (clearing, by Chen and Kerber): among
    the combinations of generators up to any value, the unpaired ones span a complement of the
    relations. Returns whether the echelon form had room.
    """
    column, echelon = work.column, work.echelon
    forget(echelon, boundaries.n_rows)
    for generator in unpaired:
        load(column, boundaries, generator)
        row, coefficient = pop_new_pivot(column, echelon, 0)
        if row >= 0:
            if not has_room(echelon, row):
                discard(column)
                return False
            store(column, echelon, row, coefficient)
            work.death[generator] = -np.inf
    return True


@step
def _write_bars(listed: Ints, values: Floats, death: Floats, bars: Bars) -> int:
    """Write the bars of the listed generators that have one, and keep only those in the list."""
    n_bars = 0
    for generator in listed:
        if death[generator] > values[generator]:
            bars[n_bars].birth, bars[n_bars].death = values[generator], death[generator]
            listed[n_bars] = generator
            n_bars += 1
    return n_bars


@part
def write_barcode(form: Form, values: Floats, essential: bool, room: Workspace, bars: Bars) -> int:
    """Write the barcode into `bars`; return the number of bars, or `NO_ROOM`.

    `values` has one finite number for each cell, and rises with the grade. All barcodes of a
    presentation have equally many essential bars; if one had none, `essential` may be False.
    """
    work = pairing_in(room, form.prime)
    _set_heights(form, values, work.height)
    if form.graph:
        pair_in_graph(form.matrix, work)
    elif not pair_in_matrix(form.matrix, work):
        return NO_ROOM
    n_unpaired, n_listed = _list_bars(form, values, essential, work)
    unpaired = work.order[:n_unpaired]
    if form.boundaries.n_rows and not _drop_non_cycles(form.boundaries, unpaired, work):
        return NO_ROOM
    return _write_bars(work.order[:n_listed], values, work.death, bars)


BarcodeWriter = Annotated[Callable[..., int], write_barcode]


@step
def count_essential(bars: Bars) -> int:
    count = 0
    while count < len(bars) and bars[count].death == np.inf:
        count += 1
    return count


@kernel
def _write_barcodes(
    write: BarcodeWriter, form: Form, values: Floats, work: Workspace, bars: Bars
) -> int:
    """Return the most bars in a row, or `NO_ROOM`."""
    most, essential = 0, True
    for i in range(len(values)):
        n_bars = write(form, values[i], essential, work, bars[i])
        if n_bars == NO_ROOM:
            return NO_ROOM
        most, essential = max(most, n_bars), count_essential(bars[i][:n_bars]) > 0
    return most


def barcodes(presentation: Presentation, values: Floats) -> Floats:
    """Return a barcode for each row of `values`, as ``(n_rows, most_bars, 2)`` padded with NaN."""
    values, form = np.array(values, dtype=np.float64, order="C"), form_of(presentation)
    bars = np.full((len(values), form.n_generators, 2), np.nan)
    records: Bars = np.ndarray(bars.shape[:2], Bar.layout, bars)
    write = address(write_barcode)
    for work in workspaces([presentation]):
        if (most := _write_barcodes(write, form, values, work, records)) != NO_ROOM:
            break
    return bars[:, :most]
