"""What the name of a column says about it, in a file or in a data frame."""

import re
from collections.abc import Sequence

#: The first is what pandas calls a column without a name, such as an index that was read back.
_ROW_LABEL = re.compile(
    r"(Unnamed: \d+(\.\d+)?)?|((point|pt|node|vertex|row|object)[ _.]?)?(id|idx|index|#)|level_0"
    r"|(point|pt)[ _.]?(no|nr|num|number|name)\.?|nr\.?|no\.",
    re.I,
)
#: A name between the prefix and the unit that it may have.
_CORE = re.compile(
    r"(?:pos|position|coord|point)?[ _.]?([a-zö]+?)"
    r"(?:(?:[ _./-]+|(?<=[xyz]))(?:[a-zµμ]?m|px|ft|coord\w*))?\.?(?:\s*[(\[].*)?"
)
#: Names of the first two axes, the surest first, and names that may stand for z.
_PLANES = [("x", "y"), ("easting", "northing"), ("east", "north"), ("e", "n")]
_HEIGHTS = ["elevation", "elev", "altitude", "alt", "height", "höhe", "h", "rl", "up", "depth"]


def labels_rows(name: str) -> bool:
    """Does a column of this name only tell the rows apart?"""
    return bool(_ROW_LABEL.fullmatch(name))


def axis_columns(names: Sequence[str]) -> list[int]:
    """Return the places of the columns that are named as x, y and perhaps z; or none."""
    places: dict[str, int] = {}
    # "x" goes before "pos_x", and before the "X" that R calls an index.
    for i in sorted(range(len(names)), key=lambda i: (len(names[i]), not names[i].islower())):
        if found := _CORE.fullmatch(names[i].lower()):
            places.setdefault(found[1], i)
    plane = next(([places[x], places[y]] for x, y in _PLANES if {x, y} <= places.keys()), [])
    heights = [places[name] for name in _HEIGHTS if name in places]
    # Beside a width, a height is the size of a box.
    is_clear = len(heights) == 1 and not places.keys() & {"width", "w"}
    return plane and plane + ([places["z"]] if "z" in places else heights if is_clear else [])
