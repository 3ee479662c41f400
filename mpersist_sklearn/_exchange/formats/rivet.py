"""The data of RIVET's files, with one reader for each type."""

from collections.abc import Callable

import numpy as np

from ..._complexes.antichains import one_each
from ..._complexes.multifiltration import Multifiltration
from ..._meshfiles.formats.numerals import NUMBER
from ..._meshfiles.formats.text import UNCLEAR_COMMA, Text
from ..._persistence.algebra.matrix import zero
from ..cells import Cells
from .blocks import Block, cut_blocks, to_cells
from .common import Lines, Parsed, ascending, grouped, quoted, read_counts, split_at_commas
from .rivet_header import Header, read_header
from .rivet_points import parse_cloud


def parse_rivet(text: Text, lines: Lines) -> Parsed:
    """Read the header, and then the type of data that it names. By default that is points."""
    header, lines = read_header(text, lines)
    readers = {"bifiltration": _bifiltration, "firep": _firep}
    return readers.get(header.datatype or "points", parse_cloud)(text, lines, header)


def _bifiltration(text: Text, lines: Lines, header: Header) -> Parsed:
    """Read lines ``vertices ; x y``, where further grades may follow the first."""
    rows = _split_at_commas(
        text, lines, lambda words: words[words.index(";") + 1 if ";" in words else -2 :]
    )
    if not rows:
        return Parsed(Cells([one_each(np.empty((0, 2)))], [zero(0, 0)]), header.dimensions)
    simplices, coordinates, counts = [], [], []
    separated = any(";" in words for words in rows)  # The oldest files have no semicolons.
    for words in rows:
        cut = words.index(";") if ";" in words else 0 if separated else len(words) - 2
        numbers = words[cut + separated :]
        if cut < 1 or not numbers or len(numbers) % 2:
            raise ValueError(f"the line {quoted(words)} is not 'vertices ; x y'")
        simplices.append(text.integers(words[:cut]))
        coordinates += numbers
        counts.append(len(numbers) // 2)
    copies = grouped(ascending(text.floats(coordinates), header.signs), np.array(counts))
    filtration = Multifiltration([simplices[i] for i in copies.owners], copies.grades)
    return Parsed(filtration, header.dimensions)


def _firep(text: Text, lines: Lines, header: Header) -> Parsed:
    """Read three sizes and two blocks. There is one module, whatever ``--homology`` says."""
    lines = iter(
        _split_at_commas(
            text, lines, lambda words: words[: words.index(";") if ";" in words else 0]
        )
    )
    sizes = read_counts(text, lines, "the three sizes of a firep", 3)
    blocks = [
        Block(
            one_each(ascending(text.floats(grades), header.signs)), text.integers(entries), lengths
        )
        for grades, _, entries, lengths in cut_blocks(lines, sizes[:2], 2, firep=True)
    ]
    return Parsed(to_cells(blocks, sizes[1:], 0))


def _split_at_commas(
    text: Text, lines: Lines, grades_of: Callable[[list[str]], list[str]]
) -> list[list[str]]:
    """Treat commas as spaces, unless every one of them could be part of a coordinate.

    Splitting ``0,5 1,5`` would silently give two other grades.
    """
    rows = list(lines)
    with_commas = [word for words in rows for word in words if "," in word]
    if not with_commas:
        return rows
    in_pairs = [word for part in map(grades_of, rows) if len(part) % 2 == 0 for word in part]
    if sum(bool(NUMBER.fullmatch(word)) for word in in_pairs if "," in word) == len(with_commas):
        raise text.fault(with_commas[0], UNCLEAR_COMMA)
    return split_at_commas(text, rows)
