"""What a thread remembers changes no result, and is not kept for ever."""

import weakref
from itertools import product

import numpy as np
import pytest

from mpersist_sklearn import rank_invariant
from mpersist_sklearn._distance.bounds.cells import no_cells
from mpersist_sklearn._distance.loop import thread_memory
from mpersist_sklearn._distance.loop.goal import Goal
from mpersist_sklearn._distance.loop.memo import new_memo
from mpersist_sklearn._distance.loop.recall import subject_of
from mpersist_sklearn._distance.loop.thread_memory import ThreadMemory
from mpersist_sklearn._distance.pair.rounds import Round, run_rounds
from mpersist_sklearn._persistence.barcodes.workspace import Needs

from ...samples import random_torus
from ..kernels import compiled, tally


def presentation(seed):
    """All of them have one frame, and so the same cells and lines."""
    torus = random_torus(np.random.default_rng(seed), side=6)
    return rank_invariant(torus, homology_dimensions=0)._presentation(0)


def searched(first, second, memory):
    goal = Goal(0.002, 0.0, np.inf, 1e9, 0.1)
    [reply] = run_rounds([Round(first, second, goal, tally(), no_cells(2), 400)], memory)
    return reply.tally.item(), reply.cells.corners.tolist()


def n_entries(memory):
    return memory._memo.usage[0].n_entries


def test_a_pair_is_recalled_after_tidying_and_nothing_is_worked_out_again():
    pair, memory = (presentation(0), presentation(1)), ThreadMemory()
    expected, before = searched(*pair, memory), n_entries(memory)
    memory.tidy()
    searched(pair[0], presentation(2), memory)
    memory.tidy()
    after = n_entries(memory)
    assert searched(*pair, memory) == expected
    assert 20 < before < after == n_entries(memory)


def test_no_entry_serves_another_frame_and_none_without_tags_a_search_that_pins():
    memo, first_subject = new_memo(64, 200), compiled(subject_of)
    boxes = np.array([[0.0, 0, 1, 1], [0, 0, 1, 2]])
    given = list(product(range(3), boxes, (False, True)))
    firsts = [first_subject(memo, *x) for x in given]
    assert np.diff(sorted(firsts)).min() >= 3  # Two charts, and the lines.
    assert [first_subject(memo, *x) for x in given] == firsts


def test_a_new_presentation_is_never_taken_for_one_that_its_caller_has_dropped():
    """Python gives the address of a freed tuple to the next one."""
    first, others, memory = presentation(0), [presentation(i) for i in range(1, 9)], ThreadMemory()
    expected = [searched(first, other, ThreadMemory()) for other in others]
    for other, own in zip(others, expected, strict=True):
        assert searched(first, other._replace(), memory) == own
        memory.tidy()


@pytest.mark.parametrize(
    ("limit", "value"),
    [("_MOST_SLOTS", 32), ("_MOST_UNITS", 1), ("_MOST_TOKENS", 2), ("_MOST_GRADES", 1)],
)
def test_a_memo_that_keeps_running_full_gives_the_same_results(monkeypatch, limit, value):
    first, others, roomy = presentation(0), [presentation(i) for i in range(1, 6)], ThreadMemory()
    expected = [searched(first, other, roomy) for other in others]
    monkeypatch.setattr(thread_memory, limit, value)
    tight, found = ThreadMemory(), []
    for other in others:
        found.append(searched(first, other, tight))
        tight.tidy()
    assert found == expected and n_entries(tight) < n_entries(roomy)


@pytest.mark.parametrize("limit", [None, "_KEPT_SLOTS", "_KEPT_UNITS", "_KEPT_GRADES"])
def test_tidying_frees_a_memo_and_its_presentations_only_beyond_a_limit(monkeypatch, limit):
    if limit:
        monkeypatch.setattr(thread_memory, limit, 1)
    first, memory = presentation(0), ThreadMemory()
    first = first._replace(grades=first.grades.copy())
    searched(first, presentation(1), memory)
    watched = weakref.ref(first.grades), weakref.ref(memory._memo.slots)
    del first
    memory.tidy()
    assert [x() is None for x in watched] == [bool(limit)] * 2


@pytest.mark.parametrize("kept", [True, False])
def test_tidying_frees_only_large_scratch(monkeypatch, kept):
    if not kept:
        monkeypatch.setattr(thread_memory, "_KEPT_NEEDS", Needs(1, 1))
    memory = ThreadMemory()
    searched(presentation(0), presentation(1), memory)
    watched = weakref.ref(memory._scratch[2][1][0].grades)
    memory.tidy()
    assert (watched() is not None) == kept
