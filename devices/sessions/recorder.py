"""Writes a session as it happens, in a thread of its own, so that a slow disk holds nothing up."""

import json
import sqlite3
import threading
from collections import deque
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.problems import Problem, Trouble
from devices.sessions.schema import APPLICATION_ID, BUSY_S, FORMAT_VERSION, TABLES, pack, step_of
from dsp.rhythm.terms import Assessment
from dsp.signals import Block, Rates

COMMIT_S = 0.5
MOST_WAITING = 20_000  # rows held while the disk is full: about twenty minutes
CLOSE_WITHIN_S = 2.0

Insert = tuple[str, tuple[object, ...]]


class Recorder:
    """Queues samples, events and assessments, and commits them to a new session file every `COMMIT_S`.

    Raises InputError if the file exists or cannot be made. After that, trouble only sets `problem`.

    Each commit is a transaction with a rollback journal, so that after a crash the one file holds all that was saved.
    """

    def __init__(self, path: Path, rates_hz: Rates, facts: Mapping[str, object], saves_by_itself: bool = True) -> None:
        self._interval_s = COMMIT_S if saves_by_itself else None
        self.path = path
        self.problem: str | None = None
        self._numbers = {channel: number for number, channel in enumerate(rates_hz, 1)}
        self._written = dict.fromkeys(rates_hz, 0)
        self._blocks: deque[Block] = deque()
        self._notes: deque[Insert] = deque()
        self._unsaved: deque[Insert] = deque(maxlen=MOST_WAITING)
        self._last_shown: tuple[object, ...] = ()
        self._file = _create(path, rates_hz, facts)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_saving, name="recorder", daemon=True)
        self._thread.start()

    def add(self, block: Block) -> None:
        self._blocks.append(block)

    def note(self, event: Event) -> None:
        self._notes.append(("INSERT INTO events VALUES (?, ?, ?)", event))

    def state(self, name: str, value: object) -> None:
        """Stores a fact that was not known at the start."""
        self._notes.append(("INSERT OR REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(value))))

    def show(self, assessment: Assessment) -> None:
        """Records what the screen shows, if that has changed."""
        shown = (assessment.verdict.rhythm, assessment.verdict.advice, assessment.compressing)
        if shown != self._last_shown:
            self._last_shown = shown
            self._notes.append(("INSERT INTO shown VALUES (?, ?, ?, ?)", (assessment.time_s, *shown)))

    def close(self) -> None:
        self._closing.set()
        self._thread.join(CLOSE_WITHIN_S)

    def _keep_saving(self) -> None:
        while not self._closing.wait(self._interval_s):
            self.save()
        self.save()
        self._file.close()

    def save(self) -> None:
        """Commits all that is waiting. If that fails, it is kept for the next try."""
        blocks = [self._blocks.popleft() for _ in range(len(self._blocks))]
        for channel, number in self._numbers.items():
            samples = np.concatenate([np.empty(0), *(block[channel] for block in blocks if channel in block)])
            if len(samples):
                values = (number, self._written[channel], len(samples), pack(samples, step_of(channel)))
                self._unsaved.append(("INSERT INTO samples VALUES (?, ?, ?, ?)", values))
                self._written[channel] += len(samples)
        self._unsaved.extend(self._notes.popleft() for _ in range(len(self._notes)))
        try:
            with self._file:
                for statement, row in self._unsaved:
                    self._file.execute(statement, row)
        except sqlite3.Error as error:
            full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            self.problem = Problem(Trouble.DISK_FULL) if full else Problem(Trouble.DISK_FAILED, cause=error)
        else:
            self._unsaved.clear()
            self.problem = None


def _create(path: Path, rates_hz: Rates, facts: Mapping[str, object]) -> sqlite3.Connection:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(exist_ok=False)
    except OSError as error:
        exists = path.exists() and isinstance(error, FileExistsError)
        raise InputError(
            path, "it exists already; choose another name" if exists else f"it cannot be made: {error.strerror}"
        ) from error
    file = sqlite3.connect(path, timeout=BUSY_S, check_same_thread=False)
    try:
        file.executescript(
            f"BEGIN; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}; {TABLES}"
        )
        file.executemany("INSERT INTO channels VALUES (?, ?, ?)", [(c, hz, step_of(c)) for c, hz in rates_hz.items()])
        file.executemany(
            "INSERT INTO facts VALUES (?, ?)", [(name, json.dumps(value)) for name, value in facts.items()]
        )
        file.commit()
    except sqlite3.Error as error:
        file.close()
        path.unlink()
        raise InputError(path, f"it cannot be made: {error}") from error
    return file
