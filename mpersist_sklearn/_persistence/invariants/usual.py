"""Where most of a sample's grades lie, whatever a fill value or a far point does to its range."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from .row import Content

#: Within the first number of widest spreads from its coordinate's centre a value is near, and
#: beyond the second it is far. Between them it is near if some value is four times as far.
_NEAR, _FAR = 8, 64
#: Fewer grades than this say little of their spacing, so their spread counts in proportion.
_MANY = 64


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
    reaches = np.abs(values - centres[:, None])
    is_near = reaches <= np.clip(reaches.max() / 4, _NEAR * spreads.max(), _FAR * spreads.max())
    low = values.min(axis=1, where=is_near, initial=np.inf)
    high = values.max(axis=1, where=is_near, initial=-np.inf)
    least = spreads[spreads > 0].min() * min(1, grades.shape[1] / _MANY)
    return Usual(float(least), np.array([low, high]))


def _densest_half(values: Floats) -> tuple[float, float]:
    """Return its centre and its length."""
    levels = np.unique(values)
    n_gaps = (len(levels) - 1) // 2 or len(levels) - 1
    lengths = levels[n_gaps:] - levels[: len(levels) - n_gaps]
    first = lengths.argmin()
    return levels[first] + lengths[first] / 2, lengths[first]
