"""A scan as a table of text: x, y and z, and any other columns."""

import re

import numpy as np

from ..._columns import axis_columns, labels_rows
from .common import NotAMeshError, RawMesh
from .coordinates import coordinates
from .numerals import is_number
from .table import Table, cells
from .text import decode

_POINT_NUMBER = re.compile(r"[A-Z]{0,4}[-_. ]?\d+[A-Z]?|[A-Z]{1,2}", re.I)


def read(data: bytes) -> RawMesh:
    """Read a file whose suffix says that it holds points."""
    return _scan(Table(decode(data)))


def read_if_points(data: bytes) -> RawMesh:
    """Read a CSV or text file, which may as well hold labels or notes."""
    try:
        text = decode(data)
    except ValueError as error:
        raise NotAMeshError(str(error)) from None
    if not _holds_points(table := Table(text)):
        raise NotAMeshError("it is no table of points, with x, y and z on each line")
    return _scan(table)


def _holds_points(table: Table) -> bool:
    if axis_columns(table.names) and len(table.names) <= max(table.width, 3):
        return True
    columns = range(min(table.filled, default=0), table.width)
    places = [i for i in columns if not any(map(labels_rows, table.names[i : i + 1]))]
    if len(places) > 3 and not table.names:
        places = places[all(map(_POINT_NUMBER.fullmatch, cells(table.sample, places[0]))) :]
    found = ([row[i] for i in places[:3] if i < len(row) and row[i]] for row in table.sample)
    n_points = sum(len(fields) > 1 and all(map(is_number, fields[:2])) for fields in found)
    return len(places) > 2 and 2 * n_points > len(table.sample) + table.n_titles


def _scan(table: Table) -> RawMesh:
    symbols = (re.fullmatch("[A-Z][a-z]?", row[0]) for row in table.sample)
    if table.n_points and table.rows and all(symbols) and not axis_columns(table.names):
        raise ValueError("the file lists a molecule's atoms, not points on a surface")
    points = coordinates(table, is_scan=True)
    if points.shape[1] < 3:
        raise ValueError(
            f"each line must hold x, y and z, and these hold {points.shape[1]} coordinates; read "
            "other clouds with io.read_points"
        )
    properties = {name: table.column(i) for i, name in enumerate(table.names) if i in table.numeric}
    nothing = np.zeros(0, np.int64)
    return RawMesh(points, nothing, nothing, properties)
