"""Rows that were read lately.

A metric sees each row once for every pair, and for short rows reading would cost the most. So a row
that equals a recent one, byte for byte, is not checked or decoded again.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from .row import Content, decode, unpadded

_LONGEST_KEPT = 4096
#: The bytes up to the end of the checksum, which tell rows apart.
_START = 32
_FLOAT64 = np.dtype(np.float64)


def read(row: Any) -> Content:
    """Return what a row holds, padded or not."""
    is_plain = type(row) is np.ndarray and row.ndim == 1 and row.dtype == _FLOAT64
    # Copying a wider row, with all its padding, would cost more than checking it.
    if is_plain and len(row) <= _LONGEST_KEPT and (content := _recalled(row.tobytes())):
        return content
    used = unpadded(row)
    if len(used) > _LONGEST_KEPT:
        return decode(used)
    data = used.tobytes()
    content = _recalled(data) or decode(used)
    _recent(data[:_START])[:] = [(data, content)]
    return content


@lru_cache(maxsize=1024)
def _recent(start: bytes) -> list[tuple[bytes, Content]]:
    """Return the place for the last sound row that began so, without its padding."""
    return []


def _recalled(data: bytes) -> Content | None:
    for known, content in _recent(data[:_START]):
        if data == known.ljust(len(data), b"\0"):
            return content
    return None
