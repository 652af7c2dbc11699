"""The piecewise stitching adaptive algorithm, by convolution (patent KR 10-1683908).

In each window, solve r_yx[l] = Σ h[k] r_xx[l − k] for the path h from the reference x to the ECG y. Predict the
artifact as h * x, and stitch the overlapping predictions.

Departures: the source's forward recursion for h diverges, so the regularised Toeplitz system is solved. Its window
of 0.5 s absorbs the ECG, so the default is longer, and only its newest stretches are stitched, to bound the delay.
The taps are spread to both sides of zero lag.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from dsp.cancellers import Reference
from dsp.cancellers._stitch import Stitcher
from dsp.compressions.phase import CompressionPhase
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer, ticks, zero_gaps

EQUAL_WEIGHTS = (1, 1, 1, 1, 1, 1)
CENTRE_WEIGHTS = (1, 2, 3, 3, 2, 1)
SHIFTS = np.arange(-to_samples(0.08), to_samples(0.4) + 1, 2)  # by which the artifact may trail the reference
SHIFT_MEMORY_S = 8.0
STEADY = 0.9  # the correlation at which a lead or lag is believed
NEGLIGIBLE_MV = 0.01


@dataclass(frozen=True)
class PsaaSettings:
    """The sizes of PSAA's window, filter and stitching. Lengths are in samples."""

    window: int = 750
    taps: int = 16
    tap_spacing: int = 6
    lead: int = 48  # how far the first tap looks ahead
    jump: int = 16  # from one window to the next
    margin: int = 0  # the newest samples of a window, which it does not predict
    weights: tuple[int, ...] = CENTRE_WEIGHTS  # of the overlapping predictions, one for each jump
    ridge: float = 0.002  # added to the diagonal, as a share of r_xx[0]


class Psaa:
    """Fits a Wiener filter from the chest's velocity to the ECG in each window.

    `shift` is the number of samples by which the artifact has been found to trail the reference.
    """

    def __init__(self, settings: PsaaSettings | None = None) -> None:
        settings = settings or PsaaSettings()
        self._settings = settings
        self._lags = np.arange(settings.taps) * settings.tap_spacing - settings.lead
        self._toeplitz = np.abs(self._lags[:, None] - self._lags)
        self._weights = np.repeat(settings.weights, settings.jump) / sum(settings.weights)
        self._margin = max(settings.margin, settings.lead - int(SHIFTS[0]))
        self.delay_samples = self._margin + len(self._weights)
        history = max(settings.window, self.delay_samples) + int(self._lags[-1] + SHIFTS[-1])
        self._x = SampleBuffer(history, blank=0.0)
        self._y = SampleBuffer(history, blank=0.0)
        self._stitcher = Stitcher(self.delay_samples)
        self._phase = CompressionPhase(self.delay_samples)
        self._mean_correlation = np.zeros(len(SHIFTS))
        self.shift = 0

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        start = self._y.end
        self._x.append(zero_gaps(reference.velocity))
        self._y.append(zero_gaps(ecg_mv))
        self._stitcher.extend(len(ecg_mv))
        for stop in ticks(start, self._y.end, self._settings.jump):
            # Skip the windows that hold no compression.
            if stop - reference.last_deepest[stop - start - 1] < self._settings.window + self.delay_samples:
                self._stitcher.add(stop - self.delay_samples, self._weights * self._predict(stop))
        _, gate = self._phase(reference.last_deepest)
        return gate * self._stitcher.release(len(ecg_mv))

    def _predict(self, stop: int) -> Samples | float:
        """The artifact in the newest stretch of the window that ends at `stop`, or 0 if there is next to none."""
        x = self._x[stop - self._settings.window : stop]
        y = self._y[stop - self._settings.window : stop]
        r_xx, r_yx, power_y = _correlations(x - x.mean(), y - y.mean())
        if r_xx[0] * power_y < 1e-12:
            return 0.0
        self._follow_shift(r_yx[SHIFTS] / np.sqrt(r_xx[0] * power_y))
        lags = self._lags + self.shift
        system = r_xx[self._toeplitz] + self._settings.ridge * r_xx[0] * np.eye(len(lags))
        path = lapack.dposv(system, r_yx[lags])[1]
        first = stop - self.delay_samples - int(lags[-1])
        last = stop - self._margin - int(lags[0])
        response = np.zeros(lags[-1] - lags[0] + 1)
        response[:: self._settings.tap_spacing] = path
        predicted = np.convolve(self._x[first:last], response, "valid")
        return predicted if np.abs(predicted).max() > NEGLIGIBLE_MV else 0.0

    def _follow_shift(self, correlation: Samples) -> None:
        """Moves `shift` to the lag of the highest correlation, once that is both strong and lasting."""
        self._mean_correlation += (
            (correlation - self._mean_correlation) * self._settings.jump / (SHIFT_MEMORY_S * RATE_HZ)
        )
        peak = int(np.abs(self._mean_correlation).argmax())
        if abs(self._mean_correlation[peak]) > STEADY * np.abs(correlation).max() and abs(correlation[peak]) > STEADY:
            self.shift = int(SHIFTS[peak])


def _correlations(x: Samples, y: Samples) -> tuple[Samples, Samples, float]:
    """r_xx and r_yx by lag (negative lags count from the end), and the power of y."""
    size = 2 ** int(np.ceil(np.log2(len(x) + RATE_HZ)))  # padded, so that the lags do not wrap around
    spectra = np.fft.rfft((x, y), size)
    r_xx, r_yx = np.fft.irfft(spectra * spectra[0].conj(), size)
    return r_xx, r_yx, float(y @ y)


CANCELLER = Psaa
