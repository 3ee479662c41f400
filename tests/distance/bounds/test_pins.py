"""A pinned bar is there on every line of its cell, at one value or at one position."""

from collections import Counter

import numpy as np
import pytest
from numba import njit

from mpersist_sklearn import Shape, rank_invariant
from mpersist_sklearn._distance.bounds import one_cell, pins
from mpersist_sklearn._distance.line import frame as line_frame
from mpersist_sklearn._persistence.algebra.matrix import from_lists, zero
from mpersist_sklearn._persistence.algebra.presentation import assemble
from mpersist_sklearn._persistence.barcodes.barcode import barcodes, write_barcode

from ...samples import random_torus
from .test_bounds import _frame, _halves, _matcher, _push, _roots


@njit
def _tagged(presentation, frame, line):
    side = line_frame.new_side(presentation, frame.origin, 1 << 14)
    pins.prepare_tags(side)
    line_frame.push(side.grades, frame.spans, line, side.values[0])
    both = np.empty((2 * presentation.relations.n_rows, 2))
    n = write_barcode(presentation, side.values[0], side.work, both)
    pins.write_tags(side, frame.spans, line, one_cell.rounding(frame), both[n : 2 * n])
    return both[: 2 * n]


@njit
def _pin(low, high, marks):
    pins.pin(low, high, marks[0], marks[1], marks[2])


@njit
def _sandwich(low, high, frame, line, fall, matcher):
    motion = one_cell.motion_in(frame, 0, line, line, 1.0, fall)
    return one_cell.sandwich((low, low), (high, high), (motion, motion), len(low) > 0, 2.0, matcher)


def check_cell(presentation, frame, cell):
    """Return how many bars are pinned in value, and how many in position."""
    k, spans = len(frame.spans), frame.spans
    grades, ends = presentation.grades - frame.origin[:, None], cell[: 4 * k].reshape(2, -1)
    if (_push(grades, spans, ends[0]) > _push(grades, spans, ends[1])).any():
        return 0, 0
    low, high = (_tagged(presentation, frame, line) for line in ends)
    marks = np.full((3, grades.shape[1] + 1), -1)
    _pin(low, high, marks)
    starts, finishes = low[np.flatnonzero(marks[0] >= 0)], high[marks[0][marks[0] >= 0]]
    assert (low[len(low) // 2 :, pins.ROW] >= 0).tolist() == [
        np.isfinite(death) for death in low[: len(low) // 2, 1]
    ]
    for share in (0.13, 0.37, 0.5, 0.81):
        # On the way from corner to corner, a bar of either kind moves evenly.
        line = ends[0] + share * (ends[1] - ends[0])
        [found] = barcodes(presentation, _push(grades, spans, line)[None])
        expected = starts + share * (finishes - starts)
        for bar, count in Counter(map(tuple, expected)).items():
            assert (np.abs(found - bar).max(axis=1) < 1e-9).sum() >= count
    resting = (starts == finishes).all(axis=1)
    return resting.sum(), (~resting).sum()


@pytest.mark.parametrize(("k", "dimension"), [(2, 0), (2, 1), (3, 0), (3, 1)])
def test_a_pinned_bar_is_on_every_line_between_the_corners(k, dimension):
    rng, counts = np.random.default_rng([k, dimension]), np.zeros(2)
    for trial in range(60):
        torus = random_torus(rng, side=7)
        values = rng.integers(0, [4, 8, 1000][trial % 3], (torus.n_vertices, k)) / 7
        if trial % 2:  # Levels that differ in the last digit, which rounding merges on some lines.
            values = np.nextafter(values, values + rng.integers(-1, 2, values.shape))
        invariant = rank_invariant(Shape(torus.simplices, values=values), coeff=[2, 3][trial % 2])
        presentation = invariant._presentation(dimension)
        frame = _frame(presentation.grades, presentation.grades, 0.0)
        for still in range(k):
            cell = _roots(frame.spans)[still]
            sides = [side for side in range(2 * k) if side // 2 != still]
            for turn in range(4 * len(sides)):
                cell = _halves(cell, sides[turn % len(sides)], frame.spans)[rng.integers(2)]
                counts += check_cell(presentation, frame, cell)
    assert counts[0] > 100 and (counts[1] > 100) == (k == 2)


def test_in_the_dual_matrix_a_pin_follows_the_relation():
    """Of three tied generators, the middle one has the bar (0, 1) on both corners.

    But different relations end it, and no line in between has that bar.
    """
    grades = np.array([[0.0, 0, 0, 2, 2, 3], [0, 0, 0, 0, 0, 0]])
    relations = from_lists(np.array([2, 2, 1]), np.array([1, 2, 0, 1, 0]), 1, 3)
    frame = _frame(grades, grades, 0.0)
    cell = np.array([[start, start + frame.spans[0], 0, 0] for start in (-2, -1)]).ravel()
    assert check_cell(assemble(grades, relations, zero(0, 3), 3), frame, cell) == (0, 0)


def test_an_equal_bar_of_another_row_is_not_pinned_whatever_the_scratch_holds():
    low, high = (np.array([[0.0, 1.0], [row, -1.0]]) for row in (0, 1))
    marks = np.array([[-1, -1], [-1, -1], [0, 0]])
    _pin(low, high, marks)
    assert (marks[:2] == -1).all()


@pytest.mark.parametrize(("fall", "bound"), [(0.0, 0.5), (1e-16, 1.0)])
def test_nothing_is_pinned_if_rounding_lets_a_value_fall(fall, bound):
    """Unless it is pinned, each bar has the new one, 1 further on, as a candidate."""
    low = np.array([[0.0, 10.0], [0.0, 10.0], [0, -1], [1, -1]])
    high = np.array([[0.0, 10.0], [0.0, 10.0], [1.0, 11.0], [0, -1], [1, -1], [2, -1]])
    frame = _frame(np.zeros((3, 1)), np.ones((3, 1)), 0.0)
    line = _roots(frame.spans)[0, :6]
    assert _sandwich(low, high, frame, line, fall, _matcher(3)) == bound
