"""One source on the monitor, with its sounds and its recording. The window sends its intents here."""

from dataclasses import asdict
from datetime import datetime
from pathlib import Path

from app.monitor.alarm import Alarm
from app.monitor.engine import Engine
from app.monitor.replay import Replay
from app.monitor.sources import setups_of
from app.monitor.state import LiveState, Snapshot, Status
from app.review.case import Case
from app.settings import Settings
from app.training.feedback import tone_for
from app.training.guidelines import guideline_named
from devices.audio import tones
from devices.audio.mixer import Mixer
from devices.errors import InputError
from devices.files.recording import Event, EventKind
from devices.live import Live
from devices.sessions.library import new_session_path, remember_session
from devices.sessions.recorder import Recorder
from devices.source import Source
from dsp.pipeline import Pipeline, Results
from dsp.rhythm.terms import Advice


class Session:
    """`methods` are those that the user chose. A replayed session follows its own record for any other.

    `record` is a file to record into, or whether a live source is to be recorded into the library.
    """

    def __init__(
        self,
        source: Source,
        methods: dict[EventKind, str],
        settings: Settings,
        mixer: Mixer,
        record: Path | bool = False,
    ) -> None:
        self.source, self._settings, self._mixer = source, settings, mixer
        self.replay = source if isinstance(source, Replay) else None
        self.events: list[Event] = []  # shocks and markers of a live session
        self.recorder: Recorder | None = None
        self._recording_problem: str | None = None
        self.state, self.alarm = (
            LiveState(guideline_named(methods.get(EventKind.GUIDELINE) or settings.guideline)),
            Alarm(),
        )
        self.pipeline = Pipeline(
            source.rates_hz, methods.get(EventKind.FILTER, "auto"), methods.get(EventKind.DETECTOR, "auto")
        )
        self._start_recording(record)
        choices = [event for event in self.replay.choices if event.kind not in methods] if self.replay else []
        self.engine = Engine(source, self.pipeline, self.state, [self._sound_compressions], self.recorder, choices)

    @property
    def in_real_time(self) -> bool:
        """At any other speed the sounds would teach a wrong tempo, so there are none."""
        replay = self.replay
        return self.source.speed == 1 and not (replay and (replay.paused or self.time_s <= replay.at_s + 0.05))

    @property
    def time_s(self) -> float:
        return self.source.start_s + self.pipeline.duration_s

    @property
    def recording_problem(self) -> str | None:
        return self.recorder.problem if self.recorder else self._recording_problem

    @property
    def path(self) -> Path | None:
        """The file that is being played, or recorded."""
        return self.replay.case.path if self.replay else self.recorder.path if self.recorder else None

    def case(self) -> Case:
        """For a live session, what has been recorded so far."""
        assert self.path is not None
        return self.replay.case if self.replay else Case(self.path)

    def mark(self, time_s: float, text: str) -> None:
        marker = Event(round(time_s, 3), EventKind.MARKER, text)
        if self.replay:
            self.replay.case.set_markers([*self.replay.case.markers, marker])
        else:
            self.note(marker)

    def start(self) -> None:
        self.engine.start()

    def stop(self) -> None:
        self._mixer.metronome_per_min = None
        self.engine.stop()
        self.state.end()
        if self.recorder:
            self.recorder.close()

    def note(self, event: Event) -> None:
        self.events.append(event)
        if self.recorder:
            self.recorder.note(event)

    def refresh(self) -> Snapshot:
        """Follows the settings, and returns what to show."""
        self.state.paused = bool(self.replay and self.replay.paused)
        snapshot = self.state.snapshot()
        ticking = self._settings.metronome and self.in_real_time and snapshot.status in (Status.RUNNING, Status.STALLED)
        self._mixer.metronome_per_min = snapshot.guideline.rate_per_min.middle if ticking else None
        advised = snapshot.status is Status.RUNNING and snapshot.assessment.verdict.advice is Advice.SHOCK
        if self.alarm.is_due(snapshot.time_s, advised) and self.in_real_time:
            self._mixer.play(tones.ALARM)
        return snapshot

    def silence_alarm(self) -> None:
        self.alarm.silence(self.pipeline.duration_s)

    def _start_recording(self, record: Path | bool) -> None:
        """A place that the user named must work. If the library's does not, the monitor says so and goes on."""
        path = record if isinstance(record, Path) else None
        if path or (record and isinstance(self.source, Live)):
            now = datetime.now().astimezone()
            facts = {
                "started": now.isoformat(),
                "source": self.source.name,
                "devices": [*map(asdict, setups_of(self.source))],
            }
            try:
                self.recorder = Recorder(path or new_session_path(now), self.source.rates_hz, facts)
            except InputError as error:
                if path:
                    raise
                self._recording_problem = f"Not recording: {error.cause}"
            else:
                remember_session(self.recorder.path)

    def _sound_compressions(self, results: Results) -> None:
        if results.compressions and self._settings.tones and self.in_real_time:
            tone = tone_for(results.compressions[-1], self.state.guideline)
            if tone is not None:
                self._mixer.play(tone)
