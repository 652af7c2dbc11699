"""The past sessions, and the markers on any recording."""

import hashlib
import json
import os
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple

from devices.drafts import write_whole
from devices.errors import InputError
from devices.events import Event, EventKind
from devices.home import home
from devices.recording import Recording
from devices.sessions.reader import SessionRecording, stored_time_s
from devices.sessions.schema import SUFFIX, change
from devices.stored_json import parse_stored
from devices.unsaved import forget, free_path, waiting

STORE_FACT = "INSERT OR REPLACE INTO facts VALUES (?, ?)"


class Entry(NamedTuple):
    """One past session, as the library lists it."""

    path: Path
    facts: dict[str, Any]
    duration_s: float = 0.0
    notes: str = ""  # or why it cannot be opened

    @property
    def started(self) -> str:
        return str(self.facts.get("started", ""))[:16].replace("T", " ")

    def matches(self, search: str) -> bool:
        """Whether it holds every word of the search, as plain text in any letter case."""
        texts = (
            self.path.stem,
            self.started,
            self.notes,
            *(value for value in self.facts.values() if isinstance(value, str)),
        )
        return all(word in " ".join(texts).casefold() for word in search.casefold().split())


def new_session_path(now: datetime) -> Path:
    """An unused path in the library, named for this moment."""
    return free_path(home() / "sessions" / f"{now:%Y-%m-%d %H.%M.%S}{SUFFIX}")


def remember_session(path: Path) -> None:
    """Adds a session to the library's list, if it was recorded outside the library's folder."""
    if path.absolute().parent != (home() / "sessions").absolute():
        try:
            home().mkdir(parents=True, exist_ok=True)
            with (home() / "elsewhere.txt").open("ab") as file:
                file.write(os.fsencode(path.absolute()) + b"\n")
        except OSError:
            return  # the session itself is safe, and File → Open finds it


def forget_sessions(paths: Sequence[Path]) -> None:
    """Takes these off the library's list of sessions elsewhere, since a file's name may be a person's."""
    listed = sessions_elsewhere()
    if len(kept := [path for path in listed if path not in paths]) < len(listed):
        write_whole(home() / "elsewhere.txt", b"".join(os.fsencode(path) + b"\n" for path in kept))


def past_sessions() -> list[Entry]:
    """All sessions in the library, the newest first."""
    return sorted(map(entry_of, session_paths()), key=lambda entry: str(entry.facts.get("started", "")), reverse=True)


def sessions_elsewhere() -> list[Path]:
    """The sessions that were recorded outside the library's folder. Some may be gone, or on a drive that is away."""
    try:
        lines = (home() / "elsewhere.txt").read_bytes().splitlines()
    except OSError:
        return []
    return [Path(os.fsdecode(line)) for line in lines if line and b"\0" not in line]


def session_paths() -> list[Path]:
    # macOS puts a hidden `._` file beside each file that it copies to a stick or a share.
    own = (path for path in (home() / "sessions").glob(f"*{SUFFIX}") if not path.name.startswith("._"))
    held = (one.path for one in waiting() if one.path.suffix == SUFFIX)
    return list(dict.fromkeys([*own, *held, *filter(os.path.isfile, sessions_elsewhere())]))


def delete_session(path: Path) -> None:
    """Deletes a session for good, with the journal that SQLite keeps beside it."""
    forget(path)
    try:
        for ending in ("", "-wal", "-shm", "-journal"):
            if os.path.lexists(file := path.with_name(path.name + ending)):
                file.unlink()
    except OSError as error:
        raise InputError(path, f"it cannot be deleted: {error.strerror}") from error


def entry_of(path: Path) -> Entry:
    """A session as the library lists it. One that cannot be opened has no facts, and says why."""
    try:
        session = SessionRecording(path)
    except InputError as error:
        return Entry(path, {}, notes=error.cause)
    notes = "; ".join(event.text for event in session.events if event.kind is EventKind.MARKER and event.text)
    return Entry(path, session.facts, session.duration_s, notes)


def _sidecar(path: Path) -> Path:
    """The file that holds the markers of a recording in another format, which is itself left as it is."""
    return home() / "markers" / f"{hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:24]}.json"


def sidecars_of(path: Path) -> list[Path]:
    """The files in which earlier releases stored this recording's markers and marks."""
    return [*filter(os.path.isfile, (_sidecar(path), _sidecar(path).with_suffix(".marks.json")))]


def _is_session_file(path: Path, recording: Recording) -> bool:
    return isinstance(recording, SessionRecording) and recording.path == path


def load_markers(path: Path, recording: Recording) -> list[Event]:
    if _is_session_file(path, recording) or not os.path.isfile(_sidecar(path)):  # noqa: PTH113 - it never raises
        return [event for event in recording.events if event.kind is EventKind.MARKER]
    try:
        return [
            Event(stored_time_s(t), EventKind.MARKER, str(text))
            for t, text in parse_stored(_sidecar(path).read_bytes())["markers"]
        ]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(path, f"its markers in {_sidecar(path)} cannot be read") from error


def save_markers(path: Path, recording: Recording, markers: list[Event]) -> None:
    """Replaces all the recording's markers with these."""

    def replace(file: Connection) -> None:
        file.execute("DELETE FROM events WHERE kind = ?", (EventKind.MARKER,))
        file.executemany("INSERT INTO events VALUES (?, ?, ?)", markers)

    if _is_session_file(path, recording):
        change(path, replace)
        return
    _write_sidecar(path, _sidecar(path), "markers", [(event.time_s, event.text) for event in markers])


def store_fact(path: Path, name: str, value: object) -> None:
    """Stores a value as JSON among a session's facts."""
    change(path, lambda file: file.execute(STORE_FACT, (name, json.dumps(value))))


def extend_fact(path: Path, name: str, values: Sequence[object]) -> list[object]:
    """Adds to a list among a session's facts, in one transaction, and returns the whole list."""

    def extend(file: Connection) -> list[object]:
        file.execute("BEGIN IMMEDIATE")
        stored = file.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
        whole = [*(parse_stored(stored[0]) if stored else ()), *values]
        file.execute(STORE_FACT, (name, json.dumps(whole)))
        return whole

    return change(path, extend)


def load_marks(path: Path, recording: Recording) -> object:
    """A reviewer's marks of the episodes, as `save_marks` was given them; None if there are none."""
    if isinstance(recording, SessionRecording) and _is_session_file(path, recording):
        return recording.facts.get("marks")
    sidecar = _sidecar(path).with_suffix(".marks.json")
    try:
        return parse_stored(sidecar.read_bytes())["marks"] if os.path.isfile(sidecar) else None  # noqa: PTH113
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(path, f"its episodes in {sidecar} cannot be read") from error


def save_marks(path: Path, recording: Recording, marks: object) -> None:
    """Stores a reviewer's marks of the episodes: in a session itself, and for any other file apart, as markers are."""
    if isinstance(recording, SessionRecording) and _is_session_file(path, recording):
        store_fact(path, "marks", marks)
        recording.facts["marks"] = marks
    else:
        _write_sidecar(path, _sidecar(path).with_suffix(".marks.json"), "marks", marks)


def _write_sidecar(path: Path, sidecar: Path, key: str, value: object) -> None:
    try:
        write_whole(sidecar, json.dumps({"version": 1, "file": str(path.resolve()), key: value}).encode())
    except InputError as error:
        raise InputError(
            path, f"its {key} cannot be saved: {getattr(error.__cause__, 'strerror', error.cause)}"
        ) from error
