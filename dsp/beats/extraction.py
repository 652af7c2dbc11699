"""Runs an atrial method hop by hop, and lets it be exchanged."""

import numpy as np

from dsp.beats.atrial import EXTRACTORS, HISTORY, HOP, TRAILING, Extractor
from dsp.beats.terms import Beat
from dsp.signals import Samples, gap
from dsp.stream import SampleBuffer, ticks

FIRST_BEAT = 125  # samples; no method can take out the first beat that it sees


class Extraction:
    """Streams the atrial signal of an ECG.

    Output sample n belongs to input sample n, and leaves `delay_samples` later.
    """

    delay_samples = TRAILING + HOP

    def __init__(self, name: str) -> None:
        self._ecg = SampleBuffer(HISTORY + HOP)
        self._ready = gap(HOP)
        self._beats: list[Beat] = []
        self._to_skip = self.delay_samples
        self._first_at = 0
        self.switch(name)

    def switch(self, name: str) -> None:
        self._make = EXTRACTORS[name]
        self.name = name
        self._method: Extractor | None = None

    def __call__(self, ecg_mv: Samples, beats: list[Beat]) -> Samples:
        start = self._ecg.end
        self._ecg.append(ecg_mv)
        self._beats += beats
        ready = np.concatenate((self._ready, *map(self._hop, ticks(start, self._ecg.end, HOP))))
        self._ready = ready[len(ecg_mv) :]
        skipped = min(self._to_skip, len(ecg_mv))
        self._to_skip -= skipped
        return ready[skipped : len(ecg_mv)]

    def _hop(self, now: int) -> Samples:
        """The next `HOP` samples. The method starts at the first beat, and is dropped in a long gap."""
        count = next((n for n, beat in enumerate(self._beats) if beat.known_at > now), len(self._beats))
        beats = self._beats[:count]
        self._beats = self._beats[count:]
        if np.isnan(self._ecg[now - HOP - TRAILING : now]).all():
            self._method = None
        elif beats and not self._method:
            self._method = self._make()
            self._first_at = beats[0].at
        if not self._method:
            return gap(HOP)
        atrial_mv = self._method(self._ecg, beats, now)
        atrial_mv[: max(0, self._first_at + FIRST_BEAT - (now - TRAILING - HOP))] = np.nan
        return atrial_mv
