"""The frame that holds the grades of two presentations, and the lines through it.

Up to a constant, which the bottleneck distance ignores, the paper's weighted function on a line is
``f(p) = max_i h_i(p_i)``, with each ``h_i`` affine of slope from 0 to 1, and one of them the
identity. Grades are translated into ``[0, span_i]``, and a *line* is stored as the 2k numbers
``h_i(0), h_i(span_i)``. Raising any of them raises f, so lines are partially ordered.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._arrays import Bools, Floats, Ints
from ..._jit import NO_NAN, kernel, shared, step

#: Stands for a slope of 0, which no admissible line has. The distance differs only by rounding.
_FLAT = 2.0**-60
#: So many grades, of both presentations together, make for many bars.
_MANY_GRADES = 2000


class Frame(NamedTuple):
    """A box that holds the grades of both presentations."""

    origin: Floats
    spans: Floats
    #: A difference of values that exceeds all that rounding can cause: r in docs/proofs.md.
    rounding: float
    #: Whether bars are tagged and pinned. That pays in a long search, or among many bars.
    pinning: bool


@shared
def frame_of(box: Floats, pinning: bool) -> Frame:
    """Name the 2k numbers of a box."""
    k, extent = len(box) // 2, 0.0
    for i in range(k):
        extent = max(extent, box[k + i])
    rounding = max(2.0**-46 * extent, 2.0**-1068)  # The floor is for subnormal values.
    return Frame(box[:k], box[k:], rounding, pinning)


def boxes_around(grades: Floats, bounds: Ints, pairs: Ints, atols: Floats) -> tuple[Floats, Bools]:
    """Return the box of each pair of presentations, and whether its bars are to be pinned.

    Presentation j has ``grades[:, bounds[j] : bounds[j + 1]]``, and the first two numbers in a row
    of `pairs` name two of them.
    """
    boxes, pinning = np.empty((len(pairs), 2 * len(grades))), np.empty(len(pairs), bool)
    _write_boxes(grades, bounds, pairs, atols, boxes, pinning)
    return boxes, pinning


@kernel
def _write_boxes(
    grades: Floats, bounds: Ints, pairs: Ints, atols: Floats, boxes: Floats, pinning: Bools
) -> None:
    """A box is coarse if the tolerance promises a short search."""
    k = len(grades)
    for n in range(len(pairs)):
        box, first, second, widest = boxes[n], pairs[n, 0], pairs[n, 1], 0.0
        for i in range(k):
            low, high = _widened(np.inf, -np.inf, grades[i, bounds[first] : bounds[first + 1]])
            box[i], box[k + i] = _widened(low, high, grades[i, bounds[second] : bounds[second + 1]])
            widest = max(widest, box[k + i] - box[i])
        coarse = k == 2 and 256 * atols[n] >= widest
        for i in range(k):
            box[i], box[k + i] = _axis_around(box[i], box[k + i], coarse)
        n_grades = bounds[first + 1] - bounds[first] + bounds[second + 1] - bounds[second]
        pinning[n] = not coarse or n_grades >= _MANY_GRADES


@step(fastmath=NO_NAN)
def _widened(low: float, high: float, x: Floats) -> tuple[float, float]:
    for p in range(len(x)):
        low, high = min(low, x[p]), max(high, x[p])
    return low, high


@step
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


@step
def translate(grades: Floats, start: int, stop: int, origin: Floats, moved: Floats) -> None:
    """Copy some grades into the frame."""
    for i in range(len(origin)):
        # One parameter has only the identity as a line, so nothing need be rounded.
        shift, x = (origin[i] if len(origin) > 1 else 0.0), grades[i, start:stop]
        for p in range(len(x)):
            moved[i, p] = x[p] - shift


@step
def slope(line: Floats, i: int, spans: Floats) -> float:
    # The limit matters where the span is so small that the line's two numbers round across it.
    return min(1.0, (line[2 * i + 1] - line[2 * i]) / spans[i]) if spans[i] > 0 else 1.0


@step(fastmath=NO_NAN)
def push(grades: Floats, spans: Floats, line: Floats, values: Floats) -> None:
    """Evaluate the line's function at as many translated grades as there are `values`."""
    for i in range(len(spans)):
        m, c, x = slope(line, i, spans), line[2 * i], grades[i]
        if i == 0:
            for p in range(len(values)):
                values[p] = m * x[p] + c
        else:
            for p in range(len(values)):
                values[p] = max(values[p], m * x[p] + c)


class Line(NamedTuple):
    """A line apart from any frame: ``h_i(x) = slopes[i] * (x - origin[i]) + intercepts[i]``."""

    slopes: Floats
    intercepts: Floats
    origin: Floats


def admissible_pair(line: Line) -> tuple[Floats, Floats]:
    """Return the line as the paper writes it: a direction with sum 1 and an offset with sum 0.

    Slopes and intercepts that are all 0, as before any line was tried, give the diagonal.
    """
    slopes, intercepts, origin = line
    steps = 1 / np.maximum(slopes, _FLAT)
    direction = steps / steps.sum()
    # Start from the point where the flattest h_i is at its intercept: the rest is then moderate.
    flattest = int(np.argmax(steps))
    point = origin + (intercepts[flattest] - intercepts) * steps
    offset = point - point.sum() * direction
    offset[flattest] = 0.0
    offset[flattest] -= offset.sum()
    return direction, offset
