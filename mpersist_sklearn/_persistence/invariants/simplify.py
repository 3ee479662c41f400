"""Making an invariant smaller by rounding its grades, with a record of the error."""

import numpy as np

from ..._arrays import Floats
from ..reduction.presenting import snap
from .invariant import RankInvariant
from .row import Content, encode
from .usual import usual

#: What a sample may lose to fit its row, as a share of its range. Far values count only so much.
_ALLOWED = 0.01


def simplified(content: Content, tolerance: float) -> Content:
    """Move each grade by at most `tolerance`."""
    # A hair under twice the tolerance, so that rounding cannot take a move beyond it.
    step = 2 * tolerance * (1 - 2**-20)
    origin, top = content.value_range[0], content.infinity_values
    results = {q: snap(p, origin, step, top) for q, p in content.presentations.items()}
    moved = max(moved for _, moved in results.values())
    if moved > tolerance:
        return content
    presentations = {q: presentation for q, (presentation, _) in results.items()}
    return content._replace(presentations=presentations, error=content.error + moved)


def squeezed_row(invariant: RankInvariant, width: int) -> Floats | None:
    """Return a row of at most `width` numbers, if the loss stays within the default tolerance."""
    content = invariant._content
    ranges = content.value_range, 4 * usual(content, invariant.homology_dimensions).ends
    allowed = _ALLOWED * np.ptp(ranges, axis=1).max(axis=1).min()
    for exponent in range(-16, 1) if allowed else ():
        if len(row := encode(simplified(content, allowed * 2 ** (exponent / 2)))) <= width:
            return row
    return None
