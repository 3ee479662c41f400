"""Rough copies may spare work, but what a visit reports is true of the exact presentations."""

import gudhi.hera
import numpy as np
import pytest

from mpersist_sklearn import (
    Multifiltration,
    PointCloudBifiltration,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._distance.bounds.cells import LOWEST, NEITHER
from mpersist_sklearn._distance.line.distances import distances_on_lines, frame_around
from mpersist_sklearn._distance.loop.goal import Goal
from mpersist_sklearn._distance.loop.thread_memory import ThreadMemory
from mpersist_sklearn._distance.pair import dimensions, scheduler
from mpersist_sklearn._distance.pair.rounds import RoughCopies, Round, run_rounds

from ..kernels import OneCell, halves, roots, tally, visit
from .test_descent import small_pairs, with_rough_copies


def random_cell(rng, pair):
    spans = frame_around(*pair[:2], 0.0).spans
    k = len(spans)
    still = rng.integers(k)
    cell, sides = roots(spans)[still], [side for side in range(2 * k) if side // 2 != still]
    for turn in range(rng.integers(1, 8 * len(sides))):
        cell = halves(cell, sides[turn % len(sides)], spans)[rng.integers(2)]
    return cell._replace(known=NEITHER)


@pytest.mark.parametrize("k", [2, 3])
def test_neither_end_of_a_rough_visit_is_below_the_exact_corners(k):
    rng = np.random.default_rng(k)
    pairs = [[x._presentation(0) for x in pair] for pair in small_pairs(rng, k, 60)]
    rough_pairs = [with_rough_copies(pair, step) for pair in pairs for step in (0.3, 0.7, 1.3)] * 8
    cells = [random_cell(rng, pair) for pair in rough_pairs]
    errors, atols = np.array([pair[2].error for pair in rough_pairs]), np.full(len(cells), 40.0)
    corners, exact = visit([pair[:2] for pair in rough_pairs], cells, atols)
    n_rough = 0
    for lead in (-0.1, 0.25, 0.5, 1, 1.5, 2.1):
        before = (corners + lead * errors).clip(0)
        lower, bounds = visit(rough_pairs, cells, atols, before)
        assert (lower >= corners - 1e-9).all() and (bounds >= corners - 1e-9).all()
        n_rough += np.count_nonzero(np.abs((bounds - lower) - (exact - corners)) > 1e-9)
    assert n_rough > len(cells) // 4


def test_the_error_of_rough_copies_counts_on_the_mixed_corners_too():
    """These copies are exact, but stand for any pair that is as much farther apart."""
    rng, error = np.random.default_rng(0), 0.02
    pairs = [[x._presentation(0) for x in pair] for pair in small_pairs(rng, 3, 60)] * 20
    cells, atols = [random_cell(rng, pair) for pair in pairs], np.zeros(len(pairs))
    corners, _ = visit(pairs, cells, atols)
    rough_pairs = [[*pair, RoughCopies(*pair, error)] for pair in pairs]
    _, bounds = visit(rough_pairs, cells, atols, corners + 2.1 * error)
    assert ((bounds == 0) | (bounds >= corners + error - 1e-9)).all()
    assert np.count_nonzero((bounds > 0) & (bounds < np.inf)) > 100


def rings(seed):
    """Few searches make rough copies. With default settings, one between these two does."""
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 2 * np.pi, (2, 1000))
    clouds = np.stack([np.cos(angles), np.sin(angles)], 2) + rng.normal(0, 0.1, (2, 1000, 2))
    filtrations = PointCloudBifiltration().transform(clouds)
    return [rank_invariant(x, homology_dimensions=1) for x in filtrations]


@pytest.fixture
def rounds(monkeypatch):
    """All that have been run."""
    seen = []
    monkeypatch.setattr(scheduler, "run_rounds", lambda *x: seen.extend(x[0]) or run_rounds(*x))
    return seen


@pytest.mark.filterwarnings("ignore:max_lines")
@pytest.mark.parametrize("seed", range(3))
def test_a_search_with_rough_copies_agrees_with_one_without(monkeypatch, rounds, seed):
    a, b = rings(seed)
    with monkeypatch.context() as patch:
        patch.setattr(dimensions, "snapped_copies", lambda *_: None)
        expected = matching_distance(a, b, atol=0.001)
    for max_lines in (300, 500, 10**6):
        rounds.clear()
        found = matching_distance(a, b, atol=0.001, max_lines=max_lines)
        assert rounds[-1].rough.error > 0
        assert found.lower <= expected.upper and expected.lower <= found.upper
    swapped = matching_distance(b, a, atol=0.001)
    assert (swapped.lower, swapped.upper) == (found.lower, found.upper)
    assert found.upper - found.lower <= 0.001 + 1e-12
    bars = [x.barcode(found.direction, found.offset, 1) for x in (a, b)]
    on_the_line = found.direction.min() * gudhi.hera.bottleneck_distance(*bars, delta=0)
    assert on_the_line == pytest.approx(found.lower)


@pytest.mark.filterwarnings("ignore:max_lines")
def test_a_round_allows_for_all_that_its_copies_moved(rounds):
    rng = np.random.default_rng(0)
    matching_distance(*rings(0), atol=0.001, max_lines=300)
    last, offsets = rounds[-1], rng.uniform(-1, 1, (20, 2))
    moved = sum(
        distances_on_lines(exact, copy, np.ones((20, 2)), offsets).max()
        for exact, copy in zip(last[:2], last.rough[:2], strict=True)
    )
    assert 0.9 * last.rough.error < moved <= last.rough.error + 1e-12


def test_a_bound_that_rounds_past_the_target_does_not_halve_a_cell_for_ever():
    target = 0.8 + 0.1
    error = next(e for e in np.arange(1, 400) / 1000 if (target - e) + e > target)
    bar = Multifiltration([[0], [1], [0, 1]], [[0, 0], [0, 0], [2 * (target - error), 0]])
    pair = (rank_invariant(bar)._presentation(0),) * 2
    one_line = OneCell(np.array([0.0, 2, 0, 0] * 2), 0, LOWEST, 1.0).alone()
    goal, copies = Goal(0.1, 0.0, np.inf, 100.0, 0.1), RoughCopies(*pair, error)
    [reply] = run_rounds(
        [Round(*pair, goal, tally(0.8, 2), one_line, 1000, copies)], ThreadMemory()
    )
    assert not len(reply.cells.records)
