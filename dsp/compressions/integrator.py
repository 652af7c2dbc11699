"""Double integration of acceleration, kept from drifting by a Kalman filter (Halperin, US 2014/0187975).

Departure: the source zeroes the velocity at each top and bottom. A turn that is placed 10 ms wrong then costs
several millimetres, so here positions are pinned, for which timing hardly matters, and the filter infers the
velocity and the sensor's bias from them. It also learns how far the sensor can be trusted.
"""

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
UNKNOWN = np.diag([30.0, 300.0, 0.15 * GRAVITY_MM_S2]) ** 2  # the covariance to begin with
INNOVATION_LIMIT = 3.0  # standard deviations


class Integrator:
    """Holds position, velocity and bias at the last anchor, and integrates from there on demand.

    An anchor is a sample at which the position is roughly known. Units are millimetres and seconds, positive downward.
    """

    def __init__(self) -> None:
        self.anchored_at = 0
        self._acceleration = SampleBuffer(LONGEST_PATH + 1)
        self._state = np.zeros(3)
        self._covariance = UNKNOWN
        self._walk = FIRST_WALK

    def append(self, acceleration_mm_s2: Samples) -> None:
        self._acceleration.append(acceleration_mm_s2)

    @property
    def settled(self) -> bool:
        """Whether enough anchors have been seen for a depth to be worth reporting."""
        return bool(self._covariance[1, 1] < SETTLED_MM_S**2 and self._covariance[2, 2] < SETTLED_MM_S2**2)

    @property
    def wobbles(self) -> bool:
        """Whether the anchors have shown the sensor to be noisy, as a loose one is."""
        return self._walk > WOBBLING_WALK

    def expect_new_bias(self) -> None:
        """Widens the bias's variance, because a sensor tips when hands are laid on it."""
        self._covariance = self._covariance + np.diag([0, 0, (BIAS_JUMP * self._walk) ** 2])

    def path(self, stop: int) -> Samples:
        """Positions from the anchor up to sample `stop`."""
        return self._integrate(stop)[0]

    def restart(self, sample: int) -> None:
        """Forgets the state, and integrates from this sample on."""
        self._state = np.zeros(3)
        self._covariance = UNKNOWN
        self.anchored_at = sample

    def anchor_top(self, sample: int, spread_mm: float, learn: bool = False) -> None:
        """The chest is back at its top, give or take `spread_mm`. Positions count from here on."""
        self._advance(sample)
        innovation = self._state[0] ** 2 / (self._covariance[0, 0] + spread_mm**2)
        # Tops that miss by more than expected raise the process noise, and tops that miss by less lower it.
        if learn:
            self._walk = min(
                max(self._walk * (1 + LEARNING * (min(innovation, 9) - 1)) ** 0.5, WALK_RANGE[0]), WALK_RANGE[1]
            )
        if innovation > INNOVATION_LIMIT**2:
            self._covariance = self._covariance * innovation / INNOVATION_LIMIT**2
            if self._covariance[2, 2] > UNKNOWN[2, 2]:
                self.restart(sample)
        self._observe(0.0, spread_mm**2)
        # This top is the new origin, so the position is zero and certain.
        self._state[0] = 0.0
        self._covariance[0, :] = 0.0
        self._covariance[:, 0] = 0.0

    def anchor_bottom(self, sample: int, expected_mm: float, spread_mm: float) -> float:
        """Returns the depth at this sample, drawn toward `expected_mm` as far as the sensor is in doubt."""
        self._advance(sample)
        if np.isfinite(miss_mm := self._state[0] - expected_mm):
            self._observe(expected_mm, max(spread_mm**2, (miss_mm / 2.5) ** 2))  # a large change is believed
        return float(self._state[0])

    def _advance(self, sample: int) -> None:
        """The Kalman filter's prediction step."""
        positions, velocities = self._integrate(sample + 1)
        self._state = np.array([positions[-1], velocities[-1], self._state[2]])
        self._covariance = _predicted_covariance(self._covariance, (sample - self.anchored_at) * STEP_S, self._walk)
        self.anchored_at = sample

    def _observe(self, position_mm: float, variance: float) -> None:
        """The Kalman filter's update step."""
        gain = self._covariance[0] / (self._covariance[0, 0] + variance)
        self._state = self._state + gain * (position_mm - self._state[0])
        self._covariance = self._covariance - gain[:, None] * gain * (self._covariance[0, 0] + variance)

    def _integrate(self, stop: int) -> tuple[Samples, Samples]:
        position, velocity, bias = self._state
        increments = (self._acceleration[self.anchored_at : stop] - bias) * STEP_S
        velocities = velocity + increments.cumsum() - increments
        return position + (velocities.cumsum() - velocity) * STEP_S, velocities


def _predicted_covariance(covariance: Samples, t: float, walk: float) -> Samples:
    """The state's covariance after `t` more seconds of integration."""
    transition = np.array([[1, t, -(t**2) / 2], [0, 1, -t], [0, 0, 1]])
    # The process noise of random walks in velocity (v) and bias (b), and what they add to position (p).
    v = walk**2 * t
    b = (BIAS_WALK * walk) ** 2 * t
    pp = v * t**2 / 3 + b * t**4 / 20
    pv = v * t / 2 + b * t**3 / 8
    pb = -b * t**2 / 6
    vv = v + b * t**2 / 3
    vb = -b * t / 2
    predicted: Samples = transition @ covariance @ transition.T + np.array([[pp, pv, pb], [pv, vv, vb], [pb, vb, b]])
    return predicted
