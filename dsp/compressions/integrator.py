"""Double integration of acceleration, kept from drifting by a Kalman filter (Halperin, US 2014/0187975).

Departure: the source zeroes the velocity at each top and bottom. A turn that is placed 10 ms wrong then costs
several millimetres, so here positions are pinned, for which timing hardly matters, and the filter infers the
velocity and the sensor's bias from them. It also learns how far the sensor can be trusted.
"""

import math
from typing import NamedTuple

import numpy as np

from dsp.signals import GRAVITY_MM_S2, RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer

LONGEST_PATH = to_samples(2.5)
STEP_S = 1 / RATE_HZ
WALK_RANGE = (2.0, 60.0)  # mm/s of velocity error in a second's root, from a clean sensor to a wobbling one
FIRST_WALK = 6.0
WOBBLING_WALK = 20.0
BIAS_WALK = 1.5  # the bias's random walk, as a multiple of the velocity's, per second
BIAS_JUMP = 10.0  # likewise, the bias's change as a series of compressions begins
SETTLED_MM_S = 100.0
SETTLED_MM_S2 = 400.0
LEARNING = 0.1
# The weights that integrate the last so many samples once, and twice.
SUMS = np.stack((np.ones(LONGEST_PATH + 1), STEP_S * np.arange(LONGEST_PATH + 1, 0, -1)))
INNOVATION_LIMIT = 3.0  # standard deviations


class Covariance(NamedTuple):
    """The covariance matrix of position (p), velocity (v) and bias (b).

    For so small a matrix, plain numbers are quicker than numpy.
    """

    pp: float
    pv: float
    pb: float
    vv: float
    vb: float
    bb: float

    def predicted(self, t: float, walk: float) -> "Covariance":
        """The covariance after `t` more seconds of integration, with random walks in velocity and bias."""
        pp, pv, pb, vv, vb, bb = self
        h = t * t / 2
        # The covariance of the new position, p + t v − h b, with each of the old three.
        with_p = pp + t * pv - h * pb
        with_v = pv + t * vv - h * vb
        with_b = pb + t * vb - h * bb
        v = walk**2 * t
        b = (BIAS_WALK * walk) ** 2 * t
        return Covariance(
            with_p + t * with_v - h * with_b + v * t**2 / 3 + b * t**4 / 20,
            with_v - t * with_b + v * t / 2 + b * t**3 / 8,
            with_b - b * t**2 / 6,
            vv - 2 * t * vb + t * t * bb + v + b * t**2 / 3,
            vb - t * bb - b * t / 2,
            bb + b,
        )

    def observed(self, variance: float) -> "Covariance":
        """The covariance after the position has been observed with this variance."""
        pp, pv, pb, vv, vb, bb = self
        total = pp + variance
        kept = variance / total
        return Covariance(
            pp * kept, pv * kept, pb * kept, vv - pv * pv / total, vb - pv * pb / total, bb - pb * pb / total
        )


UNKNOWN = Covariance(30.0**2, 0, 0, 300.0**2, 0, (0.15 * GRAVITY_MM_S2) ** 2)  # to begin with


class Integrator:
    """Holds position, velocity and bias at the last anchor, and integrates from there on demand.

    An anchor is a sample at which the position is roughly known. Units are millimetres and seconds, positive downward.
    """

    def __init__(self) -> None:
        self._acceleration = SampleBuffer(LONGEST_PATH + 1)
        self._walk = FIRST_WALK
        self._position = self._velocity = self._bias = 0.0
        self._covariance = UNKNOWN
        self.anchored_at = 0

    def append(self, acceleration_mm_s2: Samples) -> None:
        self._acceleration.append(acceleration_mm_s2)

    @property
    def settled(self) -> bool:
        """Whether enough anchors have been seen for a depth to be worth reporting."""
        return self._covariance.vv < SETTLED_MM_S**2 and self._covariance.bb < SETTLED_MM_S2**2

    @property
    def wobbles(self) -> bool:
        """Whether the anchors have shown the sensor to be noisy, as a loose one is."""
        return self._walk > WOBBLING_WALK

    def expect_new_bias(self) -> None:
        """Widens the bias's variance, because a sensor tips when hands are laid on it."""
        self._covariance = self._covariance._replace(bb=self._covariance.bb + (BIAS_JUMP * self._walk) ** 2)

    def path(self, stop: int) -> Samples:
        """Positions from the anchor up to sample `stop`."""
        count = stop - self.anchored_at
        steps = np.zeros(max(count, 2))
        steps[1 : max(count, 1)] = (self._acceleration[self.anchored_at : stop][:-1] - self._bias) * STEP_S**2
        steps[1] += self._velocity * STEP_S
        return self._position + np.add.accumulate(np.add.accumulate(steps[:count]))

    def restart(self, sample: int) -> None:
        """Forgets the state, and integrates from this sample on."""
        self._position = self._velocity = self._bias = 0.0
        self._covariance = UNKNOWN
        self.anchored_at = sample

    def anchor_top(self, sample: int, spread_mm: float, learn: bool = False) -> None:
        """Anchors the position at a top of the chest, give or take `spread_mm`. Positions count from here on."""
        self._advance(sample)
        innovation = self._position**2 / (self._covariance.pp + spread_mm**2)
        # Tops that miss by more than expected raise the process noise, and tops that miss by less lower it.
        if learn:
            walk = self._walk * (1 + LEARNING * (min(innovation, 9) - 1)) ** 0.5
            self._walk = min(max(walk, WALK_RANGE[0]), WALK_RANGE[1])
        if innovation > INNOVATION_LIMIT**2:
            self._covariance = Covariance(*(one * innovation / INNOVATION_LIMIT**2 for one in self._covariance))
            if self._covariance.bb > UNKNOWN.bb:
                self.restart(sample)
        self._observe(0.0, spread_mm**2)
        # This top is the new origin, so the position is zero and certain.
        self._position = 0.0
        self._covariance = Covariance(0.0, 0.0, 0.0, *self._covariance[3:])

    def anchor_bottom(self, sample: int, expected_mm: float, spread_mm: float) -> float:
        """Returns the depth at this sample, drawn toward `expected_mm` as far as the sensor is in doubt."""
        self._advance(sample)
        if math.isfinite(miss_mm := self._position - expected_mm):
            self._observe(expected_mm, max(spread_mm**2, (miss_mm / 2.5) ** 2))  # a large change is believed
        return self._position

    def _advance(self, sample: int) -> None:
        """The Kalman filter's prediction step."""
        count = sample - self.anchored_at
        t = count * STEP_S
        sums = SUMS[:, len(SUMS[0]) - count :] @ self._acceleration[self.anchored_at : sample]
        gained, moved = (STEP_S * sums).tolist()
        self._position += t * self._velocity + moved - self._bias * t * (t + STEP_S) / 2
        self._velocity += gained - self._bias * t
        self._covariance = self._covariance.predicted(t, self._walk)
        self.anchored_at = sample

    def _observe(self, position_mm: float, variance: float) -> None:
        """The Kalman filter's update step."""
        covariance = self._covariance
        miss = (position_mm - self._position) / (covariance.pp + variance)
        self._position += covariance.pp * miss
        self._velocity += covariance.pv * miss
        self._bias += covariance.pb * miss
        self._covariance = covariance.observed(variance)
