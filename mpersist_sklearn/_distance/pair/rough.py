"""Small copies of two presentations, which close most cells for less work. See docs/proofs.md.

Pruned copies close a cell unless it needs a short bar as a partner. Snapped ones close the cells
that lie well below the maximum.
"""

import math
import weakref
from functools import lru_cache

from ..._arrays import Floats, joint_range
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


@lru_cache(maxsize=1024)
def _kept(address: int, depth: float) -> list[tuple[weakref.ref[Floats], Presentation | None]]:
    """Return the place for a copy, with the grades that had this address when it was made."""
    return []


def _pruned_copy(presentation: Presentation, depth: float) -> Presentation:
    """Return the presentation itself if it cannot be pruned. No other one has its very grades."""
    grades = presentation.grades
    place = _kept(id(grades), depth) if grades.shape[1] <= _MOST_KEPT else []
    if not place or place[0][0]() is not grades:
        place[:] = [(weakref.ref(grades, lambda _: place.clear()), pruned(presentation, depth))]
    return place[0][1] or presentation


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
