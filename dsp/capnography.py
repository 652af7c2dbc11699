"""Finds the breaths in a capnogram, and the end-tidal CO₂ of each."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsp.signals import RATE_HZ, Samples

STEP = 10  # samples; a capnogram has nothing faster
LEAST_MMHG = 4.0  # a smaller swing is a sensor's noise
FALL = 0.7  # of the way from the plateau down to zero, at which fresh gas has arrived
# Compressions pump fresh gas past the sensor too, but for less than half of each. A breath takes longer.
SHORTEST_INSPIRATION_S = 0.4
SHORTEST_EXPIRATION_S = 0.5
HIGHEST_MMHG = 150.0  # above this, and below −5, a value is a device's code for an error
IN_STEP_S = 0.1  # by which a fall may miss the time of two strokes, and still keep step with them
KNOWN_AFTER_S = 0.5  # by when a stroke has been reported
STROKES = 4  # whose rhythm is compared
LONGEST_STROKE_S = 1.0
SWINGING_S = 10.0  # in which two falls in step show that the strokes are making them


class Breath(NamedTuple):
    """One breath, at the moment at which the next began to wash its CO₂ out."""

    time_s: float
    etco2_mmhg: float


class StrokeSwings:
    """Tells the falls of CO₂ that come with every second compression, as a machine can make them, from breaths."""

    def __init__(self) -> None:
        self._strokes_s: deque[float] = deque()
        self._fell_s = -math.inf
        self._in_step_s = deque([-math.inf] * 2, maxlen=2)

    def add_strokes(self, times_s: Sequence[float], now_s: float) -> None:
        self._strokes_s += times_s
        while self._strokes_s and self._strokes_s[0] < now_s - SWINGING_S:
            self._strokes_s.popleft()

    def is_one(self, fell_s: float) -> bool:
        """Whether this fall is a swing. A breath among swings breaks their step, so one fall of it is left."""
        since_s = fell_s - self._fell_s
        self._fell_s = fell_s
        two_strokes_s = self._two_strokes_s(fell_s - KNOWN_AFTER_S)
        if abs(since_s - two_strokes_s) <= IN_STEP_S:
            self._in_step_s.append(fell_s)
        return since_s <= two_strokes_s + IN_STEP_S and fell_s - self._in_step_s[0] <= SWINGING_S

    def _two_strokes_s(self, until_s: float) -> float:
        """How long two compressions have been taking; NaN if they are not under way."""
        recent_s = [one for one in self._strokes_s if until_s - STROKES * LONGEST_STROKE_S <= one <= until_s]
        return 2 * float(np.median(np.diff(recent_s))) if len(recent_s) >= STROKES else math.nan


class Capnograph:
    """Detects breaths in a stream of CO₂ samples.

    A breath is a plateau and then a lasting fall. Its EtCO₂ is the plateau's top: compressions only dilute it.
    """

    def __init__(self) -> None:
        self._count = 0
        self._swings = StrokeSwings()
        self._forget()

    def __call__(self, co2_mmhg: Samples, strokes_s: Sequence[float] = ()) -> list[Breath]:
        """The breaths that became known in these samples, at 250 Hz. `strokes_s` are the compressions found in them."""
        self._swings.add_strokes(strokes_s, self._count / RATE_HZ)
        first = -self._count % STEP
        times_s = (self._count + np.arange(first, len(co2_mmhg), STEP)) / RATE_HZ
        self._count += len(co2_mmhg)
        breaths = map(self._step, times_s.tolist(), co2_mmhg[first::STEP].tolist())
        return [breath for breath in breaths if breath and not self._swings.is_one(breath.time_s)]

    def _forget(self) -> None:
        self._lowest_mmhg = math.inf  # of the inspiration
        self._top_mmhg = 0.0
        self._rose_s: float | None = None
        self._fell_s: float | None = None

    def _step(self, time_s: float, mmhg: float) -> Breath | None:
        if not -5 < mmhg < HIGHEST_MMHG:
            self._forget()
            return None
        if self._rose_s is None:
            self._lowest_mmhg = min(self._lowest_mmhg, mmhg)
            if mmhg >= self._lowest_mmhg + LEAST_MMHG:
                self._rose_s = time_s
            return None
        self._top_mmhg = max(self._top_mmhg, mmhg)
        if mmhg > (1 - FALL) * self._top_mmhg:
            self._fell_s = None
        elif self._fell_s is None:
            self._fell_s = time_s
        elif time_s - self._fell_s >= SHORTEST_INSPIRATION_S - STEP / RATE_HZ / 2:
            breath = Breath(self._fell_s, self._top_mmhg)
            is_whole = self._fell_s - self._rose_s >= SHORTEST_EXPIRATION_S
            self._forget()
            return breath if is_whole else None
        return None
