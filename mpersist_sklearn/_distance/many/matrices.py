"""Matrices of matching distances."""

import math

import numpy as np
from joblib import effective_n_jobs

from ..._arrays import Floats
from ..._parallel import Interrupt
from ..._persistence.invariants.invariant import RankInvariant
from ..loop.thread_memory import ThreadMemory
from ..pair.search import Settings
from ..reports.shortfall import Shortfall, warn_of
from .first_rounds import search_pairs
from .workers import run_blocks

_LARGEST_TILE = 48


def distance_matrices(
    rows: list[RankInvariant],
    columns: list[RankInvariant] | None,
    settings: Settings,
    *,
    n_jobs: int | None,
    verbose: bool | int,
) -> tuple[Floats, Floats]:
    """Return the lower and upper ends for all pairs; without `columns`, from one triangle.

    The matrix is cut into square tiles: a worker needs few shapes for many pairs, and there are
    enough tiles for each worker that slow pairs even out.
    """
    symmetric = columns is None
    others = rows if columns is None else columns
    n_tiles = 32 * effective_n_jobs(n_jobs)
    side = max(1, min(_LARGEST_TILE, math.isqrt(len(rows) * len(others) // n_tiles)))
    tiles = [
        (slice(i, min(i + side, len(rows))), slice(j, min(j + side, len(others))))
        for i in range(0, len(rows), side)
        for j in range(i if symmetric else 0, len(others), side)
    ]
    memory = ThreadMemory()
    blocks = (
        (rows[i], None if symmetric and i == j else others[j], settings, memory) for i, j in tiles
    )
    sizes = [_count_pairs(i, j, symmetric) for i, j in tiles]
    ends = np.empty((2, len(rows), len(others)))
    unmet: list[Shortfall] = []

    def collect(index: int, result: tuple[Floats, list[Shortfall]]) -> None:
        (i, j), (tile, missed) = tiles[index], result
        ends[:, i, j] = tile
        if symmetric:
            ends[:, j, i] = tile.transpose(0, 2, 1)
        unmet.extend(missed)

    run_blocks(_search_tile, blocks, sizes, collect, n_jobs=n_jobs, verbose=verbose, unit="pair")
    warn_of(unmet, settings.max_lines)
    return ends[0], ends[1]


def _count_pairs(rows: slice, columns: slice, symmetric: bool) -> int:
    height, width = rows.stop - rows.start, columns.stop - columns.start
    return height * (height + 1) // 2 if symmetric and rows == columns else height * width


def _search_tile(
    rows: list[RankInvariant],
    columns: list[RankInvariant] | None,
    settings: Settings,
    memory: ThreadMemory,
    interrupt: Interrupt,
) -> tuple[Floats, list[Shortfall]]:
    """Return a tile's two ends, and the intervals that missed the tolerance."""
    others = rows if columns is None else columns
    i, j = np.indices((len(rows), len(others))).reshape(2, -1)
    if columns is None:
        i, j = i[i <= j], j[i <= j]
    samples = [x._content for x in (rows if columns is None else rows + columns)]
    pairs = np.column_stack([i, j + len(samples) - len(others)])
    ends = np.empty((2, len(rows), len(others)))
    ends[:, i, j], unmet = search_pairs(samples, pairs, settings, memory, interrupt)
    if columns is None:
        ends[:, j, i] = ends[:, i, j]
    return ends, unmet
