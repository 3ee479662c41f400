"""Whether two presentations on one grid have the same barcode on every line.

On a small grid all ranks are compared, and on a large one an isomorphism is sought. Both have a
budget, so "no" may mean "gave up". See bound 4 in docs/proofs.md.
"""

import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from ..._arrays import Floats
from ..._persistence.algebra.isomorphism import are_isomorphic
from ..._persistence.algebra.matrix import zero
from ..._persistence.algebra.presentation import Presentation, split_grades
from ..._persistence.barcodes.barcode import barcodes
from ..._persistence.reduction.presenting import kill_at, regraded

#: Paths times grades: in one call of a kernel, and in all.
_BATCH, _MOST_WORK = 1 << 20, 1 << 27


def cost_in_lines(sizes: list[int], n_grades: int) -> int:
    """Estimate what `agree` costs, on a grid with so many levels."""
    return min(count_paths(sizes), 4 * n_grades)


def agree(first: Presentation, second: Presentation, sizes: list[int]) -> bool:
    """Were they shown to have equal ranks? Grades are whole numbers below `sizes`, from 0."""
    turns = np.sort(np.random.default_rng(0).integers(sizes, size=(16, 2, len(sizes))), axis=1)
    turns[:, 0, 0], turns[:, 1, -1] = 0, sizes[-1] - 1
    if not _agree_on(first, second, turns.transpose(0, 2, 1).astype(np.float64), sizes):
        return False  # A few paths tell most unlike samples apart.
    n_grades, n_paths = first.grades.shape[1] + second.grades.shape[1], count_paths(sizes)
    is_cheaper = n_paths > cost_in_lines(sizes, n_grades) and n_grades**2 <= 4 * _MOST_WORK
    if is_cheaper and are_isomorphic(*_as_modules(first, second, np.array(sizes, np.float64))):
        return True
    return n_paths * n_grades <= _MOST_WORK and have_equal_ranks(first, second, sizes)


def _as_modules(first: Presentation, second: Presentation, top: Floats) -> list[Presentation]:
    """Drop the `boundaries`, such that the homology at a grade is what dies by `top`.

    A generator in no relation never dies. Such ones are added until both have the same grades.
    """
    if not first.boundaries.n_rows and not second.boundaries.n_rows:
        return [first, second]
    pair = [kill_at(p, top) for p in (first, second)]
    born = [split_grades(p)[0] for p in pair]
    grades, place = np.unique(np.concatenate(born, axis=1), axis=1, return_inverse=True)
    halves = np.split(place.ravel(), [born[0].shape[1]])
    counts = np.array([np.bincount(half, minlength=grades.shape[1]) for half in halves])
    modules = []
    for p, missing in zip(pair, counts.max(axis=0) - counts, strict=True):
        n, (old, killed) = p.relations.n_rows + int(missing.sum()), split_grades(p)
        padded = p._replace(relations=p.relations._replace(n_rows=n), boundaries=zero(0, n))
        modules.append(regraded(padded, np.hstack([old, grades.repeat(missing, axis=1), killed])))
    return modules


def count_paths(sizes: list[int]) -> int:
    """Return how many barcodes `have_equal_ranks` takes from each side."""
    return sizes[0] * sizes[-1] * math.prod(n * (n + 1) // 2 for n in sizes[1:-1])


def have_equal_ranks(first: Presentation, second: Presentation, sizes: list[int]) -> bool:
    """Have both one barcode on paths through any two comparable points of the grid?"""
    batch = max(1, _BATCH // (first.grades.size + second.grades.size + 1))
    return all(_agree_on(first, second, turns, sizes) for turns in _paths(sizes, batch))


def _agree_on(first: Presentation, second: Presentation, turns: Floats, sizes: list[int]) -> bool:
    ours, theirs = (barcodes(p, _times(p.grades, turns, max(sizes))) for p in (first, second))
    return np.array_equal(_in_order(ours), _in_order(theirs))


def _paths(sizes: list[int], batch: int) -> Iterator[Floats]:
    """Yield ``(n, k, 2)``: a path raises each coordinate in turn, from one level to another."""
    legs = [[(a, b) for b in range(n) for a in range(b + 1)] for n in sizes[1:-1]]
    first = [(0, b) for b in range(sizes[0])]
    paths = product(first, *legs, [(a, sizes[-1] - 1) for a in range(sizes[-1])])
    while some := list(islice(paths, batch)):
        yield np.array(some, dtype=np.float64)


def _times(ranks: Floats, turns: Floats, n: int) -> Floats:
    """Return when each path reaches each grade. Its last step is to the top of the grid."""
    start, end, k = turns[:, :, :1], turns[:, :, 1:], len(ranks)
    on_the_way = np.where(ranks <= start, 0.0, n * np.arange(k)[:, None] + ranks)
    return np.asarray(np.where(ranks <= end, on_the_way, k * n).max(axis=1))


def _in_order(bars: Floats) -> Floats:
    bars = np.nan_to_num(bars, nan=-1.0, posinf=np.inf)
    order = np.lexsort((bars[..., 1], bars[..., 0]))
    return np.take_along_axis(bars, order[..., None], axis=1)
