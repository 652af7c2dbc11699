"""One source on the monitor, with its sounds and its recording."""

from collections.abc import Callable
from pathlib import Path

from app.coaching.coach import Coach
from app.drills.source import DrillSource
from app.monitor.engine import Engine
from app.monitor.replay import Replay
from app.monitor.session_file import SessionFile
from app.monitor.sounds import SessionSounds
from app.monitor.sources import keypad_of, phone_of
from app.monitor.state import LiveState, Snapshot, Status
from app.resuscitation.guidelines import RATIOS, guideline_named
from app.resuscitation.sets import Hands
from app.review.case import Case
from app.settings import Settings
from devices.audio.sound_queue import SoundQueue
from devices.events import Choice, Event, EventKind
from devices.source import Source
from dsp.catalog import Methods
from dsp.pipeline import Pipeline, Results
from dsp.signals import Channel

TAPPING_S = 10.0
TOO_LATE_S = 0.6  # for a sound, as a burst catches up


class MonitorSession:
    """`methods` are those that the user chose. A replayed session follows its own record for any other."""

    def __init__(
        self,
        source: Source,
        methods: dict[Choice, str],
        settings: Settings,
        sound_queue: SoundQueue,
        record: Path | bool = False,
    ) -> None:
        self.source = source
        self._settings = settings
        self.replay = source if isinstance(source, Replay) else None
        self.drill = source if isinstance(source, DrillSource) else None
        self.phone = phone_of(source)
        self.events: list[Event] = []  # shocks and markers of a live session
        self.log: list[Event] = []  # all of its events
        self.on_compression: Callable[[], object] = lambda: None  # is called in the worker thread
        chosen = guideline_named(methods.get(Choice.GUIDELINE) or settings.guideline)
        self.pipeline = Pipeline(
            source.rates_hz,
            *(methods.get(kind, "auto") for kind in (Choice.FILTER, Choice.DETECTOR, Choice.ATRIAL)),
        )
        guideline = self.drill.scenario.guideline if self.drill else chosen
        self.state = LiveState(guideline, has_sensor=self.pipeline.has_sensor, hands=self._hands())
        if self.replay:
            self.state.add_log(self.replay.events, self.replay.pressures, self.replay.marks)
        self.sounds = SessionSounds(sound_queue, settings, Coach(self.state.guideline, self.ratio))
        self.sounds.ticks_here = self.phone is None  # two metronomes would fall out of step
        self.file = SessionFile(source, record, self.ratio)
        choices = [event for event in self.replay.choices if event.kind not in methods] if self.replay else []
        self._take_drill_events()  # its first call holds before any sample has come
        self.engine = Engine(source, self.pipeline, self.state, [self._hear], self.file.recorder, choices)

    @property
    def ratio(self) -> str:
        ratio = self.drill.scenario.drill.ratio if self.drill else self._settings.ratio
        if self.replay:  # the coach repeats what it said then
            ratio = self.replay.case.facts.get("ratio", ratio)
        return ratio if ratio in RATIOS else "continuous"

    @property
    def exam(self) -> bool:
        return bool(self.drill and self.drill.exam)

    @property
    def quiz(self) -> bool:
        return bool(self.drill and self.drill.scenario.drill.is_quiz)

    @property
    def hides_rhythm(self) -> bool:
        """Whether nothing but the ECG itself may give the rhythm away."""
        return self.exam or self.quiz

    @property
    def methods(self) -> Methods:
        """Those at work now."""
        return Methods(self.pipeline.canceller, self.pipeline.detector, self.pipeline.atrial)

    @property
    def audible(self) -> bool:
        """At any other speed the sounds would teach a wrong tempo, and in an exam or a quiz they would give it away."""
        held = self.replay and (self.replay.paused or self.time_s <= self.replay.at_s + 0.05)
        return self.source.speed == 1 and not (held or self.hides_rhythm)

    @property
    def time_s(self) -> float:
        return self.source.start_s + self.pipeline.duration_s

    @property
    def lag_s(self) -> float:
        """How far its time trails the present."""
        return self.phone.lag_s if self.phone else 0.0

    @property
    def is_tapped(self) -> bool:
        """Whether somebody is giving compressions on the keyboard, or only pausing for breaths."""
        is_recent = any(self.time_s - one.time_s < TAPPING_S for one in self.state.snapshot().compressions)
        return is_recent and keypad_of(self.source) is not None and self.engine.running

    @property
    def path(self) -> Path | None:
        """The file that is being played, or recorded."""
        if self.replay:
            return self.replay.case.path
        return self.file.recorder.path if self.file.recorder else None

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
        if self.file.recorder:
            self.file.recorder.close()

    def fail(self, cause: str) -> None:
        """After a fault anywhere in the program: the advice is withdrawn, from the screen and from the voice."""
        self.state.fail(cause)
        self.sounds.stop()
        self.sounds.hush()

    def refresh(self) -> Snapshot:
        """Follows the settings, and returns what to show."""
        self.state.paused = bool(self.replay and self.replay.paused)
        snapshot = self.state.snapshot()
        self.sounds.follow(snapshot, self.audible, resting=snapshot.moment.cpr_wanted is False)
        return snapshot

    def silence_alarm(self) -> None:
        self.sounds.alarm.silence(self.pipeline.duration_s)

    def _hands(self) -> Hands:
        if self.replay:
            return self.replay.case.hands
        if self.drill:
            return Hands.MACHINE if self.drill.stand_in == "mechanical" else Hands.PERSON
        return Hands.PERSON if self.pipeline.sensor == (Channel.KEY,) else Hands.UNKNOWN

    def _note(self, event: Event) -> None:
        self.state.add_event(event)
        self.log.append(event)
        if event.kind in (EventKind.SHOCK, EventKind.MARKER):
            self.events.append(event)
        if self.file.recorder:
            self.file.recorder.note(event)

    def _take_drill_events(self) -> None:
        while self.drill and self.drill.scenario.events:
            self._note(self.drill.scenario.events.popleft())

    def _hear(self, results: Results) -> None:
        self._take_drill_events()
        if self.state.status is Status.FAILED:  # the worker may well go on, when the fault was the screen's
            return
        if self.replay:
            self.state.know_machine(self.replay.machine_spans)
        coach = self.sounds.coach
        coach.ratio = self.ratio
        coach.guideline = self.state.guideline
        is_timely = self.source.speed == 1 and self.lag_s < TOO_LATE_S
        self.sounds.respond(results, self.state.moment, self.audible and is_timely, self.exam and is_timely)
        if results.compressions:
            self.on_compression()
