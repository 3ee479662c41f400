"""How large a Rips complex may be, and what to tell someone whose complex is larger."""

import math
from bisect import bisect_right

import numpy as np

from .spaces import Points

#: Before any is removed.
MAX_EDGES = 10_000_000
MAX_SIMPLICES = 3_000_000
#: Of the top dimension, that are looked at to keep some of them.
MAX_SIFTED = 50_000_000
#: Of degree-Rips: for its vertices together, and for all other simplices.
MAX_GRADES = 12_000_000


def most_simplices(n_levels: int) -> int:
    """Return the limit on simplices other than vertices. Few have a grade at every level."""
    return min(MAX_SIMPLICES, 8 * MAX_GRADES // n_levels)


def most_sifted(n_levels: int) -> int:
    """Return the limit on simplices that are looked at, once for each level."""
    return min(MAX_SIFTED, 32 * MAX_SIFTED // n_levels)


def too_large(space: Points, top: int, excess: str, n_levels: int) -> ValueError:
    """Name a number of points, and a cutoff, that fit with up to `n_levels` levels."""
    n = len(space)

    def overflows(n_points: int, degree: int) -> bool:
        """Could it, if no point has more neighbours? Then there are no higher levels either."""
        at_each = sum(math.comb(degree, q) / (q + 1) for q in range(1, min(top, 30) + 1))
        n_grades = n_points * at_each * min(n_levels, degree + 1)
        return n_points * at_each > MAX_SIMPLICES or n_grades > MAX_GRADES

    n_points = bisect_right(range(1, n + 1), False, key=lambda m: overflows(m, m - 1))
    degree = bisect_right(range(1, n - 1), False, key=lambda d: overflows(n, d))
    cure = f"at most {n_points:,} points"
    if space.search_seconds() > 2:  # Finding the cutoff would hold the error up.
        cure += ", or a small max_edge_length"
    elif (reach := space.nearest(np.array([degree + 1])).min()) > 0:
        unit = 10.0 ** (math.floor(math.log10(reach)) - 1)
        cure = f"max_edge_length={math.floor(0.999 * reach / unit) * unit:.2g}, or {cure}"
    return ValueError(
        f"the Rips complex on {n:,} points would explode into more than {excess}. It is sure to "
        f"fit with {cure}, and often does with much more. {other_complex(n_levels)}"
    )


def other_complex(n_levels: int) -> str:
    """Name a complex that is much smaller."""
    if n_levels > 16:
        return "Fewer degrees fit far more: use PointCloudBifiltration('degree_rips', n_levels=16)"
    return "For points in the plane or in space, use PointCloudBifiltration('delaunay')"
