"""Tells CPR from the lone jolts that moving a patient gives a sensor."""

import math
from collections import deque

from dsp.compressions.events import PAUSE_S

IN_RHYTHM = 5  # compressions in a row that are CPR if they come evenly
EVEN = 1.3  # the longest of their intervals, against the shortest
IN_ANY_CASE = 10  # compressions in a row that are CPR however they come


class CompressionRun:
    """Follows the compressions since the last pause. Once they are CPR, all of them are, back to the first."""

    def __init__(self) -> None:
        self.count = 0
        self.is_cpr = False
        self._last_s = -math.inf
        self._intervals_s: deque[float] = deque(maxlen=IN_RHYTHM - 1)

    def add(self, time_s: float) -> None:
        interval_s = time_s - self._last_s
        self._last_s = time_s
        if interval_s > PAUSE_S:
            self.count = 0
            self.is_cpr = False
        self.count += 1
        self._intervals_s.append(interval_s)
        is_even = self.count >= IN_RHYTHM and max(self._intervals_s) <= EVEN * min(self._intervals_s)
        self.is_cpr = self.is_cpr or is_even or self.count >= IN_ANY_CASE
