"""Finds mains hum at 50 or 60 Hz and removes it."""

import numpy as np

from dsp.design import resonator
from dsp.signals import Samples
from dsp.stream import Filter, running_mean

MAINS_HZ = (50, 60)
WIDTH_HZ = 3.0
MEMORY_S = 1.0
DOMINANCE = 3.0  # an ECG leaves about the same level in both bands; hum fills one of them
FAINTEST_MV = 0.003


class MainsNotch:
    """A notch filter for mains hum. It acts only while there is hum, because a notch rings after every QRS complex."""

    def __init__(self) -> None:
        self.mains_hz: int | None = None
        self._lines = [_Line(hertz) for hertz in MAINS_HZ]

    def __call__(self, ecg_mv: Samples) -> Samples:
        hums, levels = zip(*(line(ecg_mv) for line in self._lines), strict=True)
        # For each frequency, the samples at which its level stands well above the other's.
        found = [level > np.maximum(DOMINANCE * other, FAINTEST_MV) for level, other in (levels, levels[::-1])]
        if len(ecg_mv):
            self.mains_hz = next((hertz for hertz, seen in zip(MAINS_HZ, found, strict=True) if seen[-1]), None)
        notched_mv: Samples = ecg_mv - hums[0] * found[0] - hums[1] * found[1]
        return notched_mv


class _Line:
    """The hum at one frequency, and its recent level. Two passes keep the notch deep when the mains wanders."""

    def __init__(self, hertz: float) -> None:
        tuned = resonator(hertz, WIDTH_HZ)
        self._first = Filter(*tuned)
        self._second = Filter(*tuned)
        self._level = running_mean(MEMORY_S)

    def __call__(self, ecg_mv: Samples) -> tuple[Samples, Samples]:
        hum_mv = self._first(ecg_mv)
        return hum_mv + self._second(ecg_mv - hum_mv), self._level(np.abs(hum_mv))
