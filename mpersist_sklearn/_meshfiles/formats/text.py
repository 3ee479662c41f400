"""Text files as people save them. Every text format is decoded and split here."""

import re
from collections.abc import Callable, Iterator

import numpy as np
from charset_normalizer import from_bytes

from ..._arrays import Floats, Ints

#: Only comments and names can be other than ASCII, so Latin-1 will do for any other code page.
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]
#: A spreadsheet's ``#N/A`` and Visual C's ``1.#QNAN`` are missing numbers, and start no comment.
MISSING = r"(?:N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|(?<=1\.#)(?:IND|INF|[QS]NAN))"
_COMMENT = re.compile(rf"#(?!{MISSING}).*")
UNCLEAR_COMMA = "has a decimal comma, or may have; write numbers as in 1234.5, with no other marks"


def decode(data: bytes) -> str:
    """Return the text with plain newlines. The likeliest reading that has lines is taken."""
    # Columns of numbers are unlike prose, so no encoding may be ruled out for looking untidy.
    found = from_bytes(data, cp_isolation=_ENCODINGS, threshold=np.inf, preemptive_behaviour=False)
    text = next((x for x in map(str, found) if "\n" in x), str(found.best()))
    # Some editors end a file with one of these. A long run of zeros is a download that broke off.
    text = text.replace("\ufeff", "").removesuffix("\0").removesuffix("\x1a")
    if "\0" in text:
        raise ValueError("the file holds binary data where text is expected; is it truncated?")
    return re.sub("\r+\n?", "\n", text) if "\r" in text else text


class Text:
    """A decoded file, whose errors name the line at fault."""

    def __init__(self, data: bytes) -> None:
        self.text = decode(data)
        #: How many lines of the file precede the one that `lines` yielded last.
        self.place = 0

    def lines(self) -> Iterator[list[str]]:
        """Yield the words of each line that holds more than a ``#`` comment."""
        for place, line in enumerate(_COMMENT.sub("", self.text).split("\n")):
            if words := line.split():
                self.place = place
                yield words

    def fault(self, word: str, cause: str) -> ValueError:
        """Make the error for a word, at the first line where it stands."""
        found = re.search(rf"^[^#\n]*?(?<![^\s;]){re.escape(word)}(?![^\s/;#])", self.text, re.M)
        where = f"line {self.text.count(chr(10), 0, found.start()) + 1}: " if found else ""
        return ValueError(f"{where}{word[:40]!r} {cause}")

    def floats(self, words: list[str]) -> Floats:
        try:
            return np.fromiter(map(float, words), np.float64, len(words))
        except ValueError:
            raise self._not_a(float, words, "a number") from None

    def integers(self, words: list[str]) -> Ints:
        try:
            return np.fromiter(map(int, words), np.int64, len(words))
        except (ValueError, OverflowError):
            raise self._not_a(lambda w: np.int64(int(w)), words, "a usable whole number") from None

    def _not_a(self, parse: Callable[[str], object], words: list[str], kind: str) -> ValueError:
        for word in words:
            try:
                parse(word)
            except (ValueError, OverflowError):
                break
        return self.fault(word, why_not(word, kind))


def why_not(word: str, kind: str) -> str:
    """Say, of a word that is no number of some kind, what is wrong with it."""
    if re.fullmatch(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?", word):
        return UNCLEAR_COMMA
    return f"is not {kind}"
