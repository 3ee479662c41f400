"""A quicker import. Its objects all stay, so looking for garbage among them only takes time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    """Pause garbage collection, and then count all objects as old. Its settings are kept."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            if not gc.get_freeze_count():  # What the program has frozen must stay so.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
