"""Splits what template subtraction leaves into a steady signal and the templates' errors.

The steady signal has the spectrum that it had in the last seconds. A template's gain and timing may each be a little
off, in a way that changes slowly along the beat, which covers breathing and a T wave that moves with the rate. The most
likely split is one linear solve, at a quarter of the sampling rate. The atrial signal is the steady part's upper band.
"""

import numpy as np
from scipy.linalg import lapack

from dsp.beats.atrial import HOP
from dsp.signals import RATE_HZ, Samples

CELL = 4  # samples that are averaged into one value
CELL_MEAN = np.full(CELL, 1 / CELL)
MARGIN = 64  # samples of context on each side of a hop
CELLS = (HOP + 2 * MARGIN) // CELL
HELD = 256  # cells from which the spectrum is estimated
FFT = 512
HERTZ = np.fft.rfftfreq(FFT, CELL / RATE_HZ)
BAND = np.interp(HERTZ, (2.0, 3.6, 14.0, 26.0), (0, 1, 1, 0))  # the gain of the atrial band at each frequency
APART = np.abs(np.arange(CELLS)[:, None] - np.arange(CELLS))  # the lag between each pair of cells
TO_LAGS = np.fft.irfft(np.eye(len(HERTZ)))[:, :CELLS].T.copy()  # from a power spectrum to its autocorrelation
# The lag from each cell to each output sample, and the phase shift that moves a cell's value to its centre.
TO_SAMPLES = (MARGIN + np.arange(HOP)[:, None] - CELL * np.arange(CELLS)) % (CELL * FFT)
CELL_CENTRE = CELL * np.exp(-1j * np.pi * HERTZ * (CELL - 1) / RATE_HZ)
TAPER = np.sin(np.pi * np.linspace(0, 1, HELD) ** 1.5) ** 2  # leaning toward the present
ALONG_BEAT = np.exp(-((APART * CELL / RATE_HZ / 0.12) ** 2) / 2)  # the correlation of a template's errors
GAIN_ERROR = 0.5  # standard deviations; both are generous, so that the signal decides
TIMING_ERROR = 0.8  # in cells
NOISE_MV2 = 2e-5
MISSING_MV2 = 100.0  # a variance so large that the cell is ignored
USUAL_MV2 = 0.004 / (0.02 + (HERTZ / 4) ** 2)  # the spectrum to begin with
MEMORY = 10  # hops


class Smoother:
    """A Wiener smoother for the residual of template subtraction, which tracks the residual's spectrum."""

    def __init__(self) -> None:
        self._steady_mv = np.zeros(HELD)
        self._power = USUAL_MV2.copy()
        self._hops = 0

    def __call__(self, left_mv: Samples, ventricular_mv: Samples, doubt_mv2: Samples) -> Samples:
        """The atrial signal over one hop, from the residual, the subtracted templates and their variance.

        Each input spans the hop and a `MARGIN` on each side.
        """
        left, ventricular, doubt = np.array((left_mv, ventricular_mv, doubt_mv2)).reshape(3, -1, CELL) @ CELL_MEAN
        missing = np.isnan(left)
        left[missing] = 0
        doubt[missing] = MISSING_MV2
        slope = np.convolve(ventricular, (0.5, 0, -0.5), "same")
        slope[0] = 0
        slope[-1] = 0
        errors = np.array((GAIN_ERROR * ventricular, TIMING_ERROR * slope))
        # The residual's covariance is the sum of the steady signal's, the template errors' and noise on the diagonal.
        steady = (TO_LAGS @ self._power).take(APART)
        total = steady + errors.T @ errors * ALONG_BEAT
        total.flat[:: CELLS + 1] += doubt + NOISE_MV2
        weights = lapack.dposv(total, left)[1]
        atrial_mv = np.fft.irfft(self._atrial_power() * CELL_CENTRE, CELL * FFT).take(TO_SAMPLES) @ weights
        hop = slice(MARGIN // CELL, -MARGIN // CELL)
        self._follow(steady[hop] @ weights + NOISE_MV2 * weights[hop])
        return np.asarray(atrial_mv + 0 * left_mv[MARGIN:-MARGIN])  # gaps stay gaps

    def _atrial_power(self) -> Samples:
        """The atrial band's power spectrum, damped where it is near the noise floor (its median from 3 to 14 Hz)."""
        within = self._power[25:115]
        floor = np.partition(within, len(within) // 2)[len(within) // 2]
        return np.asarray(BAND * self._power * self._power / (self._power + floor))

    def _follow(self, steady_mv: Samples) -> None:
        """Updates the running power spectrum with the steady signal's newest cells."""
        self._steady_mv = np.concatenate((self._steady_mv[len(steady_mv) :], steady_mv))
        self._hops += 1
        if self._hops * HOP >= HELD * CELL // 2:
            spectrum = np.fft.rfft(self._steady_mv * TAPER, FFT)
            power = (spectrum.real**2 + spectrum.imag**2) / (TAPER @ TAPER) + NOISE_MV2 / 10
            self._power += (power - self._power) * max(1 / MEMORY, 1.2 / self._hops)
