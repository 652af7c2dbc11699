"""Pauses the garbage collector during imports, to make the start quicker."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pauses the garbage collector while libraries are imported.

    What they make lives for good, and searching it for garbage slows them by a sixth.
    """
    is_first = not gc.get_freeze_count()
    gc.disable()
    try:
        yield
    finally:
        if is_first:
            gc.freeze()
        gc.enable()
