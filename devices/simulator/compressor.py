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
GAIN = 0.7
DOWN, RELEASE, UP = 0.22, 0.48, 0.7  # shares of the cycle


class Compressor:
    """It knows its force and its drive, and learns the depth and the rate only from `measured`."""

    def __init__(self, depth_mm: float, rate_per_min: float) -> None:
        self.running = False
        self.force_n = depth_mm * FRESH_N_PER_MM
        self._drive_per_min = rate_per_min
        self._depth_mm = depth_mm
        self._rate_per_min = rate_per_min
        self._spool = PieceBuffer(self._next_piece)
        self._strokes = 0

    def measured(self, compression: Compression) -> None:
        if math.isfinite(compression.depth_mm):
            self.force_n *= (self._depth_mm / compression.depth_mm) ** GAIN
        if math.isfinite(compression.rate_per_min):
            self._drive_per_min *= (self._rate_per_min / compression.rate_per_min) ** (GAIN / 2)

    def __call__(self, count: int) -> Samples:
        return self._spool(count)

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
