"""Small copies of two presentations, which close most cells for less work. See docs/proofs.md.

Pruned copies serve wherever no short bar is needed as a partner. Snapped ones serve in the cells
that lie well below the maximum.
"""

import math
from functools import lru_cache

from ..._arrays import joint_range
from ..._persistence.algebra.presentation import Presentation
from ..._persistence.reduction.presenting import snap
from ..bounds.pruning import pruned
from .rounds import RoughCopies

#: The step of the grid, as a share of the lower bound.
SHARE = 1 / 8
#: Smaller pairs are not worth the time that snapping takes, and that pruning takes.
_LEAST_SNAPPED, _LEAST_PRUNED = 2000, 256
#: A sample meets many others at one depth. So its copies are kept, if it has at most these grades.
_MOST_KEPT = 2048


def is_worth_pruning(first: Presentation, second: Presentation) -> bool:
    """Are both graphs, of a size at which even a short search gains, as the copies are kept?"""
    m, n = first.grades.shape[1], second.grades.shape[1]
    return m + n >= _LEAST_PRUNED and max(m, n) <= _MOST_KEPT and first.graph and second.graph


def depth_for(lower: float) -> float:
    """Return the greatest power of two up to a lower bound, or else 0."""
    return math.ldexp(0.5, math.frexp(lower)[1]) if 0 < lower < math.inf else 0.0


class _Same:
    """A presentation, as a key."""

    def __init__(self, presentation: Presentation) -> None:
        self.presentation = presentation

    def __hash__(self) -> int:
        return id(self.presentation)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self.presentation is other.presentation


@lru_cache(maxsize=1024)
def _kept_copy(key: _Same, depth: float) -> Presentation | None:
    return pruned(key.presentation, depth)


def _pruned_copy(presentation: Presentation, depth: float) -> Presentation:
    """Return the presentation itself if it cannot be pruned."""
    is_kept = presentation.grades.shape[1] <= _MOST_KEPT
    copy = _kept_copy(_Same(presentation), depth) if is_kept else pruned(presentation, depth)
    return copy or presentation


def pruned_copies(first: Presentation, second: Presentation, depth: float) -> RoughCopies | None:
    """Prune both, if that takes a quarter off their size."""
    a, b = _pruned_copy(first, depth), _pruned_copy(second, depth)
    is_smaller = 4 * (_size(a) + _size(b)) < 3 * (_size(first) + _size(second))
    return RoughCopies(a, b, 0.0) if is_smaller else None


def snapped_copies(first: Presentation, second: Presentation, step: float) -> RoughCopies | None:
    """Snap both to a grid within their joint range, if that halves their size."""
    size = _size(first) + _size(second)
    if size < _LEAST_SNAPPED:
        return None
    low, high = joint_range([p.grades.T for p in (first, second) if p.grades.size])
    (a, a_moved), (b, b_moved) = (snap(p, low, step, high) for p in (first, second))
    if 2 * (_size(a) + _size(b)) > size:
        return None
    return RoughCopies(a, b, a_moved + b_moved)


def _size(presentation: Presentation) -> int:
    return presentation.grades.shape[1] + len(presentation.relations.entries)
