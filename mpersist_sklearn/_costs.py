"""Saying before long work that it will be long, or that it cannot fit in memory."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from . import _validation as check

#: Work on one sample that is estimated to take longer than this is announced.
LONG_SECONDS = 20.0
#: A container's limit, in the two versions of Linux's control groups.
_GROUP_LIMITS = ("memory.max", "memory/memory.limit_in_bytes")


def announce(work: str, seconds: float, cure: str, risk: str = "") -> None:
    """Warn if work will be long. The estimate is for one core, and good to a factor of three."""
    if seconds > LONG_SECONDS:
        minutes = float(f"{seconds / 60:.1g}")
        wait = f"{minutes:,.0f} minutes" if minutes > 1 else "a minute"
        wait = "half a minute" if minutes < 0.7 else wait
        check.warn(f"{work} will be slow: roughly {wait}{risk}. {cure}", check.SlowWorkWarning)


def plan(work: str, seconds: float, n_bytes: tuple[float, float], cure: str) -> None:
    """Refuse work whose least need of memory cannot be met, and announce it if it is long."""
    least, most = n_bytes
    free = free_memory() if most > 1e8 else math.inf
    need = f"{least / 1e9:.2g} to {most / 1e9:.2g} GB of memory, and {free / 1e9:.2g} GB are free"
    if least > free:
        raise ValueError(f"{work} needs {need}. {cure}")
    announce(work, seconds, cure, f"; it needs {need}" * (most > free))


def free_memory() -> float:
    """Return the bytes that this process may still take, where Linux tells; else ``inf``."""
    machine, own, limits = (_read(f"/proc/{x}") for x in ("meminfo", "self/status", "self/limits"))
    swap = _number("SwapFree:", machine, 0.0) * 1024
    group = "".join(_read(f"/sys/fs/cgroup/{name}") for name in _GROUP_LIMITS)
    return max(
        0.0,
        min(
            _number("MemAvailable:", machine) * 1024 + swap,
            _number("", group) + swap - _number("RssAnon:", own, 0.0) * 1024,
            _number("Max address space", limits) - _number("VmSize:", own, 0.0) * 1024,
            _number("Max data size", limits) - _number("VmData:", own, 0.0) * 1024,
        ),
    )


def _read(path: str) -> str:
    with suppress(OSError):
        return Path(path).read_text("latin-1")
    return ""


def _number(label: str, text: str, default: float = math.inf) -> float:
    found = re.search(rf"^{label}\s*(\d+)", text, re.M)
    return float(found[1]) if found else default


@contextmanager
def explaining_memory(subject: str) -> Iterator[None]:
    """Give a MemoryError that no estimate foresaw its cause and its cures."""
    try:
        yield
    except MemoryError as error:
        raise MemoryError(
            f"{subject} is too large for the memory that is free. Downsample, crop or smooth an "
            "image, thin a cloud or decimate a mesh; homology_dimensions=0 and fewer n_jobs also "
            "need less"
        ) from error
