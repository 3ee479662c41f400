"""The distance between two presentations on given lines, outside any search."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._jit import address, kernel
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.barcode import (
    NO_ROOM,
    Bar,
    BarcodeWriter,
    Bars,
    count_essential,
    write_barcode,
)
from ..._persistence.barcodes.form import Form, form_of
from ..._persistence.barcodes.workspace import Workspace, workspaces
from .bottleneck import Bottleneck, Matcher, bottleneck, new_matcher
from .frame import Frame, boxes_around, frame_of, push, translate


class _Side(NamedTuple):
    form: Form
    #: Translated into the frame, once the kernel has begun.
    grades: Floats
    values: Floats
    bars: Bars


def frame_around(first: Presentation, second: Presentation, atol: float) -> Frame:
    """Return the frame that a search with this tolerance has."""
    grades = np.concatenate([first.grades, second.grades], axis=1)
    bounds = np.array([0, first.grades.shape[1], grades.shape[1]], np.int64)
    [box], [pinning] = boxes_around(grades, bounds, np.array([[0, 1]], np.int64), np.full(1, atol))
    return frame_of(box, bool(pinning))


def distances_on_lines(
    first: Presentation,
    second: Presentation,
    directions: Floats,
    offsets: Floats,
    *,
    running: bool = False,
) -> Floats:
    """Return the rescaled bottleneck distance on each line, or, faster, its `running` maximum."""
    pair, frame = (first, second), frame_around(first, second, 0.0)
    lines, distances = _in_frame(frame, directions, offsets), np.empty(len(directions))
    matcher = new_matcher(max(p.relations.n_rows for p in pair))
    for work in workspaces(pair):
        sides = _side_of(first), _side_of(second)
        parts = address(write_barcode), address(bottleneck)
        if _compare(sides, frame, lines, running, distances, work, matcher, *parts):
            break
    return distances


def _in_frame(frame: Frame, directions: Floats, offsets: Floats) -> Floats:
    """Turn admissible pairs into lines, shifted so that the highest h starts at 0."""
    slopes = directions.min(axis=1, keepdims=True) / directions
    starts = slopes * (frame.origin - offsets)
    starts -= starts.max(axis=1, keepdims=True)
    lines = np.empty((len(starts), 2 * len(frame.spans)))
    lines[:, 0::2], lines[:, 1::2] = starts, starts + slopes * frame.spans
    return lines


def _side_of(presentation: Presentation) -> _Side:
    grades, bars = presentation.grades.copy(), np.empty(presentation.relations.n_rows, Bar.layout)
    return _Side(form_of(presentation), grades, np.empty(grades.shape[1]), bars)


@kernel
def _compare(
    sides: tuple[_Side, _Side],
    frame: Frame,
    lines: Floats,
    running: bool,
    distances: Floats,
    work: Workspace,
    matcher: Matcher,
    write: BarcodeWriter,
    distance: Bottleneck,
) -> bool:
    """Write the distances. Returns whether the workspace had room."""
    for side in sides:
        translate(side.grades, 0, len(side.values), frame.origin, side.grades)
    counts, floor = np.empty(2, np.int64), 0.0
    for n in range(len(lines)):
        for s, (form, grades, values, bars) in enumerate(sides):
            push(grades, frame.spans, lines[n], values)
            essential = n == 0 or count_essential(bars[: counts[s]]) > 0
            counts[s] = write(form, values, essential, work, bars)
            if counts[s] == NO_ROOM:
                return False
        first, second = sides[0].bars[: counts[0]], sides[1].bars[: counts[1]]
        distances[n] = distance(first, second, floor, matcher)
        if running:
            floor = distances[n]
    return True
