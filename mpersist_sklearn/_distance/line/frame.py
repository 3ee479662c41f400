"""Two presentations in one frame, and their barcodes on lines.

Up to a constant, which the bottleneck distance ignores, the paper's weighted function on a line is
``f(p) = max_i h_i(p_i)``, with each ``h_i`` affine of slope from 0 to 1, and one of them the
identity. Grades are translated into ``[0, span_i]``, and a *line* is stored as the 2k numbers
``h_i(0), h_i(span_i)``. Raising any of them raises f, so lines are partially ordered.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._jit import builder, inline, keep_small, kernel, pasted, scan
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.barcode import (
    NO_ROOM,
    Workspace,
    first_capacity,
    new_workspace,
    write_barcode,
)
from .bottleneck import Matcher, bottleneck, new_matcher

#: Stands for a slope of 0, which no admissible line has. The distance differs only by rounding.
_FLAT = 2.0**-60
#: So many grades, of both presentations together, make for many bars.
_MANY_GRADES = 2000


class Frame(NamedTuple):
    """A box that holds the grades of both presentations."""

    origin: Floats
    spans: Floats
    #: Whether bars are tagged and pinned. That pays in a long search, or among many bars.
    pinning: bool
    #: All of those.
    key: Floats


class Side(NamedTuple):
    """One presentation in a frame, ready for barcodes."""

    presentation: Presentation
    #: ``(k, n)`` offsets from the frame's origin.
    grades: Floats
    #: Room for their values on two lines.
    values: Floats
    work: Workspace
    #: For k = 2, room for two numbers about each coordinate of each grade. The first starts at -1.
    levels: Floats


@inline
def _axis_around(low: float, high: float, coarse: bool) -> tuple[float, float]:
    """Return an origin, and a span of a few bits. Halving is then exact, so cells meet in one line.

    A `coarse` span is a power of two, under three times the range. Like samples then share their
    frames, and so their barcodes; but a long search needs more lines.
    """
    if not low < high:
        return (low if low == high else 0.0), 0.0
    mantissa, exponent = math.frexp(high - low)
    unit = math.ldexp(1.0, exponent - 2)
    if not coarse or unit == 0:
        return low, math.ldexp(math.floor(32 * mantissa) + 1.0, exponent - 5)
    origin = np.floor(low / unit) * unit
    mantissa, exponent = math.frexp(high - origin)
    return origin, math.ldexp(1.0, exponent - (mantissa == 0.5))


@scan
def _ends(x: Floats, low: float, high: float) -> tuple[float, float]:
    for p in range(len(x)):
        low, high = min(low, x[p]), max(high, x[p])
    return low, high


@builder
def new_frame(first: Floats, second: Floats, atol: float) -> Frame:
    """Frame two sets of grades. It is coarse if the tolerance promises a short search."""
    keep_small()
    k, widest = len(first), 0.0
    both = np.empty(2 * k + 1)
    for i in range(k):
        low, high = _ends(first[i], np.inf, -np.inf)
        both[i], both[k + i] = _ends(second[i], low, high)
        widest = max(widest, both[k + i] - both[i])
    coarse = k == 2 and 256 * atol >= widest
    for i in range(k):
        both[i], both[k + i] = _axis_around(both[i], both[k + i], coarse)
    both[2 * k] = pinning = not coarse or first.shape[1] + second.shape[1] >= _MANY_GRADES
    return Frame(both[:k], both[k : 2 * k], pinning, both)


@builder
def new_side(presentation: Presentation, origin: Floats, capacity: int) -> Side:
    keep_small()
    k, n = presentation.grades.shape
    grades = np.empty((k, n))
    for i in range(k):
        # One parameter has only the identity as a line, so nothing need be rounded.
        shift = origin[i] if k > 1 else 0.0
        for p in range(n):
            grades[i, p] = presentation.grades[i, p] - shift
    levels = np.empty((2 if k == 2 and n else 0, n, 2))
    if len(levels):
        levels[0, 0, 0] = -1
    work = new_workspace(presentation, capacity)
    return Side(presentation, grades, np.empty((2, n)), work, levels)


@pasted
def matcher_for(first: Presentation, second: Presentation) -> Matcher:
    n_bars = max(first.relations.n_rows, second.relations.n_rows)
    return new_matcher(n_bars, max(first.grades.shape[1], second.grades.shape[1]))


@inline
def slope(line: Floats, i: int, spans: Floats) -> float:
    # The limit matters where the span is so small that the line's two numbers round across it.
    return min(1.0, (line[2 * i + 1] - line[2 * i]) / spans[i]) if spans[i] > 0 else 1.0


@scan
def push(grades: Floats, spans: Floats, line: Floats, values: Floats) -> None:
    """Evaluate the line's function at every grade."""
    for i in range(len(spans)):
        m, c, x = slope(line, i, spans), line[2 * i], grades[i]
        if i == 0:
            for p in range(len(x)):
                values[p] = m * x[p] + c
        else:
            for p in range(len(x)):
                values[p] = max(values[p], m * x[p] + c)


