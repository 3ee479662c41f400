"""Kerber and Lesnick's scc2020, for chain complexes whose cells have one grade or several."""

import re
from fractions import Fraction

import numpy as np

from ..._arrays import Floats, Ints
from ..._meshfiles.formats.text import Text
from .blocks import Block, Words, cut_blocks, to_cells
from .common import Lines, Parsed, ascending, grouped, quoted, read_counts

MAX_BLOCKS = 1000

_FRACTION = re.compile(r"[-+]?\d+/0*[1-9]\d*")
_ENTRY = re.compile(rf"[-+]?\d+:({_FRACTION.pattern}|[-+]?\d+(\.0*)?)")


def parse_scc(text: Text, lines: Lines, index_base: int | None) -> Parsed:
    """Read what follows the keyword."""
    [k] = read_counts(text, lines, "the number of parameters", 1)
    sizes = read_counts(text, lines, "the sizes of the blocks", None)
    if not 1 <= k <= 1000 or len(sizes) > MAX_BLOCKS:
        raise ValueError("the numbers of parameters and of blocks must be from 1 to 1000")
    rows, signs = list(lines), np.ones(k)
    if rows and rows[0][0] == "--reverse":
        signs[_reversed_axes(text, rows.pop(0), k)] = -1
    if flag := next((words[0] for words in rows if words[0].startswith("--")), None):
        raise text.fault(flag, "is not supported: one --reverse may follow the sizes, and no more")
    if len(rows) > sum(sizes[:-1]) or len(sizes) == 1:
        sizes.append(0)  # The optional last block is listed, and has nothing below it.
    listed = cut_blocks(iter(rows), sizes[:-1], k, firep=False)
    blocks = [_block(text, words, signs) for words in listed]
    if index_base is None:
        index_base = _index_base(blocks, sizes[1:])
    return Parsed(to_cells(blocks, sizes[1:], index_base))


def _reversed_axes(text: Text, words: list[str], k: int) -> Ints:
    axes = text.integers(words[1:])
    if not len(axes) or not 1 <= axes.min() <= axes.max() <= k:
        raise ValueError(f"{quoted(words)} must list the axes to reverse, each from 1 to {k}")
    return axes - 1


def _index_base(blocks: list[Block], sizes_below: list[int]) -> int:
    """Count from 0 as the programs do, unless only the specification's 1 fits the indices."""
    pairs = list(zip(blocks, sizes_below, strict=True))
    has_zero = any((block.indices == 0).any() for block in blocks)
    return int(not has_zero and any((block.indices == size).any() for block, size in pairs))


def _block(text: Text, words: Words, signs: Floats) -> Block:
    decimals = [_decimal(text, word) if "/" in word else word for word in words.grades]
    copies = grouped(ascending(text.floats(decimals), signs), words.counts)
    if not any(":" in word for word in words.entries):
        return Block(copies, text.integers(words.entries), words.lengths)
    parities = np.array([_parity(text, x) if ":" in x else 1 for x in words.entries])
    indices = text.integers([word.partition(":")[0] for word in words.entries])
    return Block(copies, indices, words.lengths, parities)


def _decimal(text: Text, fraction: str) -> str:
    """Return the floating-point number nearest to a fraction."""
    if not _FRACTION.fullmatch(fraction):
        raise text.fault(fraction, "is not a number; write a fraction as in -2/3")
    try:
        return repr(float(Fraction(fraction)))
    except OverflowError:
        raise text.fault(fraction, "is too large; rescale the data") from None


def _parity(text: Text, entry: str) -> int:
    """Return the coefficient of ``index:coefficient`` in Z/2."""
    if not _ENTRY.fullmatch(entry):
        raise text.fault(entry, "is not index:coefficient, with a whole number or a fraction")
    word = entry.partition(":")[2]
    coefficient = Fraction(word) if "/" in word else int(word.partition(".")[0])
    if coefficient.denominator % 2 == 0:
        raise text.fault(entry, "has an even denominator, so it has no value over Z/2")
    if coefficient and coefficient.numerator % 2 == 0:
        raise text.fault(entry, "is even, so the file may be over another field; export it mod 2")
    return coefficient.numerator % 2
