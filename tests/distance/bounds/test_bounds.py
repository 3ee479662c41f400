"""Each cell bound on its own, against dense sampling of the cell."""

from itertools import product

import numpy as np
import pytest
from numba import njit

from mpersist_sklearn import rank_invariant
from mpersist_sklearn._distance.bounds import cells, one_cell
from mpersist_sklearn._distance.line import bottleneck
from mpersist_sklearn._distance.line import frame as line_frame
from mpersist_sklearn._persistence.barcodes.barcode import barcodes

from ...oracle import Oracle, line_distance
from ...samples import nudged, random_sample, random_shape, random_torus


@njit
def _frame(first, second, atol):
    return line_frame.new_frame(first, second, atol)


@njit
def _roots(spans):
    roots = np.empty((len(spans), cells.cell_width(len(spans))))
    cells.write_roots(spans, roots)
    return roots


@njit
def _halves(cell, side, spans):
    halves = np.empty((2, len(cell)))
    cells.split(cell, side, spans, halves[0], halves[1])
    return halves


@njit
def _push(grades, spans, line):
    values = np.empty(grades.shape[1])
    line_frame.push(grades, spans, line, values)
    return values


@njit
def _oscillation(low, high):
    return one_cell.oscillation(low, high)


@njit
def _is_dominated(own, low):
    return one_cell.is_dominated(own, low)


@njit
def _motion(frame, still, low, high, rise):
    return one_cell.motion_in(frame, still, low, high, rise, 0.0)


@njit
def _matcher(n):
    return bottleneck.new_matcher(n, n)


@njit
def _sandwich(starts, finishes, motions, t, matcher):
    return one_cell.sandwich(starts, finishes, motions, len(starts) < 0, t, matcher)


@njit
def _one_corner(first, second, rise, t, matcher):
    return bottleneck.match_bars(first, second, rise, t, matcher)


def least(bound_within):
    """Bisect for the smallest t at which a bound would close the cell."""
    refused, bound = 0.0, bound_within(100.0)
    for _ in range(30):
        t = (refused + min(bound, 100.0)) / 2
        found = bound_within(t)
        refused, bound = (refused, found) if found <= t else (t, bound)
    return bound


