"""The assessments of a source that has no ECG."""

import math

from dsp.compressions.events import PAUSE_S
from dsp.conditioning.quality import Fault
from dsp.rhythm.advice import EVERY
from dsp.rhythm.terms import Assessment, Verdict
from dsp.signals import RATE_HZ, Samples
from dsp.stream import SampleBuffer, ticks


class WithoutEcg:
    """Says twice a second that there is no ECG, and whether compressions are under way.

    Its input trails the source by `input_lag` samples. It looks `lag` back, as an assessment of an ECG does.
    """

    def __init__(self, lag: int, input_lag: int) -> None:
        self._lag = lag
        self._input_lag = input_lag
        self._last_deepest = SampleBuffer(lag + 1, blank=-math.inf)

    def __call__(self, last_deepest: Samples) -> list[Assessment]:
        start = self._last_deepest.end + self._input_lag
        self._last_deepest.append(last_deepest)
        return [self._assess(tick) for tick in ticks(start, start + len(last_deepest), EVERY)]

    def _assess(self, tick: int) -> Assessment:
        now = tick - self._lag
        idle_s = float(now - self._last_deepest[now - 1 : now][0]) / RATE_HZ
        return Assessment(tick / RATE_HZ, Verdict(), Fault.NO_ECG, compressing=idle_s <= PAUSE_S)
