"""Small stateful parts from which the streaming stages are built."""

import math
from functools import lru_cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsp._blas import routine
from dsp.design import butter
from dsp.signals import RATE_HZ, Samples, to_samples

BRIEF_GAP = to_samples(0.06)  # a few lost samples are bridged; more is a gap
LONGEST_SOLVE = 2048

_solve_banded = routine("blas", "dtbsv")

Array = TypeVar("Array", bound=NDArray[Any])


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
    """A linear filter that carries its state from block to block. Its input must be finite.

    The recursion is solved as a banded triangular system, which for a few samples is several times quicker than
    scipy's `lfilter`, and spares its import. The denominator begins with 1.
    """

    def __init__(self, numerator: ArrayLike, denominator: ArrayLike = (1.0,)) -> None:
        self._reversed = np.array(numerator, float)[::-1]
        self._bands = _bands(*np.asarray(denominator).tolist())
        # The state: the last inputs and outputs, as many as the filter reaches back.
        self._inputs = np.zeros(len(self._reversed) - 1)
        self._outputs = np.zeros(len(self._bands) - 1)

    def __call__(self, samples: Samples) -> Samples:
        count = len(samples)
        order = len(self._outputs)
        if count > LONGEST_SOLVE:
            return np.concatenate([self(samples[n : n + LONGEST_SOLVE]) for n in range(0, count, LONGEST_SOLVE)])
        if not count:
            return samples
        inputs = np.concatenate((self._inputs, samples))
        self._inputs = inputs[count:]
        driven = np.correlate(inputs, self._reversed)
        if not order:
            return driven
        # The arguments after the vector: stride 1, offset 0, lower, not transposed, unit diagonal, in place.
        outputs: Samples = _solve_banded(
            order, self._bands[:, : order + count], np.concatenate((self._outputs, driven)), 1, 0, 1, 0, 1, 1
        )
        self._outputs = outputs[count:].copy()
        return outputs[order:]


@lru_cache(maxsize=64)
def _bands(*denominator: float) -> Samples:
    """The recursion as a lower triangular matrix, in BLAS's banded storage.

    Its first rows only repeat the outputs before, so nothing is subtracted from them.
    """
    order = len(denominator) - 1
    rows = np.arange(order + 1)[:, None] + np.arange(order + LONGEST_SOLVE)
    return np.asfortranarray(np.array(denominator)[:, None] * (rows >= order), float)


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
    """Peak to peak. For a second or two of signal, numpy's `ptp` spends most of its time on getting there."""
    return float(samples[samples.argmax()] - samples[samples.argmin()])


def rms(samples: Samples) -> float:
    return math.sqrt(samples.dot(samples) / len(samples))


def deviation(samples: Samples) -> float:
    """The standard deviation, in a fifth of the time of numpy's."""
    return rms(samples - np.add.reduce(samples) / len(samples))


def zero_gaps(samples: Samples) -> Samples:
    """The samples with zeros for missing ones. Without any gap it is the same array, not a copy."""
    return samples if is_whole(samples) else np.where(np.isfinite(samples), samples, 0.0)


def ticks(start: int, stop: int, every: int) -> range:
    """The multiples of `every` that a sample count reaches on its way from `start` to `stop`."""
    return range((start // every + 1) * every, stop + 1, every)


def windows_of(samples: Array, width: int) -> Array:
    """Every run of `width` samples, as rows of a view. numpy's `sliding_window_view` takes twenty times as long."""
    samples = cast(Array, np.ascontiguousarray(samples))
    return cast(Array, np.ndarray((len(samples) - width + 1, width), samples.dtype, samples, 0, samples.strides * 2))
