"""The data of RIVET's ``points``, ``points_fn``, ``metric`` and ``metric_fn`` files."""

import math
import re

import numpy as np
from scipy.spatial.distance import squareform

from ..._arrays import Floats
from ..._columns import labels_rows
from ..._filtrations.clouds.distances import looks_like_distances
from ..._filtrations.clouds.spaces import Distances, Points
from ..._meshfiles.formats.common import surplus, truncated
from ..._meshfiles.formats.table import Table, is_number, read_table
from ..._meshfiles.formats.text import ONE_NUMBER, Text
from ..._validation import MAX_MAGNITUDE
from ..clouds import Cloud
from .common import Lines, Parsed, quoted, split_at_commas
from .rivet_functions import built_in
from .rivet_header import Header

#: Of the largest distance: how far rounding may take a full matrix from being symmetric.
_ASYMMETRY = 1e-6


def parse_cloud(text: Text, lines: Lines, header: Header) -> Parsed:
    """Read the space and any function values, and settle which bifiltration is meant."""
    rows, datatype, values = list(lines), header.datatype or "points", None
    doubts: list[str] = []
    if not rows and header.size != 1 and header.datatype:
        raise ValueError("the file lists no points")
    if header.datatype or not any(";" in words for words in rows):  # Or it may be another format.
        _refuse_unclear_separators(text, rows)
    if datatype.startswith("metric"):
        rows = _rows(text, rows)
        values = _numbers(text, [rows.pop(0)]) if datatype == "metric_fn" else None
        n = header.size if values is None else len(values)
        space: Points = Distances(_matrix(text, rows, n, header.older))
    else:
        numbered = text.numbered_lines()
        numbered = numbered[len(numbered) - len(rows) :]
        has_first_line = datatype == "points_fn" and not header.older
        points, doubts = _coordinates(read_table(text, numbered[has_first_line:]), header)
        if has_first_line:
            values = _numbers(text, _rows(text, [[x for x in rows[0] if x != ";"]]))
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
    return Parsed(cloud, header.dimensions, tuple(doubts))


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


def _refuse_unclear_separators(text: Text, rows: list[list[str]]) -> None:
    """Refuse commas that may be inside numbers, and semicolons that part more than numbers."""
    if with_semicolons := [" ".join(words) for words in rows if ";" in words]:
        if any(re.search(r"(^|; )[-+.\d]+[ ,]-?\d[\d.]*( ;|$)", x) for x in with_semicolons):
            raise text.fault(
                ";",
                "cannot separate these numbers, since a field has several or a decimal comma; "
                "write them as in 1.5;2",
            )
        return
    with_commas = [(word, len(words)) for words in rows for word in words if "," in word]
    if all(ONE_NUMBER.fullmatch(word) for word, _ in with_commas):
        for word, n_words in with_commas:
            if n_words > 1 or re.search(r",0\d", word):
                raise text.fault(
                    word, "has a decimal comma, or may have; write numbers as in 1234.5"
                )


def _rows(text: Text, rows: list[list[str]]) -> list[list[str]]:
    """Treat commas as spaces, in lines that are no table."""
    if any(";" in words for words in rows):
        raise text.fault(";", "cannot separate these numbers; use spaces or commas, as in 1.5,2")
    return split_at_commas(text, rows)


def _numbers(text: Text, rows: list[list[str]]) -> Floats:
    words = [word for row in rows for word in row]
    numbers = text.floats(words)
    for i in np.flatnonzero(~(np.abs(numbers) <= MAX_MAGNITUDE))[:1]:
        raise text.fault(words[i], f"is not a finite number of size at most {MAX_MAGNITUDE:g}")
    return numbers


def _coordinates(table: Table, header: Header) -> tuple[Floats, list[str]]:
    """Read a point from each line, and say what to warn of.

    In the older style a point's function value may end its line.
    """
    first = table.rows[0] if table.rows else []
    alike = (row for row in table.rows[:2] if len(row) == len(first))
    is_table = table.names or any(all(map(is_number, filter(None, row))) for row in alike)
    if header.datatype is None and not is_table:
        raise ValueError(
            f"unknown format: no type is named before {quoted(first)}, which is not a point; "
            "the file must start with bifiltration_phat_like, scc2020, or a flag of RIVET's "
            "such as --datatype bifiltration"
        )
    if header.size:
        has_value = header.datatype == "points_fn"
        reason = f"for {header.size} coordinates and {'a' if has_value else 'no'} function value"
        width = table.check_size(header.size + has_value, reason)
        return table.numbers(range(width)), []
    may_be_values = len(first) == len(table.rows) - 1 and header.datatype != "points_fn"
    hint = "; if the first line holds function values, use --datatype points_fn"
    table.check_size(reason=hint * may_be_values)
    places, doubts = table.data_columns(), [doubt] if (doubt := table.doubt()) else []
    left_out = [
        name
        for i, name in enumerate(table.names)
        if i not in places and not labels_rows(name) and table.column(i) is not None
    ]
    if left_out and (len(places) < 3 or "w" in map(str.lower, left_out)):
        doubts.append(
            f"only the columns x, y and z are read as coordinates, and not {left_out}; to read "
            "all columns, remove the line that names them"
        )
    return table.numbers(places), doubts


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
