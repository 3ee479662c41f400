"""Splitting the lines of a table into fields."""

import csv
import re

from .numerals import NUMBER, unclear_comma
from .text import MISSING

#: A comment follows only numbers, or ends the line. So ``Point #,X`` and ``Tree #4,1`` hold none.
_COMMENT = re.compile(rf'^(\s*|[-+.,;|\deE\s]*\d *)#(?!{MISSING}).*|\s# [^,;|\t"]*$')
_SEVERAL = re.compile(r"[-+.\d][-+.\deE]*( +[-+.\d][-+.\deE]*)+")
#: Between blanks, "Point ID" and "X (m)" are one name each.
_NAME = re.compile(r'"[^"]*"|(?:(?:point|pt) (?=id|n[oru]|name))?[^\s"]+(?: [(\[].*?[)\]])?', re.I)


def split_rows(lines: list[str], start: int) -> tuple[str, list[list[str]], list[int]]:
    """Return the separator, and the fields and the number of each line from ``lines[start]`` on.

    Comments and empty rows are left out. The separator " " stands for any run of blanks.
    """
    bare = (_COMMENT.sub(r"\1", line) if "#" in line else line for line in lines[start:])
    kept = {number: line for number, line in enumerate(bare, start + 1) if line.strip(",; \t")}
    lines, numbers = list(kept.values()), list(kept)
    separator = _separator(lines[:100] + lines[-100:])
    if separator == "\t":
        lines = [line.replace(",\t", "\t") for line in lines]
    rows, places, i = [], [], 0
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for row in map(_words, lines) if separator == " " else reader:
            if reader.line_num > i + 1 and re.search(rf"\d[{separator}] *[-.\d]", " ".join(row)):
                raise csv.Error  # It has swallowed other points.
            if len(row) == 1:
                row = _words(lines[i])
            if any(row := list(map(str.strip, row))):
                rows.append(row)
                places.append(numbers[i])
            i = reader.line_num or i + 1
    except csv.Error:
        raise ValueError(f"line {numbers[i]}: a quote is not closed; close or remove it") from None
    last = rows[-100:]
    if separator != ";" and 2 * sum(_with_blanks_parting(row) != row for row in last) >= len(last):
        rows = list(map(_with_blanks_parting, rows))
    return separator, rows, places


def split_names(line: str, separator: str) -> list[str]:
    """Split a line that may name the columns. It may be a comment, or be parted in its own way."""
    line = re.sub(r"^\s*(#+|//|%) *(\w+: )?", "", line)
    for mark in (separator.strip(" "), ";", ","):
        if mark and mark in line:
            row = next(csv.reader([line[:9999]], delimiter=mark, skipinitialspace=True))
            return [name.strip() for name in row]
    return [name.strip('"') for name in _NAME.findall(line)]


def _separator(lines: list[str]) -> str:
    """Choose the first separator that sets numbers apart on the most lines."""

    def score(mark: str) -> int:
        rows = ([x.strip(' \t"') for x in line.split(mark)] for line in lines if mark in line)
        found = ([x for x in r if NUMBER.fullmatch(x) or _SEVERAL.fullmatch(x)] for r in rows)
        return sum(min(len(numbers), 2) for numbers in found)

    best = max("\t;|,", key=score)
    return " " if not score(best) or (best == "," and unclear_comma(lines)) else best


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return next(csv.reader([" ".join(line.split())], delimiter=" "))


def _with_blanks_parting(row: list[str]) -> list[str]:
    """Split the fields that hold several numbers, as where a tab parts x y z from r g b."""
    several = (_SEVERAL.fullmatch(x) and not NUMBER.fullmatch(x) for x in row)
    return [y for x, split in zip(row, several, strict=True) for y in (x.split() if split else [x])]
