"""Keeping the loop's memory between calls: a memo and scratch for each thread, of a bounded size.

Kernels check no bounds, so both are made to suit the presentations of each batch. What depends on
its number of cells is sized in batch.py.
"""

import threading
from collections.abc import Sequence
from typing import Any

from ..._persistence.algebra.presentation import Presentation
from ..._persistence.barcodes.workspace import Needs, Workspace, needs_of, new_workspace
from ..bounds.sandwich import Notes, new_notes
from ..line.bottleneck import Matcher, new_matcher
from .kit import Code, Kit, new_kit
from .memo import Memo, new_memo
from .recall import units_of_a_visit
from .sides import Roles, new_roles
from .state import Memory, Mixed, new_mixed

#: Together 72 MB, unless one barcode needs more.
_MOST_SLOTS, _MOST_UNITS = 1 << 20, 1 << 22
#: Presentations are kept alive, since their addresses name them. Some were made for one pair only.
_MOST_TOKENS, _MOST_GRADES = 1 << 14, 1 << 21
#: What `tidy` leaves: 16 MB of entries, presentations of so many grades, and a few MB of scratch.
_KEPT_SLOTS, _KEPT_UNITS, _KEPT_GRADES = 1 << 17, 1 << 20, 1 << 17
_KEPT_NEEDS = Needs(length=1 << 13, capacity=1 << 17)

_Scratch = tuple[Roles, Workspace, Matcher, Notes, Mixed]


class ThreadMemory(threading.local):
    """Each thread sees its own, and a copy in another process starts empty."""

    def __init__(self) -> None:
        self._memo: Memo | None = None
        self._known: dict[int, tuple[int, Presentation]] = {}
        self._n_cells = self._n_grades = 0
        #: By the number of parameters.
        self._scratch: dict[int, tuple[Needs, _Scratch]] = {}
        #: All that `kit_for` has given out since the memo or some scratch was replaced.
        self._kits: dict[tuple[Code, int], Kit] = {}

    def admit(self, presentations: Sequence[Presentation], n_cells: int) -> list[int]:
        """Make the memo suit so many more cells, and return a token for each presentation.

        Whatever else, it then has room for a visit with any of them.
        """
        self._n_cells += n_cells
        k, n_bars = len(presentations[0].grades), max([p.relations.n_rows for p in presentations])
        visit = units_of_a_visit(n_bars, k)
        n_slots = min(_MOST_SLOTS, 1 << (8 * self._n_cells + 64).bit_length())
        least = max(min(_MOST_UNITS, self._n_cells * visit) // 2, 2 * visit)
        memo = self._memo
        too_small = memo is None or len(memo.slots) < n_slots or len(memo.headers) < least
        if too_small or len(self._known) > _MOST_TOKENS or self._n_grades > _MOST_GRADES:
            # A longer store costs nothing until it is written to.
            self._replace_memo(new_memo(n_slots, max(least, min(_MOST_UNITS, 16 * least))))
        known = self._known
        for p in presentations:
            if id(p) not in known:
                known[id(p)] = len(known), p
                self._n_grades += p.grades.shape[1]
        return [known[id(p)][0] for p in presentations]

    def kit_for(self, code: Code, presentations: Sequence[Presentation], *, cramped: bool) -> Kit:
        """Return one for presentations that were just admitted.

        If the last one was `cramped`, it has more capacity.
        """
        k, needs = len(presentations[0].grades), needs_of(presentations)
        had = self._scratch[k][0] if k in self._scratch else Needs(0, 0)
        if cramped or not had.cover(needs):
            needs = Needs(*map(max, needs, had.enlarged() if cramped else had))
            n = needs.length  # No presentation has more grades, nor any barcode more bars.
            work, matcher = new_workspace(needs), new_matcher(n)
            scratch = new_roles(n, k), work, matcher, new_notes(n), new_mixed(n, k)
            self._scratch[k], self._kits = (needs, scratch), {}
        if (code, k) not in self._kits:
            assert self._memo is not None
            self._kits[code, k] = new_kit(code, Memory(self._memo, *self._scratch[k][1]))
        return self._kits[code, k]

    def tidy(self) -> None:
        """Keep memory for later searches only if it is small, and let them not add up."""
        self._n_cells, memo = 0, self._memo
        if memo and (
            len(memo.slots) > _KEPT_SLOTS
            or memo.usage["n_units"][0] > _KEPT_UNITS
            or self._n_grades > _KEPT_GRADES
        ):
            self._replace_memo(None)
        if not all(_KEPT_NEEDS.cover(had) for had, _ in self._scratch.values()):
            self._scratch, self._kits = {}, {}

    def _replace_memo(self, memo: Memo | None) -> None:
        self._memo, self._known, self._n_grades, self._kits = memo, {}, 0, {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ThreadMemory, ()
