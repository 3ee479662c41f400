"""Lists of simplices: reading them from user input, and finding their faces."""

import math
from collections.abc import Mapping
from itertools import chain, combinations
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Ints, frozen, offsets, unique_rows

#: An ``(n, size)`` array if all simplices have one size, else one flat array for each.
Simplices = Ints | tuple[Ints, ...]

#: The faces of one dimension may hold this many vertex ids, or `MAX_GROWTH` times the input's.
MAX_FACE_IDS = 15_000_000
MAX_GROWTH = 100


class Skeleton(NamedTuple):
    """Every face up to some dimension. Lists are indexed by dimension."""

    #: ``(n, d + 1)`` vertex ids, ascending in each row, rows in lexicographic order.
    simplices: list[Ints]
    #: ``(n, d + 1)``: column i is the place of the facet without vertex i. No column for d = 0.
    facets: list[Ints]


def vertex_ids(data: Any) -> Ints:
    """Return a copy of whole, non-negative numbers as int64."""
    try:
        array = np.asarray(data)
    except ValueError:
        array = np.array(None)
    whole = array.dtype.kind in "iu" or (
        array.dtype.kind == "f" and bool((array == np.floor(array)).all())
    )
    if not whole:
        raise ValueError("simplices must hold whole numbers: the row of each vertex, from 0")
    if array.size and not 0 <= array.min() <= array.max() < 2**53:
        bad = array.min() if array.min() < 0 else array.max()
        raise ValueError(f"vertex index {bad} is out of range; number the vertices from 0")
    return np.array(array, dtype=np.int64, order="C")


def parse_simplices(data: Any) -> tuple[Simplices, dict[int, Ints]]:
    """Return a read-only copy of the simplices, and the same grouped by size, in order."""
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.dtype != object:
        flat, sizes = vertex_ids(data.ravel()), np.full(len(data), data.shape[1])
    else:
        try:
            listed = list(data)
            sizes = np.array([len(simplex) for simplex in listed], dtype=np.int64)
            flat = vertex_ids(list(chain.from_iterable(listed)))
        except TypeError:
            flat = np.zeros((0, 0), np.int64)
        if flat.ndim != 1:
            raise ValueError("simplices must be a list of vertex lists, like [[0, 1, 2], [2, 3]]")
    if len(sizes) == 0 or sizes.min() == 0:
        raise ValueError("simplices is empty or holds an empty simplex; list at least one vertex")
    frozen(flat)
    if sizes.min() == sizes.max():
        block = flat.reshape(len(sizes), -1)
        return block, {block.shape[1]: block}
    starts = offsets(sizes)
    blocks = {
        size: frozen(flat[starts[:-1][sizes == size, None] + np.arange(size)])
        for size in np.unique(sizes).tolist()
    }
    bounds = starts.tolist()
    return tuple(flat[bounds[i] : bounds[i + 1]] for i in range(len(sizes))), blocks


def facets_of(simplices: Ints) -> Ints:
    """Return the facets of each simplex in turn; the i-th lacks vertex i."""
    size = simplices.shape[1]
    keep = [j for i in range(size) for j in range(size) if j != i]
    return simplices.take(keep, axis=1).reshape(-1, size - 1)


def skeleton(blocks: Mapping[int, Ints], max_dimension: int | None = None) -> Skeleton:
    """Find all faces of the simplices, up to a dimension, or up to their own if that is less."""
    given = as_sets(blocks)
    top = max(given) if max_dimension is None else min(max(given), max_dimension + 1)
    _refuse_explosion(given, top)
    pending: list[Ints] = []
    for size in [size for size in given if size > top]:
        subsets = np.fromiter(chain.from_iterable(combinations(range(size), top)), np.int64)
        pending += [block.take(subsets, axis=1).reshape(-1, top) for block in given[size]]
    simplices: list[Ints] = []
    facets: list[Ints] = []
    for size in range(top, 0, -1):
        parts = pending + given.get(size, [])
        distinct, place = unique_rows(parts[0] if len(parts) == 1 else np.concatenate(parts))
        if simplices:
            facets.append(place[: len(pending[0])].reshape(-1, size + 1))
        simplices.append(distinct)
        pending = [facets_of(distinct)] if size > 1 else []
    facets.append(np.empty((len(simplices[-1]), 0), np.int64))
    return Skeleton(simplices[::-1], facets[::-1])


def as_sets(blocks: Mapping[int, Ints]) -> dict[int, list[Ints]]:
    """Sort each simplex, and shrink one that repeats a vertex to the simplex that it spans."""
    given: dict[int, list[Ints]] = {}
    for size, block in blocks.items():
        block = np.sort(block, axis=1)
        new = np.ones(block.shape, bool)
        new[:, 1:] = block[:, 1:] != block[:, :-1]
        if new.all():
            given.setdefault(size, []).append(block)
            continue
        sizes = new.sum(axis=1)
        for true_size in np.unique(sizes).tolist():
            chosen = new & (sizes == true_size)[:, None]
            given.setdefault(true_size, []).append(block[chosen].reshape(-1, true_size))
    return given


def _refuse_explosion(given: dict[int, list[Ints]], top: int) -> None:
    counts = {size: sum(map(len, blocks)) for size, blocks in given.items()}
    limit = max(MAX_FACE_IDS, MAX_GROWTH * sum(size * n for size, n in counts.items()))
    for face_size in range(1, top + 1):
        n_faces = sum(n * math.comb(size, face_size) for size, n in counts.items())
        if n_faces * face_size > limit:
            raise ValueError(
                f"simplices of up to {max(given)} vertices would explode into {n_faces:,} faces "
                f"of dimension {face_size - 1} (limit {limit // face_size:,}); triangulate "
                "polygons first, or ask for lower homology dimensions"
            )
