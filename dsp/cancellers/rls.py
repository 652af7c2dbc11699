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
    delay_samples = LOOKAHEAD + BATCH
    lags = np.arange(-45, 46, 10)
    memory_s = 2.0
    ridge = 10.0

    def __init__(self) -> None:
        self._phase = CompressionPhase(LOOKAHEAD)
        self._in_step = Delay(LOOKAHEAD)
        self._tapes = [SampleBuffer(LOOKAHEAD + int(self.lags[-1]), blank=0.0) for _ in range(2)]
        self._powers = [running_mean(SIZE_MEMORY_S) for _ in range(3)]
        size = self.regressors(*np.zeros((2, 1, len(self.lags)))).shape[1]
        self._fit = RecursiveLeastSquares(size, self.memory_s, self.ridge)

    def regressors(self, position: Samples, velocity: Samples) -> Samples:
        """From one column for each lag, scaled to an RMS of about one."""
        return velocity

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        ecg_mv, count = self._in_step(ecg_mv), len(ecg_mv)
        gate = self._phase(reference.last_deepest)[1] * np.isfinite(ecg_mv)
        places = np.arange(count)[:, None] + (self.lags[-1] - self.lags)
        open_share = self._powers[2](gate) + 1e-3
        lagged = []
        for tape, power, samples in zip(self._tapes, self._powers, reference[:2], strict=False):
            tape.append(zero_gaps(samples))
            rows = tape[tape.end - count - LOOKAHEAD - int(self.lags[-1]) :][places]
            lagged.append(rows / np.sqrt(power(gate * np.mean(rows**2, axis=1)) / open_share + 1.0)[:, None])
        return self._fit(self.regressors(*lagged) * gate[:, None], zero_gaps(ecg_mv))


CANCELLER = Rls
