"""A long signal that lies in a temporary file, so that memory does not grow with a recording's length."""

import os
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from threading import Lock
from typing import Protocol
from weakref import finalize

import numpy as np

from dsp.signals import Samples, gap

IN_MEMORY_BYTES = 2_000_000
PIECE = 100_000  # samples
SAMPLE_BYTES = 8


class LongSignal(Protocol):
    """Samples that are read a slice at a time. An array will do."""

    def __len__(self) -> int: ...

    def __getitem__(self, span: slice, /) -> Samples: ...


class Spool:
    """A `LongSignal` that is written by appending. Any thread may read it."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(IN_MEMORY_BYTES, prefix="cprscope-")  # noqa: SIM115 - closed with the spool
        self._count = 0
        self._lock = Lock()
        finalize(self, self._file.close)

    def append(self, samples: Samples) -> None:
        with self._lock:
            self._file.seek(0, os.SEEK_END)
            self._file.write(np.asarray(samples, float).tobytes())
            self._count += len(samples)

    def pad_to(self, count: int) -> None:
        """Appends missing samples until there are so many."""
        while self._count < count:
            self.append(gap(min(PIECE, count - self._count)))

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, span: slice, /) -> Samples:
        start, stop, _ = span.indices(self._count)
        with self._lock:
            self._file.seek(start * SAMPLE_BYTES)
            return np.frombuffer(self._file.read(max(0, stop - start) * SAMPLE_BYTES)).copy()


def pieces_of(signal: LongSignal, size: int = PIECE) -> Iterator[Samples]:
    return (signal[start : start + size] for start in range(0, len(signal), size))
