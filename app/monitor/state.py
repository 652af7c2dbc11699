"""What the monitor knows right now. The DSP worker writes it, and the screen takes snapshots."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple, TypeVar

from app.drills.scenario import Scenario
from app.resuscitation.course import Course
from app.resuscitation.episodes import Mark
from app.resuscitation.guidelines import Guideline
from app.resuscitation.moment import Moment, as_shown
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.sets import Hands
from app.resuscitation.situation import Situation
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch, Timeline
from devices.events import Event
from dsp.beat_reader import EVERY, is_fresh
from dsp.beats.terms import BeatKind
from dsp.compressions.events import Compression
from dsp.numerics import Numerics
from dsp.pipeline import LIVE_STEP, QUICK_TRACES, Results
from dsp.pressure import Pressure
from dsp.rhythm.terms import Assessment
from dsp.signals import Samples, Trace, to_samples
from dsp.stream import SampleBuffer

HISTORY = to_samples(16.0)  # the slowest sweep
STALLED_AFTER_S = 1.0
FRACTION_EVERY_S = 0.5
RECENT_COMPRESSIONS = 5
RECENT_VENTRICULAR = 64
RECENT_SPIKES = 96
TREND_S = 300.0
TREND_POINTS = to_samples(TREND_S) // EVERY

T = TypeVar("T")


class Status(Enum):
    """Whether signals are arriving."""

    RUNNING = auto()
    STALLED = auto()
    ENDED = auto()
    FAILED = auto()


class Recent(NamedTuple):
    """The last samples of a trace, and the number of the sample after them."""

    samples: Samples
    end: int


@dataclass(frozen=True)
class Snapshot:
    """A copy of the live state, for one frame. Its times count from the source's first sample."""

    status: Status
    failure: str | None
    time_s: float
    traces: Mapping[Trace, Recent]
    assessment: Assessment
    compressions: tuple[Compression, ...]
    timeline: tuple[Stretch, ...]
    sensor_lost: bool
    fraction: float
    guideline: Guideline
    ventricular_at: tuple[int, ...] = ()  # sample numbers
    atrial_trend_hz: tuple[float, ...] = ()
    moment: Moment = field(default_factory=Moment)
    paced_at: tuple[int, ...] = ()  # sample numbers
    situation: Situation | None = None  # in a drill
    numerics: Numerics = field(default_factory=Numerics)  # of a bedside monitor


