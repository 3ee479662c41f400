"""The data of RIVET's ``points``, ``points_fn``, ``metric`` and ``metric_fn`` files."""

import math

import numpy as np
from scipy.spatial.distance import squareform

from ..._arrays import Floats
from ..._filtrations.clouds.distances import looks_like_distances
from ..._filtrations.clouds.spaces import Distances, Points
from ..._meshfiles.formats.common import surplus, truncated
from ..._meshfiles.formats.coordinates import coordinates
from ..._meshfiles.formats.numerals import NUMBER, unclear_comma
from ..._meshfiles.formats.table import Table
from ..._meshfiles.formats.text import UNCLEAR_COMMA, Text
from ..._validation import MAX_MAGNITUDE
from ..clouds import Cloud
from .common import Lines, Parsed, quoted, split_at_commas
from .rivet_functions import built_in
from .rivet_header import Header

#: Of the largest distance: how far rounding may take a full matrix from being symmetric.
_ASYMMETRY = 1e-6


def parse_cloud(text: Text, lines: Lines, header: Header) -> Parsed:
    """Read the space and any function values, and settle which bifiltration is meant."""
    first, datatype, values = next(lines, []), header.datatype or "points", None
    if not first and (datatype, header.size) != ("metric", 1):
        raise ValueError("the file lists no points")
    if datatype.startswith("metric"):
        rows = _rows(text, [first, *lines])
        values = _numbers(text, [rows.pop(0)]) if datatype == "metric_fn" else None
        n = header.size if values is None else len(values)
        space: Points = Distances(_matrix(text, rows, n, header.older))
    else:
        has_first_line = datatype == "points_fn" and not header.older
        table = Table(text.text.replace(" ; ", ";"), text.place + has_first_line)
        points = _coordinates(table, header)
        if has_first_line:
            values = _numbers(text, _rows(text, [[x for x in first if x != ";"]]))
        elif datatype == "points_fn":
            points, values = points[:, :-1].copy(), points[:, -1]
        space = Points(points)
    if values is not None and len(values) != len(space):
        raise ValueError(
            f"the first line of data has {len(values):,} function values for "
            f"{len(space):,} points; it needs one for each"
        )
    if header.datatype is None and looks_like_distances(space.table):
        raise ValueError(
            "no type is named, and the data look like a distance matrix; start the file with "
            "--datatype metric, or with --datatype points if they are coordinates"
        )
    values = _function(space, values, header)
    cloud = Cloud(space, values, header.maxdist, values is None or header.bifil == "degree")
    return Parsed(cloud, header.dimensions)


def _function(space: Points, listed: Floats | None, header: Header) -> Floats | None:
    """Return the values that the header asks for, ascending. Built-in functions descend."""
    function = header.function
    if function is None and listed is None and header.bifil == "function":
        function = "balldensity[]"
    if function and not function.startswith("user"):
        return 0.0 - built_in(space, function)
    if listed is None:
        if function:
            raise ValueError("--function user needs values, and --datatype points_fn or metric_fn")
        return None
    return 0.0 + listed * float(header.signs[0])


def _rows(text: Text, rows: list[list[str]]) -> list[list[str]]:
    """Treat commas as spaces, in lines that are no table."""
    if any(";" in words for words in rows):
        raise text.fault(";", "cannot separate these numbers; use spaces or commas, as in 1.5,2")
    if word := unclear_comma(map(" ".join, rows)):
        raise text.fault(word, UNCLEAR_COMMA)
    return split_at_commas(text, rows)


def _numbers(text: Text, rows: list[list[str]]) -> Floats:
    words = [word for row in rows for word in row]
    numbers = text.floats(words)
    for i in np.flatnonzero(~(np.abs(numbers) <= MAX_MAGNITUDE))[:1]:
        raise text.fault(words[i], f"is not a finite number of size at most {MAX_MAGNITUDE:g}")
    return numbers


def _coordinates(table: Table, header: Header) -> Floats:
    """Read a point from each line. In the older style its function value may end the line."""
    first = table.rows[0] if table.rows else []
    alike = (list(filter(None, row)) for row in table.rows[:2] if len(row) == len(first))
    is_table = table.names or any(
        sum(bool(NUMBER.fullmatch(field)) for field in row) >= min(len(row), 2) for row in alike
    )
    if header.datatype is None and not is_table:
        raise ValueError(
            f"unknown format: no type is named before {quoted(first)}, which is not a point; "
            "the file must start with bifiltration_phat_like, scc2020, or a flag of RIVET's "
            "such as --datatype bifiltration"
        )
    if header.size:
        has_value = header.datatype == "points_fn"
        reason = f", for {header.size} coordinates and {'a' if has_value else 'no'} function value"
        table.check_size(header.size + has_value, reason)
        return table.numbers(range(header.size + has_value))
    may_be_values = len(first) == len(table.rows) - 1 and header.datatype != "points_fn"
    hint = "; if the first line holds function values, use --datatype points_fn"
    table.check_size(reason=hint * may_be_values)
    if header.datatype and not table.names:  # To RIVET every column is a coordinate.
        return table.numbers(range(table.filled[0], table.filled[-1] + 1))
    return coordinates(table, is_scan=False)


def _matrix(text: Text, rows: list[list[str]], n: int | None, older: bool) -> Floats:
    """Read a full matrix, or the part above its diagonal. It is on `n` points, if that is known."""
    numbers, lengths = _numbers(text, rows), [len(words) for words in rows]
    if n is None:
        n = lengths[0] + (len(rows) == 1 or lengths[1] != lengths[0])
    if (numbers < 0).any():
        raise ValueError(
            f"the distance {numbers[numbers < 0][0]:g} is negative; function values belong on one "
            "line before the distances, with --datatype metric_fn"
        )
    if len(rows) == n and set(lengths) == {n}:
        return _symmetric(numbers.reshape(n, n))
    if not older:
        _check_lines(lengths, n)
    elif len(numbers) > math.comb(n, 2):
        raise surplus()
    elif len(numbers) < math.comb(n, 2):
        raise truncated(f"{math.comb(n, 2):,} distances of {n:,} points", f"{len(numbers):,}")
    return np.asarray(squareform(numbers))


def _check_lines(lengths: list[int], n: int) -> None:
    """Name the first line that fits neither layout."""
    expected = [n] * n if lengths[:1] == [n] else list(range(n - 1, 0, -1))
    if lengths != expected:
        pairs = enumerate(zip([*lengths, 0], [*expected, 0], strict=False), 1)
        i, (found, wanted) = next((i, pair) for i, pair in pairs if pair[0] != pair[1])
        raise ValueError(
            f"row {i} of the distances has {found} numbers and not {wanted}; for {n:,} points give "
            "the full matrix or the part above its diagonal, with one row on each line"
        )


def _symmetric(matrix: Floats) -> Floats:
    """Mirror the upper triangle, which is all that RIVET reads, unless the rest contradicts it."""
    upper = np.triu(matrix, 1)
    whole = upper + upper.T
    if (matrix != upper).any():
        for i, j in np.argwhere(np.abs(matrix - whole) > _ASYMMETRY * matrix.max())[:1]:
            raise ValueError(
                f"the distances must be symmetric with a zero diagonal, but row {i + 1}, column "
                f"{j + 1} has {matrix[i, j]} and not {whole[i, j]}"
            )
    return whole
