"""Runs a detector while the signal is readable, and turns its verdicts into the assessments that the screen shows."""

import math
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dsp.cancellers import Reference
from dsp.compressions.events import PAUSE_S
from dsp.compressions.runs import CompressionRun
from dsp.conditioning import grade, quality
from dsp.conditioning.quality import Fault
from dsp.rhythm.detectors import DETECTORS, Detector, Window, verdicts
from dsp.rhythm.doubt import Doubter
from dsp.rhythm.pauses import Look, Lookout
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer, is_whole, ticks

EVERY = to_samples(0.5)
HISTORY = to_samples(16.0)
IN_ARREST_S = 15.0  # for this long after CPR, an organised rhythm is not taken for a pulse
SETTLING = {Fault.SHOCK: to_samples(3.0)}  # how long after a fault the signal stays unreadable
STOPPED_S = 0.7  # since the last compression, by when the next would have been seen
USUAL_SETTLING = to_samples(0.5)


class Cleaned(NamedTuple):
    """The next samples of a cleaned ECG, and how far its canceller trails."""

    clean_mv: Samples
    delay_samples: int


class _Moment(NamedTuple):
    """All that an assessment rests on, but for the detector's verdict."""

    now: int
    shown_to: int
    idle_s: float
    fault: Fault | None
    look: Look | None
    detector: Detector
    window: Window | None  # if a new verdict is due


