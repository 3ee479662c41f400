"""Bringing rows of different widths into one array."""

import numbers
from typing import Any

import numpy as np

from .. import _frames
from .. import _validation as check
from .._arrays import Floats
from .._persistence.invariants.row import MIN_WIDTH, unpadded
from .._persistence.invariants.samples import comparable


def stack_rows(*blocks: Any, n_features: int | None = None) -> Floats:
    """Stack rows of any widths, as ``np.vstack`` does rows of one. No row's content changes.

    Parameters
    ----------
    *blocks : array-like of shape (n_rows, width) or (width,)
        Outputs of `BifiltrationRankInvariant`, from the same steps but from any fits. One list
        of them will do too.
    n_features : int, optional
        The width of the result; by default that of the widest block. For a fitted estimator of
        scikit-learn, pass its ``n_features_in_``.

    Returns
    -------
    ndarray of shape (n_rows, n_features)

    Examples
    --------
    >>> from mpersist_sklearn import BifiltrationRankInvariant, Shape, stack_rows
    >>> edge = Shape([[0, 1]], values=[[0, 1], [1, 0]])
    >>> old, new = (BifiltrationRankInvariant(n_features=n).fit_transform([edge]) for n in (50, 80))
    >>> stack_rows(old, new).shape, stack_rows(new, n_features=50).shape
    ((2, 80), (1, 50))
    """
    rows = _rows_in(blocks)
    if not rows:
        raise ValueError("pass at least one array of rows")
    used = []
    for i, row in enumerate(rows):
        with check.naming(f"sample {i}"):
            used.append(unpadded(row))
    comparable(used, None)
    needed = max(map(len, used))
    width = max(MIN_WIDTH, *map(len, rows)) if n_features is None else n_features
    if check.integer(width, "n_features", MIN_WIDTH) < needed:
        raise ValueError(
            f"a row needs {needed} columns, which is over n_features={width}. Fit the estimator "
            f"again on stack_rows(its_rows, n_features={needed}), or put MatchingDistanceNeighbors "
            "before it, which takes any width, and give it metric='precomputed'"
        )
    stacked = np.zeros((len(used), width))
    for place, row in zip(stacked, used, strict=True):
        place[: len(row)] = row
    return stacked


def _rows_in(block: Any) -> list[Any]:
    """Return the rows in a row, a table of rows, or a list of those."""
    block = _frames.samples_in(block)
    if isinstance(block, str | bytes) or not np.iterable(block):
        raise ValueError(f"pass arrays of rows, not a {type(block).__name__}")
    items = block if isinstance(block, np.ndarray) else list(block)
    if len(items) and isinstance(items[0], numbers.Number):
        return [np.asarray(items)]
    return [row for item in items for row in _rows_in(item)]
