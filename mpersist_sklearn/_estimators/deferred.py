"""Samples that are files. Their shapes are made when they are needed, and are not kept."""

import os
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import joblib
import numpy as np

from .. import _frames
from .. import _validation as check
from .._meshfiles.finding import with_companions
from .._meshfiles.loading import load_sample
from .batches import as_list, each_result, map_samples, refuse_one_mesh

Result = TypeVar("Result")


@dataclass(eq=False, repr=False)
class Deferred(Sequence[Any]):
    """The results of a function on some samples, each worked out anew whenever it is read.

    A step that passes this to `map_now` runs the function in its own workers, so that each holds
    one shape at a time.
    """

    function: Callable[[Any], Any]
    samples: list[Any]
    n_jobs: int | None = None
    verbose: bool = False
    #: The index of the frame that the samples came from.
    labels: Any = None

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return replace(self, samples=self.samples[place], labels=None)
        return self.function(self.samples[place])

    def __iter__(self) -> Iterator[Any]:
        return iter(each_result(self.function, self.samples, self.n_jobs, self.verbose))

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the shapes, since the files may change."""
        return _frames.labelled, (list(self), self.labels)

    def __repr__(self) -> str:
        return f"<{len(self)} shapes, read from their files on demand>"


def has_files(X: Any) -> bool:
    """Is some sample a path, or to be made from one?"""
    return isinstance(X, Deferred) or (hasattr(X, "__len__") and any(map(_is_path, as_list(X))))


def with_files(X: Any) -> Sequence[Any]:
    """Return the samples. If some are paths, check that they are there, and defer reading them."""
    if isinstance(X, Deferred):
        return X
    refuse_one_mesh(X)
    samples = as_list(X)
    if not any(map(_is_path, samples)):
        return samples
    return Deferred(_loaded, [_located(i, x) if _is_path(x) else x for i, x in enumerate(samples)])


def map_now(
    function: Callable[[Any], Result], samples: Sequence[Any], n_jobs: int | None, verbose: bool
) -> list[Result]:
    """Do as `map_samples` does, and make each deferred sample in the worker that uses it."""
    if isinstance(samples, Deferred):
        function, samples = partial(_in_turn, samples.function, function), samples.samples
    return map_samples(function, samples, n_jobs, verbose)


def map_later(
    function: Callable[[Any], Result],
    samples: Sequence[Any],
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Sequence[Result]:
    """The same, for a function that gives shapes: what was deferred stays so."""
    if not isinstance(samples, Deferred):
        return map_samples(function, samples, n_jobs, verbose)
    both = partial(_in_turn, samples.function, function)
    return Deferred(both, samples.samples, n_jobs, verbose)


def files_being_hashed() -> list[tuple[Any, ...]]:
    """If joblib is hashing the arguments of a call, describe the files that they name.

    A pipeline's `memory` keys a result by the step and by `X`, and a path stays the same when its
    file changes. The step does not see `X` on a hit, so only its own state can tell the two apart.
    """
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    hashed = next((x.f_locals["obj"] for x in frames if x.f_code is joblib.hash.__code__), None)
    paths: list[Path] = []
    for X in hashed.values() if isinstance(hashed, dict) else ():
        if isinstance(X, list | tuple) or hasattr(X, "shape"):
            cells = X if isinstance(X, list | tuple) else np.ravel(_frames.samples_in(X))
            if getattr(cells, "dtype", np.dtype(object)).kind in "OU":
                paths += [Path(x).absolute() for x in cells if _is_path(x)]
    files = (x for path in paths if os.path.isfile(path) for x in with_companions(path))
    return [(str(x), (s := x.stat()).st_size, s.st_mtime_ns, s.st_ctime_ns) for x in files]


def _is_path(sample: Any) -> bool:
    return isinstance(sample, str | os.PathLike)


def _located(index: int, sample: str | os.PathLike[str]) -> Path:
    path = Path(sample).absolute()  # A worker, or a later reader, may be in another folder.
    if path.is_dir():
        raise ValueError(
            f"sample {index}: {sample} is a folder; pass its files, as in "
            "sorted(Path(folder).rglob('*.stl'))"
        )
    if not path.exists():
        raise FileNotFoundError(f"sample {index}: there is no file {sample}")
    return path


def _loaded(sample: Any) -> Any:
    return load_sample(sample) if _is_path(sample) else sample


def _in_turn(first: Callable[[Any], Any], second: Callable[[Any], Result], sample: Any) -> Result:
    """Apply two functions. An error in the second names the file, as those in reading it do."""
    made = first(sample)
    if not _is_path(sample):
        return second(made)
    with check.naming(sample):
        return second(made)
