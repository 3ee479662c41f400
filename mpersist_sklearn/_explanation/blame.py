"""From the deciding bars to the regions that are to blame."""

import numpy as np

from .._arrays import Floats
from .._distance.reports.result import MatchingResult
from .deciding import Pair
from .look_alikes import odd_one_out
from .tracing import Side, Trace

#: A mismatch below this share of the distance cannot be its cause.
_LEAST_CAUSE = 0.5


def blame(
    sides: list[Side], deciding: Pair, distance: MatchingResult, spans: Floats
) -> tuple[Pair, list[Trace]]:
    """Return the bars to show, and their traces. `spans` is the range of each coordinate."""
    longest = float(max(side.lengths.max(initial=0.0) for side in sides))
    odd = None
    if distance.dimension == 0 and distance.lower < np.inf and longest:
        pairs = zip(sides, deciding, strict=True)
        if any(i is not None and side.is_main(i, longest) for side, i in pairs):
            spans = np.where(spans, spans, 1.0)
            horizon = min(side.end_of(0, longest) for side in sides if len(side.barcode))
            first, second = (side.portraits(longest, spans, horizon) for side in sides)
            odd = odd_one_out(first, second, _LEAST_CAUSE * distance.lower / longest)
    traced = odd or deciding
    traces = []
    for (own, other), (i, j) in ((sides, traced), (sides[::-1], traced[::-1])):
        partner = None if j is None else other.barcode[j]
        may_be_cap = distance.dimension == 0 and own.never_ends(i) and other.never_ends(j)
        if j is None and i is not None and own.is_only_piece(i):
            # Every sample has an oldest piece, even if that is too unlike this one to be matched.
            partner, may_be_cap = other.extent, True
        if may_be_cap and odd is None and _caps_decide(own.barcode[i], partner):
            traces.append(own.summit(other.extent[1]))
        else:
            traces.append(own.trace(i, partner, longest))
    return traced, traces


def _caps_decide(bar: Floats, partner: Floats | None) -> bool:
    if partner is None or bar[1] == partner[1]:
        return False
    return bool(abs(bar[1] - partner[1]) > abs(bar[0] - partner[0]))
