"""Resamples a signal from any rate to 250 Hz, by windowed-sinc interpolation."""

import math
from functools import lru_cache

import numpy as np

from dsp.signals import RATE_HZ, Samples
from dsp.stream import Hold

SLACK = 64  # samples by which a reader may trail
PHASES = 512  # kernels per input interval; the timing error stays under a thousandth of it


class Interpolator:
    """Reads a stream between its samples, for output at 250 Hz. A gap keeps its length.

    The kernel reaches `lobes` periods of the slower rate each way: more is sharper, fewer is sooner. One
    draws straight lines.
    """

    def __init__(self, rate_hz: float, lobes: int) -> None:
        period = max(1.0, rate_hz / RATE_HZ)
        self.reach = math.ceil(lobes * period)
        self._kernels = _kernels(self.reach, period, straight=lobes == 1)
        self._taps = np.arange(1 - self.reach, self.reach + 1)
        self._keep = 2 * self.reach + SLACK
        self._first = -self._keep
        self._given = np.empty(0)
        self._bridged = self._given
        self._holds = list[Hold]()

    def __call__(self, samples: Samples, places: Samples) -> Samples:
        """Takes the next samples, of one stream or a column each of several, and returns the values at `places`.

        The places are sample numbers, each at least `reach` short of the stream's end.
        """
        self._append(samples if samples.ndim == 2 else samples[:, None])
        whole = places.astype(int)
        fraction = places - whole
        whole = whole - self._first
        around = self._bridged[whole[:, None] + self._taps]
        kernels = self._kernels[np.rint(fraction * PHASES).astype(int)]
        if np.isnan(self._given).any() or np.isnan(around).any():
            # A value is missing if its nearest sample is (`0 * nearest`). That sample also fills in before the stream.
            nearest = self._given[whole + (fraction > 0.5)][:, None]
            around = np.where(np.isnan(around), nearest, around + 0 * nearest)
        values: Samples = (kernels[:, None] @ around)[:, 0]
        return values if samples.ndim == 2 else values[:, 0]

    def _append(self, rows: Samples) -> None:
        if not self._holds:
            self._holds = [Hold() for _ in rows.T]
            self._given = np.full((self._keep, len(self._holds)), np.nan)
            self._bridged = self._given
        bridged = np.array([hold(column) for hold, column in zip(self._holds, rows.T, strict=True)]).T
        self._first += len(self._given) - self._keep
        self._given = np.concatenate((self._given[-self._keep :], rows))
        self._bridged = np.concatenate((self._bridged[-self._keep :], bridged))


class Resampler:
    """Streams a signal from `rate_hz` to 250 Hz.

    Output sample n is the signal at n / 250 s. It leaves within `delay_samples` of that instant.
    """

    def __init__(self, rate_hz: float, lobes: int = 6) -> None:
        self._step = rate_hz / RATE_HZ
        self._interpolate = Interpolator(rate_hz, lobes)
        self.delay_samples = 0 if rate_hz == RATE_HZ else math.ceil(self._interpolate.reach / self._step) + 1
        self._received = 0
        self._sent = 0

    def __call__(self, samples: Samples) -> Samples:
        if self._step == 1 or not len(samples):
            return samples
        self._received += len(samples)
        places: Samples = np.arange(self._sent, math.ceil(self._received / self._step), dtype=float) * self._step
        places = places[places < self._received - self._interpolate.reach]
        self._sent += len(places)
        return self._interpolate(samples, places)


@lru_cache(maxsize=32)
def _kernels(reach: int, period: float, straight: bool) -> Samples:
    """Lanczos or triangular kernels with a gain of exactly one, a row for each fraction of an input interval."""
    offsets = np.arange(1 - reach, reach + 1) - np.linspace(0, 1, PHASES + 1)[:, None]
    kernels: Samples = 1 - np.abs(offsets) / reach if straight else np.sinc(offsets / period) * np.sinc(offsets / reach)
    kernels /= kernels.sum(axis=1, keepdims=True)
    return kernels
