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
from dsp.rhythm import residue
from dsp.rhythm.blanking import ShockWatch
from dsp.rhythm.detectors import DETECTORS, Detector, Window, verdicts
from dsp.rhythm.doubt import Doubter
from dsp.rhythm.misfit import marks_in
from dsp.rhythm.pacing import PacingWatch
from dsp.rhythm.pauses import Look, Lookout
from dsp.rhythm.residue import Chest, ChestWatch, Step, StepWatch
from dsp.rhythm.ripple import RippleWatch
from dsp.rhythm.terms import Advice, Assessment, Doubt, Rhythm, Verdict
from dsp.signals import RATE_HZ, Mask, Samples, to_samples
from dsp.stream import SampleBuffer, is_whole, ticks

EVERY = to_samples(0.5)
HISTORY = to_samples(16.0)
IN_ARREST_S = 15.0  # for this long after CPR, an organised rhythm is not taken for a pulse
SETTLING = {Fault.SHOCK: to_samples(3.0)}  # how long after a fault the signal stays unreadable
STOPPED_S = 0.7  # since the last compression, by when the next would have been seen
USUAL_SETTLING = to_samples(0.5)
BELIEVED_S = 20.0  # after its last compression, a sensor that says the chest is still is taken at its word


class Cleaned(NamedTuple):
    """The next samples of a cleaned ECG, and how far its canceller trails."""

    clean_mv: Samples
    delay_samples: int


