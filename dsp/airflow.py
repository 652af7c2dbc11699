"""Finds the breaths in the flow of air, and the volume of each.

Compressions move air too, but each gives back what it took. Averaged over one compression, only the breaths are left.
"""

import math
from typing import NamedTuple

import numpy as np

from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import Filter, zero_gaps

AVERAGED = to_samples(0.56)  # one compression
STEP = 5  # samples
ML_PER_STEP = 1000 / 60 * STEP / RATE_HZ  # at a litre a minute
LEAST_L_MIN = 0.8  # above a sensor's offset, and below an infant's breath
ENDS_AT = 0.2  # of its top flow
LEAST_ML = 15.0
RIPPLE_ML = 8.0  # what averaging may leave, for each litre a minute by which compressions swing the flow
PUMPED_ML = 2.2  # by one compression, for each litre a minute of that swing
LEFT = 0.4  # of a breath, whose way out shows that it is over
LEAVES_WITHIN_S = 3.5  # even after a ventilator's hold
LONGEST_S = 5.0  # a longer flow is a leak, or oxygen that was left running


class Inflation(NamedTuple):
    """One breath that was given, at its start. One that a person counted has no volume."""

    time_s: float
    volume_ml: float = math.nan


class FlowMeter:
    """Detects breaths in a stream of flow, in litres a minute. The way out need not pass through the sensor.

    Where it does, air that is added before a breath has left, as after a gasp, is part of that breath.
    """

    def __init__(self) -> None:
        taps = np.full(AVERAGED, 1 / AVERAGED)
        self._average = Filter(taps)
        self._average_square = Filter(taps)
        self._count = 0
        self._ahead = Filter((1 - np.cumsum(taps)) * ML_PER_STEP / STEP)  # gives the volume that the average lags by
        self._pumped_ml = 0.0
        self._began_s = 0.0
        self._last: Inflation | None = None  # the breath before, until it has left or is taken to have
        self._last_ended_s = 0.0
        self._left_ml = 0.0
        self._sees_air_leave = False
        self._forget()

    def __call__(self, flow_l_min: Samples) -> list[Inflation]:
        """The breaths that ended in these samples, at 250 Hz."""
        known = zero_gaps(flow_l_min)
        mean = self._average(known)
        ripple = np.sqrt(np.maximum(0.0, self._average_square(known**2) - mean**2))
        first = -self._count % STEP
        times_s = (self._count + np.arange(first, len(known), STEP)) / RATE_HZ
        self._count += len(known)
        signals = (one[first::STEP].tolist() for one in (mean, ripple, self._ahead(known)))
        breaths = map(self._step, times_s.tolist(), *signals)
        return [breath for breath in breaths if breath]

    def _forget(self) -> None:
        self._steps = 0  # of the breath under way
        self._volume_ml = 0.0  # by the averaged flow
        self._top_ml = 0.0
        self._top_l_min = 0.0
        self._ripple_l_min = 0.0  # the mean

    def _step(self, time_s: float, l_min: float, ripple_l_min: float, ahead_ml: float) -> Inflation | None:
        if l_min > max(LEAST_L_MIN, ENDS_AT * self._top_l_min):
            if not self._steps:
                self._began_s = time_s
                self._pumped_ml = PUMPED_ML * ripple_l_min
            self._steps += 1
            self._volume_ml += l_min * ML_PER_STEP
            # The average cuts off the top of a breath that leaves at once, so the true volume is followed too.
            self._top_ml = max(self._top_ml, self._volume_ml, self._volume_ml + ahead_ml - self._pumped_ml)
            self._top_l_min = max(self._top_l_min, l_min)
            self._ripple_l_min += (ripple_l_min - self._ripple_l_min) / self._steps
            return None
        if self._volume_ml >= max(LEAST_ML, RIPPLE_ML * self._ripple_l_min) and time_s - self._began_s <= LONGEST_S:
            return self._end_inflow(time_s)
        self._forget()
        return self._follow_outflow(time_s, l_min)

    def _end_inflow(self, time_s: float) -> Inflation | None:
        breath = Inflation(self._began_s, self._top_ml)
        self._forget()
        if self._last and self._sees_air_leave:
            breath = self._last._replace(volume_ml=self._last.volume_ml + breath.volume_ml - self._left_ml)
        self._last = breath
        self._last_ended_s = time_s
        self._left_ml = 0.0
        return None if self._sees_air_leave else breath

    def _follow_outflow(self, time_s: float, l_min: float) -> Inflation | None:
        """Returns the last breath once it is over, unless it was given out as it ended."""
        if not (last := self._last):
            return None
        self._left_ml -= min(0.0, l_min) * ML_PER_STEP
        has_left = self._left_ml >= LEFT * last.volume_ml
        if not has_left and time_s - self._last_ended_s < LEAVES_WITHIN_S:
            return None
        was_held = self._sees_air_leave
        self._sees_air_leave = has_left
        self._last = None
        return last if was_held else None
