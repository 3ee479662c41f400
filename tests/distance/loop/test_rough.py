"""Rough copies may spare work, but what a visit reports is true of the exact presentations."""

import numpy as np
import pytest

from mpersist_sklearn import (
    Multifiltration,
    PointCloudBifiltration,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._distance.bounds.cells import KNOWN
from mpersist_sklearn._distance.line.frame import distances_on_lines
from mpersist_sklearn._distance.loop.batch import Round, advance_all
from mpersist_sklearn._distance.loop.branch_and_bound import LOWER, N_LINES, Goal
from mpersist_sklearn._distance.loop.thread_memo import Shelf
from mpersist_sklearn._distance.pair import dimensions, rough, scheduler

from ..bounds.test_bounds import _frame, _halves, _roots
from .test_descent import small_pairs, visit, with_rough_copies


def random_cell(rng, pair):
    spans = _frame(pair[0].grades, pair[1].grades, 0.0).spans
    k = len(spans)
    still = rng.integers(k)
    cell, sides = _roots(spans)[still], [side for side in range(2 * k) if side // 2 != still]
    for turn in range(rng.integers(1, 8 * len(sides))):
        cell = _halves(cell, sides[turn % len(sides)], spans)[rng.integers(2)]
    cell[KNOWN] = -1
    return cell


@pytest.mark.parametrize("k", [2, 3])
def test_neither_end_of_a_rough_visit_is_below_the_exact_corners(k):
    rng = np.random.default_rng(k)
    pairs = [[x._presentation(0) for x in pair] for pair in small_pairs(rng, k, 60)]
    rough_pairs = [with_rough_copies(pair, step) for pair in pairs for step in (0.3, 0.7, 1.3)] * 8
    cells = [random_cell(rng, pair) for pair in rough_pairs]
    errors, atols = np.array([pair[3] for pair in rough_pairs]), np.full(len(cells), 40.0)
    corners, exact = visit([pair[:2] for pair in rough_pairs], cells, atols)
    n_rough = 0
    for lead in (-0.1, 0.25, 0.5, 1, 1.5, 2.1):
        before = (corners + lead * errors).clip(0)
        lower, bounds = visit(rough_pairs, cells, atols, before)
        assert (lower >= corners - 1e-9).all() and (bounds >= corners - 1e-9).all()
        n_rough += np.count_nonzero(np.abs((bounds - lower) - (exact - corners)) > 1e-9)
    assert n_rough > len(cells) // 4


@pytest.mark.filterwarnings("ignore:max_lines")
def test_a_round_allows_for_all_that_its_copies_moved(monkeypatch):
    rng, rounds = np.random.default_rng(0), []
    clouds = PointCloudBifiltration().transform(rng.normal(size=(2, 250, 2)))
    monkeypatch.setattr(rough, "_LEAST_SIZE", 0)
    monkeypatch.setattr(dimensions, "SHARE", 1 / 4)
    monkeypatch.setattr(dimensions, "FIRST_ROUND", 160)
    monkeypatch.setattr(scheduler, "advance_all", lambda *x: rounds.extend(x[0]) or advance_all(*x))
    samples = [rank_invariant(x, homology_dimensions=1) for x in clouds]
    matching_distance(*samples, atol=0.005, max_lines=300)
    last, offsets = rounds[-1], rng.uniform(-1, 1, (20, 2))
    moved = sum(
        distances_on_lines(exact, copy, np.ones((20, 2)), offsets).max()
        for exact, copy in zip(last[:2], last.rough, strict=True)
    )
    assert 0.9 * last.goal.roughness < moved <= last.goal.roughness + 1e-12


def test_a_bound_that_rounds_past_the_target_does_not_halve_a_cell_for_ever():
    target = 0.8 + 0.1
    error = next(e for e in np.arange(1, 400) / 1000 if (target - e) + e > target)
    bar = Multifiltration([[0], [1], [0, 1]], [[0, 0], [0, 0], [2 * (target - error), 0]])
    pair = (rank_invariant(bar)._presentation(0),) * 2
    one_line, state = np.array([[0, 2, 0, 0, 0, 2, 0, 0, 0, 0, 1.0]]), np.zeros(11)
    state[[LOWER, N_LINES]] = 0.8, 2
    goal = Goal(0.1, 0.0, np.inf, 100.0, 0.1, error)
    [left_open] = advance_all([Round(*pair, one_line, state, goal, 1000, 64, pair)], Shelf())
    assert not len(left_open)
