"""Completes a series of compressions with the whole strokes that the quick search missed."""

import math
import statistics
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dsp.compressions.events import SLOW_S, SLOWEST_S, Compression
from dsp.compressions.round_trips import RoundTrip
from dsp.signals import to_samples

EVEN = 1.4  # the longer of two intervals in a rhythm, against the shorter
SAME_STROKE = 0.6  # of a round trip's length: a compression this near to its deepest point is the same one
SAME_SLOW_STROKE = 0.4  # likewise, of a slow series' interval; a chest that is held down turns twice
ON_THE_BEAT = 0.8  # of a slow series' interval, or later
ALIKE = 0.2  # the share by which the depths of two strokes may differ
SLOW = to_samples(SLOW_S)
LONGEST_WAIT = to_samples(SLOWEST_S)
LONGEST_DOUBT = to_samples(1.2)  # by then a stroke's round trip is nearly always known
BRIEF_TRIP = to_samples(0.56)
LONG_AGO = -(10**9)


class SeriesMerger:
    """Merges the compressions that were found at their deepest points with round trips, which are known later.

    The first kind passes at once. A round trip counts only in a rhythm, and so may wait for the next two. In a slow
    series the quick search mistakes drift for strokes, so there an odd one waits to see if a round trip replaces it.
    """

    def __init__(self) -> None:
        self._counted_at: deque[int] = deque([LONG_AGO], maxlen=4)
        self._counted_mm = math.nan
        self._waiting: list[RoundTrip] = []  # since the last that counted
        self._doubted: Compression | None = None
        self._trip = RoundTrip(LONG_AGO, LONG_AGO, 0, math.nan, 0.0)  # the latest that was a compression

    def __call__(self, quick: Sequence[Compression], trips: Sequence[RoundTrip], end: int) -> list[Compression]:
        """Takes what both searches found in the block before sample `end`, and returns the compressions in order."""
        found: list[Compression] = []
        both: list[Compression | RoundTrip] = [*trips, *quick]
        for one in sorted(both, key=_known_at):
            found += self._end_doubt(_known_at(one), one.deepest_at)
            found += self._add_trip(one) if isinstance(one, RoundTrip) else self._add_quick(one)
        return found + self._end_doubt(end - 1)

    def _end_doubt(self, now: int, next_at: int = LONG_AGO) -> list[Compression]:
        """Counts a doubted compression that was on the beat, once its time is up or the next stroke has come."""
        if not (doubted := self._doubted):
            return []
        due_at = doubted.reported_at + LONGEST_DOUBT
        interval = doubted.deepest_at - self._counted_at[-1]
        if now < due_at and next_at - doubted.deepest_at < SAME_STROKE * interval:
            return []
        self._doubted = None
        is_afterswing = now >= due_at and math.isnan(doubted.depth_mm)  # as follows a series' last stroke
        if is_afterswing or interval < ON_THE_BEAT * self._slow_interval():
            return []
        return self._count([replace(doubted, reported_at=min(now, due_at))])

    def _add_quick(self, compression: Compression) -> list[Compression]:
        if compression.deepest_at <= self._counted_at[-1]:
            return []
        if self._is_odd(compression):
            self._doubted = compression
            return []
        missed = [_as_compression(trip, compression.reported_at) for trip in self._leading_to(compression.deepest_at)]
        return self._count([*missed, compression])

    def _is_odd(self, compression: Compression) -> bool:
        """Whether it comes among slow round trips, and is early or unlike them."""
        interval = compression.deepest_at - self._counted_at[-1]
        usual = self._slow_interval()
        is_slow = bool(usual) or (interval > SLOW and self._is_after_a_first())
        if not is_slow or interval > LONGEST_WAIT or compression.deepest_at - self._trip.deepest_at > 2 * LONGEST_WAIT:
            return False
        is_alike = any(abs(compression.depth_mm - mm) <= ALIKE * mm for mm in (self._trip.depth_mm, self._counted_mm))
        return not is_alike or interval < ON_THE_BEAT * usual

    def _is_after_a_first(self) -> bool:
        return len(self._counted_at) < 2 or self._counted_at[-1] - self._counted_at[-2] > LONGEST_WAIT

    def _leading_to(self, deepest_at: int) -> list[RoundTrip]:
        """The waiting round trips that are in a rhythm with a compression here."""
        before = [trip for trip in self._waiting if deepest_at - trip.deepest_at > SAME_STROKE * trip.length]
        if not before or _is_even([self._counted_at[-1], *(trip.deepest_at for trip in before), deepest_at]):
            return before
        is_first = before[-1].deepest_at - self._counted_at[-1] > LONGEST_WAIT
        return before[-1:] if is_first and SLOW < deepest_at - before[-1].deepest_at <= LONGEST_WAIT else []

    def _add_trip(self, trip: RoundTrip) -> list[Compression]:
        interval = trip.deepest_at - self._counted_at[-1]
        usual = self._slow_interval()
        doubted = self._doubted
        is_found_twice = doubted is not None and _is_same(trip, doubted)
        if interval <= max(SAME_STROKE * trip.length, 0 if is_found_twice else SAME_SLOW_STROKE * usual):
            self._trip = trip
            return []
        if doubted and _is_half_of(trip, doubted):
            return self._count([replace(doubted, reported_at=trip.known_at)])
        is_on_the_beat = usual / EVEN <= interval <= min(EVEN * usual, LONGEST_WAIT)
        self._waiting = [trip] if doubted or is_on_the_beat else [*self._waiting[-2:], trip]
        strokes_at = [*self._counted_at, *(one.deepest_at for one in self._waiting)]
        if not (doubted or is_on_the_beat or _is_even(strokes_at)):
            return []
        self._trip = trip
        return self._count([_as_compression(one, trip.known_at) for one in self._waiting])

    def _slow_interval(self) -> int:
        """The usual interval in samples, if the latest compressions are a slow series; else zero."""
        intervals = [later - earlier for earlier, later in pairwise(self._counted_at)]
        recent = [one for one in intervals if one <= LONGEST_WAIT]
        usual = statistics.median_low(recent or [0])
        return usual if usual > SLOW and intervals[-1] <= 2 * LONGEST_WAIT else 0

    def _count(self, compressions: list[Compression]) -> list[Compression]:
        self._counted_at.extend(one.deepest_at for one in compressions)
        self._counted_mm = compressions[-1].depth_mm
        self._waiting = []
        self._doubted = None
        return compressions


def _known_at(found: Compression | RoundTrip) -> int:
    return found.known_at if isinstance(found, RoundTrip) else found.reported_at


def _as_compression(trip: RoundTrip, now: int) -> Compression:
    return Compression(trip.deepest_at, now, trip.depth_mm)


def _is_same(trip: RoundTrip, compression: Compression) -> bool:
    return abs(trip.deepest_at - compression.deepest_at) <= SAME_STROKE * trip.length


def _is_half_of(trip: RoundTrip, compression: Compression) -> bool:
    """Whether a round trip is only this compression's descent. A stop at the bottom makes that look like one."""
    is_deeper = compression.depth_mm > (1 + ALIKE) * trip.depth_mm
    return _is_same(trip, compression) and trip.length <= BRIEF_TRIP and is_deeper


def _is_even(strokes_at: Sequence[int]) -> bool:
    """Whether the last three of these strokes are in a rhythm."""
    intervals = [later - earlier for earlier, later in pairwise(strokes_at[-3:])]
    return len(intervals) == 2 and max(intervals) <= min(LONGEST_WAIT, EVEN * min(intervals))
