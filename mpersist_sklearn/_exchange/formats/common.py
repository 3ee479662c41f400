"""What the formats share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Ints
from ..._complexes.antichains import Copies, least_grades
from ..._complexes.multifiltration import Multifiltration
from ..._meshfiles.formats.text import Text
from ..._validation import finite_array
from ..cells import Cells
from ..clouds import Cloud

#: The words of each line that is neither blank nor a comment. A semicolon is a word.
Lines = Iterator[list[str]]


class Parsed(NamedTuple):
    """What a file holds."""

    content: Multifiltration | Cells | Cloud
    #: The homology dimensions to read by default. None if the file does not tie its cells to any.
    dimensions: tuple[int, ...] | None = None


def read_counts(text: Text, lines: Lines, what: str, expected: int | None) -> list[int]:
    """Read a line of counts: `expected` of them, or any number."""
    words = next(lines, [])
    if words and words[0].startswith("--"):
        raise text.fault(words[0], f"is a flag that is not supported before {what}")
    counts: list[int] = text.integers(words).tolist()
    if not counts or min(counts) < 0 or len(counts) != (expected or len(counts)):
        raise ValueError(f"the header lacks {what}")
    return counts


def ascending(numbers: Floats, signs: Floats) -> Floats:
    """Arrange numbers as ``(n, k)`` grades, negating the axes whose sign is -1."""
    return finite_array(numbers, "grades").reshape(-1, len(signs)) * signs


def grouped(grades: Floats, counts: Ints) -> Copies:
    """Give each cell in turn its count of grades, and keep the least of them."""
    return least_grades(np.repeat(np.arange(len(counts)), counts), grades, len(counts))


def split_at_commas(text: Text, rows: list[list[str]]) -> list[list[str]]:
    """Treat commas as spaces."""
    text.text = text.text.replace(",", " ")  # So that errors find the line of a word.
    return [split for words in rows if (split := " ".join(words).replace(",", " ").split())]


def quoted(words: list[str]) -> str:
    """Show the start of a line in an error."""
    return repr(" ".join(words)[:60])
