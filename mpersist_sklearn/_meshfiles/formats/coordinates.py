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
    if not names:
        places = list(range(first, table.end)) if first in table.numeric else []
    places = [i for i in places if i >= first]
    if not places or (is_scan and len(places) > 3 and names and not names[-1].isdecimal()):
        raise ValueError(f"line {table.lines[0]}: it is open which fields are x, y and z; {_CURE}")
    points = table.numbers(places[:3] if is_scan else places)
    if is_scan and table.end > table.filled[-1]:
        return points
    if len(places) == 3 and len(points) >= _MANY and _counts_rows(points[:, 0]):
        raise _unclear(table, first, "the point's number")
    if points.shape[1] > 3 and first > table.filled[0] and not _has_fractions(points[:, -1]):
        raise _unclear(table, places[-1], "the point's code")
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
    """See that the first and the last row are points, and that each name is above its column."""
    table.check_size()
    row, label = table.rows[0], "".join(table.rows[-1][: table.filled[0] + 1])
    if row == list(map(str, range(max(len(row), 2)))) and not table.names:
        are_whole = table.rows[1:] and not any("." in "".join(other) for other in table.sample)
        if table.separator != " " and (are_whole or len(table.rows) >= _MANY):
            raise ValueError(
                f"line {table.lines[0]}, {table.separator.join(row)!r}, may be a point or pandas' "
                "header; put a line of names such as x,y,z above it, or in its place"
            )
    if re.fullmatch("(total|sum|mean|average)s?:?", label, re.I):
        raise ValueError(f"line {table.lines[-1]}: {label!r} sums up the points; remove that line")
    names, width = table.names, table.filled[-1] + 1
    if not names or (width <= len(names) and not any(names[max(map(len, table.sample)) :])):
        return
    # R writes no name above the labels of the rows. Between blanks, a last text may be many words.
    is_from_r = (
        width == len(names) + 1
        and all(i + 1 in table.numeric for i in axis_columns(names))
        and (_counts_rows(table.column(0)) or _holds_labels(table, 0, expected=True))
    )
    runs_on = table.separator == " " and len(names) < width and len(names) - 1 not in table.numeric
    if is_from_r == runs_on:
        raise ValueError(
            f"line {table.lines[0]} has {width} fields, and the header has the {len(names)} names "
            f"{names}; give each column one name"
        )
    table.names = ["", *names] if is_from_r else names


def _holds_labels(table: Table, place: int, *, expected: bool = False) -> bool:
    """Does a column label the rows, as point numbers do? Raise if it may or may not."""
    following = range(place + 1, place + 4)
    if place not in table.numeric:
        return 2 * len(set(cells(table.rows, place))) > len(table.rows) and place < table.end
    if not {*following} <= {*table.numeric} or _has_fractions(numbers := table.column(place)):
        return False
    if (distinct := len(np.unique(numbers, equal_nan=False)) / len(numbers)) < 0.5:
        return False  # In a grid each coordinate recurs.
    have_fractions = [_has_fractions(table.column(i)) for i in following]
    if distinct < 0.9 and not all(have_fractions):
        return False
    many, in_order = len(numbers) >= _MANY, bool((numbers[1:] > numbers[:-1]).all())
    is_dense = bool(2 * np.isin(numbers + 1, numbers).sum() >= len(numbers))
    is_described = place + 4 == table.end <= table.filled[-1]
    expected = expected or is_described or bool(np.isnan(numbers).any())  # Such as 12 and 12A.
    if all(have_fractions) and distinct > 0.9 and (expected or (many and (in_order or is_dense))):
        return True
    if any(have_fractions[:2]) or (len(numbers) > 2 and many + in_order + is_dense > 1):
        raise _unclear(table, place, "the point's number")
    return False


def _unclear(table: Table, place: int, other: str) -> ValueError:
    return ValueError(
        f"line {table.lines[0]}: field {place + 1} may be a coordinate or {other}; {_CURE}"
    )


def _has_fractions(numbers: Floats) -> bool:
    return bool((np.floor(numbers) < numbers).any())


def _counts_rows(numbers: Floats) -> bool:
    return any(np.array_equal(numbers, np.arange(len(numbers)) + start) for start in (0, 1))
