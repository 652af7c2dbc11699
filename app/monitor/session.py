"""One source on the monitor, with its sounds and its recording."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from app.coaching.coach import Coach
from app.monitor._earlier import EarlierSession
from app.monitor.abilities import abilities_of
from app.monitor.engine import Engine
from app.monitor.session_file import SessionFile
from app.monitor.sounds import SessionSounds
from app.monitor.state import LiveState, Snapshot, Status
from app.resuscitation.guidelines import RATIOS, guideline_named
from app.resuscitation.sets import Hands
from app.review.case import Case
from app.review.gatherer import Gatherer
from app.settings import Settings
from devices import slow_sensor
from devices.audio.sound_queue import SoundQueue
from devices.events import Choice, Event, EventKind
from devices.source import Source
from dsp.catalog import Methods
from dsp.pipeline import Pipeline, Results
from dsp.signals import Channel

TAPPING_S = 10.0
TOO_LATE_S = 0.6  # samples that come later than this, as after a stall, make no sound
SILENT_START_S = 0.05  # a replay is silent until this far past the place that it rushed to


class MonitorSession(EarlierSession):
    """One source on the monitor, with its pipeline, its state, its sounds and its file.

    `methods` are those that the user chose. A replayed session follows its own record for any other.
    """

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
        self.abilities = abilities = abilities_of(source)
        self._has_slow_sensor = False
        self.holds_its_devices = False  # true if stopping it did not free its ports
        self.events: list[Event] = []  # shocks and markers of a live session
        self.log: list[Event] = []  # all of its events
        self.on_compression: Callable[[], object] = lambda: None  # is called in the worker thread
        self.gathered: Gatherer | None = None  # set it before the start, and a debrief need not read the signals again
        guideline = abilities.guideline or guideline_named(methods.get(Choice.GUIDELINE) or settings.guideline)
        canceller, detector, atrial = (
            methods.get(kind, "auto") for kind in (Choice.FILTER, Choice.DETECTOR, Choice.ATRIAL)
        )
        tracker = abilities.tracker() if abilities.tracker else None
        self.pipeline = Pipeline(source.rates_hz, canceller, detector, atrial, tracker, is_polled=abilities.is_polled)
        hands = Hands.PERSON if self.pipeline.sensor == (Channel.KEY,) else abilities.hands
        self.state = LiveState(guideline, has_sensor=self.pipeline.has_sensor, hands=hands, scenario=abilities.scenario)
        choices = []
        if playback := abilities.playback:
            self.state.add_log(playback.events, playback.pressures, playback.marks)
            choices = [event for event in playback.choices if event.kind not in methods]
        self.sounds = SessionSounds(sound_queue, settings, Coach(self.state.guideline, self.ratio))
        self.sounds.ticks_here = abilities.sensors.phone is None  # two metronomes would fall out of step
        self.sounds.coach.names_rhythms = not (abilities.scenario and abilities.scenario.drill.is_cpr_alone)
        self.file = SessionFile(source, record, self.ratio)
        self._take_drill_events()
        self.engine = Engine(source, self.pipeline, self.state, [self._hear], self.file.recorder, choices)

    @property
    def ratio(self) -> str:
        ratio = self.abilities.ratio or self._settings.ratio
        return ratio if ratio in RATIOS else "continuous"

    @property
    def methods(self) -> Methods:
        """The methods that the pipeline is using now."""
        return Methods(self.pipeline.canceller, self.pipeline.detector, self.pipeline.atrial)

    @property
    def audible(self) -> bool:
        """Whether the session may make sounds.

        At another speed they would teach a wrong tempo, and in an exam they would give it away.
        """
        playback = self.abilities.playback
        is_held = self.abilities.is_paused or (playback and self.time_s <= playback.at_s + SILENT_START_S)
        return self.source.speed == 1 and not (is_held or self.abilities.hides_rhythm)

    @property
    def time_s(self) -> float:
        return self.source.start_s + self.pipeline.duration_s

    @property
    def lag_s(self) -> float:
        """How far the session's time trails the present."""
        return self.abilities.sensors.lag_s

    @property
    def is_tapped(self) -> bool:
        """Whether somebody is giving compressions on the keyboard, or only pausing for breaths."""
        is_recent = any(self.time_s - one.time_s < TAPPING_S for one in self.state.snapshot().compressions)
        return is_recent and self.abilities.sensors.keypad is not None and self.engine.running

    @property
    def path(self) -> Path | None:
        """The file that is being played, or recorded."""
        if case := self.played_case:
            return case.path
        return self.file.recorder.path if self.file.recorder else None

    @property
    def played_case(self) -> Case | None:
        """The recording that is being played, if one is."""
        return self.abilities.playback.case if self.abilities.playback else None

    def case(self) -> Case:
        """The recording that is being played, or for a live session what has been recorded so far."""
        assert self.path is not None
        return self.played_case or Case(self.path)

    def mark(self, time_s: float, text: str) -> None:
        marker = Event(round(time_s, 3), EventKind.MARKER, text)
        if case := self.played_case:
            case.set_markers([*case.markers, marker])
        else:
            self._note(marker)

    def start(self) -> None:
        self.engine.start()

    def stop(self) -> None:
        self.sounds.stop()
        self.holds_its_devices = not self.engine.stop()
        self.state.end()
        self._take_drill_events()
        if self.file.recorder:
            self.file.recorder.close()

    def fail(self, cause: str) -> None:
        """Withdraws the advice from the screen and from the voice, after a fault anywhere in the program."""
        self.state.fail(cause)
        self.sounds.stop()
        self.sounds.hush()

    def refresh(self) -> Snapshot:
        """Follows the settings, and returns what to show."""
        self.state.paused = self.abilities.is_paused
        snapshot = self.state.snapshot()
        self.sounds.follow(snapshot, self.audible, resting=snapshot.moment.cpr_wanted is False)
        return snapshot

    def silence_alarm(self) -> None:
        self.sounds.alarm.silence(self.pipeline.duration_s)

    def _note(self, event: Event) -> None:
        self.log.append(event)
        if event.kind in (EventKind.SHOCK, EventKind.MARKER):
            self.events.append(event)
        if self.file.recorder:
            self.file.recorder.note(event)

    def _take_drill_events(self) -> None:
        """Records what has happened in a drill. Its course knows already."""
        if scenario := self.abilities.scenario:
            with scenario.lock:
                while scenario.events:
                    self._note(scenario.events.popleft())

    def _note_slow_sensor(self) -> None:
        """Records the rate of a slow board, which is measured only once it runs."""
        if not self._has_slow_sensor and self.file.recorder and (rate_hz := self.abilities.sensors.slow_sensor_hz):
            self._has_slow_sensor = True
            self.file.recorder.state(slow_sensor.FACT, round(rate_hz, 1))

    def _hear(self, results: Results) -> None:
        self._take_drill_events()
        self._note_slow_sensor()
        if self.gathered:
            self.gathered.add(results)
        if self.state.status is Status.FAILED:  # the worker may well go on, when the fault was the screen's
            return
        if playback := self.abilities.playback:
            self.state.know_machine(playback.machine_spans)
        coach = self.sounds.coach
        coach.ratio = self.ratio
        coach.guideline = self.state.guideline
        is_timely = self.source.speed == 1 and self.lag_s < TOO_LATE_S
        only_the_device = self.abilities.hides_feedback and is_timely
        results = replace(results, beats=[]) if self.abilities.is_lay else results
        self.sounds.respond(results, self.state.moment, self.audible and is_timely, only_the_device)
        if results.compressions:
            self.on_compression()
