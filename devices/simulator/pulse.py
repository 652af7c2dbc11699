"""The arterial pressure and the pleth of a virtual patient, beat by beat and compression by compression."""

import math
from collections.abc import Sequence

import numpy as np

from devices.simulator.vitals import MODEL, Vitals
from dsp.signals import RATE_HZ, Samples
from dsp.stream import Delay, HighPass, butterworth

AFTER_R_S = 0.1  # until the pressure starts to rise
RISES_S = 0.1
NOTCH = (0.3, 0.035, 0.09)  # its time after the rise begins, its width, and its share of the pulse
EMPTY_MMHG: float = MODEL["arrest"]["diastolic_mmhg"][0]
DRAINS_S = 2.5  # the time in which the pressure falls away once the beats stop
GOOD_STROKE_MMHG: float = MODEL["arrest"]["systolic_mmhg"][1] - MODEL["arrest"]["diastolic_mmhg"][1]
TO_THE_FINGER = round(0.12 * RATE_HZ)
REACHES_FINGER = 0.35  # the share of a compression's pulse, against a beat's
PLETH_MIDDLE = 42.0
PLETH_PER_MMHG = 1.5


class PulseWave:
    """Makes both waveforms. `good_depth_mm` is that of a compression which gives the pressure of good CPR."""

    def __init__(self, good_depth_mm: float) -> None:
        self._good_depth_mm = good_depth_mm
        self._count = 0
        self._mmhg = math.nan
        self._rose_s = -math.inf  # when the latest pulse began
        self._foot_mmhg = 0.0
        self._top_mmhg = 0.0
        self._smooth = butterworth(2, 5.0, "lowpass")
        self._swing = HighPass(0.3)
        self._late = Delay(TO_THE_FINGER)

    def __call__(
        self, chest_mm: Samples, beats_s: Sequence[float], vitals: Vitals, has_pulse: bool
    ) -> tuple[Samples, Samples]:
        """The pressure in mmHg, and the pleth from 0 to 100, while the chest moves like this."""
        times_s = ((self._count + np.arange(len(chest_mm))) / RATE_HZ).tolist()
        self._count += len(chest_mm)
        if math.isnan(self._mmhg):
            self._mmhg = vitals.diastolic_mmhg
        rises_s = [beat_s + AFTER_R_S for beat_s in beats_s] if has_pulse else []
        own_mmhg = np.array([self._next_mmhg(time_s, rises_s, vitals, has_pulse) for time_s in times_s])
        pressed_mmhg = GOOD_STROKE_MMHG * np.clip(chest_mm / self._good_depth_mm, 0, 1.2) ** 2
        swing_mmhg = np.nan_to_num(self._late(self._smooth(self._swing(own_mmhg + REACHES_FINGER * pressed_mmhg))))
        return own_mmhg + pressed_mmhg, np.clip(PLETH_MIDDLE + PLETH_PER_MMHG * swing_mmhg, 0, 100)

    def _next_mmhg(self, time_s: float, rises_s: Sequence[float], vitals: Vitals, has_pulse: bool) -> float:
        interval_s = 60 / max(vitals.heart_per_min, 10)
        if rise_s := next((one for one in rises_s if self._rose_s < one <= time_s), None):
            filled = min(1.1, (rise_s - self._rose_s) / interval_s) ** 0.5  # an early beat is a weak one
            self._rose_s = rise_s
            self._foot_mmhg = self._mmhg
            self._top_mmhg = vitals.diastolic_mmhg + filled * (vitals.systolic_mmhg - vitals.diastolic_mmhg)
        since_s = time_s - self._rose_s
        rises_for_s = min(RISES_S, interval_s / 3)
        if since_s < rises_for_s:
            risen = math.sin(math.pi / 2 * since_s / rises_for_s) ** 2
            self._mmhg = self._foot_mmhg + (self._top_mmhg - self._foot_mmhg) * risen
        elif since_s < interval_s:
            self._mmhg = self._falling_mmhg(since_s, rises_for_s, interval_s, vitals.diastolic_mmhg)
        else:
            rest_mmhg = EMPTY_MMHG if has_pulse else vitals.diastolic_mmhg
            self._mmhg += (rest_mmhg - self._mmhg) / (DRAINS_S * RATE_HZ)
        return self._mmhg

    def _falling_mmhg(self, since_s: float, rises_for_s: float, interval_s: float, diastolic_mmhg: float) -> float:
        """From the top, over the dicrotic wave, to the diastolic pressure when the next beat is due."""
        left = 1 - (since_s - rises_for_s) / (interval_s - rises_for_s)
        at_s, width_s, share = NOTCH
        notch = share * math.exp(-(((since_s - min(at_s, interval_s / 2)) / width_s) ** 2) / 2)
        return diastolic_mmhg + (self._top_mmhg - diastolic_mmhg) * (math.pow(left, 1.2 + interval_s) + notch)
