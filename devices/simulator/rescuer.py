"""The depth of a chest under a simulated rescuer's hands."""

from dataclasses import dataclass

import numpy as np

from devices.simulator.parts import PieceBuffer
from dsp.signals import RATE_HZ, Samples, to_samples

REST = to_samples(0.1)


@dataclass(frozen=True)
class Technique:
    """How a simulated rescuer compresses. The defaults are good CPR."""

    depth_mm: float = 55.0
    rate_per_min: float = 110.0
    leaning_mm: float = 0.0
    moving: float = 0.88  # the share of each cycle in which the chest moves
    unevenness: float = 0.025  # from one compression to the next


class Rescuer:
    """Gives the depth in millimetres. Set `technique` to start, and to None to stop after the stroke under way."""

    def __init__(self, rng: np.random.Generator, technique: Technique | None = None) -> None:
        self.technique = technique
        self._rng = rng.spawn(1)[0]
        self._buffer = PieceBuffer(self._next_piece)
        self._top_mm = 0.0

    def __call__(self, count: int) -> Samples:
        return self._buffer(count)

    def _next_piece(self) -> Samples:
        """One compression, or a short rest in which any leaning ends."""
        before_mm = self._top_mm
        technique = self.technique
        if technique is None:
            self._top_mm = 0.0
            return before_mm * (1 - ease(np.arange(REST) / REST))
        size, length, skew = 1 + technique.unevenness * self._rng.normal(size=3).clip(-2.5, 2.5)
        count = round(60 * RATE_HZ / technique.rate_per_min * length)
        progress = np.arange(count) / count / technique.moving
        turn = 0.47 * skew
        depth_mm = technique.depth_mm * size
        self._top_mm = technique.leaning_mm
        down = ease(progress / turn)
        up = ease((progress - turn) / (1 - turn))
        return np.asarray(before_mm + (depth_mm - before_mm) * down - (depth_mm - self._top_mm) * up)


def ease(progress: Samples) -> Samples:
    """A half cosine that rises from 0 to 1 as `progress` does, and is flat outside."""
    eased: Samples = (1 - np.cos(np.pi * np.clip(progress, 0, 1))) / 2
    return eased
