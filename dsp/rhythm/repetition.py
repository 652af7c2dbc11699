"""How far a signal repeats at a rate of CPR. Compressions do, and so do many heartbeats, but VF does not."""

import numpy as np
from numpy.typing import NDArray

from dsp.weights import Matrix

PERIODS = np.arange(52, 104)  # in samples at 125 Hz: 144 to 73 a minute
MULTIPLES = np.array([1 / 3, 1 / 2, 1, 2, 3])  # of the period; rapid VT repeats at a half or a third of it too
FFT_SIZE = 1536


def repetition(ecg_mv: Matrix) -> tuple[NDArray[np.int_], Matrix]:
    """For each row: the best period, and the autocorrelation of the signal and its slope at `MULTIPLES` of it."""
    waves = np.stack((ecg_mv[:, 4:], ecg_mv[:, 4:] - ecg_mv[:, :-4]), axis=1)
    sizes = np.abs(waves).mean(axis=2, keepdims=True) + np.float32(1e-6)
    limited = waves.clip(-1.5 * sizes, 1.5 * sizes) / sizes  # so that a few large beats do not decide
    spectrum = np.fft.rfft(limited - limited.mean(axis=2, keepdims=True), FFT_SIZE)
    autocorrelation = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[..., : 3 * PERIODS[-1] + 1]
    autocorrelation /= autocorrelation[..., :1] + np.float32(1e-6)
    periods = PERIODS[
        (2 * autocorrelation[..., PERIODS] + autocorrelation[..., 2 * PERIODS]).sum(axis=1).argmax(axis=1)
    ]
    lags = (periods[:, None, None] * MULTIPLES).round().astype(int)
    return periods, np.asarray(np.take_along_axis(autocorrelation, lags, axis=2).reshape(len(periods), -1), np.float32)


def unrepeated(ecg_mv: Matrix, periods: NDArray[np.int_], count: int) -> Matrix:
    """The last `count` samples, less the median of three neighbouring cycles: a filter too simple to erase VF."""
    now = np.arange(-count, 0)
    periods = periods[:, None]
    rows = np.arange(len(ecg_mv))[:, None]
    after = now + periods
    # The two cycles before, and the one after. Where that lies in the future, the third before takes its place.
    third = np.where(after < 0, after, now - 3 * periods)
    a, b, c = (ecg_mv[rows, at] for at in (now - periods, now - 2 * periods, third))
    median = np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
    return np.asarray(ecg_mv[:, -count:] - median)
