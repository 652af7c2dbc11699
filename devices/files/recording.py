"""A recording, and a feed that goes through one."""

import math
from typing import Protocol

from dsp.signals import Block, Rates

CHUNK_S = 120.0  # read from disk at a time


class Recording(Protocol):
    rates_hz: Rates
    duration_s: float

    def read(self, start_s: float, stop_s: float) -> Block:
        """Each channel's samples from `sample_at(start_s)` up to `sample_at(stop_s)`."""


def sample_at(time_s: float, rate_hz: float) -> int:
    """The number of the first sample at or after this time."""
    return math.ceil(round(time_s * rate_hz, 6))


class RecordingFeed:
    """Holds one chunk of the recording at a time, so its length does not matter."""

    def __init__(self, recording: Recording, start_s: float = 0.0) -> None:
        self.rates_hz, self.start_s = recording.rates_hz, start_s
        self._recording = recording
        self._now_s = self._chunk_start_s = self._chunk_stop_s = start_s
        self._chunk: Block = {}

    def take(self, duration_s: float) -> Block | None:
        if self._now_s >= self._recording.duration_s:
            return None
        start_s, self._now_s = self._now_s, min(self._now_s + duration_s, self._recording.duration_s)
        if self._now_s > self._chunk_stop_s:
            self._chunk_start_s = start_s
            self._chunk_stop_s = min(max(self._now_s, start_s + CHUNK_S), self._recording.duration_s)
            self._chunk = self._recording.read(start_s, self._chunk_stop_s)
        block = {}
        for channel, samples in self._chunk.items():
            first, start, stop = (
                sample_at(t, self.rates_hz[channel]) for t in (self._chunk_start_s, start_s, self._now_s)
            )
            block[channel] = samples[start - first : stop - first]
        return block
