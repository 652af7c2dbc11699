"""Band, slope and repetition features of a window, for the default detector's feature model."""

import numpy as np
from scipy import fft

from dsp.rhythm.windows import RATE_HZ, SPAN
from dsp.weights import Matrix

EDGES_HZ = (0.5, 1.5, 2.5, 3.2, 4, 5, 6.5, 8, 10, 13, 18, 25, 35, 60)
HERTZ = np.fft.rfftfreq(2 * SPAN, 1 / RATE_HZ).astype(np.float32)
TAPER = np.hanning(SPAN).astype(np.float32)
PERIODS = slice(20, 200)  # 375 to 38 a minute


def features(shapes: Matrix, sizes: Matrix) -> Matrix:
    """A row of features for each window, from the two arrays that `windows.prepare` returns."""
    spectra = fft.rfft(np.multiply(shapes.swapaxes(1, 2), TAPER, order="C"), 2 * SPAN)
    power = np.asarray(spectra.real**2 + spectra.imag**2 + np.float32(1e-6), np.float32)
    power /= power.sum(axis=2, keepdims=True)
    bands = np.log(np.add.reduceat(power, np.searchsorted(HERTZ, EDGES_HZ), axis=2)[..., :-1] + 1e-4)
    # Of the cleaned ECG, its slope, its curvature, and what does not repeat.
    peaky = _peakiness(np.stack([*(np.diff(shapes[..., 0], n)[:, :500] for n in range(3)), shapes[:, :500, 2]], axis=1))
    columns = (bands[:, 0], bands[:, 1, ::3], bands[:, 2], sizes, *_spectral(power[:, 0]), *peaky)
    return np.column_stack(columns).astype(np.float32)


def _spectral(spectrum: Matrix) -> list[Matrix]:
    """Peak frequency and height, centroid and entropy of each row, then the autocorrelation's peak and its lag."""
    autocorrelation = fft.irfft(spectrum)
    autocorrelation = autocorrelation[:, PERIODS] / autocorrelation[:, :1]
    peak_hz = HERTZ[spectrum.argmax(axis=1)]
    entropy = -(spectrum * np.log(spectrum)).sum(axis=1)
    period = np.log(PERIODS.start + autocorrelation.argmax(axis=1))
    return [
        np.log(peak_hz + 0.5),
        spectrum.max(axis=1),
        np.log(spectrum @ HERTZ),
        entropy,
        autocorrelation.max(axis=1),
        period,
    ]


def _peakiness(waves: Matrix) -> list[Matrix]:
    """Features of how spiky each signal is, from (windows, signals, samples).

    Beats have quiet between them, unlike VF.
    """
    size = np.abs(waves)
    size /= size.max(axis=2, keepdims=True) + 1e-9
    squares = size * size
    kurtosis = (squares * squares).mean(axis=2) / (squares.mean(axis=2) ** 2 + 1e-12)
    weakest_second = size.reshape(*size.shape[:2], 4, -1).max(axis=3).min(axis=2)
    crossings = np.log1p(np.diff(waves > 0).sum(axis=2))
    shares = [(size < limit).mean(axis=2) for limit in (0.04, 0.12, 0.4)]
    return [size.mean(axis=2), *shares, weakest_second, crossings, np.log1p(kurtosis)]
