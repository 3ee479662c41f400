"""Ways for tests to call the compiled pieces of the search, which Python cannot call itself."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit, typeof

from mpersist_sklearn._distance.bounds import cells
from mpersist_sklearn._distance.bounds.cells import NEITHER, Cell, Cells, new_cells
from mpersist_sklearn._distance.bounds.pins import Barcode, Tag
from mpersist_sklearn._distance.bounds.sandwich import Surveyed, new_notes, sandwich
from mpersist_sklearn._distance.bounds.survey import Survey, write_survey
from mpersist_sklearn._distance.line import frame
from mpersist_sklearn._distance.line.bottleneck import new_matcher
from mpersist_sklearn._distance.loop.goal import Goal
from mpersist_sklearn._distance.loop.state import Tally
from mpersist_sklearn._distance.loop.thread_memory import ThreadMemory
from mpersist_sklearn._distance.pair.rounds import Round, run_rounds
from mpersist_sklearn._persistence.barcodes.barcode import Bar


def compiled(step):
    """Return a step as a function for Python."""
    return njit(lambda *arguments: step(*arguments))


def compiled_in_t(step):
    """Return what makes a step a function of t alone, given its arguments as a function of t.

    Numba takes milliseconds to find the types of records, so that is done once for all t.
    """
    dispatcher = njit(lambda arguments: step(*arguments))

    def with_arguments(arguments):
        function = dispatcher.compile((typeof(arguments(0.0)),))
        return lambda t: function(arguments(t))

    return with_arguments


_write_roots, _split, _push = map(compiled, (cells.write_roots, cells.split, frame.push))
_write_survey, _sandwich = compiled(write_survey), compiled_in_t(sandwich)


class OneCell(NamedTuple):
    corners: np.ndarray
    still: int
    known: int = NEITHER
    spread: float = math.inf

    @property
    def lines(self):
        return self.corners.reshape(2, -1)

    def alone(self):
        return Cells(self.corners[None].copy(), np.array([self[1:]], Cell.layout))


def listed(several):
    rows = zip(several.corners, several.records.tolist(), strict=True)
    return [OneCell(corners, *record) for corners, record in rows]


def roots(spans):
    found = new_cells(len(spans), len(spans))
    _write_roots(spans, found, 0)
    return listed(found)


def halves(cell, cut, spans):
    found = new_cells(3, len(spans))
    found.corners[0], found.records[0] = cell.corners, cell[1:]
    _split(found, 0, cut, spans, 1)
    return listed(found)[1:]


def push(grades, spans, line):
    values = np.empty(grades.shape[1])
    _push(np.ascontiguousarray(grades), spans, line, values)
    return values


def survey(grades, frame, cell):
    """Survey a cell for translated grades."""
    [found], (low, high) = np.zeros(1, Survey.layout), np.empty((2, grades.shape[1]))
    grades, extents = np.ascontiguousarray(grades), np.empty(2 * len(grades))
    _write_survey(grades, frame, cell.corners, cell.still, low, high, found, extents)
    return found


def records(rows, kind=Bar):
    return np.array([tuple(row) for row in rows], kind.layout)


def barcode(bars, tags=()):
    return Barcode(records(bars), records(tags, Tag))


def sandwich_within(frame, cell, first, second):
    """Given each side's survey and two barcodes, return the sandwich as a function of t."""
    n = 1 + max(x.tags["row"].max(initial=len(x.bars)) for x in (*first[1:], *second[1:]))
    given = frame, cell.corners, cell.still, Surveyed(*first), Surveyed(*second)
    return _sandwich(lambda t: (*given, t, new_matcher(n), new_notes(n)))


def tally(lower=0.0, n_lines=0):
    return np.array([(lower, 0.0, 0.0, n_lines)], Tally.layout)[0]


def visit(pairs, cells, atols, corners=None):
    """Visit one cell of each pair. Return the farther corner's distance, and the closing bound.

    Given those distances, the corner that a cell shares with its parent counts as tried. A pair
    may be followed by its rough copies.
    """
    replies = _visited(pairs, cells, atols, corners)
    bounds = [math.inf if len(x.cells.records) else x.tally.closed for x in replies]
    return np.array([x.tally.lower for x in replies]), np.array(bounds)


def bounds_left_open(pairs, cells):
    """Return the bound that each cell's halves carry, or ``inf`` if it closes with no tolerance."""
    replies = _visited(pairs, cells, np.zeros(len(cells)), None)
    return np.array(
        [x.tally.lower + x.cells.records["spread"].min(initial=np.inf) for x in replies]
    )


def _visited(pairs, cells, atols, corners):
    rounds = []
    for i, (pair, cell, atol) in enumerate(zip(pairs, cells, atols, strict=True)):
        if corners is None:
            before, cell = tally(), cell._replace(known=NEITHER)
        else:
            before = tally(corners[i], 2)
        goal = Goal(atol, 0.0, math.inf, 1e9, 0.0)
        rounds.append(Round(*pair[:2], goal, before, cell.alone(), 2, *pair[2:]))
    return run_rounds(rounds, ThreadMemory())
