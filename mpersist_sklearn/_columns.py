"""What the name of a column says about it, in a file or in a data frame."""

import re
from collections.abc import Sequence

#: What pandas calls a column without a name, such as an index that was saved and read back.
_UNNAMED = re.compile(r"(Unnamed: \d+(\.\d+)?)?")
_ROW_LABEL = re.compile(r"((point|node|vertex|row)[ _]?)?(id|idx|index)|level_0|#", re.I)
_AXIS = re.compile(r"(?:pos|position|coord)?[ _.]?([xyz])(?:[ _/]?(?:[a-zµ]?m|px|coord\w*))?")


def labels_rows(name: str) -> bool:
    """Does a column of this name only tell the rows apart?"""
    return bool(_UNNAMED.fullmatch(name) or _ROW_LABEL.fullmatch(name))


def axis_columns(names: Sequence[str]) -> list[int]:
    """Return the places of the columns that are named x, y and perhaps z; or none."""
    places: dict[str, int] = {}
    for i in sorted(range(len(names)), key=lambda i: len(names[i])):  # "x" goes before "pos_x".
        if found := _AXIS.fullmatch(re.sub(r"\s*[(\[].*", "", names[i]).lower()):
            places.setdefault(found[1], i)
    return [places[axis] for axis in "xyz" if axis in places] if {*"xy"} <= {*places} else []
