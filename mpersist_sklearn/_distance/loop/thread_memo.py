"""Keeping a memo between calls of the kernel: one for each thread, of a bounded size."""

import threading
from typing import Any

from ..._persistence.algebra.presentation import Presentation
from .memo import USED, Memo, new_memo

#: Together 72 MB, unless one barcode needs more.
_MOST_SLOTS, _MOST_NUMBERS = 1 << 20, 1 << 23
#: Presentations are kept alive, since their addresses name them. Some were made for one pair only.
_MOST_TOKENS, _MOST_GRADES = 1 << 14, 1 << 21
#: The numbers that a thread may keep between calls: 16 MB.
_KEPT = 1 << 21


class Shelf(threading.local):
    """Each thread sees its own, and a copy in another process starts empty."""

    def __init__(self) -> None:
        self._memo: Memo | None = None
        self._known: dict[int, tuple[int, Presentation]] = {}
        self._n_cells = self._n_grades = 0

    def memo_for(self, presentations: list[Presentation], n_cells: int) -> tuple[Memo, list[int]]:
        """Return a memo that suits so many more cells, and a token for each presentation."""
        self._n_cells += n_cells
        k, n_bars = len(presentations[0].grades), max(p.relations.n_rows for p in presentations)
        for_a_cell = 32 * n_bars + 48 * k + 80
        n_slots = min(_MOST_SLOTS, 1 << (8 * self._n_cells + 64).bit_length())
        room = max(min(_MOST_NUMBERS, self._n_cells * for_a_cell), 2 * for_a_cell)
        memo = self._memo
        too_small = memo is None or len(memo.slots) < n_slots or 2 * len(memo.store) < room
        full = len(self._known) > _MOST_TOKENS or self._n_grades > _MOST_GRADES
        if memo is None or too_small or full:
            # A longer store costs nothing until it is written to.
            memo = self._memo = new_memo(n_slots, max(room, min(_MOST_NUMBERS, 8 * room)))
            self._known, self._n_grades = {}, 0
        known = self._known
        self._n_grades += sum(p.grades.shape[1] for p in presentations if id(p) not in known)
        return memo, [known.setdefault(id(p), (len(known), p))[0] for p in presentations]

    def tidy(self) -> None:
        """Keep the memo for later searches only if it is small, and let them not add up."""
        self._n_cells, memo = 0, self._memo
        if memo and max(16 * len(memo.slots), memo.counts[USED], 16 * self._n_grades) > _KEPT:
            self._memo, self._known = None, {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Shelf, ()
