"""Curves and time series as filtered complexes."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _frames
from .. import _validation as check
from .._arrays import Floats
from .._complexes.shape import Shape

#: More columns than this are seldom meant as parameters.
_MOST_PARAMETERS = 9


def from_curve(
    values: ArrayLike | None = None,
    *,
    points: ArrayLike | None = None,
    closed: bool = False,
    sample_axis: int | str = "auto",
) -> Shape:
    """Join the samples of a curve or of a multivariate time series in turn.

    Parameters
    ----------
    values : array-like of shape (n, k) or (n,), optional
    points : array-like of shape (n, n_coordinates), optional
        For `MeasuringFunctions`. At least one of the two is needed.
    closed : bool, default=False
        Also join the last sample to the first.
    sample_axis : {"auto", 0, 1}, default="auto"
        With 1, each column of both arrays is a sample. "auto" is 0, but refuses arrays that look
        transposed, or like a batch of series.
    """
    if values is None and points is None:
        raise ValueError("pass the curve's values, its points, or both")
    if sample_axis not in ("auto", 0, 1):
        raise ValueError(f"sample_axis must be 'auto', 0 or 1, not {sample_axis!r}")
    arrays = {
        name: _by_sample(data, name, sample_axis)
        for name, data in (("points", points), ("values", values))
        if data is not None
    }
    n = len(next(iter(arrays.values())))
    if n < (3 if closed else 1):
        raise ValueError(f"the curve has {n} samples; it needs one, or three if it is closed")
    starts = np.arange(n if closed or n == 1 else n - 1)
    return Shape(np.column_stack([starts, (starts + 1) % n]), **arrays)


def _by_sample(data: ArrayLike, name: str, sample_axis: int | str) -> Floats:
    """Return one row for each sample."""
    array = check.table(
        _frames.without_labels(data), name, check.DROP_ROWS + ", or interpolate gaps"
    )
    if sample_axis == 1 and np.ndim(data) == 2:
        return array.T
    n, width = array.shape
    # A curve may well have more coordinates than samples, but hardly more parameters.
    is_wide = width > max(n, 4) and (name == "values" or n <= 3)
    if sample_axis == "auto" and (is_wide or (name == "values" and width > _MOST_PARAMETERS)):
        raise ValueError(
            f"{name}, of shape {array.shape}, looks transposed or like a batch of series. Pass "
            "sample_axis=1 if each column is a sample, or sample_axis=0 if each row is; for "
            "several series, call from_curve on each"
        )
    return array
