"""Vertical acceleration from a sensor that lies any way up.

Halperin (US 2014/0187975) corrects tilt with two fitted terms in the gyros' angles. Departure: here the gyros turn
an estimate of gravity, onto which the acceleration is projected. That needs no fitting, and holds at any angle.
"""

import math
from collections.abc import Sequence

import numpy as np

from dsp.signals import RATE_HZ, Samples
from dsp.stream import Filter, is_whole, zero_gaps

MEMORY_S = 1.5
KEEP = math.exp(-1 / (MEMORY_S * RATE_HZ))
LEVEL_G = 0.94  # a lone axis whose mean is above this is taken to be level, and biased
TILTED_G = 0.9  # below this, it is taken to be tilted
STEEPEST_G = 0.7
SCALES = np.repeat((1.0, math.radians(1) / RATE_HZ), 3)  # to g, and to radians a sample


class SlowMean:
    """A mean over a few seconds that is right from the first sample, and skips gaps."""

    def __init__(self) -> None:
        self._sum = Filter([(1 - KEEP) ** 2], [1, -2 * KEEP, KEEP**2])
        self._weight = Filter([(1 - KEEP) ** 2], [1, -2 * KEEP, KEEP**2])

    def __call__(self, samples: Samples) -> Samples:
        return self._sum(zero_gaps(samples)) / (self._weight(np.isfinite(samples).astype(float)) + 1e-12)


class OneAxis:
    """Vertical acceleration in g from one axis, which may be tilted or upside down.

    A lone axis reads gravity times the cosine of its tilt, and the chest's acceleration by the same factor.
    """

    def __init__(self) -> None:
        self._mean = SlowMean()

    def __call__(self, channels: Sequence[Samples]) -> Samples:
        mean_g = self._mean(channels[0])
        cosine = np.interp(np.abs(mean_g), (STEEPEST_G, TILTED_G, LEVEL_G), (STEEPEST_G, TILTED_G, 1.0))
        return np.asarray(channels[0] / np.where(mean_g < -STEEPEST_G / 2, -cosine, cosine))


class ThreeAxes:
    """Vertical acceleration in g from x, y and z in g, then perhaps the three gyros in degrees a second."""

    def __init__(self) -> None:
        self._gravity = (0.0, 0.0, 0.0)

    def __call__(self, channels: Sequence[Samples]) -> Samples:
        rows = np.zeros((6, len(channels[0])))
        x, y, z = self._gravity
        along_g = []
        rows[: len(channels)] = channels
        for ax, ay, az, p, q, r in zero_gaps(rows.T * SCALES).tolist():
            # Turn the estimate of gravity against the sensor's rotation, then draw it toward the reading.
            turned_x = x + y * r - z * q
            turned_y = y + z * p - x * r
            turned_z = z + x * q - y * p
            x = KEEP * turned_x + ax
            y = KEEP * turned_y + ay
            z = KEEP * turned_z + az
            along_g.append((ax * x + ay * y + az * z) / (math.hypot(x, y, z) + 1e-12))
        self._gravity = (x, y, z)
        # Adding zero times the axes carries their gaps through.
        return np.array(along_g) if is_whole(rows) else np.asarray(along_g + 0 * rows[:3].sum(axis=0))
