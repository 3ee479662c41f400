"""Holding BLAS to one thread, so that a solve rounds alike however many threads there are.

BLAS cuts its work by the number of threads, and on some processors the edges of each cut take
another order of operations. ARPACK, SuperLU and LAPACK all call it, so no choice of sizes avoids
that. These problems are too small to gain from threads anyway.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_LOCK = threading.Lock()
#: For each limit, the count that each solve under way found. The first found the user's.
_FOUND: dict[tuple[Any, int | None], list[int]] = {}


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The last solve to end restores a limit: the last in the process, or in the limit's thread."""
    with _LOCK:
        limits = [(x, threading.get_ident() if is_local else None) for x, is_local in _libraries()]
        for library, thread in limits:
            _FOUND.setdefault((library, thread), []).append(library.get_num_threads() or 1)
            _set_threads(library, 1)
    try:
        yield
    finally:
        with _LOCK:
            for library, thread in limits:
                _set_threads(library, _FOUND[library, thread].pop())


@cache
def _libraries() -> list[tuple[Any, bool]]:
    """Finding them takes as long as a small solve. NumPy's and SciPy's are loaded by then."""
    found = ThreadpoolController().select(user_api="blas").lib_controllers
    return [(library, _limit_is_local(library)) for library in found]


def _limit_is_local(library: Any) -> bool:
    """Try whether each thread has its own, as with MKL in threadpoolctl 3.8 but not in 3.6."""
    count = library.get_num_threads() or 1
    other = threading.Thread(target=_set_threads, args=(library, 2 if count == 1 else 1))
    other.start()
    other.join()
    is_local = (library.get_num_threads() or 1) == count
    _set_threads(library, count)
    return is_local


def _set_threads(library: Any, count: int) -> None:
    # From threadpoolctl 3.8 the usual call does nothing while another thread has set a limit,
    # which is just what a worker meets inside the user's own `threadpool_limits`.
    getattr(library, "_real_set_num_threads", library.set_num_threads)(count)
