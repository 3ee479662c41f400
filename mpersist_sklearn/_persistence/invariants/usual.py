"""Where most of a sample's grades lie, whatever a fill value or a far point does to its range."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from .row import Content

#: A value is far if it is this many of the widest spreads from the centre of its coordinate.
_FAR = 64


class Usual(NamedTuple):
    """A coordinate's *spread* is the length of the shortest span with half its distinct values."""

    #: The least spread of a coordinate that varies; ``inf`` if none does.
    spread: float
    #: ``(2, k)``: the least and the greatest of the values that are not far.
    ends: Floats


def usual(content: Content, dimensions: tuple[int, ...]) -> Usual:
    """Describe the grades in some homology dimensions. The answer is kept with the content."""
    if dimensions not in content.notes:
        grades = np.hstack([content.presentations[q].grades for q in dimensions])
        content.notes[dimensions] = _describe(grades, content.value_range)
    found: Usual = content.notes[dimensions]
    return found


def _describe(grades: Floats, value_range: Floats) -> Usual:
    if not grades.size:
        return Usual(np.inf, value_range)
    centres, spreads = np.array(list(map(_densest_half, grades))).T
    if not spreads.any():
        return Usual(np.inf, value_range)
    values = np.hstack([grades, value_range.T])
    is_near = np.abs(values - centres[:, None]) <= _FAR * spreads.max()
    low = values.min(axis=1, where=is_near, initial=np.inf)
    high = values.max(axis=1, where=is_near, initial=-np.inf)
    return Usual(float(spreads[spreads > 0].min()), np.array([low, high]))


def _densest_half(values: Floats) -> tuple[float, float]:
    """Return its centre and its length."""
    levels = np.unique(values)
    n_gaps = (len(levels) - 1) // 2 or len(levels) - 1
    lengths = levels[n_gaps:] - levels[: len(levels) - n_gaps]
    first = lengths.argmin()
    return levels[first] + lengths[first] / 2, lengths[first]
