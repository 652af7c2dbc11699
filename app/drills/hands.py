"""The hands of a simulated rescuer, or a machine, on a drill's patient."""

import numpy as np

from app.drills.styles import technique_of
from app.resuscitation.guidelines import RATIOS, Guideline
from devices.simulator.compressor import Compressor
from devices.simulator.rescuer import Rescuer
from dsp.compressions.events import Compression
from dsp.signals import RATE_HZ, Samples

BREATHS_S = 3.4
BREATHS_WITH_LEFT_S = (2.7, 1.3)  # of that rest, when each of the two begins
MACHINE_ABOVE_LOWEST_PER_MIN = 4  # a machine runs this much faster than the guideline's lowest rate


class SimulatedHands:
    """The compressions of a simulated rescuer or a machine.

    They go on while they are asked for, and stop for breaths after each set while `gives_breaths`.
    """

    def __init__(self, rng: np.random.Generator, style: str, guideline: Guideline, ratio: str) -> None:
        self.gives_breaths = True
        self.has_breathed = False  # in the latest step
        mechanical = style == "mechanical"
        machine_per_min = guideline.rate_per_min.low + MACHINE_ABOVE_LOWEST_PER_MIN
        self.compressor = Compressor(guideline.depth_mm.middle, machine_per_min) if mechanical else None
        self._style = style
        self._guideline = guideline
        self._per_set = RATIOS[ratio]
        self._rescuer = Rescuer(rng)
        self._resting_s = 0.0
        self._worked_s = 0.0
        self._in_set = 0

    def feel(self, compression: Compression) -> None:
        if self.compressor:
            self.compressor.measured(compression)
        self._in_set += 1
        if self.gives_breaths and self._per_set and self._in_set >= self._per_set:
            self._in_set = 0
            self._resting_s = BREATHS_S

    def change_rescuer(self) -> None:
        self._worked_s = 0.0

    def __call__(self, count: int, is_told_to: bool) -> Samples:
        """The chest's depth in millimetres for the next `count` samples."""
        working = is_told_to and self._resting_s <= 0
        left_s = self._resting_s
        self._resting_s -= count / RATE_HZ
        self.has_breathed = is_told_to and any(self._resting_s <= at_s < left_s for at_s in BREATHS_WITH_LEFT_S)
        if not is_told_to:  # whenever they go on, it is with a new set
            self._in_set = 0
            self._resting_s = 0.0
        if working:
            self._worked_s += count / RATE_HZ
        if self.compressor:
            self.compressor.running = working
            return self.compressor(count)
        self._rescuer.technique = technique_of(self._style, self._guideline, self._worked_s) if working else None
        return self._rescuer(count)
