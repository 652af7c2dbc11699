"""Small stateful parts from which the streaming stages are built."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from dsp.design import butter
from dsp.signals import RATE_HZ, Samples, to_samples

BRIEF_GAP = to_samples(0.06)  # a few lost samples are bridged; more is a gap


class SampleBuffer:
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
        start = span.start
        stop = self.end if span.stop is None else span.stop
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
        queues = [
            np.concatenate((old, new)) if len(old) else new for old, new in zip(self._waiting, streams, strict=True)
        ]
        ready = min(map(len, queues))
        self._waiting = [queue[ready:] for queue in queues]
        return [queue[:ready] for queue in queues]


class Filter:
    """A linear filter that carries its state from block to block. Its input must be finite."""

    def __init__(self, numerator: ArrayLike, denominator: ArrayLike = (1.0,)) -> None:
        self._numerator = np.array(numerator, float)
        self._denominator = np.array(denominator, float)
        if len(self._denominator) == 1:  # scipy takes another path for these, which is slower for a few samples
            self._denominator = np.append(self._denominator, 0.0)
        self._state = np.zeros(max(len(self._numerator), len(self._denominator)) - 1)

    def __call__(self, samples: Samples) -> Samples:
        if not len(samples):
            return samples
        filtered: Samples
        filtered, self._state = lfilter(self._numerator, self._denominator, samples, zi=self._state)
        return filtered


def butterworth(order: int, corner_hz: float | tuple[float, float], kind: str) -> Filter:
    return Filter(*butter(order, corner_hz, kind))


def running_mean(memory_s: float) -> Filter:
    """An exponential mean with this time constant, which starts at zero."""
    keep = np.exp(-1 / (memory_s * RATE_HZ))
    return Filter([1 - keep], [1, -keep])


class Hold:
    """Bridges the first `limit` samples of each gap with the last value seen, or with `before` until there is one."""

    def __init__(self, before: float = np.nan, limit: float = np.inf) -> None:
        self._last = before
        self._limit = limit
        self._age = 0

    def __call__(self, samples: Samples) -> Samples:
        if is_whole(samples):
            if len(samples):
                self._last = samples[-1]
                self._age = 0
            return samples
        numbers = np.arange(1, len(samples) + 1)
        # For each sample, the number of the last one that was present; zero or less if that was in an earlier block.
        latest = np.maximum.accumulate(np.where(np.isfinite(samples), numbers, -self._age))
        held = np.concatenate(([self._last], samples))[latest.clip(0)]
        ages = numbers - latest
        self._last = held[-1]
        self._age = int(ages[-1])
        return np.where(ages <= self._limit, held, np.nan)


class Steps:
    """The change from each sample to the next, and none across a long gap: an offset never reaches the filters."""

    def __init__(self) -> None:
        self._bridge = Hold(limit=BRIEF_GAP)
        self._previous = Delay(1)

    def __call__(self, samples: Samples) -> Samples:
        samples = self._bridge(samples)
        return zero_gaps(samples - self._previous(samples))


class HighPass:
    """A first-order high-pass that starts settled, and takes no step from a gap. Its output is finite."""

    def __init__(self, corner_hz: float) -> None:
        keep = np.exp(-2 * np.pi * corner_hz / RATE_HZ)
        self._steps = Steps()
        self._leaky_sum = Filter([(1 + keep) / 2], [1, -keep])

    def __call__(self, samples: Samples) -> Samples:
        return self._leaky_sum(self._steps(samples))


def is_whole(samples: Samples) -> bool:
    """Whether no sample is missing."""
    return math.isfinite(np.vdot(samples, samples))


def swing(samples: Samples) -> float:
    """The size from peak to peak."""
    return float(np.ptp(samples))


def rms(samples: Samples) -> float:
    return math.sqrt(samples.dot(samples) / len(samples))


def deviation(samples: Samples) -> float:
    """The standard deviation."""
    return float(samples.std())


def zero_gaps(samples: Samples) -> Samples:
    """The samples with zeros for missing ones. Without any gap it is the same array, not a copy."""
    return samples if is_whole(samples) else np.where(np.isfinite(samples), samples, 0.0)


def ticks(start: int, stop: int, every: int) -> range:
    """The multiples of `every` that a sample count reaches on its way from `start` to `stop`."""
    return range((start // every + 1) * every, stop + 1, every)


def held_values(changes: Sequence[tuple[int, float]], span: slice) -> Samples:
    """A value for each sample of this span, from a list of the samples at which it changes, each with its new value."""
    values = np.zeros(span.stop - span.start)
    for (at, value), (until, _) in pairwise([*changes, (span.stop, 0.0)]):
        values[max(0, at - span.start) : max(0, until - span.start)] = value
    return values
