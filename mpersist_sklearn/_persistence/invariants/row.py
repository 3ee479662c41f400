"""The row format: a whole invariant as one vector of finite float64. See docs/storage.md.

Rows stored by any release must open in every later one. Change the layout only under a new
version number, and keep reading the old ones.
"""

import hashlib
import math
import numbers
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._validation import MAX_MAGNITUDE, prime
from ..algebra.matrix import Matrix, column_lengths, column_of_entries, from_lists
from ..algebra.presentation import Presentation, assemble, split_grades

#: Any scaling changes it, and float32 cannot hold it.
MAGIC = float(int.from_bytes(b"MPRSST", "big"))
VERSION = 1
_PREFIX = 4  # The magic number, the version, the length and the checksum.

#: Above 15 columns scikit-learn stops building trees, which average rows.
MIN_WIDTH = 16


class _Fields(NamedTuple):
    presentations: dict[int, Presentation]
    coeff: int
    #: ``(2, k)``: the least and greatest value of the input in each coordinate.
    value_range: Floats
    #: The grade at which every class was killed, if any.
    infinity_values: Floats | None
    #: A bound on the matching distance to the exact invariant.
    error: float
    #: Whether `infinity_values` was asked for as "max", and so differs between samples by design.
    own_cap: bool = False


class Content(_Fields):
    """Everything that an invariant holds."""

    @cached_property
    def notes(self) -> dict[Any, Any]:
        """A place for what is worked out from it once, and needed for every pair."""
        return {}


def _checksum(body: Floats) -> float:
    digest = hashlib.blake2b(body.astype("<f8").tobytes(), digest_size=6).digest()
    return float(int.from_bytes(digest, "little"))


def encode(content: Content) -> Floats:
    """Write a row, without padding."""
    capped = content.infinity_values is not None
    k = content.value_range.shape[1]
    header = [k, content.coeff, content.error, capped + content.own_cap, len(content.presentations)]
    parts: list[Any] = [header]
    parts += [content.value_range.ravel(), content.infinity_values if capped else []]
    for dimension, presentation in content.presentations.items():
        born, killed = split_grades(presentation)
        n_faces = presentation.boundaries.n_rows
        parts += [[dimension, born.shape[1], killed.shape[1], n_faces], presentation.grades.ravel()]
        for matrix in [presentation.relations] + [presentation.boundaries] * (n_faces > 0):
            parts += [column_lengths(matrix), matrix.entries[:, 0]]
            parts += [matrix.entries[:, 1]] * (content.coeff > 2)
    body = np.concatenate(parts, dtype=np.float64)
    return np.concatenate([[MAGIC, VERSION, _PREFIX + len(body), _checksum(body)], body])


def has_mark(array: Any) -> bool:
    """Does an array start as a row does, if only to the precision of float32?"""
    first = array.flat[0] if array.size else None
    return isinstance(first, (float, numbers.Real)) and math.isclose(first, MAGIC, rel_tol=1e-6)


def damaged(cause: str) -> ValueError:
    """Make the error for a row that cannot be read."""
    return ValueError(
        f"damaged row: {cause}. Pass rows exactly as BifiltrationRankInvariant made them, as "
        "float64, with no scaler or other step in between (and algorithm='brute' in neighbours)"
    )


def unpadded(row: Any) -> Floats:
    """Check a row's frame, and return the part before the padding."""
    row = np.asarray(row)
    if row.dtype.kind != "f" or row.dtype.itemsize < 8:
        raise damaged(f"its dtype is {row.dtype}")
    if row.ndim != 1 or len(row) < _PREFIX:
        raise damaged(f"its shape is {row.shape}")
    magic, version, length = row[:3].tolist()
    if magic != MAGIC:
        raise damaged("it does not start with the format's mark")
    if version != VERSION:
        raise ValueError(
            f"the row has format version {version:g}, and this release reads {VERSION}; "
            "upgrade mpersist-sklearn, or compute the row again if it is damaged"
        )
    if not _PREFIX <= length <= len(row) or length % 1:
        raise damaged("it is cut short")
    if np.count_nonzero(row[int(length) :]):
        raise damaged("its padding is not zero")
    return row[: int(length)].astype(np.float64, copy=False)


class _Reader:
    """Hands out the numbers of a row in turn, and checks their range."""

    def __init__(self, body: Floats) -> None:
        self.rest = body

    def numbers(self, count: int) -> Floats:
        if count > len(self.rest):
            raise damaged("its sizes exceed its length")
        taken, self.rest = self.rest[:count], self.rest[count:]
        return taken

    def integers(self, count: int, least: int, limit: int) -> Ints:
        taken = self.numbers(count)
        if count and not (least <= taken.min() and taken.max() < limit and not (taken % 1).any()):
            raise damaged("a size or an index is out of range")
        return taken.astype(np.int64)

    def matrix(self, n_rows: int, n_columns: int, coeff: int) -> Matrix:
        lengths = self.integers(n_columns, 0, n_rows + 1)
        rows = self.integers(int(lengths.sum()), 0, n_rows)
        coefficients = self.integers(len(rows), 1, coeff) if coeff > 2 else 1
        return from_lists(lengths, rows, coefficients, n_rows)


def decode(row: Floats) -> Content:
    """Read an unpadded row. Kernels check no bounds, so every index is checked here."""
    body = row[_PREFIX:]
    if row[_PREFIX - 1] != _checksum(body):
        raise damaged("its checksum does not match")
    if not np.abs(body).max(initial=0.0) <= 8 * MAX_MAGNITUDE:
        raise damaged("it holds a number that is not finite")
    reader = _Reader(body.copy())
    k, coeff = reader.integers(2, 1, 2**31).tolist()
    prime(coeff)
    error = float(reader.numbers(1)[0])
    capped, n_dimensions = reader.integers(2, 0, len(row)).tolist()
    value_range = reader.numbers(2 * k).reshape(2, k)
    infinity_values = reader.numbers(k) if capped else None
    presentations: dict[int, Presentation] = {}
    for _ in range(n_dimensions):
        dimension = int(reader.integers(1, max(presentations, default=-1) + 1, 2**53)[0])
        presentations[dimension] = _read_presentation(reader, k, coeff)
    ordered = (value_range[0] <= value_range[1]).all()
    if len(reader.rest) or not presentations or not 0 <= error < math.inf or not ordered:
        raise damaged("its header does not agree with its content")
    return Content(presentations, coeff, value_range, infinity_values, error, capped == 2)


def _read_presentation(reader: _Reader, k: int, coeff: int) -> Presentation:
    n_generators, n_relations, n_faces = reader.integers(3, 0, len(reader.rest)).tolist()
    grades = reader.numbers(k * (n_generators + n_relations)).reshape(k, -1)
    relations = reader.matrix(n_generators, n_relations, coeff)
    if n_faces:
        boundaries = reader.matrix(n_faces, n_generators, coeff)
    else:
        boundaries = from_lists(np.zeros(n_generators, np.int64), np.zeros(0, np.int64), 1, 0)
    killers = n_generators + column_of_entries(relations)
    if (grades[:, relations.entries[:, 0]] > grades[:, killers]).any():
        raise damaged("a relation is graded below its generator")
    return assemble(grades, relations, boundaries, coeff)
