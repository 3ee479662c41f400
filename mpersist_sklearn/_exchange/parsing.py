"""Telling a file's format from its content."""

from itertools import chain

from .._meshfiles.formats.text import Text
from .cells import Cells, check_cells
from .formats.common import Parsed
from .formats.hera import parse_hera
from .formats.rivet import parse_rivet
from .formats.scc import parse_scc


def parse(data: bytes, index_base: int | None) -> Parsed:
    """Read and check a file of any format."""
    text = Text(data)
    text.text = text.text.replace(";", " ; ")
    lines = text.lines()
    first = next(lines, None)
    if first is None:
        raise ValueError("the file is empty")
    if first == ["scc2020"]:
        parsed = parse_scc(text, lines, index_base)
    elif index_base:
        raise ValueError("only scc2020 files can count from 1; omit index_base")
    elif first == ["bifiltration_phat_like"]:
        parsed = parse_hera(text, lines)
    else:
        parsed = parse_rivet(text, chain([first], lines))
    if isinstance(parsed.content, Cells):
        check_cells(parsed.content)
    return parsed
