"""Finds the turning points of the chest in its velocity."""

import math
from collections.abc import Iterator
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import butterworth

MOVING_MM_S = 25.0  # slower is rest or breathing
RISING_MM_S = 8.0
LEAST_TRAVEL_MM = 6.0
SHALLOWEST_MM = 14.0  # a shorter stroke is a bump, not a compression
STARTED = 0.2  # a descent begins at this share of its top speed
STOPPED = 0.05  # and ends at this one
AFTERSWING = 0.4  # of the last descent's top speed: a high-passed velocity swings back up to this far
AFTERSWING_FOR = to_samples(0.6)
AFTERSWING_FADES = to_samples(0.8)
RELEASED = 0.3  # of a descent's travel, which must be undone before another can start
LONGEST_DESCENT = to_samples(0.7)
BRISK_DESCENT = to_samples(0.33)  # a breath takes longer
LONGEST_RISE = to_samples(0.6)
LONGEST_LINGER = to_samples(0.1)
LIFT_MEMORY = to_samples(6.0)
PERIODS = range(to_samples(0.25), to_samples(1.2))  # 50 to 240 a minute
FAST_PERIOD = to_samples(60 / 135)
BRISK_PERIOD = to_samples(60 / 90)
BRISK_LINGER = 0.7  # of the usual one: at such a rate, a high-passed velocity leads by less
TIGHT_HZ = 0.8
REST_AFTER = to_samples(0.7)
REST_EVERY = to_samples(0.2)


class TurnKind(Enum):
    """What the chest has just done: ended a descent, ended a rise, or lain still for a while."""

    BOTTOM = auto()
    TOP = auto()
    REST = auto()


class Turn(NamedTuple):
    """A turning point of the chest, as `StrokeFinder` reports it."""

    kind: TurnKind
    known_at: int  # sample numbers
    began_at: int = 0  # the rest is for a bottom, and describes the descent to it
    ended_at: int = -(10**9)
    travel_mm: float = 0.0
    fastest_mm_s: float = 0.0
    in_rhythm: bool = False  # it came on time after a descent of about its size


class StrokeFinder:
    """A state machine (wait, descend, rise) that finds turns in a velocity in mm/s, positive into the chest.

    A velocity that runs early needs a `linger`: each turn is held back by that share of the descent's duration. While
    it is `drifting`, as impacts make it, fast compressions are sought in a more tightly high-passed copy.
    """

    def __init__(self, linger: float = 0.0) -> None:
        self.drifting = False
        self._step = self._wait_for_descent
        self._linger = linger
        self._now = 0
        self._turned_at = 0
        self._lifted_at = 0
        self._speeds: list[float] = []
        self._fastest = 0.0
        self._to_release_mm = 0.0  # how far the chest must still rise before another descent can start
        self._rising_mm = 0.0  # of the present rise from rest
        self._lifted_mm = 0.0  # of the largest such rise within `LIFT_MEMORY`
        self._bottom = Turn(TurnKind.BOTTOM, 0)
        self._tight_high_pass = butterworth(1, TIGHT_HZ, "highpass")
        self._fast_until = 0
        self._held: Turn | None = None  # found, but not yet due to be reported

    def __call__(self, velocity_mm_s: Samples) -> Iterator[Turn]:
        start = self._now
        self._now += len(velocity_mm_s)
        plain = velocity_mm_s.tolist()
        tight = self._tight_high_pass(velocity_mm_s).tolist()
        for now, speed, tight_speed in zip(count(start), plain, tight):
            turn = self._step(now, tight_speed if now < self._fast_until else speed)
            if turn is None and self._held is None:
                continue
            if turn:
                if self._held:
                    yield self._held._replace(known_at=now)
                self._held = turn
            if self._held and self._held.known_at == now:
                yield self._held
                self._held = None

    def _wait_for_descent(self, now: int, speed: float) -> Turn | None:
        self._rising_mm = self._rising_mm - speed / RATE_HZ if speed < -RISING_MM_S else 0.0
        if self._rising_mm > self._lifted_mm or now - self._lifted_at > LIFT_MEMORY:
            self._lifted_mm = self._rising_mm
            self._lifted_at = now
        if speed > MOVING_MM_S and speed > self._afterswing(now) / 2:
            self._step = self._descend
            self._fastest = speed
            self._speeds = [speed]
        elif now % REST_EVERY == 0 and now - self._turned_at >= REST_AFTER:
            return Turn(TurnKind.REST, now)
        return None

    def _afterswing(self, now: int) -> float:
        """The speed in mm/s that the high-pass filter's ringing after the last descent could explain."""
        faded = max(0, now - self._bottom.ended_at - AFTERSWING_FOR) / AFTERSWING_FADES
        return AFTERSWING * self._bottom.fastest_mm_s * math.exp(-faded)

    def _descend(self, now: int, speed: float) -> Turn | None:
        self._speeds.append(speed)
        if speed > self._fastest:
            self._fastest = speed
        elif speed <= STOPPED * self._fastest:
            return self._reach_bottom(now)
        if len(self._speeds) > 2 * LONGEST_DESCENT:
            self._step = self._wait_for_descent
        return None

    def _reach_bottom(self, now: int) -> Turn | None:
        """Ends a descent, and returns its bottom unless it was too slow, too small or too soon."""
        first = self._speeds.index(self._fastest)
        while first and self._speeds[first - 1] > STARTED * self._fastest:
            first -= 1
        length = len(self._speeds) - first
        travel_mm = sum(self._speeds[first:]) / RATE_HZ
        previous = self._bottom
        period = now - self._bottom.ended_at
        self._step = self._wait_for_descent
        if length > LONGEST_DESCENT or travel_mm < LEAST_TRAVEL_MM:
            return None
        if self._fastest < self._afterswing(now - length) or period < PERIODS.start:
            return None
        in_rhythm = period in PERIODS and previous.travel_mm / 2 < travel_mm < previous.travel_mm * 2
        share = self._linger * (BRISK_LINGER if in_rhythm and period < BRISK_PERIOD else 1.0)
        wait = min(LONGEST_LINGER, round(share * length))
        self._bottom = Turn(TurnKind.BOTTOM, now + wait, now - length, now, travel_mm, self._fastest, in_rhythm)
        self._step = self._rise
        self._turned_at = now
        self._to_release_mm = RELEASED * travel_mm
        if in_rhythm and period < FAST_PERIOD and self.drifting:
            self._fast_until = now + 4 * FAST_PERIOD
        if in_rhythm:
            self._lifted_mm = 0.0
        # What was lifted, by a breath or a hand, comes down again. Only a rhythm makes that a compression.
        return self._bottom if travel_mm > (2 if length <= BRISK_DESCENT else 5) * self._lifted_mm else None

    def _rise(self, now: int, speed: float) -> Turn | None:
        if speed < 0:
            self._to_release_mm += speed / RATE_HZ
        if speed >= 0 and (self._to_release_mm <= 0 or now - self._turned_at > LONGEST_RISE):
            self._step = self._wait_for_descent
            self._turned_at = now
            return Turn(TurnKind.TOP, now + self._bottom.known_at - self._bottom.ended_at)
        return None
