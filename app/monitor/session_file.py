"""Decides whether and where a source is recorded."""

import tempfile
from dataclasses import asdict
from datetime import datetime
from functools import cache
from pathlib import Path

from app.drills.source import DrillSource
from app.monitor.sources import phone_of, setups_of
from devices.errors import InputError
from devices.live import Live
from devices.recording import Mount
from devices.sessions.library import new_session_path, remember_session
from devices.sessions.recorder import Recorder
from devices.source import Source
from dsp.signals import Channel


class SessionFile:
    """`record` is a file to record into, or whether a live source or a drill is to go into the library.

    A file that the user named must work. If the library does not, the monitor says so and goes on. A drill that is
    not `kept` is still recorded for its debrief, in a folder that goes when the program ends.
    """

    def __init__(self, source: Source, record: Path | bool, ratio: str) -> None:
        self.recorder: Recorder | None = None
        self._problem: str | None = None
        now = datetime.now().astimezone()
        named = record if isinstance(record, Path) else None
        self.kept = bool(named or (record and isinstance(source, Live | DrillSource)))
        if not (self.kept or isinstance(source, DrillSource)):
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
            self._problem = f"Not recording: {error.cause}"
        if self.recorder and self.kept:
            remember_session(path)

    @property
    def problem(self) -> str | None:
        return self.recorder.problem if self.recorder else self._problem


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="cprscope-", ignore_cleanup_errors=True)


def facts_of(source: Source) -> dict[str, object]:
    facts: dict[str, object] = {"source": source.name, "devices": [*map(asdict, setups_of(source))]}
    if phone_of(source):
        facts["mount"] = Mount.PHONE
    if isinstance(source, DrillSource):
        drill = source.scenario.drill
        facts |= {
            "drill": drill.title,
            "quiz": drill.is_quiz,
            "questions": sum(phase.ask for phase in drill.phases),
            "exam": source.exam,
            "trainee": source.trainee,
            "stand_in": None if source.is_trainees else source.stand_in,
            "hands": drill.hands,
            "rate_only": Channel.KEY in source.rates_hz,
            "algorithm": source.scenario.algorithm.name,
            "drugs": drill.drugs,
            "cause": drill.cause,
            "weight_kg": drill.weight_kg,
        }
    return facts
