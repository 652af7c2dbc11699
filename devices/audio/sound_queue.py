"""The sounds that the monitor has asked for, and its sound settings."""

import threading
import time
from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from devices.audio.tones import Sound


class Bus(Enum):
    """A group of sounds that share one volume."""

    METRONOME = auto()
    TONES = auto()
    VOICE = auto()


class Cue(NamedTuple):
    """A request to play one sound, `after_s` seconds from now."""

    sound: Sound
    bus: Bus
    asked_at: float  # in seconds, on the queue's clock
    after_s: float


class Orders(NamedTuple):
    """A queue's settings and waiting cues, in a form that can be sent to another process."""

    muted: bool
    metronome_per_min: float | None
    volumes: dict[Bus, float]
    cues: list[Cue]


class SoundQueue:
    """Collects sounds to play, and makes none itself. Any thread may call `play` and set the attributes."""

    def __init__(self, clock: Callable[[], float] = time.perf_counter) -> None:
        self.muted = False
        self.metronome_per_min: float | None = None
        self.volumes = dict.fromkeys(Bus, 1.0)
        self._clock = clock
        self._cued = threading.Event()
        self._cues: deque[Cue] = deque(maxlen=8)

    def play(self, sound: Sound, bus: Bus = Bus.TONES, after_s: float = 0.0) -> None:
        self._cues.append(Cue(sound, bus, self._clock(), after_s))
        self._cued.set()

    def hush(self) -> None:
        """Cuts the voice short. There is one voice, so whatever it is given replaces what it was saying."""
        self.play(np.zeros(0, np.float32), Bus.VOICE)

    def take_orders(self, wait_s: float) -> Orders:
        """Empties the queue, for another queue to `obey`. It first waits up to `wait_s` for a cue."""
        self._cued.wait(wait_s)
        self._cued.clear()
        return Orders(self.muted, self.metronome_per_min, self.volumes, self._take_cues())

    def obey(self, orders: Orders) -> None:
        """Takes over another queue's settings and cues."""
        self.muted, self.metronome_per_min, self.volumes, cues = orders
        self._cues.extend(cues)

    def _take_cues(self) -> list[Cue]:
        return [self._cues.popleft() for _ in range(len(self._cues))]