class Cell:
    """A random cell of the search tree for two presentations."""

    def __init__(self, rng, first, second):
        self.rng, self.pair = rng, (first, second)
        self.frame = _frame(first.grades, second.grades, rng.choice([0.0, np.inf]))
        self.grades = np.hstack([first.grades, second.grades]) - self.frame.origin[:, None]
        k = len(self.frame.spans)
        self.still = int(rng.integers(k))
        cell = _roots(self.frame.spans)[self.still]
        sides = [side for side in range(2 * k) if side // 2 != self.still]
        for turn in range(rng.integers(len(sides), 5 * len(sides) + 2)):
            side = sides[turn % len(sides)] if rng.random() < 0.8 else rng.choice(sides)
            cell = _halves(cell, side, self.frame.spans)[rng.integers(2)]
        self.low, self.high = cell[: 2 * k].copy(), cell[2 * k : 4 * k].copy()
        self.values = [_push(self.grades, self.frame.spans, x) for x in (self.low, self.high)]
        self.matcher = _matcher(max(p.grades.shape[1] for p in self.pair))
        parts = [np.split(values, [first.grades.shape[1]]) for values in self.values]
        self.rises = [_oscillation(low, high) for low, high in zip(*parts, strict=True)]
        self.corners = [
            tuple(barcodes(p, x[None])[0].copy() for p, x in zip(self.pair, part, strict=True))
            for part in parts
        ]

    def sample(self, n):
        """Return lines of the cell, many of them on its boundary, as directions and offsets."""
        shares = self.rng.uniform(-0.2, 1.2, (n, len(self.low))).clip(0, 1)
        starts, ends = (self.low + shares * (self.high - self.low)).reshape(n, -1, 2).T
        spans = self.frame.spans[:, None]
        rises = (ends - starts).clip(0, spans)
        starts = np.maximum(starts, self.low[1::2, None] - rises)
        slopes = np.divide(rises, spans, out=np.ones_like(rises), where=spans > 0)
        found = [
            line_frame.admissible_pair(m, c, self.frame.origin)
            for m, c in zip(slopes.T, starts.T, strict=True)
        ]
        return np.array(found).transpose(1, 0, 2)

    def distances(self, n=300):
        return line_frame.distances_on_lines(*self.pair, *self.sample(n))

    def least_sandwich_bound(self):
        motions = tuple(_motion(self.frame, self.still, self.low, self.high, r) for r in self.rises)
        return least(lambda t: _sandwich(*self.corners, motions, t, self.matcher))

    def least_bound_from(self, corner):
        return least(lambda t: _one_corner(*self.corners[corner], max(self.rises), t, self.matcher))


def random_cells(seed, k, ties, n_pairs=40):
    """Unrelated complexes, and near copies, whose bars move together."""
    rng = np.random.default_rng([seed, k, ties])
    for trial in range(n_pairs):
        if trial % 2:
            pair = [random_sample(rng, k, ties, n_vertices=4 + trial % 9) for _ in range(2)]
        else:
            shape = random_torus(rng, k, ties, 4) if trial % 4 else random_shape(rng, k, ties)
            pair = [shape, nudged(rng, shape, rng.choice([0.02, 0.15]))]
        last = None if trial % 4 == 2 else 1.25
        invariants = [rank_invariant(x, infinity_values=last)._content for x in pair]
        for q, _ in product((0, 1), range(5)):
            yield Cell(rng, *(x.presentations[q] for x in invariants))


cases = pytest.mark.parametrize(("k", "ties"), list(product((2, 3), (0, 1))))


@cases
def test_the_sandwich_bound_holds_throughout_a_cell(k, ties):
    n_sharp = 0
    for cell in random_cells(0, k, ties):
        bound, largest = cell.least_sandwich_bound(), cell.distances(120).max()
        assert largest <= bound + 1e-12
        n_sharp += 0 < bound <= largest + 1e-9
    assert n_sharp > 20  # Plateaus close with nothing to spare, so a slip would show.


@cases
def test_the_bound_from_either_corner_holds_throughout_a_cell(k, ties):
    for cell in random_cells(3, k, ties, 16):
        assert cell.distances(120).max() <= min(map(cell.least_bound_from, (0, 1))) + 1e-12


@cases
def test_the_oscillation_bound_holds_throughout_a_cell(k, ties):
    for cell in random_cells(1, k, ties, 16):
        frame, spans = cell.frame, cell.frame.spans
        corners = [
            line_frame.admissible_pair(
                np.divide(line[1::2] - line[::2], spans, out=np.ones(k), where=spans > 0),
                line[::2],
                frame.origin,
            )
            for line in (cell.low, cell.high)
        ]
        at_corners = line_frame.distances_on_lines(
            *cell.pair, *np.array(corners).transpose(1, 0, 2)
        )
        change = np.abs(cell.distances(120)[:, None] - at_corners).max()
        assert change <= _oscillation(*cell.values) + 1e-12


@cases
def test_a_dominated_cell_is_no_farther_than_the_lines_without_its_coordinate(k, ties):
    n_dominated = 0
    for cell in random_cells(2, k, ties, 30):
        if cell.grades.size and _is_dominated(cell.grades[cell.still], cell.values[0]):
            n_dominated += 1
            directions, offsets = cell.sample(40)
            others = np.arange(k) != cell.still
            fewer = [p._replace(grades=p.grades[others]) for p in cell.pair]
            limit = line_frame.distances_on_lines(*fewer, directions[:, others], offsets[:, others])
            assert (
                line_frame.distances_on_lines(*cell.pair, directions, offsets) <= limit + 1e-9
            ).all()
    assert n_dominated > 10


@pytest.mark.parametrize("k", [2, 3])
def test_the_halves_of_a_cell_hold_all_its_lines(k):
    rng = np.random.default_rng(k)
    for _ in range(200):
        spans, still = rng.integers(0, 9, k) / 4, rng.integers(k)
        cell = _roots(spans)[still]
        start = rng.uniform(-spans, spans[still])
        end = np.maximum(start + rng.random(k) * spans, 0)
        start[still], end[still] = 0, spans[still]
        line = np.column_stack([start, end]).ravel()
        for side in rng.choice([s for s in range(2 * k) if s // 2 != still], 20):
            halves = _halves(cell, side, spans)
            corners = halves[:, : 4 * k].reshape(2, 2, k, 2)
            assert ((np.diff(corners) >= 0) & (np.diff(corners) <= spans[:, None])).all()
            inside = (halves[:, : 2 * k] <= line) & (line <= halves[:, 2 * k : 4 * k])
            assert inside.all(axis=1).any()
            cell = halves[inside.all(axis=1)][0]


@pytest.mark.parametrize("k", [2, 3])
def test_the_sampler_used_above_agrees_with_the_oracle(k):
    rng = np.random.default_rng(k)
    shapes = [random_torus(rng, k, side=4) for _ in range(2)]
    oracles = [Oracle(shape) for shape in shapes]
    for q, _ in product((0, 1), range(5)):
        cell = Cell(rng, *(rank_invariant(shape)._content.presentations[q] for shape in shapes))
        sample = cell.sample(6)
        expected = [line_distance(*oracles, *line, q) for line in zip(*sample, strict=True)]
        assert line_frame.distances_on_lines(*cell.pair, *sample) == pytest.approx(
            expected, abs=1e-9
        )
