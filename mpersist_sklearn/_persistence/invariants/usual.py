"""Where most of a sample's grades lie, whatever a fill value or a far point does to its range."""

from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from .row import Content

#: Within the first number of widest spreads from its coordinate's centre a value is near, and
#: beyond the second it is far. Between them it is near if some value is four times as far.
_NEAR, _FAR = 8, 64


class Usual(NamedTuple):
    """A coordinate's *spread* is the length of the shortest span with half its distinct values."""

    #: ``(2, k)``: the least and the greatest of the values that are not far.
    ends: Floats
    #: The most that is left of a coordinate's range without its three widest gaps.
    filled: float


def usual(content: Content, dimensions: tuple[int, ...]) -> Usual:
    """Describe the grades in some homology dimensions. The answer is kept with the content."""
    if dimensions not in content.notes:
        grades = np.hstack([content.presentations[q].grades for q in dimensions])
        content.notes[dimensions] = _describe(grades, content.value_range)
    found: Usual = content.notes[dimensions]
    return found


def _describe(grades: Floats, value_range: Floats) -> Usual:
    values = np.hstack([grades, value_range.T])
    filled = float(np.sort(np.diff(np.sort(values)))[:, :-3].sum(axis=1).max())
    centres, spreads = np.array(list(map(_densest_half, grades if grades.size else values))).T
    reaches, widest = np.abs(values - centres[:, None]), spreads.max() or np.inf
    is_near = reaches <= np.clip(reaches.max() / 4, _NEAR * widest, _FAR * widest)
    low = values.min(axis=1, where=is_near, initial=np.inf)
    return Usual(np.array([low, values.max(axis=1, where=is_near, initial=-np.inf)]), filled)


def _densest_half(values: Floats) -> tuple[float, float]:
    """Return its centre and its length."""
    levels = np.unique(values)
    n_gaps = (len(levels) - 1) // 2 or len(levels) - 1
    lengths = levels[n_gaps:] - levels[: len(levels) - n_gaps]
    first = lengths.argmin()
    return levels[first] + lengths[first] / 2, lengths[first]
