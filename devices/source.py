"""The interfaces of live sources and of feeds, and the adapters between them."""

import time
from collections.abc import Callable
from typing import Protocol

import numpy as np

from dsp.signals import Block, Rates

TICK_S = 0.016  # a frame of the screen
LONGEST_BLOCK_S = 1.0


class Source(Protocol):
    """The interface of anything that delivers signals as they happen."""

    name: str
    rates_hz: Rates
    start_s: float  # where in a recording the first sample lies
    speed: float  # against real time

    @property
    def problem(self) -> str | None:
        """What is wrong right now, and what the user can do about it."""

    def read(self) -> Block | None:
        """What has arrived, after a wait of at most a quarter of a second; None once there will be no more."""

    def close(self) -> None: ...


class Feed(Protocol):
    """The interface of anything that delivers signals on demand, as fast as they are asked for."""

    rates_hz: Rates
    start_s: float

    def take(self, duration_s: float) -> Block | None:
        """The next stretch; None once there is no more."""


class ReadAhead:
    """A feed that takes from another a second at a time, which costs far less than a frame at a time.

    It suits a feed that never ends, and that does not answer to the user.
    """

    def __init__(self, feed: Feed) -> None:
        self.rates_hz = feed.rates_hz
        self.start_s = feed.start_s
        self._feed = feed
        self._held: Block = {channel: np.empty(0) for channel in feed.rates_hz}
        self._held_s = 0.0
        self._taken_s = 0.0

    def take(self, duration_s: float) -> Block:
        start_s = self._taken_s
        self._taken_s += duration_s
        while self._held_s < self._taken_s and (more := self._feed.take(1.0)):
            self._held = {channel: np.concatenate((held, more[channel])) for channel, held in self._held.items()}
            self._held_s += 1.0
        counts = {channel: round(self._taken_s * hz) - round(start_s * hz) for channel, hz in self.rates_hz.items()}
        block = {channel: held[: counts[channel]] for channel, held in self._held.items()}
        self._held = {channel: held[counts[channel] :] for channel, held in self._held.items()}
        return block


class Paced:
    """Makes a source of a feed, by taking from it as the clock runs."""

    problem = None

    def __init__(
        self,
        name: str,
        feed: Feed,
        speed: float = 1.0,
        clock: Callable[[], float] = time.perf_counter,
        sleep: Callable[[float], None] = time.sleep,
        head_start_s: float = 0.0,
    ) -> None:
        self._head_start_s = head_start_s  # of signal, which is due at once
        self.name = name
        self.rates_hz = feed.rates_hz
        self.start_s = feed.start_s
        self.speed = speed
        self._feed = feed
        self._clock = clock
        self._sleep = sleep
        self._taken_until: float | None = None

    def read(self) -> Block | None:
        return self._feed.take(self._due_s())

    def _due_s(self) -> float:
        """Sleeps until the next tick, and returns the seconds of signal that have fallen due."""
        if self._taken_until is None:
            self._taken_until = self._clock() - self._head_start_s / self.speed
        self._sleep(max(0.0, min(TICK_S, LONGEST_BLOCK_S / self.speed) - (self._clock() - self._taken_until)))
        now = self._clock()
        due_s = (now - self._taken_until) * self.speed
        self._taken_until = now  # after a hitch, or the computer's sleep, carry on rather than race to catch up
        return min(due_s, LONGEST_BLOCK_S)

    def close(self) -> None:
        pass