@kernel
def _scan(
    first: Presentation, second: Presentation, lines: Floats, running: bool, capacity: int
) -> Floats:
    frame, matcher = new_frame(first.grades, second.grades, 0.0), matcher_for(first, second)
    sides = new_side(first, frame.origin, capacity), new_side(second, frame.origin, capacity)
    k = len(frame.spans)
    bars, counts = np.empty((2, matcher.bars.shape[1], 2)), np.empty(2, np.int64)
    line, distances, floor = np.empty(2 * k), np.empty(len(lines)), 0.0
    for n in range(len(lines)):
        weight, shift = np.inf, -np.inf
        for i in range(k):
            weight = min(weight, lines[n, 0, i])
        for i in range(k):
            line[2 * i] = weight / lines[n, 0, i] * (frame.origin[i] - lines[n, 1, i])
            shift = max(shift, line[2 * i])
        for i in range(k):
            line[2 * i] -= shift
            line[2 * i + 1] = line[2 * i] + weight / lines[n, 0, i] * frame.spans[i]
        for s, side in enumerate(sides):
            push(side.grades, frame.spans, line, side.values[0])
            counts[s] = write_barcode(side.presentation, side.values[0], side.work, bars[s])
            if counts[s] == NO_ROOM:
                return distances[:0]
        distances[n] = bottleneck(bars[0, : counts[0]], bars[1, : counts[1]], floor, matcher)
        if running:
            floor = distances[n]
    return distances


def distances_on_lines(
    first: Presentation,
    second: Presentation,
    directions: Floats,
    offsets: Floats,
    *,
    running: bool = False,
) -> Floats:
    """Return the rescaled bottleneck distance on each line, or, faster, its `running` maximum."""
    lines = np.ascontiguousarray(np.stack([directions, offsets], axis=1), dtype=np.float64)
    capacity = max(first_capacity(first), first_capacity(second))
    while len(distances := _scan(first, second, lines, running, capacity)) < len(lines):
        capacity *= 4
    return distances


def admissible_pair(slopes: Floats, intercepts: Floats, origin: Floats) -> tuple[Floats, Floats]:
    """Return the line as the paper writes it: a direction with sum 1 and an offset with sum 0.

    Slopes and intercepts that are all 0, as before any line was tried, give the diagonal.
    """
    steps = 1 / np.maximum(slopes, _FLAT)
    direction = steps / steps.sum()
    # Start from the point where the flattest h_i is at its intercept: the rest is then moderate.
    flattest = int(np.argmax(steps))
    point = origin + (intercepts[flattest] - intercepts) * steps
    offset = point - point.sum() * direction
    offset[flattest] = 0.0
    offset[flattest] -= offset.sum()
    return direction, offset
