"""A table of points as text, with one point on each line. Every such file is read here."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._arrays import Floats
from ..._columns import axis_columns, labels_rows
from ..._validation import MAX_MAGNITUDE
from .common import surplus, truncated
from .fields import split_names, split_rows
from .numerals import decimal_mark, is_number, to_floats
from .text import why_not


class Table:
    """The fields of each point in a text, still as text, from its line `start` + 1 on.

    Above the points there may be titles, a line that names the columns, and one that counts them.
    """

    def __init__(self, text: str, start: int = 0) -> None:
        lines = text.replace("\N{MINUS SIGN}", "-").split("\n")
        self.separator, rows, numbers = split_rows(lines, start)
        #: How many rows stand above the points.
        self.n_titles = top = _header_length(rows)
        #: The fields of each point, and the line of the file that it is on.
        self.rows, self.lines = rows[top:], numbers[top:]
        #: The number of points that the file announces.
        self.n_points = next(filter(None, map(_count, rows[:top][::-1])), None)
        #: Rows from all over the table, which show what each column holds.
        self.sample = self.rows[:: len(self.rows) // 200 + 1]
        self.width = Counter(map(len, self.sample)).most_common(1)[0][0] if self.rows else 0
        columns = [list(filter(None, cells(self.sample, i))) for i in range(self.width)]
        #: The columns that are not empty, and those that are mostly numbers.
        self.filled = [i for i, column in enumerate(columns) if column]
        self.numeric = [i for i, x in enumerate(columns) if _mostly_numbers(x)]
        self.decimal = self._decimal_mark()
        self._columns: dict[int, Floats] = {}
        above = lines[: self.lines[0] - 1] if self.rows else lines[:50]
        #: Empty if the file names no columns.
        self.names = self._names(above, dict(zip(numbers[:top], rows, strict=False)))
        ends = (i + 1 for i in self.numeric[2:] if i + 1 not in self.numeric and not self.names)
        #: Where the numbers end. A description may follow, of any length and with numbers in it.
        self.end = min(ends, default=max(self.numeric, default=-1) + 1)

    def _decimal_mark(self) -> str | None:
        if self.separator == " ":
            return None
        fields = (field for i in self.numeric for field in cells(self.rows, i))
        has_commas = any("," in "".join(cells(self.rows, i)) for i in self.numeric)
        return decimal_mark(fields, self.separator) if has_commas else "."

    def _names(self, above: list[str], titles: dict[int, list[str]]) -> list[str]:
        """Find the nearest line that names axes; or else one with a name for each column."""
        fitting = []
        for number, line in reversed(list(enumerate(above, 1))):
            names = split_names(line, self.separator)
            if line.count('"') % 2:  # A name goes on in the next line.
                names = titles.get(number, [])
            fits = len(names) == self.width > 1
            if axis_columns(names) and (fits or number in titles):
                return names
            if fits and all(names[i] for i in self.numeric[1:]):
                fitting += [names] * (number in titles or labels_rows(names[0]))
        return fitting[0] if fitting else []

    def check_size(self, width: int | None = None, reason: str = "") -> None:
        """Check that no row or number is missing, and that none is too many."""
        if not self.rows:
            raise ValueError("the file lists no points")
        usual = self.width if width in (None, self.end) else None
        for i, row in enumerate(self.rows):
            if len(row) != usual and not _numbers_end_at(row, width or self.end):
                held = " or ".join(map(str, sorted(set(map(len, self.rows)))))
                raise ValueError(
                    f"line {self.lines[i]}: point {i + 1}, {' '.join(row)[:60]!r}, has {len(row)} "
                    f"numbers and not {width or self.width} (lines hold {held}){reason}"
                )
        if self.n_points is not None and self.n_points > len(self.rows):
            raise truncated(f"{self.n_points:,} points", f"{len(self.rows):,}")
        if self.n_points is not None and self.n_points < len(self.rows):
            raise surplus()

    def column(self, place: int) -> Floats:
        """Return a column, with NaN for each field that is no number."""
        if place not in self._columns:
            self._columns[place] = to_floats(cells(self.rows, place), self.decimal)
        return self._columns[place]

    def numbers(self, places: Sequence[int]) -> Floats:
        """Return some columns, which must hold finite numbers, as ``(n_points, len(places))``."""
        columns = np.array([self.column(place) for place in places])
        for j, i in np.argwhere(~(np.abs(columns) <= MAX_MAGNITUDE))[:1]:
            [field] = cells([self.rows[i]], places[j])
            raise ValueError(f"line {self.lines[i]}: {self._fault(field, places[j])}")
        return columns.T.copy()

    def _fault(self, field: str, place: int) -> str:
        if not field:
            return f"field {place + 1} is empty; fill it in, or remove its line or its column"
        if "nan" in field.lower() or abs(to_floats([field], None)[0]) > MAX_MAGNITUDE:
            return (
                f"{field[:40]!r} is not a finite number of size at most {MAX_MAGNITUDE:g}; drop "
                "the rows that have NaN or fill values"
            )
        kind = "a number with a decimal comma, as others are" if self.decimal == "," else "a number"
        return f"{field[:40]!r} {why_not(field, kind)}"


def cells(rows: list[list[str]], place: int) -> list[str]:
    """Return one field of each row. Rows are empty beyond their ends."""
    return [row[place] if place < len(row) else "" for row in rows]


def _mostly_numbers(fields: list[str]) -> bool:
    return 2 * sum(map(is_number, fields)) >= len(fields) > 0


def _numbers_end_at(row: list[str], end: int) -> bool:
    [last], [following] = cells([row], end - 1), cells([row], end)
    return len(row) >= end and (not last or is_number(last)) and not is_number(following)


def _count(row: list[str]) -> int | None:
    filled = list(filter(None, row))
    return int(filled[0]) if len(filled) == 1 and filled[0].isdecimal() else None


def _header_length(rows: list[list[str]]) -> int:
    """Count the rows above the first point, however damaged that is."""
    numbers = ([i for i, field in enumerate(row) if is_number(field)] for row in rows[-5:])
    places = max(numbers, key=len, default=[])[:4]
    found = [sum(is_number(row[i]) for i in places if i < len(row)) for row in rows[:50]]
    named = next((i for i, n in enumerate(found) if not n and axis_columns(rows[i])), -1)
    for i, n in enumerate(found):
        first = next(filter(None, rows[i]))
        if re.match("--[a-z]|OFF$|ply$", first):  # What starts another format is no title.
            return 0
        if (len(places) > 1 and _count(rows[i])) or (i < named and 2 * n < len(places)):
            continue
        if is_number(first) or (n and i > named and (named >= 0 or 2 * n >= len(places))):
            return i + (named < 0 and _is_pandas_header(rows[i], rows[i + 1 : i + 200]))
    return named + 1


def _is_pandas_header(row: list[str], others: list[list[str]]) -> bool:
    """Is it ``0,1,2``, above an index or above columns that are all spelt as pandas has them?"""
    n_labels = row.index("0") if "0" in row else len(row)
    names, labels = row[n_labels:], row[:n_labels]
    if len(names) < 2 or names != list(map(str, range(len(names)))) or not others:
        return False
    if labels and any(others[0][:n_labels]):
        return all(map(labels_rows, labels))
    columns = (cells(others, i) for i in range(n_labels, len(row)))
    are_whole = [{field.lstrip("-").isdecimal() for field in column} for column in columns]
    return {False} in are_whole and {False, True} not in are_whole
