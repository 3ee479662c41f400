"""The header of a RIVET file: flags, or the fixed lines of version 1.0."""

import re
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._meshfiles.formats.text import Text
from .common import Lines, quoted


class Header(NamedTuple):
    """What either style of header says about the data."""

    #: "points", "points_fn", "metric", "metric_fn", "bifiltration" or "firep"; None if unstated,
    #: which RIVET takes for "points".
    datatype: str | None = None
    xreverse: bool = False
    yreverse: bool = False
    homology: int | None = None
    #: The longest edge of a Rips complex.
    maxdist: float = np.inf
    #: "degree" or "function", if stated.
    bifil: str | None = None
    #: A function on the points, such as "user" or "gaussian[0.5]", if stated.
    function: str | None = None
    #: In the older style a point's function value ends its line, and a metric is its upper
    #: triangle, with line breaks anywhere.
    older: bool = False
    #: The older style's number of coordinates, or of points in a metric without a function.
    size: int | None = None

    @property
    def signs(self) -> Floats:
        """The factor that makes each axis ascend."""
        return np.where([self.xreverse, self.yreverse], -1.0, 1.0)

    @property
    def dimensions(self) -> tuple[int, ...]:
        """The homology dimensions to read unless the caller names others."""
        return (0, 1) if self.homology is None else (self.homology,)


_OLDER_TYPES = ("points", "metric", "bifiltration", "firep")
_NUMBER = r"[-+]?[\d.]+([eE][-+]?\d+)?"
_DISTANCE = r"inf|(?=[\d.]*[1-9])(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
#: For each flag with a value: its field, the form of the value, its type, and the form in words.
_VALUED = {
    "--datatype": (
        "datatype",
        "(points|metric)(_fn)?|bifiltration|firep",
        str,
        "points, points_fn, metric, metric_fn, bifiltration or firep",
    ),
    "--homology": ("homology", r"\+?\d{1,9}", int, "a dimension, such as 1"),
    "--maxdist": ("maxdist", _DISTANCE, float, "a positive number or inf"),
    "--bifil": ("bifil", "degree|function", str, "degree or function"),
    "--function": (
        "function",
        r"user(\[\])?|(balldensity|eccentricity|gaussian)\[[^\]]*\]",
        str,
        "user, balldensity[r], eccentricity[p] or gaussian[s]",
    ),
}
#: RIVET coarsens grades to save time. Here they stay exact.
_BINS = {"--xbins", "-x", "--ybins", "-y"}
#: Flags about RIVET's own run and output, without and with a value.
_IGNORED = {"--betti", "-b", "--binary", "--bounds", "--koszul", "-k", "--minpres"}
_IGNORED_VALUED = {"--format", "-f", "--verbosity", "-V", "--numthreads", *_BINS}


def read_header(text: Text, lines: Lines) -> tuple[Header, Lines]:
    """Return the header and the lines of data. A metric's function values are the first."""
    fields: dict[str, Any] = {}
    words = next(lines, [])
    if len(words) == 1 and words[0] in _OLDER_TYPES:
        return _older_header(words[0], lines)
    while words and re.match("-+[A-Za-z]", words[0]):
        fields |= _flags(text, words)
        words = next(lines, [])
    return Header(**fields), chain([words] if words else [], lines)


def _flags(text: Text, line: list[str]) -> dict[str, Any]:
    """Return the fields that one line of flags sets."""
    fields: dict[str, Any] = {}
    # A spreadsheet pads each line with commas.
    words = iter(" ".join(line).replace(",", " ").split())
    for word in words:
        flag = "--homology" if word == "-H" else word
        if flag in ("--xlabel", "--ylabel"):
            break
        if flag in ("--xreverse", "--yreverse"):
            fields[flag[2:]] = True
        elif flag in _VALUED:
            field, form, kind, wanted = _VALUED[flag]
            if not re.fullmatch(form, value := next(words, "")):
                raise ValueError(f"{quoted(line)} is not supported: {word} takes {wanted}")
            fields[field] = kind(value)
        elif flag in _IGNORED_VALUED:
            next(words, None)
        elif flag not in _IGNORED:
            raise text.fault(word, "is not supported: RIVET has no such flag")
    return fields


def _older_header(datatype: str, lines: Lines) -> tuple[Header, Lines]:
    header = Header(datatype, older=True)
    if datatype in ("bifiltration", "firep"):
        x, y = _label(lines), _label(lines)
        return header._replace(xreverse=_is_reversed(x), yreverse=_is_reversed(y)), lines
    if datatype == "points":
        header = header._replace(size=_size(lines), maxdist=_maxdist(lines))
    label = _label(lines)
    if datatype == "points" and re.fullmatch(rf"{_NUMBER}([ ,]+{_NUMBER})+", label):
        raise ValueError(
            f"RIVET's older header needs a label, or 'no function', in place of {label[:60]!r}"
        )
    has_function = label != "no function"
    if has_function:
        header = header._replace(datatype=f"{datatype}_fn", xreverse=_is_reversed(label))
    if datatype == "points":
        return header, lines
    values, size = ([next(lines, [])], None) if has_function else ([], _size(lines))
    _label(lines)
    return header._replace(size=size, maxdist=_maxdist(lines)), chain(values, lines)


def _size(lines: Lines) -> int:
    return int(_fixed_line(lines, r"0*[1-9]\d{0,8}", "a positive count"))


def _maxdist(lines: Lines) -> float:
    return float(_fixed_line(lines, _DISTANCE, "the greatest distance"))


def _label(lines: Lines) -> str:
    """Read an axis's label, but not data or a flag that it would silently swallow."""
    return _fixed_line(lines, r"(?![-+.,\deE ]+;[-+.,\deE ]*$|--[xy]reverse).+", "an axis's label")


def _fixed_line(lines: Lines, form: str, what: str) -> str:
    words = next(lines, [])
    if not re.fullmatch(form, line := " ".join(words)):
        found = quoted(words) if words else "the end of the file"
        raise ValueError(f"RIVET's older header needs {what} in place of {found}")
    return line


def _is_reversed(label: str) -> bool:
    """Tell whether a label starts with a minus in brackets."""
    if re.match(r"\[ ?- ?\]", label):
        return True
    if re.match(r"\[ ?(-[^\]]*$|[\u2010-\u2015\u2212] ?\])", label):
        raise ValueError(f"the label {label[:60]!r} must start with [-] to reverse its axis")
    return False
