"""Lengths of any size: keeping their squares in range, and finding a cloud's finest detail.

Points are multiplied by a power of two that brings the largest coordinate to 2^480. That is exact,
and every later rounding scales with it. No square then overflows, and none of a length above 2^-990
of that coordinate underflows. A cloud with *detail* near that bound is refused, so each length is
true to its own last digits.

The detail is the least radius, in the maximum norm, in which a point has 8 distinct neighbours
(from 2, in clouds of under 32 points). A crowd within the last digits of its own coordinates counts
only if a quarter of the points are in one.
"""

import numpy as np
from scipy.spatial import cKDTree

from ..._arrays import Floats

#: Numbers are brought to about 2 to this power. Sums of their squares are still far from overflow.
_TOP = 480
#: So many distinct neighbours make a detail. Fewer may be one point, computed in several ways.
_CROWD = 8
#: A point is far if the next smaller one is smaller by 2 to this power.
_FAR = 100


def headroom(numbers: Floats) -> int:
    """Return the power of two that leaves the most room below these numbers for squaring."""
    return _TOP - int(np.frexp(np.abs(numbers).max(initial=0.0))[1])


def root_mean_square(rows: Floats) -> Floats:
    """Return that of each row of numbers that are not negative."""
    powers = np.frexp(rows.max(axis=1))[1]
    return np.ldexp(np.sqrt((np.ldexp(rows, -powers[:, None]) ** 2).mean(axis=1)), powers)


def finest_detail(points: Floats) -> float:
    """Return the radius of the smallest crowd of distinct points, or ``inf`` if there is none.

    A crowd that lies within the last digits of its own coordinates, as at the pole of a computed
    sphere, counts only if a quarter of the points are so crowded.
    """
    distinct = np.unique(points, axis=0)
    if len(distinct) < 3:
        return np.inf
    rank = min(max(2, len(distinct) // 4), _CROWD)
    radii = cKDTree(distinct).query(distinct, [rank + 1], p=np.inf)[0][:, 0]
    is_real = radii > 2.0**-50 * np.abs(distinct).max(axis=1)
    return float(radii[is_real].min(initial=np.sort(radii)[len(radii) // 4]))


def refuse_far_points(points: Floats, detail: float, other_cure: str = "") -> None:
    """Refuse a cloud whose detail cannot be resolved, if far points are the cause.

    Where the coordinates instead dwindle step by step, as in a decaying signal, the last of them
    count as 0.
    """
    sizes = np.abs(points).max(axis=1)
    if np.diff(np.log2(np.sort([detail, *sizes[sizes > detail]]))).max(initial=0.0) > _FAR:
        far = int(sizes.argmax())
        raise ValueError(
            f"point {far} lies at {points[far].tolist()}, and others are within {detail:.2g} of "
            "each other, which is too wide a range to compute with; drop the far points, which may "
            f"be fill values{other_cure}"
        )