class _Moment(NamedTuple):
    """All that an assessment rests on, but for the detector's verdict."""

    now: int
    shown_to: int
    default_to: int
    misfit: bool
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
        self.pacing = PacingWatch()
        self._pauses = Lookout()
        self._steps = StepWatch()
        self._shocks = ShockWatch()
        self._chest_watch = ChestWatch()
        self._chest = SampleBuffer(HISTORY, blank=0.0)
        self._misfit = SampleBuffer(HISTORY, blank=0.0)
        self._doubter = Doubter(has_sensor)
        self._ripple = RippleWatch()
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
        self,
        raw_mv: Samples,
        ecg_mv: Samples,
        reference: Reference,
        shown: Cleaned,
        default: Cleaned,
        misfit: Mask | None = None,
    ) -> list[Assessment]:
        """The assessments due in these samples.

        `shown` is from the canceller on screen, and `default` from `auto`. `misfit` is where the sensor does not fit.
        """
        start = self._ecg.end
        self._raw.append(raw_mv)
        self._ecg.append(ecg_mv)
        self._last_deepest.append(reference.last_deepest)
        self._position.append(reference.position)
        self._velocity.append(reference.velocity)
        self._chest.append(self._chest_watch(reference))
        self._misfit.append(np.zeros(len(ecg_mv)) if misfit is None else misfit.astype(float))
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
                if moment.window:
                    self._verdict = next(found)
                assessments.append(self._assess(moment))
        return assessments

    def doubts(self) -> Samples:
        """The `Doubt` of each sample of the trace on screen that has come since this was last asked."""
        stands_out = self._ripple.release(self._ecg, self._shown)
        # A filter gives up on a sensor as soon as the ECG is found not to fit, which is ahead of the cleaned trace.
        newest = slice(self._ecg.end - len(stands_out), self._ecg.end)
        is_unfiltered = (self._misfit[newest] > 0) & (self._chest[newest] != Chest.STILL)
        sudden = np.where(is_unfiltered, Doubt.MISFIT, stands_out * float(Doubt.LEFT_IN))
        chest = self._chest if self._has_sensor else None
        return self._doubter.release(self._ecg, self._shown, chest, sudden)

    def _prepare(self, now: int, shown_to: int, default_to: int) -> _Moment:
        """Gathers what the assessment at sample `now` rests on.

        By then, the two cleaned traces have reached `shown_to` and `default_to`.
        """
        idle_s = float(now - self._last_deepest[now - 1 : now][0]) / RATE_HZ
        fault = self._fault(now, idle_s)
        misfit = bool(self._misfit[now - 1 : now][0])
        if fault or misfit:
            self._pauses.forget(now)
        elif self._has_sensor:
            self._pauses.watch(now, self._ecg, self._velocity, self._last_deepest)
        window = None
        if not fault and now - self._judged_at >= to_samples(self._detector.every_s):
            clean, stop = (self._default, default_to) if self._detector.reads_default else (self._shown, shown_to)
            window = self._window(now, clean, stop, idle_s, self._has_sensor and not misfit)
        return _Moment(now, shown_to, default_to, misfit, idle_s, fault, self._pauses.last, self._detector, window)

    def _assess(self, moment: _Moment) -> Assessment:
        now, shown_to, _, misfit, idle_s, fault, look, detector, _ = moment
        compressing = idle_s <= PAUSE_S
        verdict = self._verdict
        is_believed = self._has_sensor and not misfit and idle_s < BELIEVED_S
        if verdict.unsensed_cpr and is_believed and not self._sensor_was_lost(now):
            verdict = replace(verdict, unsensed_cpr=False)
        self._follow_cpr(now, verdict.unsensed_cpr)
        step = self._step(moment, verdict)
        verdict = residue.as_far_as_shown(verdict, step, look)
        if verdict.rhythm is Rhythm.ORGANISED and (now - self._cpr_at) / RATE_HZ <= IN_ARREST_S:
            verdict = replace(verdict, rhythm=Rhythm.EMD)
        if verdict.advice is Advice.SHOCK and detector.needs_reference and (misfit or self._sensor_was_lost(now)):
            verdict = Verdict()
            fault = Fault.SENSOR_LOST
        is_flat_line = verdict.rhythm is Rhythm.ASYSTOLE and look is not None and look.is_flat
        self._ripple.judge(shown_to, self._ecg, self._shown, is_flat_line)
        left_in = self._residue(moment, verdict, step)
        self._doubter.judge(shown_to, self._ecg, self._shown, look, verdict, left_in)
        graded = slice(shown_to - grade.WINDOW, shown_to)
        shock = self._shocks(now, self._raw, moment.fault is not None, verdict)
        return Assessment(
            (now + self._lag) / RATE_HZ,
            verdict,
            fault,
            compressing,
            grade.grade_artifact(self._ecg[graded], self._shown[graded]),
            pacing=self.pacing.state(now, self._ecg, verdict.rhythm, compressing or verdict.unsensed_cpr),
            sensor_misfit=misfit,
            locked=step in (Step.TOO_SOON, Step.LOCKED),
            may_be_shock=shock.may_be_shock,
            shock_s=shock.shock_s,
        )

    def _step(self, moment: _Moment, verdict: Verdict) -> Step:
        """Whether the deflections in the default canceller's trace keep step with the compressions.

        It is not checked while a shock is advised, since VF has deflections everywhere.
        """
        if not self._has_sensor or moment.misfit or moment.idle_s > PAUSE_S or verdict.advice is Advice.SHOCK:
            return Step.FREE
        marks = marks_in(self._last_deepest, moment.default_to - residue.REACH, moment.now)
        return self._steps(moment.default_to, self._default, marks, moment.look)

    def _residue(self, moment: _Moment, verdict: Verdict, step: Step) -> Doubt:
        """Why the trace on screen may hold artifact that looks like the heart."""
        if moment.misfit:
            return Doubt.MISFIT if moment.idle_s <= PAUSE_S or verdict.unsensed_cpr else Doubt.NONE
        if not self._has_sensor or moment.idle_s > PAUSE_S:
            return Doubt.NONE
        if step is Step.LOCKED:
            return Doubt.LOCKED
        if residue.leaves_more(self._shown, self._default, min(moment.shown_to, moment.default_to)):
            return Doubt.LEFT_IN
        is_invented = residue.shows_a_heart_that_is_not_seen(self._shown, moment.shown_to, verdict, moment.look)
        return Doubt.LEFT_IN if is_invented else Doubt.NONE

    def _follow_cpr(self, now: int, unsensed_cpr: bool) -> None:
        """Notes when there was last CPR, counted or only seen in the ECG. A lone jolt is no sign of an arrest."""
        recent = self._last_deepest[now - EVERY : now]
        newly_reported = recent[1:][recent[1:] > recent[:-1]]
        for deepest_at in recent[:1].tolist() + newly_reported.tolist():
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

    def _window(self, now: int, clean: SampleBuffer, stop: int, idle_s: float, has_sensor: bool) -> Window | None:
        """The window for a new verdict, or None if there is too little readable signal before `stop`."""
        start = max(self._readable_from, stop - to_samples(self._detector.longest_s))
        if stop - start < to_samples(self._detector.shortest_s):
            return None
        self._judged_at = now
        signals_mv = _bridged(self._ecg[start:stop]), _bridged(clean[start:stop])
        return Window(*signals_mv, idle_s, self._pauses.flat_seen_s(now), has_sensor, self.pacing.has_fired(now))


def _bridged(samples: Samples) -> Samples:
    """Interpolates across the few lost samples that do not amount to a fault."""
    if is_whole(samples):
        return samples
    lost = np.isnan(samples)
    places = np.arange(len(samples))
    return np.asarray(np.interp(places, places[~lost], samples[~lost]))
