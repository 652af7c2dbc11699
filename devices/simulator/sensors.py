"""Sensors on a simulated chest."""

import numpy as np

from devices.simulator.parts import Wander
from dsp.signals import GRAVITY_MM_S2, RATE_HZ, Samples
from dsp.stream import Filter

BIAS_G = 0.02
NOISE_G = 0.003


class SimulatedAccelerometer:
    """Turns depth in millimetres into upward acceleration in g, with gravity, a bias and noise."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._second_difference = Filter([1, -2, 1])
        self._noise = Wander(rng, 0.005)

    def __call__(self, depth_mm: Samples) -> Samples:
        down_g = self._second_difference(depth_mm) * RATE_HZ**2 / GRAVITY_MM_S2
        return 1 + BIAS_G - down_g + NOISE_G * self._noise(len(depth_mm))
