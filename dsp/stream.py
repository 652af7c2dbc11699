"""Small stateful parts from which the streaming stages are built."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from dsp.signals import RATE_HZ, Samples, to_samples

BRIEF_GAP = to_samples(0.06)  # a few lost samples are bridged; more is a gap


class Tape:
    """The recent part of a stream, sliced by sample number. Numbers before zero read as `blank`.

    After each `append`, the new samples and the `keep` samples before them can be read.
    """

    def __init__(self, keep: int, blank: float = np.nan) -> None:
        self.end = 0
        self._keep = keep
        self._held = np.full(keep, blank)

    def append(self, samples: Samples) -> None:
        self._held = np.concatenate((self._held[len(self._held) - self._keep :], samples))
        self.end += len(samples)

    def __getitem__(self, span: slice) -> Samples:
        first = self.end - len(self._held)
        start, stop = span.start, self.end if span.stop is None else span.stop
        if not first <= start <= stop <= self.end:
            raise IndexError(f"samples {start} to {stop} were asked for, but {first} to {self.end} are held")
        return self._held[start - first : stop - first]


class Delay:
    """Returns its input a fixed number of samples later."""

    def __init__(self, count: int, blank: float = np.nan) -> None:
        self._waiting = np.full(count, blank)

    def __call__(self, samples: Samples) -> Samples:
        queue = np.concatenate((self._waiting, samples))
        self._waiting = queue[len(samples) :]
        return queue[: len(samples)]


class Join:
    """Lines up streams that arrive at different moments, and releases the samples that all of them have reached."""

    def __init__(self, count: int) -> None:
        self._waiting = [np.empty(0)] * count

    def __call__(self, *streams: Samples) -> list[Samples]:
        queues = [np.concatenate(pair) for pair in zip(self._waiting, streams, strict=True)]
        ready = min(map(len, queues))
        self._waiting = [queue[ready:] for queue in queues]
        return [queue[:ready] for queue in queues]


class Filter:
    """A linear filter that carries its state from block to block. Its input must be finite."""

    def __init__(self, numerator: ArrayLike, denominator: ArrayLike = (1.0, 0.0)) -> None:
        self._b, self._a = np.asarray(numerator, float), np.asarray(denominator, float)
        self._state = np.zeros(max(len(self._b), len(self._a)) - 1)

    def __call__(self, samples: Samples) -> Samples:
        if len(samples):
            samples, self._state = signal.lfilter(self._b, self._a, samples, zi=self._state)
        return samples


@cache
def design(method: Callable[..., Any], *arguments: Hashable) -> Any:
    """A filter design of scipy's at 250 Hz, made once: designing takes longer than filtering a minute."""
    return method(*arguments, fs=RATE_HZ)


def butterworth(order: int, corner_hz: float | tuple[float, float], kind: str) -> Filter:
    return Filter(*design(signal.butter, order, corner_hz, kind))


def running_mean(memory_s: float) -> Filter:
    keep = np.exp(-1 / (memory_s * RATE_HZ))
    return Filter([1 - keep], [1, -keep])


class Hold:
    """Bridges the first `limit` samples of each gap with the last value seen, or with `before` until there is one."""

    def __init__(self, before: float = np.nan, limit: float = np.inf) -> None:
        self._last, self._limit, self._age = before, limit, 0

    def __call__(self, samples: Samples) -> Samples:
        present = np.isfinite(samples)
        if present.all():
            if len(samples):
                self._last, self._age = samples[-1], 0
            return samples
        numbers = np.arange(1, len(samples) + 1)
        latest = np.maximum.accumulate(np.where(present, numbers, -self._age))
        held, ages = np.concatenate(([self._last], samples))[latest.clip(0)], numbers - latest
        self._last, self._age = held[-1], int(ages[-1])
        return np.where(ages <= self._limit, held, np.nan)


class Steps:
    """The change from each sample to the next, and none across a long gap: an offset never reaches the filters."""

    def __init__(self) -> None:
        self._bridge, self._previous = Hold(limit=BRIEF_GAP), Delay(1)

    def __call__(self, samples: Samples) -> Samples:
        samples = self._bridge(samples)
        return zero_gaps(samples - self._previous(samples))


class HighPass:
    """A first-order high-pass that starts settled, and takes no step from a gap. Its output is finite."""

    def __init__(self, corner_hz: float) -> None:
        keep = np.exp(-2 * np.pi * corner_hz / RATE_HZ)
        self._steps, self._leaky_sum = Steps(), Filter([(1 + keep) / 2], [1, -keep])

    def __call__(self, samples: Samples) -> Samples:
        return self._leaky_sum(self._steps(samples))


def zero_gaps(samples: Samples) -> Samples:
    return np.where(np.isfinite(samples), samples, 0.0)


def ticks(start: int, stop: int, every: int) -> range:
    """The multiples of `every` that a sample count reaches on its way from `start` to `stop`."""
    return range((start // every + 1) * every, stop + 1, every)
