"""A pinned bar is there on every line of its cell, at one value or at one position."""

from collections import Counter
from itertools import chain, pairwise

import numpy as np
import pytest

from mpersist_sklearn import Shape, rank_invariant
from mpersist_sklearn._distance.bounds import pins
from mpersist_sklearn._distance.bounds.boxes import Mark
from mpersist_sklearn._distance.bounds.survey import Survey
from mpersist_sklearn._distance.line.distances import frame_around
from mpersist_sklearn._distance.line.frame import frame_of
from mpersist_sklearn._persistence.algebra.matrix import from_lists, zero
from mpersist_sklearn._persistence.algebra.presentation import assemble
from mpersist_sklearn._persistence.barcodes.barcode import Bar, barcodes, write_barcode
from mpersist_sklearn._persistence.barcodes.form import form_of
from mpersist_sklearn._persistence.barcodes.workspace import needs_of, new_workspace

from ...samples import random_torus
from ..kernels import (
    OneCell,
    barcode,
    compiled,
    halves,
    push,
    records,
    roots,
    sandwich_within,
    survey,
    visit,
)

write_barcode, write_tags, pin = map(compiled, (write_barcode, pins.write_tags, pins.pin))


def tagged(presentation, frame, line):
    grades, form = presentation.grades - frame.origin[:, None], form_of(presentation)
    values, bars = push(grades, frame.spans, line), np.empty(form.n_generators, Bar.layout)
    work = new_workspace(needs_of([presentation])._replace(capacity=1 << 14))
    bars = bars[: write_barcode(form, values, True, work, bars)]
    levels = np.empty((2 if len(grades) == 2 else 0, len(values) + 1), pins.Level.layout)
    levels["rank"], tags = -1, np.empty(len(bars), pins.Tag.layout)
    write_tags(grades, levels, form.flipped, frame, line, values, work, tags)
    return pins.Barcode(bars, tags)


def pinned(low, high, scratch):
    """Return the bar that each becomes, or -1."""
    marks = records([(-1, -1)] * max(len(low.bars), len(high.bars)), Mark)
    pin(low, high, marks, scratch)
    return marks["becomes"][: len(low.bars)]


def check_cell(presentation, frame, cell):
    """Return how many bars are pinned in value, and how many in position."""
    spans, grades, ends = frame.spans, presentation.grades - frame.origin[:, None], cell.lines
    if (push(grades, spans, ends[0]) > push(grades, spans, ends[1])).any():
        return 0, 0
    low, high = (tagged(presentation, frame, line) for line in ends)
    becomes = pinned(low, high, np.full(grades.shape[1], -1, np.int64))
    starts, finishes = (
        x.view(np.float64).reshape(-1, 2)
        for x in (low.bars[becomes >= 0], high.bars[becomes[becomes >= 0]])
    )
    assert ((low.tags["row"] >= 0) == np.isfinite(low.bars["death"])).all()
    for share in (0.13, 0.37, 0.5, 0.81):
        # On the way from corner to corner, a bar of either kind moves evenly.
        line = ends[0] + share * (ends[1] - ends[0])
        [found] = barcodes(presentation, push(grades, spans, line)[None])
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
        frame = frame_around(presentation, presentation, 0.0)
        for still in range(k):
            cell = roots(frame.spans)[still]
            sides = [side for side in range(2 * k) if side // 2 != still]
            for turn in range(4 * len(sides)):
                cell = halves(cell, sides[turn % len(sides)], frame.spans)[rng.integers(2)]
                counts += check_cell(presentation, frame, cell)
    assert counts[0] > 100 and (counts[1] > 100) == (k == 2)


def test_in_the_dual_matrix_a_pin_follows_the_relation():
    """Of three tied generators, the middle one has the bar (0, 1) on both corners.

    But different relations end it, and no line in between has that bar.
    """
    grades = np.array([[0.0, 0, 0, 2, 2, 3], [0, 0, 0, 0, 0, 0]])
    relations = from_lists(np.array([2, 2, 1]), np.array([1, 2, 0, 1, 0]), 1, 3)
    presentation = assemble(grades, relations, zero(0, 3), 3)
    frame = frame_around(presentation, presentation, 0.0)
    corners = np.array([[start, start + frame.spans[0], 0, 0] for start in (-2, -1)]).ravel()
    assert check_cell(presentation, frame, OneCell(corners, 1)) == (0, 0)


def test_an_equal_bar_of_another_row_is_not_pinned_whatever_the_scratch_holds():
    low, high = (barcode([(0.0, 1.0)], [(row, -1)]) for row in (0, 1))
    assert pinned(low, high, np.zeros(2, np.int64)).tolist() == [-1]


@pytest.mark.parametrize(("fall", "bound"), [(0.0, 0.5), (1e-16, 1.0)])
def test_nothing_is_pinned_if_rounding_lets_a_value_fall(fall, bound):
    """Unless it is pinned, each bar has the new one, 1 further on, as a candidate."""
    bars, tags = [(0.0, 10.0), (0.0, 10.0), (1.0, 11.0)], [(0, -1), (1, -1), (2, -1)]
    [surveyed] = records([(1.0, fall, False, (0, 0))], Survey)
    side = surveyed, barcode(bars[:2], tags[:2]), barcode(bars, tags)
    frame = frame_of(np.array([0.0, 0, 0, 1, 1, 1]), True)
    assert sandwich_within(frame, roots(frame.spans)[0], side, side)(2.0) == bound


def cell_with_a_fall(rng, grades, spans):
    """The third h rises. The second starts a few last digits higher, which lowers its slope."""
    while True:
        start, end = rng.uniform(-0.5, -0.1), rng.uniform(0.3, 0.45)
        low = np.array([0, spans[0], start, end, -0.7, 0.2])
        high = low + np.array([0, 0, rng.integers(1, 4) * 2.0**-54, 0, 0.1, 0.1])
        if (push(grades, spans, low) > push(grades, spans, high)).any():
            return OneCell(np.concatenate([low, high]), 0)


def comb(x, specks):
    """Many bars that only x decides, and for each speck a bar that is too short to matter."""
    values = [[0, 0, 0], *([value, 0, 0] for value in x), [0, 0, 0]]
    for y, z in specks:
        values += [[0.001, y, z], [0, y, z]]
    n = len(x) + 2
    teeth = [[[0, i], [i, i + 1]] for i in range(n, len(values), 2)]
    return Shape([*pairwise(range(n)), *chain(*teeth)], values=values)


@pytest.mark.parametrize("falling", [0, 1])
def test_the_loop_pins_nothing_of_a_sample_in_which_a_value_falls(falling):
    rng = np.random.default_rng(0)
    x, specks = rng.random(60), [(0, 1), *((y, 0) for y in rng.uniform(0.8, 1, 20))]
    shapes = [comb(x, specks if i == falling else specks[:1]) for i in range(2)]
    pair = [rank_invariant(shape, homology_dimensions=0)._presentation(0) for shape in shapes]
    frame = frame_around(*pair, 0.0)
    cell = cell_with_a_fall(rng, pair[falling].grades, frame.spans)
    sides = [
        (survey(p.grades, frame, cell), *(tagged(p, frame, line) for line in cell.lines))
        for p in pair
    ]
    assert sides[1 - falling][0].fall == 0 < sides[falling][0].fall < 1e-15
    assert visit([pair], [cell], [0.07])[1] == np.inf  # The cell stays open,
    sides[falling][0].fall = 0.0
    assert sandwich_within(frame, cell, *sides)(0.07) < 0.07  # though pins would close it.
