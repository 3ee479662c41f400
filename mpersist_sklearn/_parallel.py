"""Running calls through joblib, and stopping them early."""

from collections.abc import Iterable
from typing import Any

from joblib import Parallel


def in_order(calls: Iterable[Any], n_jobs: int | None) -> Iterable[Any]:
    """Run ``delayed`` calls, and give each result as soon as those before it are there.

    Threads are the default, since the kernels release the GIL. Any backend chosen with
    ``joblib.parallel_config`` takes their place.
    """
    try:
        parallel = Parallel(n_jobs=n_jobs, prefer="threads", return_as="generator")
    except ValueError:  # This backend gives all results at the end.
        parallel = Parallel(n_jobs=n_jobs, prefer="threads")
    return parallel(calls)


class Interrupt:
    """Lets the caller stop work in other threads. A copy in another process never fires."""

    fired = False

    def check(self) -> None:
        """Raise if nobody waits for the result any more."""
        if self.fired:
            raise InterruptedError("the search was interrupted")

    def __reduce__(self) -> tuple[Any, ...]:
        return Interrupt, ()
