"""When float64 rounding matters to an interval. See docs/proofs.md."""

from collections.abc import Iterable

import numpy as np

from ..._persistence.algebra.presentation import Presentation

#: The share of a distance in which rounding is lost.
_LAST_DIGITS = 2.0**-30


def allowance(
    rounding: float, lower: float, tolerance: float, presentations: Iterable[Presentation]
) -> float:
    """Return how far both ends must move outwards, if values on lines are within `rounding`.

    That is 0 where rounding is within the tolerance, and lost in the last digits either of the
    distance or of the usual gap between grades. So only very unlike magnitudes widen an interval.
    """
    if not rounding or lower == np.inf:
        return 0.0
    if not 0 < tolerance < rounding:
        if rounding <= _LAST_DIGITS * lower:
            return 0.0
        grades = np.concatenate([p.grades for p in presentations], axis=1)
        gaps = np.diff(np.sort(grades, axis=1), axis=1)
        gaps = np.sort(gaps[gaps > 0])
        if not len(gaps) or rounding <= 2.0**-26 * gaps[len(gaps) // 4]:
            return 0.0
    return 2 * rounding
