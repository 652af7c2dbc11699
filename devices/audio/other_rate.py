"""Feeds a speaker that takes only its own sample rate."""

from collections.abc import Callable
from typing import Any

import numpy as np

from devices.audio.tones import AUDIO_RATE_HZ, Sound

Fill = Callable[[Sound, int, Any, Any], None]  # a stream's callback


class OtherRate:
    """A stream's callback at `rate_hz`, made of one at our rate. Pitch and tempo stay as they are.

    Straight lines between the frames will do: the tones and the voice lie far below either rate.
    """

    def __init__(self, fill: Fill, rate_hz: float) -> None:
        self._fill = fill
        self._step = AUDIO_RATE_HZ / rate_hz
        self._kept = np.zeros(0, np.float32)  # our frames that the next block still needs
        self._place = 0.0  # of its first frame among them

    def __call__(self, out: Sound, count: int, time: Any, status: Any) -> None:
        places = self._place + self._step * np.arange(count + 1)
        used = int(places[-1])
        fresh = np.zeros((used + 2 - len(self._kept), 1), np.float32)
        self._fill(fresh, len(fresh), time, status)
        frames = np.concatenate((self._kept, fresh[:, 0]))
        out[:, 0] = np.interp(places[:-1], np.arange(len(frames)), frames)
        self._kept = frames[used:]
        self._place = places[-1] - used
