"""A scan as a table of text: x, y and z, and any other columns."""

import re

import numpy as np

from ..._columns import axis_columns
from .common import NotAMeshError, RawMesh
from .table import Table, is_number, read_table
from .text import Text


def read(data: bytes) -> RawMesh:
    """Read a file whose suffix says that it holds points."""
    text = Text(data)
    return _scan(read_table(text, text.numbered_lines()))


def read_if_points(data: bytes) -> RawMesh:
    """Read a CSV or text file, which may as well hold labels or notes."""
    try:
        text = Text(data)
    except ValueError as error:
        raise NotAMeshError(str(error)) from None
    table = read_table(text, text.numbered_lines())
    if not axis_columns(table.names):
        places = table.data_columns()[:3] if table.rows else []
        fields = ([row[i] for i in places if i < len(row) and row[i]] for row in table.rows)
        n_points = sum(len(found) > 1 and all(map(is_number, found[:2])) for found in fields)
        if len(places) < 3 or 2 * n_points <= len(table.rows):
            raise NotAMeshError("it is no table of points, with x, y and z on each line")
    return _scan(table)


def _scan(table: Table) -> RawMesh:
    if table.n_points and re.fullmatch("[A-Z][a-z]?", table.rows[-1][0]) and not table.names:
        raise ValueError("the file lists a molecule's atoms, not points on a surface")
    table.check_size()
    places = table.data_columns()
    if len(places) < 3:
        raise ValueError(
            f"each line must hold x, y and z, and these hold {len(places)} coordinates; read other "
            "clouds with io.read_points"
        )
    if table.names and len(places) > 3:
        raise ValueError(f"of the columns {table.names}, name the three coordinates x, y and z")
    columns = {name: table.column(i) for i, name in enumerate(table.names)}
    properties = {name: column for name, column in columns.items() if column is not None}
    nothing = np.zeros(0, np.int64)
    return RawMesh(table.numbers(places[:3]), nothing, nothing, properties, doubt=table.doubt())
