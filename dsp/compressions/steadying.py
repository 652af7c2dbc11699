"""Judges a phone's depth over a few compressions.

A browser repeats its sensor's latest value under a new time, which scatters single depths by up to 19 mm. Their mean is
right.
"""

import math
from collections import deque
from statistics import fmean

from dsp.compressions.accelerometer import DEEPEST_MM

MOST_AVERAGED = 8
ANSWERS_WITHIN = 3  # compressions
PLAIN_CHANGE_MM = 7.0  # in the mean of those, if all lie on one side of what went before


class SteadyDepth:
    """The mean of the latest depths in a series, since the last plain change."""

    def __init__(self) -> None:
        self._depths_mm: deque[float] = deque(maxlen=MOST_AVERAGED)

    def __call__(self, depth_mm: float, is_in_series: bool) -> float:
        if not is_in_series:
            self._depths_mm.clear()
        if math.isnan(depth_mm) or depth_mm > DEEPEST_MM:  # a wild stroke must stay a fault
            return depth_mm
        self._depths_mm.append(depth_mm)
        if self._has_changed():
            while len(self._depths_mm) > ANSWERS_WITHIN:
                self._depths_mm.popleft()
        return fmean(self._depths_mm)

    def _has_changed(self) -> bool:
        depths_mm = list(self._depths_mm)
        earlier_mm = depths_mm[:-ANSWERS_WITHIN]
        if not earlier_mm:
            return False
        changes_mm = [depth_mm - fmean(earlier_mm) for depth_mm in depths_mm[-ANSWERS_WITHIN:]]
        is_one_sided = min(changes_mm) > 0 or max(changes_mm) < 0
        return is_one_sided and abs(fmean(changes_mm)) > PLAIN_CHANGE_MM
