"""What compressions do to an ECG.

Real artifact is neither a linear copy of the depth nor the same twice. Here it is a blend of curves in depth and
velocity, whose weights wander within a compression or two, plus the ringing and rubbing of the electrodes.
"""

import numpy as np

from devices.simulator.parts import Wander
from dsp.design import resonator
from dsp.signals import RATE_HZ, Samples
from dsp.stream import Filter, Steps, butterworth

USUAL_DEPTH_MM = 55.0
USUAL_SPEED_MM_S = 350.0
CURVE_SPREADS = (1.0, 0.55, 0.45, 0.5, 0.25, 0.25, 0.2)


class ChestArtifact:
    """Turns depth in millimetres into artifact in millivolts. Each seed is another chest.

    `size_mv` is roughly the artifact's RMS under compressions of usual depth, and `unrest` is how much its shape
    varies.
    """

    def __init__(self, rng: np.random.Generator, size_mv: float = 0.8, unrest: float = 0.3) -> None:
        weights = rng.normal(size=len(CURVE_SPREADS)) * CURVE_SPREADS
        weights[0] += np.copysign(0.6, weights[0])  # depth itself always has a large part
        self._weights = weights / np.linalg.norm(weights)
        self._size_mv = size_mv
        self._unrest = unrest
        self._weight_noises = [(Wander(rng, 0.7), Wander(rng, 5.0)) for _ in CURVE_SPREADS]
        self._rubbing = Wander(rng, 0.08)
        self._steps = Steps()
        self._smooth = butterworth(2, 18, "lowpass")
        ring_hz = rng.uniform(4, 9)
        self._ring = Filter(*resonator(ring_hz, ring_hz / 2))
        self._high_pass = butterworth(1, 0.3, "highpass")

    def __call__(self, depth_mm: Samples) -> Samples:
        d = depth_mm / USUAL_DEPTH_MM
        count = len(depth_mm)
        v = self._smooth(self._steps(depth_mm)) * RATE_HZ / USUAL_SPEED_MM_S
        curves = (
            2.5 * d,
            1.4 * v,
            2.5 * d**3,
            2.5 * d * v,
            2.5 * np.abs(v),
            2.5 * np.tanh(5 * d),
            4 * self._ring(np.abs(v)),
        )
        total = 0.2 * self._unrest * np.abs(v) * self._rubbing(count)
        for curve, weight, spread, (quick, slow) in zip(
            curves, self._weights, CURVE_SPREADS, self._weight_noises, strict=True
        ):
            total += curve * (weight + self._unrest * spread * (0.45 * quick(count) + 0.7 * slow(count)))
        return self._size_mv * self._high_pass(total)
