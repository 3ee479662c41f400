"""No line met further down the tree of cells exceeds the least bound that closes a cell above it.

Dense sampling of a cell misses narrow peaks. A descent that favours the farther half finds them,
and small inputs with ties make the bounds tight, so that a slip shows.
"""

import numpy as np
import pytest

from mpersist_sklearn import (
    Multifiltration,
    Shape,
    matching_distance,
    rank_invariant,
)
from mpersist_sklearn._arrays import joint_range
from mpersist_sklearn._distance.bounds.pruning import pruned
from mpersist_sklearn._distance.line.distances import frame_around
from mpersist_sklearn._distance.pair.rounds import RoughCopies
from mpersist_sklearn._persistence.reduction.presenting import snap
from mpersist_sklearn.inputs import from_image

from ...samples import nudged, random_sample
from ..kernels import bounds_left_open, halves, roots, visit


def path(rng, k):
    """Integer grades with ties."""
    n = rng.integers(2, 8)
    return Shape([[i, i + 1] for i in range(n - 1)], values=rng.integers(0, 6, (n, k)))


def staircase(rng, k):
    """One component that is born along an antichain."""
    n = rng.integers(2, 6)
    values = np.sort(rng.integers(0, 11, (n, k)), axis=0) / 2
    values[:, 0] = values[::-1, 0]
    return Shape([[i, i + 1] for i in range(n - 1)], values=values)


def boxes(rng, k):
    """Components that each live in a box, and join an old one on leaving it by any side."""
    simplices, grades = [[0]], [np.zeros(k)]
    for box in range(rng.integers(1, 5)):
        birth = rng.uniform(0, 3, k).round(rng.integers(0, 3))
        vertex, sides = (k + 1) * box + 1, rng.uniform(0, 2, k).round(1)
        simplices, grades = [*simplices, [vertex]], [*grades, birth]
        for i in range(k):
            bridge = vertex + 1 + i
            simplices += [[bridge], [0, bridge], [vertex, bridge]]
            grades += [birth + sides * (np.arange(k) == i)] * 3
    return Multifiltration(simplices, grades)


def small_pairs(rng, k, count):
    """Yield two invariants, which are unrelated or near copies."""
    for trial in range(count):
        make = [path, staircase, boxes, boxes, lambda rng, k: random_sample(rng, k, True)][
            trial % 5
        ]
        first, second = make(rng, k), make(rng, k)
        if isinstance(first, Shape) and trial % 2:
            second = nudged(rng, first, rng.choice([0.1, 0.5]))
        cap = 6 if trial % 5 == 4 or trial % 3 == 0 else None
        yield [rank_invariant(x, infinity_values=cap) for x in (first, second)]


def with_rough_copies(pair, step):
    low, high = joint_range([p.grades.T for p in pair])
    (a, a_moved), (b, b_moved) = (snap(p, low, step, high) for p in pair)
    return [*pair, RoughCopies(a, b, a_moved + b_moved)]


def with_pruned_copies(pair, lower):
    """As deep as the proof allows, which is deeper than any search goes."""
    return [*pair, RoughCopies(*(pruned(p, 1.999 * lower) or p for p in pair), 0.0)]


def least_bounds(pairs, cells, rough_pairs):
    """Bisect for the least tolerance at which each cell closes, and return that bound."""
    refused, enough = np.zeros(len(cells)), np.full(len(cells), 40.0)
    corners, bounds = visit(pairs, cells, enough)
    for _ in range(7):
        enough = np.minimum(enough, (bounds - corners).clip(0))
        atols = (refused + enough) / 2
        found = np.minimum(*(visit(pairs, cells, atols, x)[1] for x in (None, corners)))
        bounds = np.minimum(bounds, found)
        refused = np.where(found < np.inf, refused, atols)
    found = visit(list(map(with_pruned_copies, pairs, corners)), cells, refused / 2, corners)[1]
    bounds = np.minimum(bounds, np.maximum(found, corners))
    errors = np.array([pair[2].error for pair in rough_pairs])
    for lead in (1.5, 2.5, 4):  # Rough copies count only where the lower bound is well ahead.
        ahead = corners + lead * errors
        bounds = np.minimum(bounds, visit(rough_pairs, cells, refused / 2, ahead)[1])
    return corners, bounds


def small_images(rng, k, count):
    """Their loops have dual graphs."""
    for pixels in rng.integers(0, 5, (count, 2, 6, 6, k)):
        yield [rank_invariant(from_image(x)) for x in pixels]


@pytest.mark.long
@pytest.mark.parametrize(
    ("q", "k", "count", "depth"), [(0, 2, 300, 13), (0, 3, 60, 20), (1, 3, 12, 20)]
)
def test_no_line_further_down_exceeds_the_bound_of_a_cell(q, k, count, depth):
    rng, make = np.random.default_rng(k), small_images if q else small_pairs
    pairs = [[x._presentation(q) for x in pair] for pair in make(rng, k, count)] * 5
    spans = [frame_around(a, b, 0.0).spans for a, b in pairs]
    rough_pairs = [with_rough_copies(pair, rng.choice([0.1, 0.3, 0.7])) for pair in pairs]
    stills = rng.integers(k, size=len(pairs))
    cells = [roots(span)[still] for span, still in zip(spans, stills, strict=True)]
    ceilings, n_tight = np.full(len(pairs), np.inf), 0
    for level in range(depth):
        corners, bounds = least_bounds(pairs, cells, rough_pairs)
        dominated = (bounds == 0) & (corners == 0)  # Such a cell is bounded by another chart.
        ceilings = np.minimum(ceilings, np.where(dominated, np.inf, bounds))
        ceilings = np.minimum(ceilings, bounds_left_open(pairs, cells))
        moving = (stills + rng.integers(1, k, len(pairs))) % k
        sides = 2 * moving + np.where(rng.random(len(pairs)) < 0.8, level % 2, 1 - level % 2)
        both = [halves(*x) for x in zip(cells, sides, spans, strict=True)]
        found = np.array(
            [visit(pairs, x, np.zeros(len(pairs)))[0] for x in zip(*both, strict=True)]
        )
        assert (found <= ceilings + 1e-9).all()
        n_tight += np.count_nonzero((found >= ceilings - 1e-9) & (found > 0))
        leaning = found[1] - found[0] + 0.1 * 0.7**level * rng.normal(size=len(pairs))
        cells = [two[int(x > 0)] for two, x in zip(both, leaning, strict=True)]
    assert n_tight > count


@pytest.mark.long
@pytest.mark.filterwarnings("ignore:max_lines")
@pytest.mark.parametrize(("k", "count"), [(2, 250), (3, 40)])
def test_every_coarse_or_cut_short_upper_is_at_least_a_fine_lower(k, count):
    coarse = [{"atol": 2}, {"atol": 0.7}, {"atol": 0.2}, {"atol": 0, "rtol": 0.3, "max_lines": 999}]
    cut_short = [{"atol": 0, "max_lines": n} for n in (1, 6, 9, 14, 22, 35, 60, 150)]
    for pair in small_pairs(np.random.default_rng(k), k, count):
        fine = matching_distance(*pair, atol=0.002, max_lines=10_000)
        for options in coarse + cut_short:
            result = matching_distance(*pair, **options)
            assert fine.lower <= result.upper + 1e-9 and result.lower <= fine.upper + 1e-9
