"""Checks of arguments and of optional libraries. Each failure says how to mend it."""

import importlib
import math
import numbers
import sys
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np
from sklearn.exceptions import EfficiencyWarning

from . import _frames
from ._arrays import Floats

#: Sums of a few values must not overflow.
MAX_MAGNITUDE = 1e150

#: What to do about a point, or a sample of a series, that is NaN.
DROP_ROWS = "drop the rows that are missing or padding, as x[np.isfinite(x).all(axis=1)] does"
_REPLACE = "replace it with a finite number"

_INTERNAL = ("mpersist_sklearn.", "sklearn.", "joblib.", "tqdm.", "contextlib")


class naming:
    """Put the name of a sample or file in front of any ValueError raised inside."""

    def __init__(self, subject: object) -> None:
        self._subject = subject

    def __enter__(self) -> None:
        """A generator would take several times as long, for each sample of each pair."""

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        if isinstance(error, ValueError):
            raise ValueError(f"{self._subject}: {error}") from error


class MpersistWarning(UserWarning):
    """The class of this package's warnings. The result beside one is right, so it may be hidden.

    Examples
    --------
    >>> import warnings
    >>> from mpersist_sklearn import MpersistWarning
    >>> warnings.simplefilter("ignore", MpersistWarning)
    """


class SlowWorkWarning(MpersistWarning, EfficiencyWarning):
    """Work will take long. A filter for scikit-learn's like warnings applies to it too."""


def warn(message: str, category: type[MpersistWarning] = MpersistWarning) -> None:
    """Warn, pointing at the first caller outside this package and scikit-learn."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_INTERNAL):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def finite_array(data: Any, name: str, if_missing: str = _REPLACE) -> Floats:
    """Return a float64 copy of real, finite numbers, without changing any of them."""
    if np.ma.is_masked(data):
        raise ValueError(f"{name} has masked entries; fill or remove them")
    _frames.refuse_labels(data, name)
    try:
        given = np.asarray(data)
        if given.dtype.kind not in "biufO":
            raise TypeError(f"its dtype is {given.dtype}")
        with np.errstate(invalid="ignore", over="ignore"):
            array = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        if _frames.columns_of(data) and (column := _frames.column_of_text(data)):
            raise ValueError(f"the column {column!r} of {name} is not numbers; drop it") from None
        raise ValueError(f"{name} must be a rectangular array of real numbers ({error})") from None
    largest = np.abs(array).max(initial=0.0)
    if not largest <= MAX_MAGNITUDE:
        where = np.argwhere(~(np.abs(np.atleast_1d(array)) <= MAX_MAGNITUDE))[0].tolist()
        if math.isfinite(largest):
            raise ValueError(f"{name}{where} exceeds {MAX_MAGNITUDE:g} in size; rescale the data")
        raise ValueError(f"{name}{where} is NaN or infinite; {if_missing}")
    if given.dtype.kind in "iu" and largest >= 2**53:
        raise ValueError(f"{name} has integers too large for float64; subtract a common offset")
    return array


def table(data: Any, name: str, if_missing: str = _REPLACE) -> Floats:
    """Return finite numbers as an ``(n, k)`` array; a flat sequence is one column."""
    array = finite_array(data, name, if_missing)
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(f"{name} has shape {array.shape}; pass an (n, k) array with k >= 1")
    return array


def grade_array(data: Any, name: str, k: int) -> Floats:
    """Return finite points of R^k as an ``(..., k)`` array."""
    array = np.atleast_1d(finite_array(data, name))
    if array.shape[-1] != k:
        raise ValueError(
            f"{name} has shape {array.shape}; give {k} coordinates, one for each parameter"
        )
    return array


def integer(value: Any, name: str, least: int = 0) -> int:
    """Return an integer argument that is at least `least`."""
    is_integer = isinstance(value, (int, numbers.Integral))  # The first is far quicker to test.
    if isinstance(value, bool) or not is_integer or int(value) < least:
        raise ValueError(f"{name} must be an integer of at least {least}, not {value!r}")
    return int(value)


def non_negative(value: Any, name: str) -> float:
    """Return a finite real argument that is not negative."""
    if not isinstance(value, (float, numbers.Real)) or not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number of at least 0, not {value!r}")
    return float(value)


def choice(value: Any, name: str, options: Collection[str | None]) -> None:
    """Check that an argument is one of the named options."""
    if not (value is None or isinstance(value, str)) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")


def one_or_several(value: Any) -> list[Any]:
    """Return as a list an argument that may be one item or several. A string is one."""
    return list(value) if np.iterable(value) and not isinstance(value, str) else [value]


def prime(coeff: Any) -> int:
    """Return the size of a prime field in which a product fits 64 bits."""
    if (
        not isinstance(coeff, numbers.Integral)
        or not 2 <= (p := int(coeff)) < 2**31
        or any(p % divisor == 0 for divisor in range(2, math.isqrt(p) + 1))
    ):
        raise ValueError(f"coeff must be a prime below 2**31, such as 2, 3 or 11, not {coeff!r}")
    return p


def dimensions(value: Any) -> tuple[int, ...]:
    """Return ``homology_dimensions``, an int or a sequence, as an ascending tuple."""
    listed = list(value) if np.iterable(value) else [value]
    if not listed:
        raise ValueError("homology_dimensions is empty; pass for example 0 or (0, 1)")
    return tuple(sorted({integer(q, "each of homology_dimensions") for q in listed}))


def optional_module(name: str, users: str, extra: str) -> Any:
    """Import a module, or say what needs it and which extra brings it."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise ImportError(
            f"{users} need {name}; install the extra '{extra}', as in "
            f"pip install 'mpersist-sklearn[{extra}]'"
        ) from None
