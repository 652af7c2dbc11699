"""Harmonic LMS (Lim et al., 2016).

    artifact(n) = A(n) Σ a_k cos kφ(n) + b_k sin kφ(n)
    a_k += 2 μ0 / k · e(n) A(n) cos kφ(n),  and b_k likewise with sin

Departures: the phase is divided by the compression's period, which the paper's formula omits. It needs the next
compression, so the output waits for it. The gate A fades instead of switching, which would leave a step.
"""

import numpy as np
from scipy.linalg import blas

from dsp.cancellers import Reference
from dsp.compressions.phase import CompressionPhase
from dsp.signals import Samples, to_samples
from dsp.stream import Delay, zero_gaps

HARMONICS = 3
STEP = 0.005  # μ0
WAIT_S = 0.6  # for the next compression
BATCH = 96  # samples solved at once


class HarmonicLms:
    """Fits the artifact as a Fourier series in the compression phase. It needs only the compressions' times."""

    def __init__(self, harmonics: int = HARMONICS, step: float = STEP) -> None:
        self.delay_samples = to_samples(WAIT_S)
        self._phase = CompressionPhase(self.delay_samples)
        self._delay = Delay(self.delay_samples)
        self._orders = np.arange(1, harmonics + 1)
        self._steps = np.tile(2 * step / self._orders, 2)
        self._weights = np.zeros(2 * harmonics)

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        ecg_mv = self._delay(ecg_mv)
        phase, gate = self._phase(reference.last_deepest)
        angles = phase[:, None] * self._orders
        gate = gate * np.isfinite(ecg_mv)  # nothing is learnt in a gap
        waves = np.hstack((np.cos(angles), np.sin(angles))) * gate[:, None]
        ecg_mv = zero_gaps(ecg_mv)
        errors = [self._adapt(waves[n : n + BATCH], ecg_mv[n : n + BATCH]) for n in range(0, len(ecg_mv), BATCH)]
        return ecg_mv - np.concatenate(errors) if errors else ecg_mv

    def _adapt(self, waves: Samples, ecg_mv: Samples) -> Samples:
        """Updates the weights over one batch, and returns the errors that sample-by-sample LMS would make.

        Each error depends linearly on those before it, so they solve a triangular system.
        """
        updates = waves * self._steps
        errors: Samples = blas.dtrsv((updates @ waves.T).T, ecg_mv - waves @ self._weights, lower=1, diag=1)
        self._weights += errors @ updates
        return errors


CANCELLER = HarmonicLms
