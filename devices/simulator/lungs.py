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
LINGERS_S = 12.0  # after a breath, until its gas has left the sensor


class Capnogram:
    """Makes a capnogram in mmHg. It is flat until a breath is given, and its EtCO₂ follows the flow of blood."""

    def __init__(self) -> None:
        self._level_mmhg: float | None = None
        self._since_breath_s = math.inf
        self._inspiration_s = INSPIRATION_S
        self._smooth = running_mean(0.05)

    def breathe(self, inspiration_s: float = INSPIRATION_S) -> None:
        """Starts a breath through the sensor."""
        self._since_breath_s = 0.0
        self._inspiration_s = inspiration_s

    def empty(self) -> None:
        """Lets the last breath's gas leave the sensor now."""
        self._since_breath_s = math.inf

    def __call__(self, count: int, flow: float, has_pulse: bool) -> Samples:
        """The next samples, for a stretch much shorter than a breath."""
        aim_mmhg = WITH_PULSE_MMHG if has_pulse else NO_FLOW_MMHG + (GOOD_CPR_MMHG - NO_FLOW_MMHG) * flow
        level_mmhg = aim_mmhg if self._level_mmhg is None else self._level_mmhg
        # Gas stays in the airway through a pause, so the level falls more slowly than it rises.
        follows_s = FOLLOWS_S if aim_mmhg > level_mmhg else 2 * FOLLOWS_S
        self._level_mmhg = aim_mmhg + (level_mmhg - aim_mmhg) * math.exp(-count / RATE_HZ / follows_s)
        return self.at_level(count, self._level_mmhg)

    def at_level(self, count: int, etco2_mmhg: float) -> Samples:
        """The next samples, for a patient whose EtCO₂ is known."""
        is_exhaled = self._inspiration_s <= self._since_breath_s < LINGERS_S
        self._since_breath_s += count / RATE_HZ
        return self._smooth(np.full(count, etco2_mmhg if is_exhaled else 0.0))
