"""Multiparameter persistence landscapes (Vipond, 2020).

At a point, the layers are the highest *tents* of the barcode on the diagonal through it: a bar's
tent is the distance to its nearer end. Grid points share diagonals only if the steps are equal on
all axes. But neighbouring diagonals share most of their pairs, so the points are halved again and
again into narrower bands, and each bar is found once for the widest band that it spans.
"""

from typing import NamedTuple

import numpy as np

from .._arrays import Floats, Ints
from .._jit import NO_NAN, address, kernel, shared, step
from .._persistence.algebra.presentation import Presentation
from .._persistence.barcodes.barcode import (
    NO_ROOM,
    Bar,
    BarcodeWriter,
    Bars,
    count_essential,
    write_barcode,
)
from .._persistence.barcodes.form import choose_form
from .._persistence.barcodes.summands import split_off_bars
from .._persistence.barcodes.workspace import Workspace, pairing_in, workspaces
from .bands import Bands, middle, runs

#: With no more points than this, a barcode for each costs less than halving.
_FEW_POINTS = 12
#: Points times cells. This keeps a call short enough for Ctrl-C, even if nothing splits off.
_WORK_IN_A_CALL = 20_000_000


class _Sheet(NamedTuple):
    """The points of one call, and their tents so far."""

    points: Floats
    keys: Ints
    #: ``(n_layers, n)``, descending for each point.
    layers: Floats
    #: Two rows of scratch.
    times: Floats
    #: Room for a barcode.
    bars: Bars


def landscapes(presentation: Presentation, bands: Bands, out: Floats) -> None:
    """Write the landscapes at the points, as first ordered, into C-ordered ``(n_layers, n)``."""
    out[:] = 0.0
    bars = np.empty(presentation.relations.n_rows, Bar.layout)
    sheet = _Sheet(bands.points, bands.keys, out, np.empty((2, out.shape[1])), bars)
    most = max(_FEW_POINTS, _WORK_IN_A_CALL // max(1, presentation.grades.shape[1]))
    larger, write = workspaces([presentation]), address(write_barcode)
    work = next(larger)
    for start, stop in runs(bands.keys, 0, out.shape[1], most):
        while not _add_bands(presentation, sheet, start, stop, write, work):
            sheet.layers[:, start:stop], work = 0.0, next(larger)
    for layer in out:
        layer[:] = layer.take(bands.places)


@step(fastmath=NO_NAN)
def _add_bar(grades: Floats, born: int, killed: int, sheet: _Sheet, start: int, stop: int) -> None:
    """Add the tents of a bar that is given by its cells. Each loop takes several points at once."""
    tents, deaths = sheet.times[0, : stop - start], sheet.times[1, : stop - start]
    for p in range(len(tents)):
        tents[p], deaths[p] = np.inf, -np.inf
    for i in range(len(grades)):
        axis, birth = sheet.points[i, start:stop], grades[i, born]
        death = grades[i, killed] if killed >= 0 else np.inf
        for p in range(len(tents)):
            tents[p], deaths[p] = min(tents[p], axis[p] - birth), max(deaths[p], death - axis[p])
    lowest, n_higher = sheet.layers[-1, start:stop], 0
    for p in range(len(tents)):
        tents[p] = min(tents[p], deaths[p])
        n_higher += tents[p] > lowest[p]
    for j in range(len(sheet.layers) if n_higher else 0):
        layer = sheet.layers[j, start:stop]
        for p in range(len(tents)):
            layer[p], tents[p] = max(layer[p], tents[p]), min(layer[p], tents[p])


@step
def _add_barcode(bars: Bars, layers: Floats, p: int) -> None:
    """Add the tents of a barcode that is measured from point p."""
    for b in range(len(bars)):
        tent, j = min(-bars[b].birth, bars[b].death), len(layers) - 1
        if tent > layers[j, p]:
            while j and layers[j - 1, p] < tent:
                layers[j, p] = layers[j - 1, p]
                j -= 1
            layers[j, p] = tent


@step
def _write_times(presentation: Presentation, points: Floats, p: int, times: Floats) -> None:
    """When each cell enters on one diagonal. Rounding puts no relation before its generators."""
    starts, entries, n = presentation.relations
    for cell in range(len(times)):
        times[cell] = -np.inf
    for i in range(len(points)):
        for cell in range(len(times)):
            times[cell] = max(times[cell], presentation.grades[i, cell] - points[i, p])
    for j in range(len(starts) - 1):
        for e in range(starts[j], starts[j + 1]):
            times[n + j] = max(times[n + j], times[entries[e, 0]])


@shared
def _add_lines(
    part: Presentation, sheet: _Sheet, start: int, stop: int, write: BarcodeWriter, work: Workspace
) -> bool:
    """Add the tents from one barcode for each point. False if out of room."""
    form = choose_form(part)
    times, bars, essential = np.empty(part.grades.shape[1]), sheet.bars, True
    for p in range(start, stop):
        _write_times(part, sheet.points, p, times)
        n_bars = write(form, times, essential, work, bars)
        if n_bars == NO_ROOM:
            return False
        essential = count_essential(bars[:n_bars]) > 0
        _add_barcode(bars[:n_bars], sheet.layers, p)
    return True


@kernel
def _add_bands(
    whole: Presentation, sheet: _Sheet, start: int, stop: int, write: BarcodeWriter, work: Workspace
) -> bool:
    """Add all tents. What waits with a band is the part of the module whose tents it lacks."""
    waiting, spare = [(whole, start, stop)], pairing_in(work, whole.prime).column
    while len(waiting):
        part, start, stop = waiting.pop()
        if stop - start <= _FEW_POINTS:
            if not _add_lines(part, sheet, start, stop, write, work):
                return False
            continue
        bars, rest = split_off_bars(part, sheet.points, start, stop, spare)
        for b in range(len(bars)):
            _add_bar(part.grades, bars[b, 0], bars[b, 1], sheet, start, stop)
        if rest.relations.n_rows:
            cut = middle(sheet.keys, start, stop)
            waiting.append((rest, start, cut))
            waiting.append((rest, cut, stop))
    return True
