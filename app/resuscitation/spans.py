"""Stretches of time, and how they overlap."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dsp.signals import RATE_HZ


class Span(NamedTuple):
    """A stretch of time, in seconds from the first sample."""

    start_s: float
    stop_s: float

    @property
    def length_s(self) -> float:
        return self.stop_s - self.start_s

    def holds(self, time_s: float) -> bool:
        return self.start_s <= time_s <= self.stop_s

    def shared_s(self, other: "Span") -> float:
        return max(0.0, min(self.stop_s, other.stop_s) - max(self.start_s, other.start_s))


ALWAYS = Span(-math.inf, math.inf)


def span_of_samples(samples: range) -> Span:
    return Span(samples.start / RATE_HZ, samples.stop / RATE_HZ)


class Periods:
    """The times at which something holds, as spans that do not touch. It is told of them in time order."""

    def __init__(self) -> None:
        self._spans: list[Span] = []  # the last stops at infinity while it still holds

    def __bool__(self) -> bool:
        """Whether the condition has ever held."""
        return bool(self._spans)

    def switch(self, time_s: float, holds: bool) -> None:
        """Records whether the condition holds from this time on, until the next switch."""
        last = self._spans[-1] if self._spans else Span(-math.inf, -math.inf)
        if holds and (not self._spans or time_s > last.stop_s):
            self._spans.append(Span(time_s, math.inf))
        elif holds:
            self._spans[-1] = Span(last.start_s, math.inf)
        elif last.stop_s == math.inf:
            self._spans[-1] = Span(last.start_s, time_s)

    def add(self, span: Span) -> None:
        self.switch(span.start_s, True)
        self.switch(span.stop_s, False)

    def joined(self, spans: Iterable[Span]) -> "Periods":
        """These periods, and those spans too."""
        both = Periods()
        stop_s = -math.inf
        for span in sorted([*self._spans, *spans]):
            stop_s = max(stop_s, span.stop_s)
            both.add(Span(span.start_s, stop_s))
        return both

    def holds_at(self, time_s: float) -> bool:
        index = self._first_after(time_s)
        return index < len(self._spans) and self._spans[index].start_s <= time_s

    def since_s(self, time_s: float) -> float | None:
        """When the condition began to hold, if it does at this time."""
        return self._spans[self._first_after(time_s)].start_s if self.holds_at(time_s) else None

    def holds_for_good_at(self, time_s: float) -> bool:
        """Whether the condition holds from this time on, with no end that is known."""
        return bool(self._spans) and self._spans[-1].start_s <= time_s and self._spans[-1].stop_s == math.inf

    def inside(self, span: Span) -> Iterator[Span]:
        """The parts of this span in which the condition holds."""
        for index in range(self._first_after(span.start_s), len(self._spans)):
            start_s, stop_s = self._spans[index]
            if start_s >= span.stop_s:
                return
            part = Span(max(start_s, span.start_s), min(stop_s, span.stop_s))
            if part.length_s > 0:
                yield part

    def outside(self, span: Span) -> Iterator[Span]:
        """The parts of this span in which the condition does not hold."""
        start_s = span.start_s
        for part in self.inside(span):
            if part.start_s > start_s:
                yield Span(start_s, part.start_s)
            start_s = part.stop_s
        if span.stop_s > start_s:
            yield Span(start_s, span.stop_s)

    def _first_after(self, time_s: float) -> int:
        return bisect_right(self._spans, time_s, key=lambda span: span.stop_s)
