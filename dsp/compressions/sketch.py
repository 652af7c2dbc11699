"""A depth trace that is drawn half a compression at a time."""

import numpy as np

from dsp.signals import Samples, to_samples

DELAY = to_samples(0.6)  # the slowest descent, and the wait for its end to be known


class Sketch:
    """Builds the depth trace from single descents and rises, and releases it `DELAY` samples late.

    The depth is zero wherever nothing is drawn.
    """

    def __init__(self) -> None:
        self._held = np.empty(0)
        self._start = 0

    def extend(self, blank: Samples) -> None:
        """Makes room for the next samples. `blank` is zeros, with NaN where the sensor was lost."""
        self._held = np.concatenate((self._held, blank))

    def draw(self, now: int, start: int, path: Samples, from_mm: float, to_mm: float) -> None:
        """Stretches a path between two depths, and draws the part of it that has not left by sample `now`."""
        if travel := path[-1] - path[0]:
            skip = max(0, now - DELAY - start)
            shape = np.minimum(np.maximum((path[skip:] - path[0]) / travel, 0.0), 1.0)
            part = self._held[start + skip - self._start :][: len(shape)]
            part *= 0  # which keeps the gaps
            part += from_mm + (to_mm - from_mm) * shape

    def release(self) -> Samples:
        count = max(0, len(self._held) - DELAY)
        done = self._held[:count]
        self._held = self._held[count:]
        self._start += count
        return done
