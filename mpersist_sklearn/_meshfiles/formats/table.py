"""A table of points as text, with one point on each line. Every such file is read here.

Fields are parted by spaces, commas or semicolons, and may be in quotes. Above the points there may
be a title, a line that names the columns, and a line that counts the points.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import _validation as check
from ..._arrays import Floats
from ..._columns import axis_columns, labels_rows
from .common import surplus, truncated
from .text import ONE_NUMBER, Text, why_not

_STARTS_AS_NUMBER = re.compile(r'"?[-+]?\.?\d')
#: The names of the columns are sought in so many lines.
_MOST_HEADER_LINES = 50


class Table(NamedTuple):
    """The fields of each point, still as text."""

    #: Empty if the file names no columns.
    names: list[str]
    rows: list[list[str]]
    #: The line of the file that each row is on.
    lines: list[int]
    #: The number of points that the file announces.
    n_points: int | None

    def check_size(self, width: int | None = None, reason: str = "") -> int:
        """Check that no row or field is missing, and return the number of columns."""
        if not self.rows:
            raise ValueError("the file lists no points")
        widths = Counter(map(len, self.rows))
        if width is None:
            width = len(self.names) or widths.most_common(1)[0][0]
            held = " or ".join(map(str, sorted({*widths, width})))
            reason = f"as the {'header' if self.names else 'others'} (lines hold {held}){reason}"
        for i, row in enumerate(self.rows if widths.keys() != {width} else ()):
            if len(row) != width:
                raise ValueError(
                    f"line {self.lines[i]}: point {i + 1}, {' '.join(row)[:60]!r}, has {len(row)} "
                    f"numbers and not {width}, {reason}"
                )
        if self.n_points is not None and self.n_points > len(self.rows):
            raise truncated(f"{self.n_points:,} points", f"{len(self.rows):,}")
        if self.n_points is not None and self.n_points < len(self.rows):
            raise surplus()
        return width

    def data_columns(self) -> list[int]:
        """Return the columns named x, y and z; or else all but those that label the rows."""
        if not self.names:
            return list(range(len(self.rows[len(self.rows) // 2])))
        unlabelled = [i for i, name in enumerate(self.names) if not labels_rows(name)]
        return axis_columns(self.names) or unlabelled

    def column(self, place: int) -> Floats | None:
        """Return a column, if it holds only numbers."""
        try:
            return np.fromiter((float(row[place]) for row in self.rows), float, len(self.rows))
        except ValueError:
            return None

    def numbers(self, places: Sequence[int]) -> Floats:
        """Return some columns, which must hold finite numbers, as ``(n_points, len(places))``."""
        columns = [x for place in places if (x := self.column(place)) is not None]
        if len(columns) == len(places) and np.abs(columns).max() <= check.MAX_MAGNITUDE:
            return np.column_stack(columns)
        faults = (
            f"line {line}: {fault}"
            for line, row in zip(self.lines, self.rows, strict=True)
            for place in places
            if (fault := _fault(row[place], place))
        )
        raise ValueError(next(faults))

    def doubt(self) -> str | None:
        """Say what is read as data, and may be a header or a numbering."""
        if self.names or len(self.rows) < 2:
            return None
        first, width = self.rows[0], len(self.rows[0])
        if width > 1 and first in (_counting(0, width), _counting(1, width)):
            others = (field.lstrip("-") for row in self.rows[1:] for field in row)
            if not any(map(str.isdecimal, others)):
                return (
                    f"line {self.lines[0]}, {','.join(first)!r}, looks like the header that pandas "
                    "writes, but is read as a point; remove it, or name the columns x, y and z"
                )
        if width > 3 and len(self.rows) > 9 and first[0] in ("0", "1"):
            numbering = _counting(int(first[0]), len(self.rows))
            if all(row[0] == label for row, label in zip(self.rows, numbering, strict=True)):
                return (
                    "the first column looks like row numbers, but is read as a coordinate; name "
                    "the columns in a first line, such as id,x,y,z"
                )
        return None


def read_table(text: Text, lines: Sequence[tuple[int, str]]) -> Table:
    """Split some of the `numbered_lines` of a file, and take any header off them."""
    words = (word for _, line in lines if "," in line for word in line.split() if "," in word)
    commas_part_numbers = not all(map(ONE_NUMBER.fullmatch, words))
    split = ((number, _fields(line, commas_part_numbers)) for number, line in lines)
    kept = [(number, fields) for number, fields in split if fields]
    numbers, rows = [number for number, _ in kept], [fields for _, fields in kept]
    while rows and not any(row[0] for row in rows):  # A sheet's empty first column.
        rows = [row[1:] for row in rows]
    start, n_points = _header_length(rows), None
    names = rows[start - 1] if start else []
    is_count = start + 1 < len(rows) and len(rows[start]) == 1 and len(rows[-1]) > 1
    if is_count and rows[start][0].isdecimal():
        start, n_points = start + 1, int(rows[start][0])
    if rows and not names:
        names = _names_in_comment(text, numbers[0], len(rows[-1]))
    return Table(names, rows[start:], numbers[start:], n_points)


def is_number(field: str) -> bool:
    """Is a field meant as a number, however it is spelt?"""
    return bool(re.fullmatch(r"[-+.,\deE]*\d[-+.,\deE]*|[-+]?(nan|inf)", field, re.I))


def _counting(first: int, count: int) -> list[str]:
    return [str(i) for i in range(first, first + count)]


def _fault(field: str, place: int) -> str | None:
    if not field:
        return f"field {place + 1} is empty; fill it in, or remove its line or its column"
    try:
        if abs(float(field)) <= check.MAX_MAGNITUDE:
            return None
    except ValueError:
        return f"{field[:40]!r} {why_not(field, 'a number')}"
    return (
        f"{field[:40]!r} is not a finite number of size at most {check.MAX_MAGNITUDE:g}; drop the "
        "rows that have NaN or fill values"
    )


def _header_length(rows: list[list[str]]) -> int:
    """Count the rows up to the one that names the columns; or return 0."""
    for i, row in enumerate(rows[:_MOST_HEADER_LINES]):
        if re.match("--[a-z]", row[0]):  # RIVET's flags are no title, and must not be skipped.
            break
        if axis_columns(row) or (len(row) > 2 and row == ["", *_counting(0, len(row) - 1)]):
            return i + 1
        if any(map(is_number, row)):
            above = rows[i - 1] if i else []
            are_names = len(set(above)) == len(row) > 1 and not any(map(is_number, above))
            if are_names or is_number(row[0]):
                return i * are_names
    return 0


def _names_in_comment(text: Text, first_line: int, width: int) -> list[str]:
    """Return the names in a comment above the points, as ``numpy.savetxt`` writes its header."""
    for line in text.text.split("\n", first_line - 1)[-2::-1]:
        names = _fields(line.strip("#; \t"), False)
        if len(names) == width > 1 and (axis_columns(names) or labels_rows(names[0])):
            return names
    return []


def _fields(line: str, commas_part_numbers: bool) -> list[str]:
    """Split at semicolons, or else at commas unless they can be decimal ones, or else at spaces."""
    line = line.replace("\N{MINUS SIGN}", "-").removeprefix("//")
    if line.startswith("sep=") or not line.strip(',;" \t'):
        return []
    is_data = _STARTS_AS_NUMBER.match(line)
    if ";" in line:
        fields = line.split(";")
    elif "," in line:
        # A comma between quotes separates nothing.
        fields = re.split(r',(?=(?:[^"]*"[^"]*")*[^"]*$)', line) if '"' in line else line.split(",")
        spaced = [len(x.split()) > 1 and '"' not in x and is_number(x.split()[0]) for x in fields]
        if is_data and any(spaced):
            all_numbers = all(map(is_number, line.replace(",", " ").split()))
            if all_numbers and commas_part_numbers:
                fields = line.replace(",", " ").split()
            elif any(spaced[:3]):
                fields = line.split()
    elif is_data:
        fields = line.split()
    else:  # A unit in brackets belongs to the name before it.
        fields = re.findall(r'"[^"]*"|[^\s"]+(?: [(\[][^)\]]*[)\]])?', line)
    fields = [field.strip(' \t"') for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields
