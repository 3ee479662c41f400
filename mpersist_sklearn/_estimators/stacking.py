"""Bringing rows of different widths into one array."""

from typing import Any

import numpy as np

from .. import _validation as check
from .._arrays import Floats
from .._persistence.row import MIN_WIDTH, has_mark, unpadded
from .._persistence.samples import comparable
from .batches import as_list


def stack_rows(*blocks: Any, n_features: int | None = None) -> Floats:
    """Stack rows of any widths, as ``np.vstack`` does rows of one. No row's content changes.

    Parameters
    ----------
    *blocks : array-like of shape (n_rows, width) or (width,)
        Outputs of `BifiltrationRankInvariant`, from the same steps but from any fits.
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
    if not blocks:
        raise ValueError("pass at least one array of rows")
    rows = [row for block in blocks for row in _rows_in(block)]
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
    is_one_row = isinstance(block, np.ndarray) and block.ndim == 1 and has_mark(block)
    return [block] if is_one_row else as_list(block)
