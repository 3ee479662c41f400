"""The sliced Wasserstein distance as a loss (Carriere, Cuturi and Oudot, 2017)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as check
from .._arrays import Floats, joint_range
from .._distance.pair.matching import PAIR_NAMES
from .._features.sliced_wasserstein import line_shifts, slicing_angles
from .._persistence.barcodes.queries import line_barcodes
from .._persistence.invariants.compute import rank_invariant
from .._persistence.invariants.invariant import RankInvariant
from .._persistence.invariants.samples import settings_of
from .barcode import constant_lines
from .reading import read_pair
from .tensors import constant_numbers, result
from .tracing import Ends, Traced
from .variables import Variable, arrays_of


def sliced_wasserstein(
    a: Any,
    b: Any,
    *,
    directions: ArrayLike | None = None,
    offsets: ArrayLike | None = None,
    n_directions: int = 16,
    homology_dimensions: int | Sequence[int] | None = None,
    coeff: int | None = None,
    infinity_values: ArrayLike | None = None,
    max_edge_length: float | None = None,
) -> Any:
    """Return the mean over some lines of the sliced Wasserstein distance, with a gradient.

    It is that between the barcodes in t, summed over the homology dimensions. Every bar has a
    gradient. Ties among values are broken as in `barcode`, and ends that are level with their
    partners have the gradient 0.

    Parameters
    ----------
    a, b : pair ``(x, values)`` as in `barcode`, or any sample of `matching_distance`
    directions, offsets : array-like of shape (k,) or (n_lines, k), optional
        The lines ``offset + t * direction``, which are constants. Directions are all ones by
        default. With neither, the lines are spread as in `SlicedWassersteinFeatures` over the range
        of both samples, rounded to about an eighth. They jump when that changes, so give your own
        if an optimiser needs a continuous loss: ``directions_`` and ``offsets_`` of that estimator
        give the distance that its features approximate.
    n_directions : int, default=16
        The directions onto which each diagram is projected, evenly spread.
    homology_dimensions, coeff, max_edge_length : optional
        As in `matching_distance`.
    infinity_values : "max", float or array-like of shape (k,), optional
        Where bars that never die end. By default as in a sample that is a row or an invariant, and
        else "max".

    Returns
    -------
    scalar of the arrays' library

    Examples
    --------
    >>> from mpersist_sklearn import Shape, differentiable
    >>> path = Shape([[0, 1], [1, 2]])
    >>> loss = differentiable.sliced_wasserstein((path, [0, 4, 1]), (path, [0, 4, 2]))
    >>> round(float(loss), 2)
    0.89
    """
    angles = slicing_angles(check.integer(n_directions, "n_directions", 1))
    samples, like, dimensions = read_pair(a, b, homology_dimensions, max_edge_length)
    cap = constant_numbers(infinity_values, "infinity_values")
    sides = _reduced(samples, like, dimensions, coeff, cap)
    lines = _lines(directions, offsets, [side.value_range for side in sides])
    n_lines, value = len(lines[0]), 0.0
    terms: tuple[list[Any], list[Any]] = [], []
    for q in dimensions:
        for direction, *pair in zip(lines[0], *(_bars(x, q, *lines) for x in sides), strict=True):
            cost, *slopes = _distance(pair[0].times, pair[1].times, angles)
            value += cost / n_lines
            for own, (_, axes, places), slope in zip(terms, pair, slopes, strict=True):
                own.append((axes, places, slope / direction[axes] / n_lines))
    changes = [
        change.sum()
        for sample, own in zip(samples, terms, strict=True)
        if isinstance(sample, Variable)
        for change in sample.changes(*map(np.concatenate, zip(*own, strict=True)))
    ]
    return result(value, changes, arrays_of(samples))


def _reduced(
    samples: list[Any],
    like: RankInvariant | None,
    dimensions: tuple[int, ...],
    coeff: int | None,
    infinity_values: Any,
) -> list[Traced | RankInvariant]:
    """Reduce both samples alike, so that all bars end."""
    settings = settings_of(like)
    prime = check.prime(settings.get("coeff", 2) if coeff is None else coeff)
    cap = next(
        x for x in (infinity_values, settings.get("infinity_values"), "max") if x is not None
    )
    sides: list[Traced | RankInvariant] = []
    for name, x in zip(PAIR_NAMES, samples, strict=True):
        with check.naming(name):
            if isinstance(x, Variable):
                sides.append(Traced(x, dimensions, prime, cap))
            else:
                options: dict[str, Any] = {"coeff": prime, "infinity_values": cap}
                sides.append(rank_invariant(x, homology_dimensions=dimensions, **options))
    return sides


def _lines(directions: Any, offsets: Any, ranges: list[Floats]) -> tuple[Floats, Floats]:
    k, other = (own.shape[1] for own in ranges)
    if k != other:
        raise ValueError(f"sample a has k = {k} parameters, and sample b has k = {other}")
    if directions is None and offsets is None:
        # Rounding keeps the lines still when the values move a little, as the gradient assumes.
        ends = joint_range(ranges)
        unit = np.ldexp(1.0, np.frexp(1.2 * np.ptp(ends, axis=0))[1] - 4)
        (low, high), shifts = np.round(ends / unit) * unit, line_shifts(k, 3)
        spans = np.where(shifts > 1, (high - low).max() or 1.0, high - low)
        offsets = (low + high) / 2 + spans * shifts
    return constant_lines(
        np.ones(k) if directions is None else directions,
        np.zeros(k) if offsets is None else offsets,
        k,
    )


def _bars(side: Traced | RankInvariant, q: int, directions: Floats, offsets: Floats) -> list[Ends]:
    if isinstance(side, Traced):
        return side.bars(q, directions, offsets)
    found = line_barcodes(side._presentation(q), directions, offsets)
    return [Ends(bars, *np.zeros((2, *bars.shape), np.int64)) for bars in found]


def _distance(first: Floats, second: Floats, angles: Floats) -> tuple[float, Floats, Floats]:
    """Return the distance between two barcodes, and its derivative by each end in each.

    In each direction, one diagram's points and the other's feet on the diagonal are matched in
    order with the other's points and the first one's feet.
    """
    onto, n = np.column_stack([np.cos(angles), np.sin(angles)]), len(first)
    onto_foot = np.repeat(onto.mean(axis=1, keepdims=True), 2, axis=1)
    left = np.hstack([onto @ first.T, onto_foot @ second.T])
    right = np.hstack([onto_foot @ first.T, onto @ second.T])
    rows, signs = np.arange(len(angles))[:, None], np.empty((2, *left.shape))
    left_order, right_order = left.argsort(axis=1), right.argsort(axis=1)
    gaps = left[rows, left_order] - right[rows, right_order]
    signs[0, rows, left_order] = signs[1, rows, right_order] = np.sign(gaps) / len(angles)
    (ours, their_feet), (our_feet, theirs) = (np.split(own.T, [n]) for own in signs)
    cost = float(np.abs(gaps).sum()) / len(angles)
    return cost, ours @ onto - our_feet @ onto_foot, their_feet @ onto_foot - theirs @ onto
