"""Writes a session as it happens, in a thread of its own, so that a slow disk holds nothing up."""

import json
import sqlite3
import threading
from collections import deque
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from devices.drafts import write_whole
from devices.errors import InputError
from devices.events import Event
from devices.problems import Problem, Trouble
from devices.sessions.schema import APPLICATION_ID, FORMAT_VERSION, TABLES, change, hold_session, pack, step_of
from devices.unsaved import free_path, held_as
from dsp.rhythm.terms import Assessment
from dsp.signals import Block, Rates

COMMIT_S = 0.5
CLOSE_WITHIN_S = 2.0

Insert = tuple[str, tuple[object, ...]]


class Recorder:
    """Queues samples, events and assessments, and commits them to a new session file every `COMMIT_S`.

    Raises InputError if the file exists or cannot be made. With `may_wait`, it begins in memory instead. After
    that, trouble only sets `problem`, and nothing is lost.

    Each commit is a transaction with a rollback journal, so that after a crash the one file holds all that was saved.
    """

    def __init__(
        self,
        path: Path,
        rates_hz: Rates,
        facts: Mapping[str, object],
        saves_by_itself: bool = True,
        may_wait: bool = False,
    ) -> None:
        self._interval_s = COMMIT_S if saves_by_itself else None
        self.path = path
        self._failure: Problem | None = None
        self._numbers = {channel: number for number, channel in enumerate(rates_hz, 1)}
        self._written = dict.fromkeys(rates_hz, 0)
        self._blocks: deque[Block] = deque()
        self._notes: deque[Insert] = deque()
        self._unsaved: deque[Insert] = deque()
        self._last_shown: tuple[object, ...] = ()
        self._blank = _blank_session(rates_hz, facts)
        try:
            _create(path, self._blank)
        except InputError as error:
            if not may_wait:
                raise
            hold_session(path, self._blank, error.cause, is_new=True)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_saving, name="recorder", daemon=True)
        self._thread.start()

    @property
    def problem(self) -> str | None:
        """Why the session is not on the disk as it stands, if it is not."""
        return held.problem if (held := held_as(self.path)) else self._failure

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
        if self._unsaved:
            self._hold_the_rest()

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
            if self._unsaved:
                change(self.path, self._insert_waiting)
        except InputError as error:  # it is locked, or its drive is away
            self._failure = Problem(Trouble.DISK_FAILED, cause=error.cause)
        else:
            self._unsaved.clear()
            self._failure = None

    def _insert_waiting(self, file: sqlite3.Connection) -> None:
        for statement, row in self._unsaved:
            file.execute(statement, row)

    def _hold_the_rest(self) -> None:
        """Makes a second session of what never reached the first, whose file may come back with the earlier part."""
        rest = free_path(self.path.with_stem(f"{self.path.stem} continued"))
        hold_session(rest, self._blank, "its drive is away", is_new=True)
        change(rest, self._insert_waiting)


def _blank_session(rates_hz: Rates, facts: Mapping[str, object]) -> bytes:
    with closing(sqlite3.connect(":memory:")) as file:
        file.executescript(
            f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}; {TABLES}"
        )
        file.executemany("INSERT INTO channels VALUES (?, ?, ?)", [(c, hz, step_of(c)) for c, hz in rates_hz.items()])
        file.executemany(
            "INSERT INTO facts VALUES (?, ?)", [(name, json.dumps(value)) for name, value in facts.items()]
        )
        file.commit()
        return file.serialize()


def _create(path: Path, content: bytes) -> None:
    """Claims a name that no file has, and writes the session there. Raises InputError, and then leaves no file."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(exist_ok=False)
    except OSError as error:
        exists = isinstance(error, FileExistsError) and path.exists()
        raise InputError(
            path, "it exists already; choose another name" if exists else f"it cannot be made: {error.strerror}"
        ) from error
    try:
        write_whole(path, content)
    except InputError:
        with suppress(OSError):
            path.unlink()
        raise
