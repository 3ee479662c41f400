"""Cheap lower bounds: vectors whose largest difference never exceeds the matching distance.

On a fixed line, each of these numbers changes by at most the rescaled bottleneck distance: the
j-th longest half-length, the j-th essential birth, and the j-th landscape at a fixed place. Values
are first clamped to a window, which raises no distance and keeps far ones out of the arithmetic.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ..._arrays import Floats, Ints, joint_range
from ..._persistence.barcodes.queries import padded_line_barcodes
from ..._persistence.invariants.invariant import RankInvariant

_N_LINES, _N_LENGTHS, _N_LAYERS, _N_PLACES = 24, 8, 4, 6


class Probes(NamedTuple):
    """The lines, with ``min(direction) = 1`` so that t needs no weight, and the places on each."""

    directions: Floats
    offsets: Floats
    places: Floats
    #: Values of t are clamped to this size.
    window: float


class Signatures(NamedTuple):
    """One row for each sample."""

    vectors: Floats
    #: Samples that differ in these are infinitely far apart.
    betti_numbers: Ints
    #: Simplification, and the most that rounding can have moved an entry.
    errors: Floats


def choose_probes(invariants: list[RankInvariant]) -> Probes:
    """Choose the one-parameter limits, and lines through the values, half of them diagonal."""
    low, high = joint_range(x.value_range for x in invariants)
    k = len(low)
    random = np.random.RandomState(0)
    n_random = _N_LINES if k > 1 else 0
    slopes = np.ones((k + n_random, k))
    slopes[k + n_random // 2 :] = random.uniform(0.2, 1, (n_random // 2, k))
    # The others' offsets lie so far up that, on each of the first k lines, one coordinate decides.
    limits = high + (high - low).max() - np.diag(high - low + (high - low).max())
    offsets = np.concatenate([limits, low + random.random_sample((n_random, k)) * (high - low)])
    directions = slopes.max(axis=1, keepdims=True) / slopes
    first, last = (((end - offsets) / directions).max(axis=1) for end in (low, high))
    places = np.linspace(first, last, _N_PLACES + 2)[1:-1].T
    return Probes(directions, offsets, places, 1024 * float((high - low).max()))


def sign(
    invariants: list[RankInvariant], dimensions: tuple[int, ...], probes: Probes
) -> Signatures:
    """Compute the signatures of some samples."""
    width = len(dimensions) * len(probes.places) * (2 + _N_LENGTHS + _N_PLACES * _N_LAYERS)
    vectors = np.empty((len(invariants), width))
    betti_numbers = np.empty((len(invariants), len(dimensions)), np.int64)
    for i, invariant in enumerate(invariants):
        parts = []
        for j, q in enumerate(dimensions):
            start = 0
            for bars in padded_line_barcodes(invariant._presentation(q), *probes[:2]):
                betti_numbers[i, j] = n = int(np.count_nonzero(bars[0, :, 1] == np.inf))
                bars = bars.clip(-probes.window, probes.window)
                parts.append(_features(bars, n, probes.places[start : start + len(bars)]))
                start += len(bars)
        vectors[i] = np.concatenate(parts, axis=None)
    errors = np.array([x.error for x in invariants]) + 2.0**-49 * probes.window
    return Signatures(vectors, betti_numbers, errors)


def _features(bars: Floats, n_essential: int, places: Floats) -> Floats:
    essential = np.zeros((len(bars), 2))
    if n_essential:
        essential[:] = bars[:, [0, n_essential - 1], 0]
    births, deaths = bars[:, None, n_essential:, 0], bars[:, None, n_essential:, 1]
    tents = np.minimum(places[:, :, None] - births, deaths - places[:, :, None])
    parts = essential, _largest((deaths - births) / 2, _N_LENGTHS), _largest(tents, _N_LAYERS)
    return np.concatenate([part.reshape(len(bars), -1) for part in parts], axis=1)


def _largest(values: Floats, count: int) -> Floats:
    """Return the `count` largest along the last axis, descending. NaN and negatives count as 0."""
    n = values.shape[-1]
    padded = np.zeros((*values.shape[:-1], max(n, count)))
    np.fmax(values, 0.0, out=padded[..., :n])
    padded.sort()
    return padded[..., : -count - 1 : -1]


def lower_bounds(queries: Signatures, index: int, others: Signatures) -> Floats:
    """Bound from below the distance from one query to each of the others."""
    bounds: Floats = cdist(queries.vectors[index : index + 1], others.vectors, "chebyshev")[0]
    bounds[(others.betti_numbers != queries.betti_numbers[index]).any(axis=1)] = np.inf
    return bounds - others.errors - queries.errors[index]
