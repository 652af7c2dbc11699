"""The session file, and how samples are packed into it. docs/developers/sessions.md describes the format."""

import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np

from devices.errors import InputError
from devices.unsaved import Unsaved, held_as, hold, lock_on
from dsp.channels import CHANNELS
from dsp.signals import Block, Channel, Samples

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"CPRS", "big")
SUFFIX = ".cprs"
BUSY_S = 3.0
TABLES = """
    CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE channels (name TEXT PRIMARY KEY, rate_hz REAL NOT NULL, step REAL NOT NULL);
    CREATE TABLE samples (
        channel INTEGER, first INTEGER, count INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (channel, first)
    ) WITHOUT ROWID;
    CREATE TABLE events (time_s REAL NOT NULL, kind TEXT NOT NULL, text TEXT NOT NULL);
    CREATE TABLE shown (time_s REAL NOT NULL, rhythm TEXT NOT NULL, advice TEXT NOT NULL, compressing INTEGER NOT NULL);
"""
LARGEST = 1e9
DISK_FAULTS = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)

T = TypeVar("T")


class Damage(ValueError):
    """Something in a session that cannot be right. The message says what, in words for the user."""


def step_of(channel: Channel) -> float:
    """The resolution at which a channel is stored, in its own unit."""
    return CHANNELS[channel].step


def as_stored(block: Block) -> Block:
    """The block rounded as the file will hold it. The live pipeline gets the same, so that a replay shows the same."""
    sane = {channel: np.where(np.abs(samples) < LARGEST, samples, np.nan) for channel, samples in block.items()}
    return {channel: np.rint(samples / step_of(channel)) * step_of(channel) for channel, samples in sane.items()}


def pack(samples: Samples, step: float) -> bytes:
    """Compresses samples: a bit for each that says whether it is known, then the known ones' differences in steps."""
    known = np.isfinite(samples)
    changes = np.diff(np.rint(samples[known] / step), prepend=0).astype(np.int64)
    # Zigzag coding makes small differences of either sign small numbers. Grouped by byte, they are mostly zeros.
    planes = ((changes << 1) ^ (changes >> 63)).astype("<u8").view(np.uint8).reshape(-1, 8).T
    return zlib.compress(np.packbits(known).tobytes() + planes.tobytes())


def unpack(data: bytes, count: int, step: float) -> Samples:
    """The inverse of `pack`."""
    # A damaged block cannot grow without bound.
    raw = np.frombuffer(zlib.decompressobj().decompress(data, 9 * count + 1), np.uint8)
    flag_bytes = (count + 7) // 8
    zigzag = np.ascontiguousarray(raw[flag_bytes:].reshape(8, -1).T).view("<i8").ravel()
    samples = np.full(count, np.nan)
    samples[np.unpackbits(raw[:flag_bytes], count=count) > 0] = np.cumsum((zigzag >> 1) ^ -(zigzag & 1)) * step
    return samples


def without_host(uri: str) -> str:
    """A file's URI as SQLite takes it. It refuses a host, so a Windows share's server must go into the path."""
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


@dataclass
class _HeldSession(Unsaved):
    """A session that waits in memory, where it is read and changed as on the disk."""

    database: sqlite3.Connection = field(kw_only=True)


def hold_session(path: Path, content: bytes, cause: str, is_new: bool = False) -> None:
    """Puts a session with this content in memory, in the place of the file at `path`."""
    database = sqlite3.connect(":memory:", check_same_thread=False)
    database.deserialize(content)
    hold(_HeldSession(path, database.serialize, cause, is_new, database=database))


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    """A transaction on an existing session. Any trouble with the file raises InputError.

    It is opened for writing where that is allowed, to finish the recovery after a crash.
    """
    try:
        with _connected(path) as file, file:
            if file.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                raise InputError(path, "this is not a cprscope session, or it ended before anything was recorded")
            if (version := file.execute("PRAGMA user_version").fetchone()[0]) > FORMAT_VERSION:
                raise InputError(path, f"a newer cprscope wrote it, in format {version}; update cprscope to open it")
            yield file
    except sqlite3.OperationalError as error:
        raise InputError(path, f"the session cannot be used: {error}") from error
    except Damage as error:
        raise InputError(path, f"the session is cut off or damaged ({error})") from error
    except (sqlite3.Error, zlib.error, ValueError, LookupError, TypeError, ArithmeticError) as error:
        # A library's words would tell a user nothing.
        raise InputError(path, "the session is cut off or damaged") from error


def change(path: Path, act: Callable[[sqlite3.Connection], T]) -> T:
    """Calls `act` in a transaction on a session. If the disk will not take that, the session goes on in memory."""
    with lock_on(path):
        try:
            with opened(path) as file:
                return act(file)
        except InputError as error:
            code = getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF  # without its extended part
            if code not in DISK_FAULTS or held_as(path):
                raise
            with opened(path) as file:
                content = file.serialize()
            hold_session(path, content, str(error.__cause__))
        with opened(path) as file:
            return act(file)


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    with lock_on(path):
        if isinstance(held := held_as(path), _HeldSession):
            yield held.database
            return
    uri = without_host(path.absolute().as_uri())
    with closing(sqlite3.connect(f"{uri}?mode=rw", timeout=BUSY_S, uri=True)) as file:
        yield file
