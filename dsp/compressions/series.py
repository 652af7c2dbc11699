"""Completes a series of compressions with the whole strokes that the quick search missed."""

import statistics
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dsp.compressions.events import SLOW_S, SLOWEST_S, Compression
from dsp.compressions.round_trips import RoundTrip
from dsp.signals import to_samples

EVEN = 1.4  # the longer of two intervals in a rhythm, against the shorter
SAME_STROKE = 0.6  # of its length: a compression this near to its deepest point is the same one
EARLY = 0.7  # of a slow series' interval
LONGEST_WAIT = to_samples(SLOWEST_S)


class Series:
    """Merges the compressions that were found at their deepest points with round trips, which are known later.

    The first kind passes at once. A round trip counts only in a rhythm, and so may wait for the next two. In a slow
    series the quick search mistakes drift for strokes, so there one that comes early needs its round trip.
    """

    def __init__(self) -> None:
        self._counted_at: deque[int] = deque([-(10**9)], maxlen=4)
        self._waiting: list[RoundTrip] = []  # since the last that counted
        self._early: Compression | None = None
        self._last_was_whole = False

    def __call__(self, quick: Sequence[Compression], trips: Sequence[RoundTrip]) -> list[Compression]:
        """Takes what both searches found in one block, and returns the compressions in order."""
        found: list[Compression] = []
        for one in sorted([*trips, *quick], key=_known_at):
            found += self._add_trip(one) if isinstance(one, RoundTrip) else self._add_quick(one)
        return found

    def _add_quick(self, compression: Compression) -> list[Compression]:
        interval = compression.deepest_at - self._counted_at[-1]
        if interval <= 0:
            return []
        if self._last_was_whole and interval < EARLY * self._slow_interval():
            self._early = compression
            return []
        before = [trip for trip in self._waiting if compression.deepest_at - trip.deepest_at > _reach(trip)]
        missed = [trip for trip in before if compression.deepest_at - trip.deepest_at <= LONGEST_WAIT]
        if missed and len(before) > 1 and _is_even([*(trip.deepest_at for trip in before), compression.deepest_at]):
            missed = before
        elif missed and not self._leads_to(missed[-1], compression):
            missed = []
        else:
            missed = missed[-1:]
        self._last_was_whole = False
        return self._count([*(_as_compression(trip, compression.reported_at) for trip in missed), compression])

    def _leads_to(self, trip: RoundTrip, compression: Compression) -> bool:
        """Whether a round trip is a slow series' first stroke, or lies evenly between two compressions."""
        if trip.deepest_at - self._counted_at[-1] > LONGEST_WAIT:
            return compression.deepest_at - trip.deepest_at > to_samples(SLOW_S)
        return _is_even([self._counted_at[-1], trip.deepest_at, compression.deepest_at])

    def _add_trip(self, trip: RoundTrip) -> list[Compression]:
        if trip.deepest_at - self._counted_at[-1] <= _reach(trip):
            self._last_was_whole = True
            return []
        if self._early and abs(self._early.deepest_at - trip.deepest_at) <= _reach(trip):
            return self._count([replace(self._early, reported_at=trip.known_at)])
        self._waiting = [*self._waiting[-2:], trip]
        if not _is_even([*self._counted_at, *(one.deepest_at for one in self._waiting)]):
            return []
        self._last_was_whole = True
        return self._count([_as_compression(one, trip.known_at) for one in self._waiting])

    def _slow_interval(self) -> float:
        """The usual interval in samples, if the latest compressions are a slow series; else zero."""
        intervals = [later - earlier for earlier, later in pairwise(self._counted_at)]
        usual = statistics.median_low([one for one in intervals if one <= LONGEST_WAIT] or [0])
        return usual if usual > to_samples(SLOW_S) and intervals[-1] <= LONGEST_WAIT else 0

    def _count(self, compressions: list[Compression]) -> list[Compression]:
        self._counted_at.extend(one.deepest_at for one in compressions)
        self._waiting = []
        self._early = None
        return compressions


def _known_at(found: Compression | RoundTrip) -> int:
    return found.known_at if isinstance(found, RoundTrip) else found.reported_at


def _reach(trip: RoundTrip) -> float:
    return SAME_STROKE * trip.length


def _as_compression(trip: RoundTrip, now: int) -> Compression:
    return Compression(trip.deepest_at, now, trip.depth_mm)


def _is_even(strokes_at: Sequence[int]) -> bool:
    """Whether the last three of these strokes are in a rhythm."""
    intervals = [later - earlier for earlier, later in pairwise(strokes_at[-3:])]
    return len(intervals) == 2 and max(intervals) <= min(LONGEST_WAIT, EVEN * min(intervals))
