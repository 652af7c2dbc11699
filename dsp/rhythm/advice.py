"""Decides when a detector may speak, and turns its verdict into what the screen shows."""

import math
from dataclasses import replace

import numpy as np

from dsp.cancellers import Reference
from dsp.compressions.events import PAUSE_S
from dsp.conditioning import grade, quality
from dsp.rhythm.detectors import DETECTORS, Window
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import Tape, ticks

EVERY = to_samples(0.5)
HISTORY = to_samples(16.0)
IN_ARREST_S = 15.0  # for this long after a compression, an organised rhythm is not taken for a pulse
SETTLING = {quality.Fault.SHOCK: to_samples(3.0)}
USUAL_SETTLING = to_samples(0.5)


class Advisor:
    """Gives an assessment every half second of input. The conditioned signals trail the input by `lag` samples."""

    def __init__(self, detector: str, lag: int) -> None:
        self._lag = lag
        self._raw, self._ecg, self._clean = Tape(HISTORY), Tape(HISTORY), Tape(HISTORY)
        self._last_deepest = Tape(HISTORY, blank=-math.inf)
        self._position = Tape(HISTORY, blank=0.0)
        self._readable_from = 0
        self._last_fault: quality.Fault | None = None
        self.switch(detector)

    def switch(self, detector: str) -> None:
        self._detector, self.name = DETECTORS[detector](), detector
        self._verdict, self._judged_at = Verdict(), -math.inf

    def __call__(
        self, raw_mv: Samples, ecg_mv: Samples, reference: Reference, clean_mv: Samples, clean_delay: int
    ) -> list[Assessment]:
        start = self._ecg.end
        self._raw.append(raw_mv)
        self._ecg.append(ecg_mv)
        self._last_deepest.append(reference.last_deepest)
        self._position.append(reference.position)
        self._clean.append(clean_mv)
        shown_at = ticks(start + self._lag, self._ecg.end + self._lag, EVERY)
        return [self._assess(tick - self._lag, tick - self._lag - clean_delay) for tick in shown_at]

    def _assess(self, now: int, cleaned_to: int) -> Assessment:
        idle_s = (now - self._last_deepest[now - 1 : now][0]) / RATE_HZ
        compressing, recent = bool(idle_s <= PAUSE_S), slice(now - quality.WINDOW, now)
        fault = quality.find_fault(self._raw[recent], self._ecg[recent], compressing)
        if fault:
            self._readable_from = max(self._readable_from, now + SETTLING.get(fault, USUAL_SETTLING))
            self._last_fault = fault
            self.switch(self.name)
        elif now <= self._readable_from:
            fault = self._last_fault
        elif now - self._judged_at >= to_samples(self._detector.every_s):
            self._judge(now, cleaned_to)
        verdict = self._verdict
        if verdict.rhythm is Rhythm.ORGANISED and idle_s <= IN_ARREST_S:
            verdict = replace(verdict, rhythm=Rhythm.EMD)
        if verdict.advice is Advice.SHOCK and self._sensor_was_lost(now):
            verdict, fault = Verdict(), quality.Fault.SENSOR_LOST
        graded = slice(cleaned_to - grade.WINDOW, cleaned_to)
        artifact = grade.grade_artifact(self._ecg[graded], self._clean[graded])
        return Assessment((now + self._lag) / RATE_HZ, verdict, fault, compressing, artifact)

    def _sensor_was_lost(self, now: int) -> bool:
        judged = to_samples(self._detector.longest_s + self._detector.every_s + PAUSE_S)
        return bool(np.isnan(self._position[now - judged : now]).any())

    def _judge(self, now: int, stop: int) -> None:
        start = max(self._readable_from, stop - to_samples(self._detector.longest_s))
        if stop - start >= to_samples(self._detector.shortest_s):
            window = Window(_bridged(self._ecg[start:stop]), _bridged(self._clean[start:stop]))
            self._verdict, self._judged_at = self._detector(window), now


def _bridged(samples: Samples) -> Samples:
    """Joins up the few lost samples that do not amount to a fault."""
    lost = np.isnan(samples)
    if not lost.any():
        return samples
    places = np.arange(len(samples))
    return np.asarray(np.interp(places, places[~lost], samples[~lost]))
