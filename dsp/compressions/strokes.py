"""Finds the turning points of the chest in its velocity."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from dsp.signals import RATE_HZ, Samples, to_samples

MOVING_MM_S = 25.0  # slower is rest or breathing
AFTERSWING = 0.25  # of the last stroke's top speed: a high-passed velocity swings back about this far
LEAST_TRAVEL_MM = 6.0
SHALLOWEST_MM = 14.0  # a shorter stroke is a bump, not a compression
STOPPED = 0.05  # of the stroke's top speed
RELEASED = 0.3  # of the stroke's travel, which must be undone before another can start
LONGEST_DESCENT = to_samples(0.7)
LONGEST_RISE = to_samples(0.9)
LONGEST_LINGER = to_samples(0.1)
REST_AFTER = to_samples(0.7)
REST_EVERY = to_samples(0.2)


class Kind(Enum):
    BOTTOM = auto()
    TOP = auto()
    REST = auto()


class Turn(NamedTuple):
    kind: Kind
    known_at: int  # sample numbers
    began_at: int = 0  # for a bottom: when the descent began and ended, and how far it went
    ended_at: int = 0
    travel_mm: float = 0.0


class StrokeFinder:
    """Follows a velocity in mm/s, positive into the chest.

    A velocity that runs early needs a `linger`: each turn is held back by that share of the descent's duration.
    """

    def __init__(self, linger: float = 0.0) -> None:
        self._linger = linger
        self._now = self._began_at = self._turned_at = self._wait = 0
        self._travel_mm = self._fastest = self._to_release_mm = 0.0
        self._moving_mm_s = MOVING_MM_S
        self._step = self._wait_for_descent
        self._held: Turn | None = None

    def __call__(self, velocity_mm_s: Samples) -> Iterator[Turn]:
        start, self._now = self._now, self._now + len(velocity_mm_s)
        for now, speed in enumerate(velocity_mm_s.tolist(), start):
            if turn := self._step(now, speed):
                if self._held:
                    yield self._held._replace(known_at=now)
                self._held = turn
            if self._held and self._held.known_at == now:
                yield self._held
                self._held = None

    def _wait_for_descent(self, now: int, speed: float) -> Turn | None:
        if speed > self._moving_mm_s:
            self._began_at, self._travel_mm, self._fastest, self._step = now, 0.0, speed, self._descend
        elif now % REST_EVERY == 0 and now - self._turned_at >= REST_AFTER:
            self._moving_mm_s = max(MOVING_MM_S, 0.7 * self._moving_mm_s)
            return Turn(Kind.REST, now)
        return None

    def _descend(self, now: int, speed: float) -> Turn | None:
        self._travel_mm += speed / RATE_HZ
        self._fastest = max(self._fastest, speed)
        overdue = now - self._began_at > LONGEST_DESCENT
        if speed > STOPPED * self._fastest and not overdue:
            return None
        if overdue or self._travel_mm < LEAST_TRAVEL_MM:
            self._step = self._wait_for_stop
            return None
        self._wait = min(LONGEST_LINGER, round(self._linger * (now - self._began_at)))
        self._moving_mm_s = max(MOVING_MM_S, AFTERSWING * self._fastest)
        self._to_release_mm, self._turned_at, self._step = RELEASED * self._travel_mm, now, self._rise
        return Turn(Kind.BOTTOM, now + self._wait, self._began_at, now, self._travel_mm)

    def _wait_for_stop(self, now: int, speed: float) -> Turn | None:
        if speed <= self._moving_mm_s:
            self._step = self._wait_for_descent
        return None

    def _rise(self, now: int, speed: float) -> Turn | None:
        if speed < 0:
            self._to_release_mm += speed / RATE_HZ
        if (self._to_release_mm <= 0 and speed >= 0) or now - self._turned_at > LONGEST_RISE:
            self._turned_at, self._step = now, self._wait_for_descent
            return Turn(Kind.TOP, now + self._wait)
        return None
