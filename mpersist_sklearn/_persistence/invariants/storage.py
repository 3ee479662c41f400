"""The invariant file: a signature, then the row, which carries the version and the checksum."""

import os
from pathlib import Path

import numpy as np

from ..._arrays import Floats
from ..._files import write_atomically

#: As in PNG, the odd bytes reveal a transfer in text mode.
SIGNATURE = b"\x89MPRANK\n"


def write_row(path: str | os.PathLike[str], row: Floats) -> None:
    write_atomically(path, SIGNATURE + row.astype("<f8").tobytes())


def read_row(path: str | os.PathLike[str]) -> Floats:
    data = Path(path).read_bytes()
    if not data.startswith(SIGNATURE):
        raise ValueError("not an invariant file; pass one that RankInvariant.save wrote")
    if len(data) % 8:
        raise ValueError("the invariant file is cut short; save it again")
    return np.frombuffer(data, "<f8", offset=len(SIGNATURE))
