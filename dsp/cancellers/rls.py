"""Recursive least squares on lagged samples of the reference (Halperin, US 2014/0187975).

Departures: the source's listing also regresses on past ECG, which predicts and so removes the ECG itself, and it
starts from a negative covariance. Here there is neither, and a ridge keeps the fit well posed.
"""

import numpy as np

from dsp.cancellers import Reference
from dsp.cancellers._least_squares import BATCH, RecursiveLeastSquares
from dsp.compressions.phase import CompressionPhase
from dsp.signals import Samples, to_samples
from dsp.stream import Delay, SampleBuffer, running_mean, zero_gaps

LOOKAHEAD = to_samples(0.4)  # lets the gate open before the first compression
SIZE_MEMORY_S = 8.0


class Rls:
    """Predicts the artifact from the chest's velocity at each of `lags`, in samples. Subclasses add regressors."""

    delay_samples = LOOKAHEAD + BATCH
    lags = np.arange(-45, 46, 10)
    memory_s = 2.0
    ridge = 10.0

    def __init__(self) -> None:
        self._phase = CompressionPhase(LOOKAHEAD)
        self._delay = Delay(LOOKAHEAD)
        self._buffers = [SampleBuffer(LOOKAHEAD + int(self.lags[-1]), blank=0.0) for _ in range(2)]
        self._powers = [running_mean(SIZE_MEMORY_S) for _ in range(2)]
        self._mean_gate = running_mean(SIZE_MEMORY_S)
        size = self.regressors(*np.zeros((2, 1, len(self.lags)))).shape[1]
        self._fit = RecursiveLeastSquares(size, self.memory_s, self.ridge)

    def regressors(self, position: Samples, velocity: Samples) -> Samples:
        """The regressors, (samples, any), from position and velocity, (samples, lags), at an RMS of about one."""
        return velocity

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        count = len(ecg_mv)
        ecg_mv = self._delay(ecg_mv)
        gate = self._phase(reference.last_deepest)[1] * np.isfinite(ecg_mv)
        places = np.arange(count)[:, None] + (self.lags[-1] - self.lags)
        open_share = self._mean_gate(gate) + 1e-3
        # Position and velocity at each lag, divided by their RMS during compressions.
        lagged = []
        for buffer, power, samples in zip(self._buffers, self._powers, reference[:2], strict=True):
            buffer.append(zero_gaps(samples))
            rows = buffer[buffer.end - count - LOOKAHEAD - int(self.lags[-1]) :][places]
            lagged.append(rows / np.sqrt(power(gate * np.mean(rows**2, axis=1)) / open_share + 1.0)[:, None])
        return self._fit(self.regressors(*lagged) * gate[:, None], zero_gaps(ecg_mv))


CANCELLER = Rls
