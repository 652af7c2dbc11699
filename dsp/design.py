"""The few filter designs that the pipeline needs, at 250 Hz.

They equal scipy.signal's, and the tests hold them to that. Importing that package would double the time to start.
"""

from functools import cache

import numpy as np

from dsp.signals import RATE_HZ, Samples

Coefficients = tuple[Samples, Samples]


@cache
def butter(order: int, corner_hz: float | tuple[float, float], kind: str) -> Coefficients:
    """The numerator and denominator of a Butterworth filter. `kind` is lowpass, highpass or bandpass."""
    # The analogue prototype's poles are moved to the band, then to the z-plane by the bilinear transform.
    warped = np.tan(np.pi * np.atleast_1d(corner_hz) / RATE_HZ)
    prototype = -np.exp(1j * np.pi * np.arange(1 - order, order, 2) / (2 * order))
    if kind == "bandpass":
        half = prototype * (warped[1] - warped[0]) / 2
        centre = np.sqrt(warped.prod())
        poles = np.concatenate([half + side * np.sqrt(half**2 - centre**2) for side in (1, -1)])
        zeros = [1, -1] * order
        passed = (1 + 1j * centre) / (1 - 1j * centre)
    else:
        passed = {"lowpass": 1, "highpass": -1}[kind]
        poles = warped * prototype
        zeros = [-passed] * order
    numerator = np.poly(zeros)
    denominator = np.poly((1 + poles) / (1 - poles)).real.astype(float)
    # `passed` is the point of the z-plane at which the gain must be one.
    return numerator * abs(np.polyval(denominator, passed) / np.polyval(numerator, passed)), denominator


def resonator(centre_hz: float, width_hz: float) -> Coefficients:
    """The numerator and denominator of a second-order peak filter, as `scipy.signal.iirpeak` gives them."""
    gain = 1 / (1 + np.tan(np.pi * width_hz / RATE_HZ))
    turn = 2 * gain * np.cos(2 * np.pi * centre_hz / RATE_HZ)
    return (1 - gain) * np.array([1.0, 0.0, -1.0]), np.array([1, -turn, 2 * gain - 1])


def windowed_sinc(taps: int, low_hz: float, resumes_hz: float = RATE_HZ / 2) -> Samples:
    """A linear-phase filter that passes what is below `low_hz`, and again what is above `resumes_hz`."""
    apart = np.arange(taps) - (taps - 1) / 2
    edges = 2 * np.array([low_hz, resumes_hz, RATE_HZ / 2]) / RATE_HZ
    kernel = np.hamming(taps) * (np.sinc(apart[:, None] * edges) @ (edges * (1, -1, 1)))
    return np.asarray(kernel / kernel.sum())
