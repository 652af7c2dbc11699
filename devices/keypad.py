"""A key or the mouse as a compression sensor. It knows when, and nothing else."""

import numpy as np

from dsp.signals import RATE_HZ, Block, Channel


class Keypad:
    name = "keyboard"
    problem = None

    def __init__(self) -> None:
        self.channels = [Channel.KEY]
        self._presses = self._seen = self._sent = 0

    def press(self) -> None:
        """Any thread may call this."""
        self._presses += 1

    def poll(self, now_s: float) -> Block:
        samples = np.zeros(max(0, int(now_s * RATE_HZ) - self._sent))
        self._sent += len(samples)
        if len(samples) and self._seen != (presses := self._presses):
            samples[-1] = 1.0
            self._seen = presses
        return {Channel.KEY: samples}

    def close(self) -> None:
        pass
