"""A key or the mouse as a compression sensor. It gives each compression's time, but no depth."""

import numpy as np

from dsp.signals import RATE_HZ, Block, Channel


class Keypad:
    """An `Input` whose one channel is 1 at the end of each block in which there was a press, and 0 elsewhere."""

    name = "keyboard"
    problem = None

    def __init__(self) -> None:
        self.channels = [Channel.KEY]
        self._presses = 0
        self._presses_sent = 0
        self._sent = 0  # samples

    def press(self) -> None:
        """Counts one press, which the next block reports. Any thread may call this."""
        self._presses += 1

    def poll(self, now_s: float) -> Block:
        samples = np.zeros(max(0, int(now_s * RATE_HZ) - self._sent))
        self._sent += len(samples)
        if len(samples) and self._presses_sent != (presses := self._presses):
            samples[-1] = 1.0
            self._presses_sent = presses
        return {Channel.KEY: samples}

    def close(self) -> None:
        pass
