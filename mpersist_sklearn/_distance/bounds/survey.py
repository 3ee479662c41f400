"""What a cell means for one presentation, from the values of its grades on the two corners.

No barcode is needed for that. See bounds 1 and 3 in docs/proofs.md.
"""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from ..._arrays import Floats, FloatTable, Ints
from ..._jit import part, step
from ..._records import Record
from ..line.frame import Frame, push
from .cells import bits_of, from_bits, write_extents


class Survey(Record):
    #: The most that the value of any grade rises from the lowest line to the highest.
    rise: float
    #: The most that one falls, which only rounding can cause; ``inf`` if nothing is to be pinned.
    fall: float
    #: Whether the chart's own coordinate decides the value of no grade, anywhere in the cell.
    dominated: bool
    #: Where the memo has the barcode on each corner, once that is needed.
    barcodes: Annotated[Ints, 2]


@step
def greatest_rise(low: Floats, high: Floats) -> float:
    bits = 0
    for p in range(len(low)):
        bits = max(bits, bits_of(high[p] - low[p]))
    return from_bits(bits)


@step
def _all_above(values: Floats, own: Floats) -> bool:
    for p in range(len(values)):  # noqa: SIM110 (Numba has no generators)
        if values[p] <= own[p]:
            return False
    return True


@part
def write_survey(
    grades: FloatTable,
    frame: Frame,
    corners: Floats,
    still: int,
    low: Floats,
    high: Floats,
    survey: Survey,
    extents: Floats,
) -> None:
    """Survey a cell. `low` and `high` are room for one value for each of the translated grades."""
    lowest, highest = corners[: len(corners) // 2], corners[len(corners) // 2 :]
    push(grades, frame.spans, lowest, low)
    push(grades, frame.spans, highest, high)
    survey.rise = greatest_rise(low, high)
    survey.fall = greatest_rise(high, low) if frame.pinning else np.inf
    survey.dominated = _all_above(low, grades[still])
    write_extents(grades, frame.spans, still, highest, low, extents)


WriteSurvey = Annotated[Callable[..., None], write_survey]
