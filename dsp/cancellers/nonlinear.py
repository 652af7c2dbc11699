"""RLS with a non-linear model of the path (Halperin, US 2014/0187975): products of depth and velocity."""

import numpy as np

from dsp.cancellers.rls import Rls
from dsp.signals import Samples


class Nonlinear(Rls):
    """Regresses on velocity, on position, and on their products of second and third order."""

    lags = np.arange(-30, 31, 15)
    memory_s = 2.0
    ridge = 100.0

    def regressors(self, position: Samples, velocity: Samples) -> Samples:
        d = position[:, ::2]
        v = velocity[:, ::2]
        # For a sinusoidal stroke, the products are its second and third harmonics.
        return np.hstack((velocity, d, d * v, (d**2 - v**2) / 2, v * (3 * d**2 - v**2) / 4))


CANCELLER = Nonlinear
