"""Saying that a search is taking long, while it runs."""

import math
import time
from collections import deque
from collections.abc import Callable

from ... import _validation as check
from ..._jit import seconds_compiling

LONG_SECONDS = 10.0
#: The last few calls that were told. All searches of a matrix are one call.
_TOLD: deque[object] = deque(maxlen=16)

#: It is shown a search's two ends between rounds.
Watch = Callable[[float, float], None]


def _now() -> float:
    return time.monotonic() - seconds_compiling()


def new_watch(call: object, k: int, below: float, above: float) -> Watch:
    """Return one whose clock starts at its first use.

    The distance of the samples may lie so far `below` and `above` the ends that it is shown.
    """
    start = math.inf

    def watch(lower: float, upper: float) -> None:
        nonlocal start
        start = min(start, now := _now())
        if now - start > LONG_SECONDS and not any(call is other for other in _TOLD):
            _TOLD.append(call)
            ends = f"between {max(lower - below, 0.0):.4g} and {upper + above:.4g}"
            check.warn(
                f"a search for a matching distance has run for over {LONG_SECONDS:g} seconds, and "
                f"goes on. So far the distance is {ends}. {_cures(lower, upper, k)}",
                check.SlowWorkWarning,
            )

    return watch


def _cures(lower: float, upper: float, k: int) -> str:
    cures = [f"A larger atol or rtol ends it sooner, atol={upper - lower:.2g} by now"]
    if k > 2:
        cures.append(f"Two parameters cost far less than these {k}")
    if 4 * lower < upper:
        cures.append("For near copies, give matching_distance the two complexes and not their rows")
    return ". ".join(cures)
