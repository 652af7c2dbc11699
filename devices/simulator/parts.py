"""Building blocks of simulated signals."""

from collections.abc import Callable

import numpy as np

from dsp.signals import RATE_HZ, Samples
from dsp.stream import Filter


class PieceBuffer:
    """Hands out any number of samples from a signal that is made piece by piece."""

    def __init__(self, next_piece: Callable[[], Samples]) -> None:
        self._next_piece = next_piece
        self._left = np.empty(0)

    def __call__(self, count: int) -> Samples:
        pieces = [self._left]
        held = len(self._left)
        while held < count:
            pieces.append(self._next_piece())
            held += len(pieces[-1])
        samples = np.concatenate(pieces)
        self._left = samples[count:]
        return samples[:count]


class Wander:
    """Low-pass Gaussian noise with a standard deviation of one, and a correlation time of about `memory_s`."""

    def __init__(self, rng: np.random.Generator, memory_s: float) -> None:
        keep = np.exp(-2 / (memory_s * RATE_HZ))
        own = rng.spawn(1)[0]  # its own stream, so that the size of the blocks does not matter
        smooth = Filter([np.sqrt((1 - keep**2) ** 3 / (1 + keep**2))], [1, -2 * keep, keep**2])
        self._samples = PieceBuffer(lambda: smooth(own.normal(size=RATE_HZ)))
        self(round(2 * memory_s * RATE_HZ))  # lets the filter settle

    def __call__(self, count: int) -> Samples:
        return self._samples(count)
