"""Turning whatever the user has (rows, invariants, shapes) into invariants that can be compared."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ... import _validation as check
from ..._complexes.shape import NeighborGraph
from ..._filtrations.raw import as_raw_array, refuse_raw_data
from .compute import rank_invariant
from .invariant import RankInvariant
from .row import has_mark


def read_if_row(sample: Any) -> Any:
    """Return a row as an invariant, and anything else but raw data as it is."""
    if isinstance(sample, RankInvariant):
        return sample
    if type(sample) is np.ndarray and sample.ndim == 1 and has_mark(sample):  # As a metric gets it.
        return RankInvariant.from_row(sample)
    array = as_raw_array(sample)
    if array is not None and has_mark(array):
        if array.ndim == 2:
            raise ValueError(
                f"it is an array of {len(array)} row(s) where one row is expected; take one as in "
                "rows[0], or join such arrays with stack_rows"
            )
        return RankInvariant.from_row(array)
    refuse_raw_data(sample)
    return sample


def comparable(
    samples: Sequence[Any],
    homology_dimensions: Any,
    *,
    like: RankInvariant | None = None,
    names: Iterable[str] | None = None,
    **options: Any,
) -> tuple[list[RankInvariant], tuple[int, ...]]:
    """Return invariants over one field and with one k, and the dimensions to compare them in.

    Shapes are reduced as `like` was, or else as the first invariant among the samples was, except
    where `options` for `rank_invariant` say otherwise.
    """
    names = [f"sample {i}" for i in range(len(samples))] if names is None else list(names)
    items = []
    for name, sample in zip(names, samples, strict=True):
        with check.naming(name):
            items.append(read_if_row(sample))
    if homology_dimensions is None and not (like or options) and _are_alike(items):
        return items, items[0].homology_dimensions  # As a metric asks, for every pair.
    like = like or next((item for item in items if isinstance(item, RankInvariant)), None)
    dimensions = dimensions_for(items, like, homology_dimensions)
    given = {key: value for key, value in options.items() if value is not None}
    for i, (name, item) in enumerate(zip(names, items, strict=True)):
        with check.naming(name):
            reduced = isinstance(item, RankInvariant)
            if reduced and homology_dimensions is None:
                _check_same(item.homology_dimensions, dimensions, "holds homology dimensions")
            if given or not reduced:
                settings = settings_of(item if reduced else like) | given
                item = items[i] = rank_invariant(item, homology_dimensions=dimensions, **settings)
            like = like or item
            check_same_k(item, like.n_parameters)
            _check_same(item.coeff, like.coeff, "has coeff")
            for q in dimensions:
                item._presentation(q)
    _check_same_cap([*items, like or items[0]])
    return items, dimensions


def dimensions_for(samples: list[Any], like: RankInvariant | None, asked: Any) -> tuple[int, ...]:
    """Return the dimensions to compare in: those asked for, those of `like`, or the usual ones."""
    usual = (0,) if any(isinstance(x, NeighborGraph) for x in samples) else (0, 1)
    default = like.homology_dimensions if like else usual
    return default if asked is None else check.dimensions(asked)


def _are_alike(items: list[Any]) -> bool:
    """Are all of them invariants that were made with the same settings?"""
    kinds = set()
    for item in items:
        if not isinstance(item, RankInvariant):
            return False
        presentations, coeff, value_range, cap, _, own_cap = item._content
        fixed_cap = None if own_cap or cap is None else cap.tobytes()
        kinds.add((value_range.shape, coeff, own_cap, fixed_cap, *presentations))
    return len(kinds) == 1


def _check_same_cap(invariants: list[RankInvariant]) -> None:
    contents = [x._content for x in invariants]
    caps = {None if c.infinity_values is None else c.infinity_values.tobytes() for c in contents}
    if len(caps) > 1 and not all(content.own_cap for content in contents):
        raise ValueError(
            "the samples were computed with different infinity_values, so even equal shapes would "
            "be apart; compute all of them with one value, or with 'max'"
        )


def settings_of(invariant: RankInvariant | None) -> dict[str, Any]:
    """Return the options with which `rank_invariant` makes another like it."""
    if invariant is None:
        return {}
    cap = "max" if invariant._content.own_cap else invariant.infinity_values
    return {"coeff": invariant.coeff, "infinity_values": cap}


def check_same_k(invariant: RankInvariant, k: int) -> None:
    """Check that a sample has as many parameters as the others."""
    if invariant.n_parameters != k:
        raise ValueError(
            f"it has k = {invariant.n_parameters} parameters where others have k = {k}; "
            "use the same measuring functions for every sample"
        )


def _check_same(found: object, expected: object, what: str) -> None:
    if found != expected:
        raise ValueError(
            f"it {what} {found} where others have {expected}; "
            "use the same homology_dimensions and coeff for every sample. A scan has H0 alone"
        )
