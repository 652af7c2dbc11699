"""Keeps a whole recording's signal as one figure for each of its windows."""

from array import array
from collections.abc import Callable

import numpy as np

from dsp.signals import Samples


class SlowSeries:
    """One figure for each `window` samples of a stream, from its first."""

    def __init__(self, window: int) -> None:
        self.figures = array("d")
        self._window = window
        self._waiting = array("d")

    def add(self, samples: Samples, measure: Callable[[Samples], Samples]) -> None:
        """Takes the next samples. `measure` is given whole windows, end to end, and returns a figure for each."""
        self._waiting.frombytes(np.asarray(samples, float).tobytes())
        if whole := len(self._waiting) // self._window * self._window:
            self.figures.extend(measure(np.array(self._waiting[:whole])).tolist())
            del self._waiting[:whole]
