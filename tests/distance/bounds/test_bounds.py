"""Each cell bound on its own, against dense sampling of the cell."""

from itertools import product

import numpy as np
import pytest

from mpersist_sklearn import rank_invariant
from mpersist_sklearn._distance.line.bottleneck import match_bars, new_matcher
from mpersist_sklearn._distance.line.distances import distances_on_lines, frame_around
from mpersist_sklearn._distance.line.frame import Line, admissible_pair
from mpersist_sklearn._persistence.barcodes.barcode import barcodes

from ...oracle import Oracle, line_distance
from ...samples import nudged, random_sample, random_shape, random_torus
from ..kernels import barcode, compiled_in_t, halves, push, roots, sandwich_within, survey

_match_bars = compiled_in_t(match_bars)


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
        self.frame = frame_around(first, second, rng.choice([0.0, np.inf]))
        grades, spans = [p.grades - self.frame.origin[:, None] for p in self.pair], self.frame.spans
        k = len(spans)
        self.still = int(rng.integers(k))
        self.cell = roots(spans)[self.still]
        sides = [side for side in range(2 * k) if side // 2 != self.still]
        for turn in range(rng.integers(len(sides), 5 * len(sides) + 2)):
            side = sides[turn % len(sides)] if rng.random() < 0.8 else rng.choice(sides)
            self.cell = halves(self.cell, side, spans)[rng.integers(2)]
        self.low, self.high = self.cell.lines
        self.surveys = [survey(x, self.frame, self.cell) for x in grades]
        self.rise = max(x.rise for x in self.surveys)
        self.barcodes = [
            [barcode(barcodes(p, push(x, spans, line)[None])[0]) for line in self.cell.lines]
            for p, x in zip(self.pair, grades, strict=True)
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
            admissible_pair(Line(m, c, self.frame.origin))
            for m, c in zip(slopes.T, starts.T, strict=True)
        ]
        return np.array(found).transpose(1, 0, 2)

    def distances(self, n=300):
        return distances_on_lines(*self.pair, *self.sample(n))

    def least_sandwich_bound(self):
        sides = [(x, *both) for x, both in zip(self.surveys, self.barcodes, strict=True)]
        return least(sandwich_within(self.frame, self.cell, *sides))

    def least_bound_from(self, corner):
        first, second = (both[corner].bars for both in self.barcodes)
        matcher = new_matcher(max(len(first), len(second)))
        return least(_match_bars(lambda t: (first, second, self.rise, t, matcher)))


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
            admissible_pair(
                Line(
                    np.divide(line[1::2] - line[::2], spans, out=np.ones(k), where=spans > 0),
                    line[::2],
                    frame.origin,
                )
            )
            for line in (cell.low, cell.high)
        ]
        at_corners = distances_on_lines(*cell.pair, *np.array(corners).transpose(1, 0, 2))
        change = np.abs(cell.distances(120)[:, None] - at_corners).max()
        assert change <= cell.rise + 1e-12


@cases
def test_a_dominated_cell_is_no_farther_than_the_lines_without_its_coordinate(k, ties):
    n_dominated = 0
    for cell in random_cells(2, k, ties, 30):
        if any(p.grades.size for p in cell.pair) and all(x.dominated for x in cell.surveys):
            n_dominated += 1
            directions, offsets = cell.sample(40)
            others = np.arange(k) != cell.still
            fewer = [p._replace(grades=p.grades[others]) for p in cell.pair]
            limit = distances_on_lines(*fewer, directions[:, others], offsets[:, others])
            assert (distances_on_lines(*cell.pair, directions, offsets) <= limit + 1e-9).all()
    assert n_dominated > 10


@pytest.mark.parametrize("k", [2, 3])
def test_the_halves_of_a_cell_hold_all_its_lines(k):
    rng = np.random.default_rng(k)
    for _ in range(200):
        spans, still = rng.integers(0, 9, k) / 4, rng.integers(k)
        cell = roots(spans)[still]
        start = rng.uniform(-spans, spans[still])
        end = np.maximum(start + rng.random(k) * spans, 0)
        start[still], end[still] = 0, spans[still]
        line = np.column_stack([start, end]).ravel()
        for side in rng.choice([s for s in range(2 * k) if s // 2 != still], 20):
            both = halves(cell, side, spans)
            assert all((x.lines[x.known] == cell.lines[x.known]).all() for x in both)
            corners = np.array([half.corners for half in both]).reshape(2, 2, k, 2)
            assert ((np.diff(corners) >= 0) & (np.diff(corners) <= spans[:, None])).all()
            holding = [x for x in both if ((x.lines[0] <= line) & (line <= x.lines[1])).all()]
            assert holding
            cell = holding[0]


@pytest.mark.parametrize("k", [2, 3])
def test_the_sampler_used_above_agrees_with_the_oracle(k):
    rng = np.random.default_rng(k)
    shapes = [random_torus(rng, k, side=4) for _ in range(2)]
    oracles = [Oracle(shape) for shape in shapes]
    for q, _ in product((0, 1), range(5)):
        cell = Cell(rng, *(rank_invariant(shape)._content.presentations[q] for shape in shapes))
        sample = cell.sample(6)
        expected = [line_distance(*oracles, *line, q) for line in zip(*sample, strict=True)]
        assert distances_on_lines(*cell.pair, *sample) == pytest.approx(expected, abs=1e-9)
