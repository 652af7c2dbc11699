"""The filter designs that the stages use: scipy's, at 250 Hz. Each is made once, so callers must not change it."""

from functools import cache

import numpy as np
from scipy import signal

from dsp.signals import RATE_HZ, Samples

Coefficients = tuple[Samples, Samples]


@cache
def butter(order: int, corner_hz: float | tuple[float, float], kind: str) -> Coefficients:
    """The numerator and denominator of a Butterworth filter. `kind` is lowpass, highpass or bandpass."""
    numerator, denominator = signal.butter(order, corner_hz, kind, fs=RATE_HZ)
    return numerator, denominator


@cache
def resonator(centre_hz: float, width_hz: float) -> Coefficients:
    """The numerator and denominator of a second-order peak filter."""
    numerator, denominator = signal.iirpeak(centre_hz, centre_hz / width_hz, fs=RATE_HZ)
    return numerator, denominator


@cache
def windowed_sinc(taps: int, low_hz: float, resumes_hz: float = RATE_HZ / 2) -> Samples:
    """A linear-phase filter that passes what is below `low_hz`, and again what is above `resumes_hz`."""
    edges_hz = (low_hz, resumes_hz) if resumes_hz < RATE_HZ / 2 else low_hz
    return np.asarray(signal.firwin(taps, edges_hz, fs=RATE_HZ))