class Advisor:
    """Gives an assessment every half second of input. The conditioned signals trail the input by `lag` samples."""

    def __init__(self, detector: str, lag: int, has_sensor: bool = True) -> None:
        self._lag = lag
        self._has_sensor = has_sensor
        self._pauses = Lookout()
        self._doubter = Doubter(has_sensor)
        self._velocity = SampleBuffer(HISTORY, blank=0.0)
        self._raw = SampleBuffer(HISTORY)
        self._ecg = SampleBuffer(HISTORY)
        self._shown = SampleBuffer(HISTORY)
        self._default = SampleBuffer(HISTORY)
        self._last_deepest = SampleBuffer(HISTORY, blank=-math.inf)
        self._position = SampleBuffer(HISTORY, blank=0.0)
        self._readable_from = 0
        self._run = CompressionRun()
        self._deepest_at = -math.inf  # of the latest compression
        self._cpr_at = -math.inf  # the latest sample with CPR, whether counted or only seen in the ECG
        self._last_fault: Fault | None = None
        self._verdict = Verdict()
        self._judge: Detector | None = None  # whose verdict that is
        self.switch(detector)

    def switch(self, detector: str) -> None:
        self._detector = DETECTORS[detector]()
        self.name = detector
        self._judged_at = -math.inf

    def __call__(
        self, raw_mv: Samples, ecg_mv: Samples, reference: Reference, shown: Cleaned, default: Cleaned
    ) -> list[Assessment]:
        """The assessments due in these samples. `shown` is from the canceller on screen, `default` from `auto`."""
        start = self._ecg.end
        self._raw.append(raw_mv)
        self._ecg.append(ecg_mv)
        self._last_deepest.append(reference.last_deepest)
        self._position.append(reference.position)
        self._velocity.append(reference.velocity)
        self._shown.append(shown.clean_mv)
        self._default.append(default.clean_mv)
        moments = (tick - self._lag for tick in ticks(start + self._lag, self._ecg.end + self._lag, EVERY))
        prepared = [self._prepare(now, now - shown.delay_samples, now - default.delay_samples) for now in moments]
        # Each detector is given all its windows at once. A fault brings a new detector.
        assessments = []
        for detector, group in groupby(prepared, key=lambda moment: moment.detector):
            moments_of_one = list(group)
            found = iter(verdicts(detector, [moment.window for moment in moments_of_one if moment.window]))
            if detector is not self._judge:
                self._judge = detector
                self._verdict = Verdict()
            for moment in moments_of_one:
                self._verdict = next(found) if moment.window else self._verdict
                assessments.append(self._assess(moment))
        return assessments

    def doubts(self) -> Samples:
        """The `Doubt` of each sample of the trace on screen that has come since this was last asked."""
        return self._doubter.release(self._ecg, self._shown)

    def _prepare(self, now: int, shown_to: int, default_to: int) -> _Moment:
        """By sample `now`, the two cleaned traces have reached `shown_to` and `default_to`."""
        idle_s = float(now - self._last_deepest[now - 1 : now][0]) / RATE_HZ
        fault = self._fault(now, idle_s)
        if fault:
            self._pauses.forget(now)
        elif self._has_sensor:
            self._pauses.watch(now, self._ecg, self._velocity, self._last_deepest)
        window = None
        if not fault and now - self._judged_at >= to_samples(self._detector.every_s):
            clean, stop = (self._default, default_to) if self._detector.reads_default else (self._shown, shown_to)
            window = self._window(now, clean, stop, idle_s)
        return _Moment(now, shown_to, idle_s, fault, self._pauses.last, self._detector, window)

    def _assess(self, moment: _Moment) -> Assessment:
        now, shown_to, idle_s, fault, look, _, _ = moment
        verdict = self._verdict
        self._follow_cpr(now, verdict.unsensed_cpr)
        if verdict.rhythm is Rhythm.ORGANISED and (now - self._cpr_at) / RATE_HZ <= IN_ARREST_S:
            verdict = replace(verdict, rhythm=Rhythm.EMD)
        if verdict.advice is Advice.SHOCK and self._detector.needs_reference and self._sensor_was_lost(now):
            verdict = Verdict()
            fault = Fault.SENSOR_LOST
        self._doubter.judge(shown_to, self._ecg, self._shown, look, verdict)
        graded = slice(shown_to - grade.WINDOW, shown_to)
        artifact = grade.grade_artifact(self._ecg[graded], self._shown[graded])
        return Assessment((now + self._lag) / RATE_HZ, verdict, fault, idle_s <= PAUSE_S, artifact)

    def _follow_cpr(self, now: int, unsensed_cpr: bool) -> None:
        """A lone jolt is no sign of an arrest."""
        recent = self._last_deepest[now - EVERY : now]
        for deepest_at in recent[:1].tolist() + recent[1:][recent[1:] > recent[:-1]].tolist():
            if deepest_at > self._deepest_at:
                self._deepest_at = deepest_at
                self._run.add(deepest_at / RATE_HZ)
                if self._run.is_cpr:
                    self._cpr_at = max(self._cpr_at, deepest_at)
        if unsensed_cpr:
            self._cpr_at = now

    def _fault(self, now: int, idle_s: float) -> Fault | None:
        """The fault in force. It lasts until the signal has settled, and makes the detector start afresh."""
        recent = slice(now - quality.WINDOW, now)
        if fault := quality.find_fault(self._raw[recent], self._ecg[recent], idle_s <= PAUSE_S, idle_s > STOPPED_S):
            self._readable_from = max(self._readable_from, now + SETTLING.get(fault, USUAL_SETTLING))
            self._last_fault = fault
            self.switch(self.name)
        return self._last_fault if now <= self._readable_from else None

    def _sensor_was_lost(self, now: int) -> bool:
        judged = to_samples(self._detector.longest_s + self._detector.every_s + PAUSE_S)
        return bool(np.isnan(self._position[now - judged : now]).any())

    def _window(self, now: int, clean: SampleBuffer, stop: int, idle_s: float) -> Window | None:
        """For a new verdict, if there is enough readable signal before `stop`."""
        start = max(self._readable_from, stop - to_samples(self._detector.longest_s))
        if stop - start < to_samples(self._detector.shortest_s):
            return None
        self._judged_at = now
        signals_mv = _bridged(self._ecg[start:stop]), _bridged(clean[start:stop])
        return Window(*signals_mv, idle_s, self._pauses.flat_seen_s(now), self._has_sensor)


def _bridged(samples: Samples) -> Samples:
    """Interpolates across the few lost samples that do not amount to a fault."""
    if is_whole(samples):
        return samples
    lost = np.isnan(samples)
    places = np.arange(len(samples))
    return np.asarray(np.interp(places, places[~lost], samples[~lost]))
