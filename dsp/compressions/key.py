"""Compressions from presses of a key: each one starts a stroke of usual shape and unknown depth."""

import numpy as np

from dsp.compressions.events import Compression, Movement
from dsp.signals import RATE_HZ, Samples, gap, to_samples
from dsp.stream import Filter, HighPass, Steps, zero_gaps

STROKE_MM = 55 * np.hanning(to_samples(0.42))
SOONEST = to_samples(0.2)  # anything quicker is a bouncing key


class KeySensor:
    """A `Sensor` for a channel that is 1 at each press and 0 elsewhere."""

    def __init__(self) -> None:
        self._stroke = Filter(STROKE_MM)
        self._high_pass = HighPass(0.3)
        self._steps = Steps()
        self._count = 0
        self._last_at = -SOONEST

    def __call__(self, *channels: Samples) -> Movement:
        presses = zero_gaps(channels[0])
        compressions = []
        for at in (self._count + np.flatnonzero(presses > 0.5)).tolist():
            if at - self._last_at >= SOONEST:
                compressions.append(Compression(at, at))
                self._last_at = at
        self._count += len(presses)
        chest_mm = self._stroke(presses)
        return Movement(gap(len(presses)), self._high_pass(chest_mm), self._steps(chest_mm) * RATE_HZ, compressions)
