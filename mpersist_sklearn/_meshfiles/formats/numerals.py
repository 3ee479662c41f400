"""Numbers as tables spell them, with a decimal point or comma and perhaps thousands marks."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ..._arrays import Floats
from .text import MISSING

_FORM = r"[-+]?(?=[.,]?\d)([1-9]\d{{0,2}}([{}'\u2019\s]\d{{3}})+|\d*)({})?([eE][-+]?\d+)?"
#: For each decimal mark, the form of a number.
_FORMS = {".": re.compile(_FORM.format(",", r"\.\d*")), ",": re.compile(_FORM.format(".", r",\d+"))}
NUMBER = re.compile("|".join(form.pattern for form in _FORMS.values()))
_MEANT_AS_NUMBER = re.compile(
    rf"\W*\d[\W\d]*([de][-+]?\d+\W*)?(\w?m|ft|\s.*)?|[-+]?(nan|inf|n/?a|(1\.)?#{MISSING}\d*)", re.I
)


def is_number(field: str) -> bool:
    """Is a field meant as a number, even if it is misspelt or stands for a missing one?"""
    return bool(_MEANT_AS_NUMBER.fullmatch(field))


def decimal_mark(fields: Iterable[str], separator: str) -> str | None:
    """Return the mark of the first field that fits only one; or None if that stays open."""
    has_point = False
    for field in fields:
        if len(marks := [mark for mark, form in _FORMS.items() if form.fullmatch(field)]) == 1:
            return marks[0]
        has_point |= "." in field
    # Spreadsheets part fields by semicolons where the comma is the decimal mark.
    return "," if separator == ";" and not has_point else None


def to_floats(fields: list[str], mark: str | None) -> Floats:
    """Return the number in each field, or NaN. Without a decimal `mark` none may have a comma."""
    if mark != ",":
        with suppress(ValueError):
            return np.fromiter(map(float, fields), float, len(fields))
    return np.array([_to_float(field, mark) for field in fields])


def _to_float(field: str, mark: str | None) -> float:
    if mark and _FORMS[mark].fullmatch(field):
        return float(re.sub(rf"[^-+\deE{mark}]", "", field).replace(",", "."))
    try:
        return np.nan if mark == "," else float(field)
    except ValueError:
        return np.nan


def unclear_comma(lines: Iterable[str]) -> str | None:
    """Return a word such as ``1,5`` if every comma may be inside a number, and some seems to be."""
    rows = [line.split() for line in lines if re.search(r"\d,\d", line)]
    words = [(word, len(row)) for row in rows for word in row if "," in word]
    if not all(NUMBER.fullmatch(word) for word, _ in words):
        return None
    return next((word for word, n_words in words if n_words > 1 or re.search(r",0\d", word)), None)
