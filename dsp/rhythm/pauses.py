"""What the ECG showed the last time that hands were off: the only view of the heart that no filter has touched."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsp.compressions.events import PAUSE_S
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer, rms, swing

REACH = to_samples(8.0)
LONGEST = to_samples(5.0)
SHORTEST = to_samples(1.5)
SHORTEST_FLAT = to_samples(2.5)
SETTLING = to_samples(0.7)  # after a compression's deepest point
MOVING = 0.25  # of the compressions' speed: the first few of a series may go uncounted
MARGIN = to_samples(0.25)  # left out on each side of any movement
SLOW = to_samples(0.24)  # the length of the running mean that is taken for baseline
FLAT_MV = 0.15
WAVE = to_samples(0.12)


class Size(NamedTuple):
    """The size of the waves above about 2.5 Hz, which the slow settling of the electrodes leaves alone."""

    height_mv: float  # peak to peak
    rms_mv: float


class Look(NamedTuple):
    """What the ECG showed in one pause."""

    at: int  # the sample at which it ended
    size: Size
    longest_quiet: int  # samples between two large waves
    wave_mv: tuple[float, ...] = ()  # the largest, for `WAVE` samples on each side of its peak

    @property
    def is_flat(self) -> bool:
        return self.size.height_mv < FLAT_MV


def quick_waves(ecg_mv: Samples) -> Samples:
    """The signal less its running mean. It is shorter by `SLOW` samples."""
    sums = ecg_mv.cumsum()
    return np.asarray(ecg_mv[SLOW // 2 : -SLOW // 2] - (sums[SLOW:] - sums[:-SLOW]) / SLOW)


def size_of(waves_mv: Samples) -> Size:
    return Size(swing(waves_mv), rms(waves_mv))


def _longest_between(places: NDArray[np.int_], length: int) -> int:
    edges = np.concatenate(((0,), places, (length,)))
    return int((edges[1:] - edges[:-1]).max())


class Lookout:
    """Measures the ECG in each pause in compressions, and keeps the latest result as `last`."""

    def __init__(self) -> None:
        self.last: Look | None = None
        self._from = 0
        self._speed = math.inf
        self._was_paused = True

    def forget(self, now: int) -> None:
        """Drops what was seen before `now`: after a shock, or a gap that may hide one, the rhythm may be any."""
        self.last = None
        self._from = now

    def flat_seen_s(self, now: int) -> float:
        """Seconds since the last pause if that showed a flat line, and otherwise infinity."""
        return (now - self.last.at) / RATE_HZ if self.last and self.last.is_flat else math.inf

    def watch(self, now: int, ecg: SampleBuffer, velocity: SampleBuffer, last_deepest: SampleBuffer) -> None:
        """Updates `last` in the first seconds of a pause, and again as it ends."""
        idle = now - last_deepest[now - 1 : now][0]
        paused = idle > PAUSE_S * RATE_HZ
        if not paused:
            self._speed = float(np.fmax.reduce(np.abs(velocity[now - 2 * RATE_HZ : now]), initial=0.0))
        is_due = idle < REACH if paused else self._was_paused
        if is_due:
            span = slice(max(self._from, now - REACH), now)
            since = np.arange(span.start, now) - last_deepest[span]
            # The comparison is negated so that a lost sensor (NaN) counts as movement.
            moving = (since < SETTLING) | ~(np.abs(velocity[span]) <= MOVING * self._speed) | np.isnan(ecg[span])
            self.last = self._look(ecg, span.start, np.flatnonzero(moving), now) or self.last
        self._was_paused = paused

    def _look(self, ecg: SampleBuffer, first: int, moving: NDArray[np.int_], now: int) -> Look | None:
        """Measures the longest stretch of stillness. A short one can show beats, but not that there are none."""
        edges = np.concatenate(([first - MARGIN - 1], first + moving, [now]))
        longest = int(np.diff(edges).argmax())
        stop = int(edges[longest + 1]) - MARGIN
        start = max(int(edges[longest]) + MARGIN + 1, stop - LONGEST)
        if stop - start < SHORTEST:
            return None
        waves_mv = quick_waves(ecg[start:stop])
        large = np.flatnonzero(np.abs(waves_mv) >= 0.5 * np.abs(waves_mv).max())
        peak = WAVE + int(np.abs(waves_mv[WAVE:-WAVE]).argmax())
        wave_mv = tuple(waves_mv[peak - WAVE : peak + WAVE].tolist())
        look = Look(stop, size_of(waves_mv), _longest_between(large, len(waves_mv)), wave_mv)
        return None if look.is_flat and stop - start < SHORTEST_FLAT else look
