"""Says when a sensor plainly moves, whether or not any compression is found."""

from collections.abc import Sequence

import numpy as np

from dsp.signals import Channel, Samples, to_samples

WINDOW = to_samples(0.4)
# The standard deviation within a window. Breaths and a hand that rests on the sensor give less.
PLAIN_MOVEMENT = {Channel.DEPTH: 6.0, Channel.ACC: 0.08, Channel.ACC_X: 0.08, Channel.FORCE: 12.0}


class Unrest:
    """Watches a sensor whose first channel is a key of `PLAIN_MOVEMENT`."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self._least = PLAIN_MOVEMENT[channels[0]]
        self._axes = min(len(channels), 3)  # gyros are left out
        self._waiting = np.empty((self._axes, 0))
        self._start = 0

    def __call__(self, channels: Sequence[Samples]) -> list[range]:
        """The samples of each window that has just ended with movement in it."""
        self._waiting = np.concatenate((self._waiting, channels[: self._axes]), axis=1)
        count = self._waiting.shape[1] // WINDOW
        if not count:
            return []
        windows = self._waiting[:, : count * WINDOW].reshape(self._axes, count, WINDOW)
        starts = self._start + WINDOW * np.flatnonzero(windows.var(axis=2).sum(axis=0) > self._least**2)
        self._waiting = self._waiting[:, count * WINDOW :]
        self._start += count * WINDOW
        return [range(start, start + WINDOW) for start in starts.tolist()]
