"""Decides whether and where a source is recorded."""

import tempfile
from dataclasses import asdict
from datetime import datetime
from functools import cache
from pathlib import Path

from app.monitor.abilities import Keeping, abilities_of
from devices.errors import InputError
from devices.problems import Problem, Trouble
from devices.recording import Mount
from devices.sessions.library import new_session_path, remember_session
from devices.sessions.recorder import Recorder
from devices.source import Source


class SessionFile:
    """The file into which a source is recorded, if there is one.

    `record` is a file to record into, or whether a live source or a drill is to go into the library.

    A file that the user named must work. If the library does not, the monitor says so and goes on. A drill that is
    not `kept` is still recorded for its debrief, in a folder that goes when the program ends.
    """

    def __init__(self, source: Source, record: Path | bool, ratio: str) -> None:
        self.recorder: Recorder | None = None
        self._problem: str | None = None
        now = datetime.now().astimezone()
        named = record if isinstance(record, Path) else None
        keeping = abilities_of(source).keeping
        self.kept = bool(named or (record and keeping is not Keeping.NEVER))
        if not (self.kept or keeping is Keeping.ALWAYS):
            return
        path = named or (
            new_session_path(now) if self.kept else Path(tempfile.mkdtemp(dir=_scratch().name)) / "drill.cprs"
        )
        try:
            self.recorder = Recorder(
                path, source.rates_hz, {"started": now.isoformat(), "ratio": ratio} | facts_of(source)
            )
        except InputError as error:
            if named:
                raise
            self._problem = Problem(Trouble.NOT_RECORDING, cause=error.cause)
        if self.recorder and self.kept:
            remember_session(path)

    @property
    def problem(self) -> str | None:
        return self.recorder.problem if self.recorder else self._problem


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
