"""A long signal that lies in a temporary file, so that memory does not grow with a recording's length."""

import errno
import os
from collections.abc import Iterator
from contextlib import suppress
from tempfile import SpooledTemporaryFile, TemporaryDirectory, gettempdir
from threading import Lock
from typing import IO, Protocol
from weakref import finalize

import numpy as np

from dsp.signals import Samples, gap

IN_MEMORY_BYTES = 2_000_000
PIECE = 100_000  # samples
SAMPLE_BYTES = 8
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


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
        finalize(self, _discard, self._file)

    def append(self, samples: Samples) -> None:
        with self._lock:
            self._file.seek(0, os.SEEK_END)
            if (self._count + len(samples)) * SAMPLE_BYTES > IN_MEMORY_BYTES:
                _check_temporary_place()
            self._file.write(np.asarray(samples, float).tobytes())
            self._file.flush()  # so that a full disk shows here, and not in a later read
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


def temporary_folder() -> TemporaryDirectory[str]:
    _check_temporary_place()
    return TemporaryDirectory(prefix="cprscope-", ignore_cleanup_errors=True)


def why_unreadable(error: OSError) -> str:
    """The cause to give for an error in reading a recording, which writes nothing but temporary files."""
    if error.errno in NO_ROOM:
        return "reading it needs room for temporary files, and the disk is full or read-only; free some space"
    return f"it cannot be read: {error.strerror or error}"


def _check_temporary_place() -> None:
    """Python reports a temporary folder that takes no file as a missing file."""
    try:
        gettempdir()
    except FileNotFoundError as error:
        raise OSError(errno.ENOSPC, "there is no room for temporary files") from error


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # closing tries once more to write what a full disk refused
        file.close()


def pieces_of(signal: LongSignal, size: int = PIECE) -> Iterator[Samples]:
    return (signal[start : start + size] for start in range(0, len(signal), size))
