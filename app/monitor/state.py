"""What the monitor knows right now. The DSP worker writes it, and the screen takes snapshots."""

import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from app.monitor.timeline import Stretch, Timeline
from app.training.guidelines import Guideline
from app.training.tally import CprTally
from dsp.beats.reader import EVERY, is_fresh
from dsp.beats.terms import BeatKind
from dsp.compressions.events import Compression
from dsp.pipeline import LIVE_STEP, Results
from dsp.rhythm.terms import Assessment, Verdict
from dsp.signals import Samples, Trace, to_samples
from dsp.stream import Tape

HISTORY = to_samples(16.0)  # the slowest sweep
STALLED_AFTER_S = 1.0
RECENT_COMPRESSIONS, RECENT_VENTRICULAR = 5, 64
TREND_S = 300.0
TREND_POINTS = to_samples(TREND_S) // EVERY


class Status(Enum):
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


class LiveState:
    def __init__(self, guideline: Guideline, clock: Callable[[], float] = time.monotonic) -> None:
        self._lock, self._clock = threading.Lock(), clock
        self._tapes: dict[Trace, Tape] = {}
        self._assessment = Assessment(0.0, Verdict())
        self._compressions: deque[Compression] = deque(maxlen=RECENT_COMPRESSIONS)
        self._ventricular_at: deque[int] = deque(maxlen=RECENT_VENTRICULAR)
        self._atrial_trend_hz: deque[float] = deque(maxlen=TREND_POINTS)
        self._tally, self._timeline = CprTally(guideline), Timeline()
        self._time_s, self._advanced_at = 0.0, clock()
        self.paused = self._ended = self._sensor_lost = False
        self._shown_to: dict[Trace, int] = {}
        self._failure: str | None = None

    @property
    def guideline(self) -> Guideline:
        return self._tally.guideline

    @guideline.setter
    def guideline(self, guideline: Guideline) -> None:
        self._tally.guideline = guideline

    def add(self, results: Results, time_s: float) -> None:
        with self._lock:
            for trace, samples in results.traces.items():
                if trace not in self._tapes:
                    self._tapes[trace] = Tape(HISTORY + LIVE_STEP)
                if len(samples):
                    self._tapes[trace].append(samples)
                due = self._tapes[trace].end - results.in_hand * (trace is not Trace.DEPTH)
                self._shown_to[trace] = max(due, self._shown_to.get(trace, 0))
            for compression in results.compressions:
                self._compressions.append(compression)
                self._tally.add(compression)
            self._ventricular_at.extend(beat.at for beat in results.beats if beat.kind is BeatKind.VENTRICULAR)
            self._sensor_lost = results.sensor_lost
            for assessment in results.assessments:
                self._assessment = assessment
                self._timeline.add(assessment)
                if is_fresh(assessment):
                    self._atrial_trend_hz.append(assessment.findings.atrial_rate_hz)
            if time_s > self._time_s:
                self._time_s, self._advanced_at = time_s, self._clock()

    def end(self) -> None:
        self._ended = True

    def fail(self, cause: str) -> None:
        """The first failure is the one that explains the rest."""
        self._failure = self._failure or cause

    def snapshot(self) -> Snapshot:
        with self._lock:
            traces = {
                trace: Recent(self._tapes[trace][end - HISTORY : end], end) for trace, end in self._shown_to.items()
            }
            return Snapshot(
                status=self._status(),
                failure=self._failure,
                time_s=self._time_s,
                traces=traces,
                assessment=self._assessment,
                compressions=tuple(self._compressions),
                timeline=tuple(self._timeline.stretches),
                sensor_lost=self._sensor_lost,
                fraction=self._tally.fraction,
                guideline=self.guideline,
                ventricular_at=tuple(self._ventricular_at),
                atrial_trend_hz=tuple(self._atrial_trend_hz),
            )

    def _status(self) -> Status:
        if self._failure:
            return Status.FAILED
        if self._ended:
            return Status.ENDED
        if self.paused:
            self._advanced_at = self._clock()
        return Status.STALLED if self._clock() - self._advanced_at > STALLED_AFTER_S else Status.RUNNING
