"""Tells CPR from the lone jolts that moving a patient gives a sensor, and a slow series from a row of pauses."""

import math
import statistics
from collections import deque

from dsp.compressions.events import PAUSE_S, SLOW_S, SLOWEST_S

IN_RHYTHM = 5  # compressions in a row that are CPR if they come evenly
EVEN = 1.3  # the longest of their intervals, against the shortest
IN_ANY_CASE = 10  # compressions in a row that are CPR however they come
STEADY = 1.5  # times its usual interval: in a slow series, only a longer wait is a pause
REPORTED_WITHIN = 0.6  # of a slow series' interval, after its deepest point, a stroke is known


class CompressionRun:
    """Follows the compressions since the last pause. Once they are CPR, all of them are, back to the first.

    A second compression that comes slowly joins the run on trial. If the third does not keep its pace, the run begins
    anew without the first.
    """

    def __init__(self) -> None:
        self.count = 0
        self.is_cpr = False
        self._last_s = -math.inf
        self._intervals_s: deque[float] = deque(maxlen=IN_RHYTHM - 1)
        self._usual_s = 0.0

    @property
    def longest_wait_s(self) -> float:
        """After the latest compression, a longer wait than this is a pause."""
        return min(max(PAUSE_S, STEADY * self._usual_s), SLOWEST_S)

    @property
    def patience_s(self) -> float:
        """For how long after the latest compression the next may yet be reported. A slow stroke is known late."""
        return self.longest_wait_s + (REPORTED_WITHIN * self._usual_s if self._usual_s > SLOW_S else 0.0)

    def add(self, time_s: float, may_start_slowly: bool = True) -> None:
        interval_s = time_s - self._last_s
        self._last_s = time_s
        if interval_s > (SLOWEST_S if self.count == 1 and may_start_slowly else self.longest_wait_s):
            self._begin(count=0)
        else:
            if not self.is_cpr and self._usual_s > STEADY * interval_s and self._intervals_s[-1] > PAUSE_S:
                self._begin(count=1)
            self._intervals_s.append(interval_s)
            self._usual_s = statistics.median(self._intervals_s)
        self.count += 1
        is_even = self.count >= IN_RHYTHM and max(self._intervals_s) <= EVEN * min(self._intervals_s)
        self.is_cpr = self.is_cpr or is_even or self.count >= IN_ANY_CASE

    def _begin(self, count: int) -> None:
        self.count = count
        self.is_cpr = False
        self._intervals_s.clear()
        self._usual_s = 0.0
