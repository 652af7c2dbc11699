"""The capnogram of a virtual patient."""

import math

import numpy as np

from dsp.signals import RATE_HZ, Samples
from dsp.stream import running_mean

NO_FLOW_MMHG = 4.5
GOOD_CPR_MMHG = 22.0
WITH_PULSE_MMHG = 44.0
FOLLOWS_S = 6.0  # the time constant with which EtCO₂ follows the flow of blood
INSPIRATION_S = 0.7
EVERY_S = 6.0  # with an advanced airway, or a pulse
IN_A_PAUSE_S = (0.9, 2.3)  # after the last compression; no sensor sees breaths, so a pause is taken to hold two


class Lungs:
    """Makes a capnogram in mmHg. Its EtCO₂ follows the flow of blood, and a breath washes it out."""

    def __init__(self) -> None:
        self._level_mmhg: float | None = None
        self._time_s = 0.0
        self._smooth = running_mean(0.05)

    def __call__(self, count: int, flow: float, has_pulse: bool, has_airway: bool, idle_s: float) -> Samples:
        """The next samples, for a stretch much shorter than a breath."""
        aim_mmhg = WITH_PULSE_MMHG if has_pulse else NO_FLOW_MMHG + (GOOD_CPR_MMHG - NO_FLOW_MMHG) * flow
        level_mmhg = aim_mmhg if self._level_mmhg is None else self._level_mmhg
        # Gas stays in the airway through a pause, so the level falls more slowly than it rises.
        follows_s = FOLLOWS_S if aim_mmhg > level_mmhg else 2 * FOLLOWS_S
        self._level_mmhg = aim_mmhg + (level_mmhg - aim_mmhg) * math.exp(-count / RATE_HZ / follows_s)
        self._time_s += count / RATE_HZ
        if has_airway or (has_pulse and idle_s > EVERY_S):
            is_inspiring = self._time_s % EVERY_S < INSPIRATION_S
        else:
            is_inspiring = any(0 <= idle_s - after_s < INSPIRATION_S for after_s in IN_A_PAUSE_S)
        return self._smooth(np.full(count, 0.0 if is_inspiring else self._level_mmhg))
