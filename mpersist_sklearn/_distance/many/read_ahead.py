"""Working out in one batch the distances that a loop over pairs is about to ask for.

scikit-learn calls a metric once for each pair, and setting up a search costs as much as the search
does. But such a loop meets the samples in one order, again and again. So the order is noted, and
while it holds the next pairs get their first rounds together, as in a matrix. That changes no
value, and a wrong guess wastes only first rounds: about as many as were guessed right before it.
"""

import threading
from typing import NamedTuple

import numpy as np

from ..._parallel import Interrupt
from ..._persistence.invariants.row import Content
from ..loop.thread_memory import ThreadMemory
from ..pair.rounds import Reply, Search, resumed
from ..pair.scheduler import run_searches
from ..pair.search import Outcome, Settings
from .first_rounds import after_first_rounds

#: The order is noted of so many samples, with up to so many grades. Larger ones gain little.
_MOST_SAMPLES, _MOST_GRADES = 1024, 1024
#: The most first and second samples in a batch.
_HEIGHT, _WIDTH = 24, 32


class Begun(NamedTuple):
    """A pair that was read ahead."""

    #: None if its search must go on, after these replies.
    lower: float | None
    replies: list[Reply]
    #: They are kept alive, since their addresses name the pair.
    samples: tuple[Content, Content]


class ReadAhead(threading.local):
    """What one metric has seen on one thread."""

    def __init__(self) -> None:
        self._start(None)

    def _start(self, settings: Settings | None) -> None:
        self._settings, self._memory = settings, ThreadMemory()
        self._last: tuple[Content, Content] | None = None
        #: Each sample, and the one that last came after it beside the same first sample.
        self._next: dict[int, tuple[Content, Content]] = {}
        #: How many pairs in a row, and how many first samples, came as expected.
        self._n_pairs = self._n_firsts = 0
        self._begun: dict[tuple[int, int], Begun] = {}

    def meet(self, a: Content, b: Content, settings: Settings) -> Begun | None:
        """Note that two comparable samples are asked for, and return what is done for them."""
        if settings != self._settings or len(self._next) >= _MOST_SAMPLES:
            self._start(settings)
        if len(settings.dimensions) > 1 or not self._note(a, b, settings.dimensions[0]):
            return None
        if (id(a), id(b)) not in self._begun and self._n_pairs and a is not b:
            self._read_from(a, b, settings)
        return self._begun.pop((id(a), id(b)), None)

    def finish(self, search: Search[Outcome], begun: Begun | None) -> Outcome:
        """Take the search of the pair that was last met to its end."""
        if begun is None or not begun.replies:
            return run_searches([search])[0]
        return run_searches([resumed(search, begun.replies)], None, self._memory)[0]

    def _note(self, a: Content, b: Content, q: int) -> bool:
        """Learn from one more pair, unless it is too large."""
        last, self._last = self._last, None
        n_grades = max(a.presentations[q].grades.shape[1], b.presentations[q].grades.shape[1])
        if n_grades > _MOST_GRADES:
            return False
        self._last = a, b
        if last and last[0] is not a:
            self._n_firsts = self._n_firsts + 1 if self._after(last[0]) is a else 0
        elif last and self._after(last[1]) is b:
            self._n_pairs += 1
        elif last:
            self._n_pairs = self._n_firsts = 0
            self._next[id(last[1])] = last[1], b
        return True

    def _after(self, sample: Content) -> Content | None:
        return self._next[id(sample)][1] if id(sample) in self._next else None

    def _run_from(self, sample: Content, most: int) -> list[Content]:
        run = [sample]
        while len(run) < most and (following := self._after(run[-1])):
            run.append(following)
        return run

    def _read_from(self, a: Content, b: Content, settings: Settings) -> None:
        """Samples that follow each other were comparable with a third, and so all these are."""
        firsts = self._run_from(a, min(_HEIGHT, self._n_firsts))
        samples = firsts + self._run_from(b, min(_WIDTH, self._n_pairs))
        if len(self._begun) > _HEIGHT * _MOST_SAMPLES:
            self._begun.clear()
        begun, names = self._begun, list(map(id, samples))
        # A loop over a triangle never pairs a first sample with itself, or with those before it.
        pairs = [
            (i, j)
            for j in range(len(firsts), len(samples))
            for i in range(max(1, min(len(firsts), names.index(names[j]))))
            if (names[i], names[j]) not in begun
        ]
        ends, replies = after_first_rounds(
            samples, np.array(pairs), settings, self._memory, Interrupt()
        )
        for n, ((i, j), lower) in enumerate(zip(pairs, ends[0].tolist(), strict=True)):
            known = None if n in replies else lower
            begun[names[i], names[j]] = Begun(known, replies.get(n, []), (samples[i], samples[j]))
