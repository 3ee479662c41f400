"""The loop's code and memory, kept in Numba's own form between calls.

Converting their addresses and arrays at every call would take as long as a small search does.
"""

from functools import cache
from typing import NamedTuple

from numba import types
from numba.experimental import structref

from ..._jit import address, kernel
from ..._persistence.barcodes.barcode import write_barcode
from ..bounds.pins import write_tags
from ..bounds.sandwich import sandwich
from ..bounds.survey import write_survey
from ..line.bottleneck import bottleneck, match_bars
from .branch_and_bound import Refine, refine
from .mixed_corners import FromMixedCorners, from_mixed_corners
from .state import Memory, Parts


class Code(NamedTuple):
    refine: Refine
    parts: Parts
    from_mixed_corners: FromMixedCorners


@cache
def code_for(pinning: bool, k: int) -> Code:
    """Compile the loop and its parts, but not what a batch of this kind never calls."""
    parts = Parts(
        write_survey=address(write_survey),
        write_barcode=address(write_barcode),
        write_tags=address(write_tags, needed=pinning),
        match_bars=address(match_bars),
        bottleneck=address(bottleneck),
        sandwich=address(sandwich),
    )
    return Code(address(refine), parts, address(from_mixed_corners, needed=k > 2))


@structref.register
class _KitType(types.StructRef):
    pass


class Kit(structref.StructRefProxy):
    """Only kernels can read its fields."""

    code: Code
    memory: Memory


structref.define_proxy(Kit, _KitType, ["code", "memory"])


@kernel
def new_kit(code: Code, memory: Memory) -> Kit:
    return Kit(code, memory)
