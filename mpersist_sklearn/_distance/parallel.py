"""Running blocks of searches through joblib, with progress and prompt interruption."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from joblib import Parallel, delayed
from tqdm.auto import tqdm

from .rounds import Interrupt

Result = TypeVar("Result")


def run_blocks(
    function: Callable[..., Result],
    blocks: Iterable[tuple[Any, ...]],
    sizes: list[int],
    collect: Callable[[int, Result], None],
    *,
    n_jobs: int | None,
    verbose: bool | int,
    unit: str,
) -> None:
    """Call ``collect(i, function(*block, interrupt))`` for each block in turn.

    Threads are the default, since the kernels release the GIL. Any backend chosen with
    ``joblib.parallel_config`` takes their place. `sizes` is for the progress bar.
    """
    interrupt = Interrupt()
    parallel = Parallel(n_jobs=n_jobs, prefer="threads", return_as="generator")
    try:
        with tqdm(total=sum(sizes), unit=unit, disable=not verbose) as progress:
            for i, result in enumerate(parallel(delayed(function)(*b, interrupt) for b in blocks)):
                collect(i, result)
                progress.update(sizes[i])
    finally:
        interrupt.fired = True  # joblib cannot stop a thread that is already at work.
