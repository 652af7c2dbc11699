"""A mechanical compressor in a closed loop (Halperin, US 2014/0187975), on a chest that softens."""

import math

import numpy as np

from devices.simulator.parts import PieceBuffer
from devices.simulator.rescuer import REST, ease
from dsp.compressions.events import Compression
from dsp.signals import RATE_HZ, Samples

FRESH_N_PER_MM = 9.0
SOFT_N_PER_MM = 5.5
SOFTENING_STROKES = 120
SLOWING_PER_N = 1e-4  # the motor runs slower under load
GAIN = 0.7  # the share of an error in depth that one stroke corrects
# Shares of the cycle: when the piston is down, when it begins to rise, and when it is up again.
DOWN = 0.22
RELEASE = 0.48
UP = 0.7


class Compressor:
    """Gives the chest's depth in millimetres while `running`.

    It sets its force and its drive, and learns the depth and the rate that they gave only from `measured`.
    """

    def __init__(self, depth_mm: float, rate_per_min: float) -> None:
        self.running = False
        self.force_n = depth_mm * FRESH_N_PER_MM
        self._drive_per_min = rate_per_min
        self._depth_mm = depth_mm
        self._rate_per_min = rate_per_min
        self._buffer = PieceBuffer(self._next_piece)
        self._strokes = 0

    def measured(self, compression: Compression) -> None:
        """Corrects the force and the drive by this compression's depth and rate."""
        if math.isfinite(compression.depth_mm):
            self.force_n *= (self._depth_mm / compression.depth_mm) ** GAIN
        if math.isfinite(compression.rate_per_min):
            self._drive_per_min *= (self._rate_per_min / compression.rate_per_min) ** (GAIN / 2)

    def __call__(self, count: int) -> Samples:
        return self._buffer(count)

    def _next_piece(self) -> Samples:
        if not self.running:
            return np.zeros(REST)
        stiffness = SOFT_N_PER_MM + (FRESH_N_PER_MM - SOFT_N_PER_MM) * math.exp(-self._strokes / SOFTENING_STROKES)
        self._strokes += 1
        count = round(60 * RATE_HZ / self._drive_per_min * (1 + SLOWING_PER_N * self.force_n))
        progress = np.arange(count) / count
        return np.asarray(
            self.force_n / stiffness * (ease(progress / DOWN) - ease((progress - RELEASE) / (UP - RELEASE)))
        )
