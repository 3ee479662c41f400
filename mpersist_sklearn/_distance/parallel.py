"""Running blocks of searches through joblib, with progress and prompt interruption."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from joblib import Parallel, delayed
from tqdm.auto import tqdm

from .search import Interrupt

Result = TypeVar("Result")


def run_blocks(
    function: Callable[..., Result],
    blocks: Iterable[tuple[Any, ...]],
    sizes: list[int],
    *,
    n_jobs: int | None,
    verbose: bool | int,
    unit: str,
) -> Iterator[Result]:
    """Yield ``function(*block, interrupt)`` for each block, in order. `sizes` is for progress.

    Threads are the default, since the kernels release the GIL. Any backend chosen with
    ``joblib.parallel_config`` takes their place.
    """
    interrupt = Interrupt()
    parallel = Parallel(n_jobs=n_jobs, prefer="threads", return_as="generator")
    try:
        with tqdm(total=sum(sizes), unit=unit, disable=not verbose) as progress:
            results = parallel(delayed(function)(*block, interrupt) for block in blocks)
            for result, size in zip(results, sizes, strict=True):
                progress.update(size)
                yield result
    finally:
        interrupt.fired = True  # joblib cannot stop a thread that is already at work.
