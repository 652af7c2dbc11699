"""Reads the systolic and diastolic pressure from an arterial line."""

from typing import NamedTuple

import numpy as np

from dsp.signals import RATE_HZ, Samples, to_samples

WINDOW = to_samples(5.0)


class Pressure(NamedTuple):
    """A blood pressure, from an arterial line or a cuff."""

    time_s: float
    systolic_mmhg: float
    diastolic_mmhg: float


class PressureMeter:
    """Gives a blood pressure for each five seconds of an arterial trace that have no gap.

    During CPR it is the pressure that the compressions make.
    """

    def __init__(self) -> None:
        self._count = 0  # the samples before those in `_waiting`
        self._waiting = np.empty(0)

    def __call__(self, abp_mmhg: Samples) -> list[Pressure]:
        self._waiting = np.concatenate((self._waiting, abp_mmhg))
        pressures = []
        while len(self._waiting) >= WINDOW:
            diastolic_mmhg, systolic_mmhg = np.percentile(self._waiting[:WINDOW], (2, 98)).tolist()  # ignores spikes
            self._waiting = self._waiting[WINDOW:]
            self._count += WINDOW
            if np.isfinite(systolic_mmhg):
                pressures.append(Pressure(self._count / RATE_HZ, systolic_mmhg, diastolic_mmhg))
        return pressures
