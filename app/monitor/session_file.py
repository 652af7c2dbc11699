"""Decides whether and where a source is recorded."""

import os
import secrets
import tempfile
from dataclasses import asdict
from datetime import datetime
from functools import cache
from pathlib import Path

from app.monitor.abilities import Keeping, abilities_of
from devices.recording import Mount
from devices.sessions.library import new_session_path, remember_session
from devices.sessions.recorder import Recorder
from devices.source import Source
from devices.unsaved import mark_unwanted


class SessionFile:
    """The file into which a source is recorded, if there is one.

    `record` is a file to record into, or whether a live source or a drill is to go into the library.

    A file that the user named must work. If the library does not, the session waits in memory. A drill that is
    not `kept` is still recorded for its debrief, in a folder that goes when the program ends.
    """

    def __init__(self, source: Source, record: Path | bool, ratio: str) -> None:
        self.recorder: Recorder | None = None
        now = datetime.now().astimezone()
        named = record if isinstance(record, Path) else None
        keeping = abilities_of(source).keeping
        self.kept = bool(named or (record and keeping is not Keeping.NEVER))
        if not (self.kept or keeping is Keeping.ALWAYS):
            return
        path = named or (new_session_path(now) if self.kept else _passing_path())
        facts = {"started": now.isoformat(), "ratio": ratio} | facts_of(source)
        self.recorder = Recorder(path, source.rates_hz, facts, may_wait=not named)
        if self.kept:
            remember_session(path)

    @property
    def problem(self) -> str | None:
        return self.recorder.problem if self.recorder and self.kept else None


def _passing_path() -> Path:
    """A path for a drill that is needed only until the program ends."""
    try:
        folder = Path(_scratch().name)
    except OSError:  # there is no room even for that
        folder = Path(os.devnull)
    path = folder / secrets.token_hex(4) / "drill.cprs"
    mark_unwanted(path)
    return path


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="cprscope-", ignore_cleanup_errors=True)


def facts_of(source: Source) -> dict[str, object]:
    """What a session stores about its source."""
    abilities = abilities_of(source)
    facts: dict[str, object] = {"source": source.name, "devices": [*map(asdict, abilities.sensors.setups)]}
    if abilities.sensors.phone:
        facts["mount"] = Mount.PHONE
    return facts | dict(abilities.facts)
