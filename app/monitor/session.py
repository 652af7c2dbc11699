"""One source on the monitor, with its sounds and its recording. The window sends its intents here."""

import math
from pathlib import Path

from app.monitor.engine import Engine
from app.monitor.recording import Taping
from app.monitor.replay import Replay
from app.monitor.sounds import Sounds
from app.monitor.sources import keypad_of
from app.monitor.state import LiveState, Snapshot
from app.review.case import Case
from app.settings import Settings
from app.training.coach import Coach
from app.training.drill_source import DrillSource
from app.training.guidelines import RATIOS, guideline_named
from devices.audio.desk import Desk
from devices.files.recording import Event, EventKind
from devices.source import Source
from dsp.pipeline import Pipeline, Results

TAPPING_S = 10.0


class Session:
    """`methods` are those that the user chose. A replayed session follows its own record for any other."""

    def __init__(
        self,
        source: Source,
        methods: dict[EventKind, str],
        settings: Settings,
        desk: Desk,
        record: Path | bool = False,
    ) -> None:
        self.source, self._settings = source, settings
        self.replay = source if isinstance(source, Replay) else None
        self.drill = source if isinstance(source, DrillSource) else None
        self.events: list[Event] = []  # shocks and markers of a live session
        chosen = guideline_named(methods.get(EventKind.GUIDELINE) or settings.guideline)
        self.state = LiveState(self.drill.scenario.guideline if self.drill else chosen)
        self.pipeline = Pipeline(
            source.rates_hz,
            *(methods.get(kind, "auto") for kind in (EventKind.FILTER, EventKind.DETECTOR, EventKind.ATRIAL)),
        )
        self.sounds = Sounds(desk, settings, Coach(self.state.guideline, self.ratio))
        self.taping = Taping(source, record, self.ratio)
        choices = [event for event in self.replay.choices if event.kind not in methods] if self.replay else []
        self.engine = Engine(source, self.pipeline, self.state, [self._hear], self.taping.recorder, choices)

    @property
    def ratio(self) -> str:
        ratio = self.drill.scenario.drill.ratio if self.drill else self._settings.ratio
        if self.replay:  # the coach repeats what it said then
            ratio = getattr(self.replay.case.recording, "facts", {}).get("ratio", ratio)
        return ratio if ratio in RATIOS else "continuous"

    @property
    def exam(self) -> bool:
        return bool(self.drill and self.drill.exam)

    @property
    def quiz(self) -> bool:
        return bool(self.drill and self.drill.scenario.drill.is_quiz)

    @property
    def audible(self) -> bool:
        """At any other speed the sounds would teach a wrong tempo, and in an exam or a quiz they would give it away."""
        held = self.replay and (self.replay.paused or self.time_s <= self.replay.at_s + 0.05)
        return self.source.speed == 1 and not (held or self.exam or self.quiz)

    @property
    def time_s(self) -> float:
        return self.source.start_s + self.pipeline.duration_s

    @property
    def since_shock_s(self) -> float:
        """Since the last that was given in a drill, or logged in a recording."""
        events, now_s = self.replay.case.shocks if self.replay else self.events, self.time_s
        return now_s - max(
            (e.time_s for e in events if e.kind is EventKind.SHOCK and e.time_s <= now_s), default=-math.inf
        )

    @property
    def is_tapped(self) -> bool:
        """Whether somebody is giving compressions on the keyboard, or only pausing for breaths."""
        recent = [one for one in self.state.snapshot().compressions if self.time_s - one.time_s < TAPPING_S]
        return bool(recent and keypad_of(self.source) and self.engine.running)

    @property
    def path(self) -> Path | None:
        """The file that is being played, or recorded."""
        return self.replay.case.path if self.replay else self.taping.recorder.path if self.taping.recorder else None

    def case(self) -> Case:
        """For a live session, what has been recorded so far."""
        assert self.path is not None
        return self.replay.case if self.replay else Case(self.path)

    def mark(self, time_s: float, text: str) -> None:
        marker = Event(round(time_s, 3), EventKind.MARKER, text)
        if self.replay:
            self.replay.case.set_markers([*self.replay.case.markers, marker])
        else:
            self._note(marker)

    def start(self) -> None:
        self.engine.start()

    def stop(self) -> None:
        self.sounds.stop()
        self.engine.stop()
        self.state.end()
        self._take_drill_events()
        if self.taping.recorder:
            self.taping.recorder.close()

    def refresh(self) -> Snapshot:
        """Follows the settings, and returns what to show."""
        self.state.paused = bool(self.replay and self.replay.paused)
        snapshot = self.state.snapshot()
        self.sounds.follow(snapshot, self.audible, resting=bool(self.drill and not self.drill.scenario.phase.cpr))
        return snapshot

    def silence_alarm(self) -> None:
        self.sounds.alarm.silence(self.pipeline.duration_s)

    def _note(self, event: Event) -> None:
        if event.kind in (EventKind.SHOCK, EventKind.MARKER):
            self.events.append(event)
        if self.taping.recorder:
            self.taping.recorder.note(event)

    def _take_drill_events(self) -> None:
        while self.drill and self.drill.scenario.events:
            self._note(self.drill.scenario.events.popleft())

    def _hear(self, results: Results) -> None:
        self._take_drill_events()
        coach = self.sounds.coach
        coach.guideline, coach.ratio = self.state.guideline, self.ratio
        coach.cpr_wanted = self.drill.scenario.phase.cpr if self.drill else None if self.pipeline.has_sensor else False
        self.sounds.hear(results, self.pipeline.duration_s, self.audible)
