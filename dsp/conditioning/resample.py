"""Any sampling rate to 250 Hz, by windowed-sinc interpolation."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsp.signals import RATE_HZ, Samples
from dsp.stream import Hold, Tape

PHASES = 512  # kernels per input interval; the timing error stays under a thousandth of it


class Resampler:
    """Output sample n is the signal at n / 250 s. It leaves within `delay_samples` of that instant.

    The kernel reaches `lobes` periods of the slower rate each way: more is sharper, fewer is sooner.
    """

    def __init__(self, rate_hz: float, lobes: int = 6) -> None:
        self._step = rate_hz / RATE_HZ
        period = max(1.0, self._step)
        self._reach = math.ceil(lobes * period)
        self.delay_samples = 0 if rate_hz == RATE_HZ else math.ceil(self._reach / self._step) + 1
        self._kernels = _kernels(self._reach, period)
        self._given, self._bridged = Tape(2 * self._reach + 2), Tape(2 * self._reach + 2)
        self._hold = Hold()
        self._sent = 0

    def __call__(self, samples: Samples) -> Samples:
        if self._step == 1 or not len(samples):
            return samples
        self._given.append(samples)
        self._bridged.append(self._hold(samples))
        places: Samples = np.arange(self._sent, math.ceil(self._given.end / self._step), dtype=float) * self._step
        places = places[places < self._given.end - self._reach]
        self._sent += len(places)
        return self._interpolate(places) if len(places) else places

    def _interpolate(self, places: Samples) -> Samples:
        whole = places.astype(int)
        first, fraction = int(whole[0]), places - whole
        nearest = self._given[first:][whole - first + (fraction > 0.5)]
        around = sliding_window_view(self._bridged[first - self._reach + 1 :], 2 * self._reach)[whole - first]
        around = np.where(np.isnan(around), nearest[:, None], around)  # nothing precedes the first sample
        values = np.einsum("ij,ij->i", around, self._kernels[np.rint(fraction * PHASES).astype(int)])
        return np.where(np.isnan(nearest), np.nan, values)


def _kernels(reach: int, period: float) -> Samples:
    """Lanczos kernels, one row for each fraction of an input interval, each with a gain of exactly one."""
    offsets = np.arange(1 - reach, reach + 1) - np.linspace(0, 1, PHASES + 1)[:, None]
    kernels: Samples = np.sinc(offsets / period) * np.sinc(offsets / reach)
    kernels /= kernels.sum(axis=1, keepdims=True)
    return kernels
