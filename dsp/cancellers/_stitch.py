"""Overlap-add for the methods that predict the artifact window by window."""

import numpy as np

from dsp.signals import Samples


class Stitcher:
    """Sums overlapping predictions, and releases the stream `delay` samples behind the input."""

    def __init__(self, delay: int) -> None:
        self._start = -delay
        self._sum = np.zeros(delay)

    def extend(self, count: int) -> None:
        """Makes room for the next `count` samples of input."""
        self._sum = np.concatenate((self._sum, np.zeros(count)))

    def add(self, start: int, weighted_mv: Samples) -> None:
        """Adds a prediction, already tapered, that begins at sample `start`."""
        self._sum[start - self._start : start - self._start + len(weighted_mv)] += weighted_mv

    def release(self, count: int) -> Samples:
        done = self._sum[:count]
        self._sum = self._sum[count:]
        self._start += count
        return done
