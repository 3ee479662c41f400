"""Rough copies of large presentations, which close the cells that lie well below the maximum."""

from ..._arrays import joint_range
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.reduction.presenting import snap
from .rounds import RoughCopies

#: The step of the grid, as a share of the lower bound.
SHARE = 1 / 8
#: Smaller pairs are not worth the time that snapping takes.
_LEAST_SIZE = 2000


def rough_copies(first: Presentation, second: Presentation, step: float) -> RoughCopies | None:
    """Snap both to a grid within their joint range, if that halves their size."""
    size = _size(first) + _size(second)
    if size < _LEAST_SIZE:
        return None
    low, high = joint_range([p.grades.T for p in (first, second) if p.grades.size])
    (a, a_moved), (b, b_moved) = (snap(p, low, step, high) for p in (first, second))
    if 2 * (_size(a) + _size(b)) > size:
        return None
    return RoughCopies(a, b, a_moved + b_moved)


def _size(presentation: Presentation) -> int:
    return presentation.grades.shape[1] + len(presentation.relations.entries)
