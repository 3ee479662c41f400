"""Which columns of a table are the coordinates. Where that is open, the table is refused."""

import re
from collections.abc import Sequence

import numpy as np

from ... import _validation as check
from ..._arrays import Floats
from ..._columns import axis_columns, labels_rows
from .table import Table, cells

_CURE = "name the columns in a first line, such as id,x,y,z, or pass columns= to io.read_points"
#: Names of what is known about a point, beside its place.
_ATTRIBUTE = re.compile(r"(in)?[dt]ensity|label|class|cluster|code|type|value|weight|[rgb]", re.I)
#: Fewer rows than this may show a pattern by chance.
_MANY = 10


def coordinates(table: Table, *, is_scan: bool) -> Floats:
    """Return the points. Those of a scan are the first three of its unnamed coordinates."""
    _check(table)
    names, first = table.names, table.filled[0]
    labels = [i for i, name in enumerate(names) if labels_rows(name) and (name or i <= first)]
    places = [i for i in table.numeric if i < len(names) and i not in labels]
    if axes := axis_columns(names):
        left = [names[i] for i in places if i not in axes and not _ATTRIBUTE.fullmatch(names[i])]
        if (left and len(axes) == 2) or ("w" in map(str.lower, left) and not is_scan):
            raise ValueError(f"the columns {left} may be coordinates or not; {_CURE}")
        return table.numbers(axes)
    while not labels and _holds_labels(table, first):
        first += 1
    places = [i for i in places if i >= first] if names else list(range(first, table.end))
    if not places or (is_scan and len(places) > 3 and names and not names[-1].isdecimal()):
        raise ValueError(f"line {table.lines[0]}: it is open which fields are x, y and z; {_CURE}")
    points = table.numbers(places[:3] if is_scan else places)
    is_index = len(places) == 3 and len(points) >= _MANY and _counts_rows(points[:, 0])
    is_code = len(places) > 3 and first > table.filled[0] and not _has_fractions(points[:, -1])
    if (is_index or is_code) and not is_scan:
        which = "first column may number" if is_index else "last column may describe"
        raise ValueError(f"line {table.lines[0]}: the {which} the points, or be an axis; {_CURE}")
    return points


def chosen_columns(table: Table, columns: Sequence[int | str]) -> Floats:
    """Return the columns with these names, or at these places."""
    _check(table)
    places = [
        table.names.index(x) if x in table.names else x for x in check.one_or_several(columns)
    ]
    if not places or not all(x in range(table.width) for x in places):
        raise ValueError(
            f"columns must be places from 0 to {table.width - 1}, or among the names "
            f"{table.names}, not {columns!r}"
        )
    return table.numbers([check.integer(place, "a place in columns") for place in places])


def _check(table: Table) -> None:
    """See that the first row is a point, and that each name is above its column."""
    table.check_size()
    names, row, width = table.names, table.rows[0], table.filled[-1] + 1
    are_whole = table.rows[1:] and not any("." in "".join(other) for other in table.sample)
    counts = row == list(map(str, range(max(len(row), 2))))
    if counts and are_whole and not names and table.separator != " ":
        raise ValueError(
            f"line {table.lines[0]}, {table.separator.join(row)!r}, may be a point or the header "
            "that pandas writes; put a line of names such as x,y,z above it, or in its place"
        )
    if re.fullmatch(
        r"(total|sum|mean|average)s?:?", label := table.rows[-1][table.filled[0]], re.I
    ):
        raise ValueError(f"line {table.lines[-1]}: {label!r} sums up the points; remove that line")
    if not names or (width <= len(names) and not any(names[table.width :])):
        return
    if width == len(names) + 1 and (_counts_rows(table.column(0)) or _holds_labels(table, 0, True)):
        table.names = ["", *names]  # R writes no name above the labels of the rows.
    elif len(names) > width or table.separator != " " or len(names) - 1 in table.numeric:
        raise ValueError(
            f"line {table.lines[0]} has {width} fields, and the header has the {len(names)} names "
            f"{names}; give each column one name"
        )


def _holds_labels(table: Table, place: int, expected: bool = False) -> bool:
    """Does a column label the rows, as point numbers do? Raise if it may or may not."""
    following = range(place + 1, place + 4)
    is_text, is_spare = place not in table.numeric, {*following} <= {*table.numeric}
    if not is_text and (not is_spare or _has_fractions(table.column(place))):
        return False
    if len(set(cells(table.rows, place))) <= 0.9 * len(table.rows):
        return False  # In a grid each coordinate comes again and again.
    if is_text:
        return place < table.width
    numbers, many = table.column(place), len(table.rows) >= _MANY
    have_fractions = [_has_fractions(table.column(i)) for i in following]
    in_order = (numbers[1:] > numbers[:-1]).all()
    is_dense = 2 * np.isin(numbers + 1, numbers).sum() >= len(numbers)
    is_described = place + 4 in table.filled and place + 4 not in table.numeric
    expected = expected or is_described or bool(np.isnan(numbers).any())  # Such as 12 and 12A.
    if all(have_fractions) and (expected or (many and (in_order or is_dense))):
        return True
    if any(have_fractions[:2]) or (len(numbers) > 2 and sum([many, in_order, is_dense]) > 1):
        raise ValueError(
            f"line {table.lines[0]}: field {place + 1} may be x or the point's number; {_CURE}"
        )
    return False


def _has_fractions(numbers: Floats) -> bool:
    return bool((np.floor(numbers) < numbers).any())


def _counts_rows(numbers: Floats) -> bool:
    return any(np.array_equal(numbers, np.arange(len(numbers)) + start) for start in (0, 1))
