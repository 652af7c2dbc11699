"""The stretches in which the cleaned trace is not to be trusted, and the words that say why."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dsp.rhythm.terms import Doubt
from dsp.signals import Samples
from dsp.stream import zero_gaps

WHY = {
    Doubt.SMALLER: "Smaller than in the last pause: the rhythm may be hidden",
    Doubt.UNCONFIRMED: "Flat, but not confirmed in a pause",
    Doubt.SWAMPED: "Mostly artifact: a rhythm may be hidden",
    Doubt.NO_SENSOR: "Compressions without a sensor distort this trace",
    Doubt.LOCKED: "In step with compressions: may be artifact, not beats",
    Doubt.LEFT_IN: "Artifact is left in: this may not be the heart",
    Doubt.UNCOUNTED: "The chest moved before the filter began",
    Doubt.MISFIT: "The sensor does not fit this ECG: not filtered",
}


class Doubted(NamedTuple):
    """A stretch of the cleaned trace, and why it is doubted."""

    start: int  # sample numbers
    stop: int
    doubt: Doubt

    @property
    def why(self) -> str:
        return WHY[self.doubt]


def doubted_in(doubts: Samples, first: int = 0) -> list[Doubted]:
    """The doubted stretches in a `Trace.DOUBT` that begins at sample `first`."""
    doubts = zero_gaps(doubts)
    edges = np.flatnonzero(np.diff(doubts, prepend=0, append=0)).tolist()
    return [Doubted(first + a, first + b, Doubt(int(doubts[a]))) for a, b in pairwise(edges) if doubts[a]]


def latest_why(swept: Samples, now: int) -> str:
    """The words for the newest doubted stretch of a sweep, if it has one."""
    doubts = np.roll(swept, -now)  # back into time order
    doubts = doubts[doubts > 0]
    return WHY[Doubt(int(doubts[-1]))] if len(doubts) else ""


class DoubtLog:
    """The doubted stretches of a whole recording."""

    def __init__(self) -> None:
        self._stretches: list[Doubted] = []
        self._count = 0

    def add(self, doubts: Samples) -> None:
        for new in doubted_in(doubts, self._count):
            last = self._stretches[-1] if self._stretches else None
            if last and last.stop == new.start and last.doubt is new.doubt:  # it goes on from the block before
                self._stretches[-1] = last._replace(stop=new.stop)
            else:
                self._stretches.append(new)
        self._count += len(doubts)

    def within(self, start: int, stop: int) -> list[Doubted]:
        """The doubted stretches in this span, cut to it and counted from its start."""
        return [
            Doubted(max(one.start, start) - start, min(one.stop, stop) - start, one.doubt)
            for one in self._stretches
            if one.start < stop and one.stop > start
        ]