class LiveState:
    """The recent traces and the course of the resuscitation, behind a lock.

    In a drill, the course and its lock are the `scenario`'s, which feeds it the compressions and the events.
    """

    def __init__(
        self,
        guideline: Guideline,
        clock: Callable[[], float] = time.perf_counter,
        has_sensor: bool = True,
        hands: Hands = Hands.UNKNOWN,
        scenario: Scenario | None = None,
    ) -> None:
        self.paused = False  # a replay that is held has not stalled
        self._scenario = scenario
        self._lock = scenario.lock if scenario else threading.RLock()
        self._time_s = 0.0  # of the traces, which may trail a drill's course
        self._clock = clock
        self._course = scenario.course if scenario else Course(guideline, has_sensor, hands)
        self._fraction = math.nan
        self._fraction_s = -math.inf  # when it was worked out
        self._timeline = Timeline()
        self._buffers: dict[Trace, SampleBuffer] = {}
        self._shown_to: dict[Trace, int] = {}
        self._compressions: deque[Compression] = deque(maxlen=RECENT_COMPRESSIONS)
        self._ventricular_at: deque[int] = deque(maxlen=RECENT_VENTRICULAR)
        self._paced_at: deque[int] = deque(maxlen=RECENT_SPIKES)
        self._atrial_trend_hz: deque[float] = deque(maxlen=TREND_POINTS)
        self._advanced_at = clock()
        self._sensor_lost = False
        self._numerics = Numerics()
        self._ended = False
        self._failure: str | None = None

    @property
    def guideline(self) -> Guideline:
        return self._course.guideline

    @guideline.setter
    def guideline(self, guideline: Guideline) -> None:
        with self._lock:
            self._course.guideline = guideline

    @property
    def moment(self) -> Moment:
        with self._lock:
            return self._course.moment

    @property
    def status(self) -> Status:
        with self._lock:
            return self._status()

    def add(self, results: Results, time_s: float) -> None:
        with self._lock:
            if time_s > self._time_s:
                self._advanced_at = self._clock()
                self._time_s = time_s
            if self._scenario:
                is_lay = self._scenario.drill.is_lay  # then nothing may speak of the rhythm but the AED
                self._course.follow_heart_and_lungs(replace(results, assessments=[]) if is_lay else results)
            else:
                self._course.follow(results, time_s)
            self._add_traces(results)
            self._compressions.extend(results.compressions)
            self._ventricular_at.extend(beat.at for beat in results.beats if beat.kind is BeatKind.VENTRICULAR)
            self._paced_at.extend(results.paced_at)
            self._sensor_lost = results.sensor_lost
            self._numerics = results.numerics[-1] if results.numerics else self._numerics
            for assessment in results.assessments:
                self._timeline.add(self.as_shown(assessment))
                if is_fresh(assessment):
                    self._atrial_trend_hz.append(assessment.findings.atrial_rate_hz)

    def as_shown(self, assessment: Assessment) -> Assessment:
        """The assessment as the screen names it, which in a drill depends on whether CPR was then wanted."""
        with self._lock:
            return as_shown(assessment, self._course.cpr_wanted_at(assessment.time_s))

    def add_event(self, event: Event) -> None:
        with self._lock:
            self._course.add_event(event)

    def add_log(self, events: Sequence[Event], pressures: Sequence[Pressure], marks: Sequence[Mark] | None) -> None:
        """Takes in what a replay knows beforehand: its events, its pressures and a reviewer's marks."""
        with self._lock:
            for event in events:
                self._course.add_event(event)
            self._course.add_pressures(pressures)
            self._course.marks = marks

    def know_machine(self, spans: Sequence[Span]) -> None:
        with self._lock:
            self._course.machine_spans = spans

    def end(self) -> None:
        self._ended = True

    def fail(self, cause: str) -> None:
        """Records a failure. Only the first is kept, since it explains the rest."""
        self._failure = self._failure or cause

    def review(self, work_out: Callable[[Retrospect], T]) -> T:
        """Calls `work_out` on the course so far, which holds still meanwhile, and returns its result."""
        with self._lock:
            return work_out(self._course.look_back())

    def glance(self) -> Snapshot:
        """A snapshot with only the figures of this moment, which are quick to copy."""
        with self._lock:
            moment = self._course.moment
            return Snapshot(
                status=self._status(),
                failure=self._failure,
                time_s=self._time_s,
                traces={},
                assessment=moment.assessment,
                compressions=tuple(self._compressions),
                timeline=(),
                sensor_lost=self._sensor_lost,
                fraction=math.nan,
                guideline=self.guideline,
                moment=moment,
                situation=self._scenario.situation if self._scenario else None,
                numerics=self._numerics,
            )

    def snapshot(self) -> Snapshot:
        with self._lock:
            return replace(
                self.glance(),
                traces={
                    one: Recent(self._buffers[one][end - HISTORY : end], end) for one, end in self._shown_to.items()
                },
                timeline=tuple(self._timeline.stretches),
                fraction=self._fresh_fraction(),
                ventricular_at=tuple(self._ventricular_at),
                atrial_trend_hz=tuple(self._atrial_trend_hz),
                paced_at=tuple(self._paced_at),
            )

    def _fresh_fraction(self) -> float:
        """The compression fraction, worked out only now and then: it is too much work for each frame."""
        age_s = self._course.time_s - self._fraction_s
        if age_s >= FRACTION_EVERY_S or (age_s and (self._ended or self.paused)):
            self._fraction = self._course.look_back().fraction
            self._fraction_s = self._course.time_s
        return self._fraction

    def _add_traces(self, results: Results) -> None:
        for trace, samples in results.traces.items():
            if trace not in self._buffers:
                self._buffers[trace] = SampleBuffer(HISTORY + LIVE_STEP)
            if len(samples):
                self._buffers[trace].append(samples)
            kept_back = 0 if trace in QUICK_TRACES else results.in_hand  # to even out the steps in which they come
            self._shown_to[trace] = max(self._buffers[trace].end - kept_back, self._shown_to.get(trace, 0))

    def _status(self) -> Status:
        if self._failure:
            return Status.FAILED
        if self._ended:
            return Status.ENDED
        if self.paused or (self._scenario and self._scenario.is_paused):
            self._advanced_at = self._clock()
        return Status.STALLED if self._clock() - self._advanced_at > STALLED_AFTER_S else Status.RUNNING
