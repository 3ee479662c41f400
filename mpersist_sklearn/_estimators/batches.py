"""The samples of `X`: listing them, and working through them."""

import numbers
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, TypeVar

import numpy as np
from joblib import delayed, effective_n_jobs
from scipy import sparse

from .. import _frames
from .. import _validation as check
from .._costs import explaining_memory
from .._filtrations.raw import as_raw_array
from .._parallel import in_order
from .._progress import progress_bar

Result = TypeVar("Result")


def as_list(samples: Any) -> list[Any]:
    """Return the samples of a collection, which must have some."""
    samples = _frames.samples_in(samples)
    if isinstance(samples, np.ndarray) and samples.dtype.kind in "OU" and samples.shape[1:] == (1,):
        samples = samples[:, 0]  # One column of meshes or paths.
    unsuitable = isinstance(samples, str | bytes | os.PathLike | Mapping) or sparse.issparse(
        samples
    )
    if unsuitable or not np.iterable(samples):
        raise ValueError(
            f"X must be a list of samples or a dense 2-D array, not a {type(samples).__name__}; "
            "wrap one sample as [sample], and pass load_shapes(folder).data for a folder"
        )
    listed = list(samples)
    if not listed:
        used_up = "; an iterator can be read only once, so pass a list"
        advice = used_up if isinstance(samples, Iterator) else "; pass at least one"
        raise ValueError(f"X has 0 samples{advice}")
    if isinstance(listed[0], numbers.Number):
        raise ValueError(
            "X is one flat row. Reshape your data with row.reshape(1, -1); "
            "for a series, pass [inputs.from_curve(series)]"
        )
    return listed


def refuse_one_mesh(X: Any) -> None:
    """Refuse ``(points, faces)`` in place of a list. The faces would pass for a second cloud."""
    if not isinstance(X, tuple | list) or len(X) != 2:
        return
    points, faces = map(as_raw_array, X)
    if points is None or faces is None or points.ndim != 2 or faces.shape[1:] not in ((3,), (4,)):
        return
    are_ids = np.isin(faces, np.arange(len(points) + 1)).all()
    if are_ids and len(np.unique(faces)) > 0.8 * len(points) and not np.array_equal(points, faces):
        raise ValueError("X is the (points, faces) of one mesh; wrap it as [(points, faces)]")


def map_samples(
    function: Callable[[Any], Result],
    samples: Sequence[Any],
    n_jobs: int | None = None,
    verbose: bool = False,
    unit: str = "shape",
) -> list[Result]:
    """Apply a function to each sample, in threads by default. An error names its sample."""
    results = in_order(_calls(function, samples), n_jobs)
    return list(progress_bar(results, total=len(samples), unit=unit, shown=verbose))


def each_result(
    function: Callable[[Any], Result], samples: Sequence[Any], n_jobs: int | None, verbose: bool
) -> Iterable[Result]:
    """The same, in rounds of one sample for each worker, so that unread results do not pile up."""
    calls, size = list(_calls(function, samples)), effective_n_jobs(n_jobs)
    rounds = (list(in_order(calls[i : i + size], n_jobs)) for i in range(0, len(calls), size))
    return progress_bar(chain.from_iterable(rounds), total=len(calls), unit="shape", shown=verbose)


def _calls(function: Callable[[Any], Any], samples: Sequence[Any]) -> Iterator[Any]:
    return (delayed(_named)(function, i, sample) for i, sample in enumerate(samples))


def _named(function: Callable[[Any], Result], index: int, sample: Any) -> Result:
    with check.naming(f"sample {index}"), explaining_memory(f"sample {index}"):
        return function(sample)
