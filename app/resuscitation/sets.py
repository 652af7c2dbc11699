"""The compressions of a resuscitation, in sets: without the lone jolts, and with who gave each."""

import math
from array import array
from collections.abc import Iterable
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

import numpy as np

from app.resuscitation.machines import Pace, machine_sets, may_be_machine, pace_of
from app.resuscitation.spans import Span
from dsp.compressions.events import PAUSE_S, Compression
from dsp.compressions.runs import CompressionRun
from dsp.signals import Mask, Samples

HESITATION = 1.5  # times a set's usual interval; a longer one is a missed compression or a hitch, and no rate
RECENT_SETS = 20  # from which a machine is recognised while it runs


class Hands(Enum):
    """Who gives the compressions, where that is known beforehand."""

    UNKNOWN = auto()
    PERSON = auto()
    MACHINE = auto()


class CompressionSet(NamedTuple):
    """CPR with no pause in it, from the first compression's deepest point to the last's."""

    span: Span
    compressions: int
    by_machine: bool = False


def machine_spans(sets: Iterable[CompressionSet]) -> list[Span]:
    """Each time for which a machine ran, with its pauses."""
    runs = (list(run) for by_machine, run in groupby(sets, lambda one: one.by_machine) if by_machine)
    return [Span(run[0].span.start_s, run[-1].span.stop_s + PAUSE_S) for run in runs]


def with_entered(sets: list[CompressionSet], entered: Iterable[Span]) -> list[CompressionSet]:
    """The sets with these stretches of CPR among them. One that a stretch touches becomes part of it."""
    for span in entered:
        near = Span(span.start_s - PAUSE_S, span.stop_s + PAUSE_S)
        joined = [one for one in sets if near.shared_s(one.span) or near.holds(one.span.start_s)]
        spans = [span, *(one.span for one in joined)]
        whole = Span(min(one.start_s for one in spans), max(one.stop_s for one in spans))
        by_machine = bool(joined) and all(one.by_machine for one in joined)
        new = CompressionSet(whole, sum(one.compressions for one in joined), by_machine)
        sets = sorted([new, *(one for one in sets if one not in joined)])
    return sets


class Strokes(NamedTuple):
    """Some compressions, as columns. What was not measured is NaN."""

    times_s: Samples
    depths_mm: Samples
    rates_per_min: Samples
    leanings_mm: Samples
    duty_cycles: Samples

    def where(self, chosen: Mask) -> "Strokes":
        return Strokes(*(column[chosen] for column in self))


class Sets:
    """Groups compressions into sets as they come, and leaves out lone jolts.

    It keeps five numbers for each compression, which is a quarter of a megabyte an hour.
    """

    def __init__(self, hands: Hands = Hands.UNKNOWN) -> None:
        self.latest: Compression | None = None  # which may be a jolt
        self.latest_of_cpr: Compression | None = None
        self.jolts = 0  # with those of a run that may yet become CPR
        self._hands = hands
        self._run = CompressionRun()
        self._waiting: list[Compression] = []  # the compressions of a run that is not yet CPR
        self._columns = [array("d") for _ in Strokes._fields]
        self._firsts: list[int] = []  # where each set begins in the columns
        self._paces: list[Pace] = []  # of the first so many sets

    def add(self, compression: Compression, is_cpr: bool = False) -> None:
        """Takes in a compression. With `is_cpr`, it counts as CPR even if it stands alone."""
        self.latest = compression
        self._run.add(compression.time_s, may_start_slowly=not is_cpr)
        self._waiting = [*self._waiting, compression][-self._run.count :]
        self.jolts += 1
        if not (is_cpr or self._run.is_cpr):
            return
        if len(self._waiting) == self._run.count:
            self._firsts.append(len(self._columns[0]))
        for one in self._waiting:
            values = (one.time_s, one.depth_mm, one.rate_per_min, one.leaning_mm, one.duty_cycle)
            for column, value in zip(self._columns, values, strict=True):
                column.append(value)
        self.jolts -= len(self._waiting)
        self._waiting = []
        self.latest_of_cpr = compression
        del self._paces[len(self._firsts) - 1 :]

    @property
    def in_run(self) -> int:
        """The number of compressions since the last pause."""
        return self._run.count

    @property
    def longest_wait_s(self) -> float:
        """After the latest compression, a longer wait than this is a pause."""
        return self._run.longest_wait_s

    @property
    def patience_s(self) -> float:
        """For how long after the latest compression its series may yet prove to go on."""
        return self._run.patience_s

    @property
    def machine_is_likely(self) -> bool:
        """Whether the latest run is a machine's, or so far could be."""
        if self._hands is not Hands.UNKNOWN or self.latest is None:
            return self._hands is Hands.MACHINE
        paces = self._all_paces()[-RECENT_SETS:]
        if self._waiting:
            paces.append(pace_of(np.array([one.time_s for one in self._waiting])))
        return may_be_machine(paces)

    @property
    def machine_is_running(self) -> bool:
        """Whether the latest set is surely a machine's, and any run since then follows on from it."""
        if self._hands is not Hands.UNKNOWN or not self._firsts:
            return self._hands is Hands.MACHINE
        return machine_sets(self._all_paces()[-RECENT_SETS:])[-1] and self.machine_is_likely

    def all(self) -> list[CompressionSet]:
        paces = self._all_paces()
        by_machine = (
            machine_sets(paces) if self._hands is Hands.UNKNOWN else [self._hands is Hands.MACHINE] * len(paces)
        )
        return [
            CompressionSet(pace.span, pace.compressions, is_machine)
            for pace, is_machine in zip(paces, by_machine, strict=True)
        ]

    def strokes(self) -> tuple[Strokes, Mask]:
        """Every compression of CPR, and which of them a machine gave."""
        strokes = Strokes(*(np.array(column) for column in self._columns))
        sets = self.all()
        counts = [one.compressions for one in sets]
        usual_s = np.repeat([pace.interval_s for pace in self._all_paces()], counts)
        strokes.rates_per_min[strokes.rates_per_min * usual_s < 60 / HESITATION] = math.nan
        return strokes, np.repeat([one.by_machine for one in sets], counts).astype(bool)

    def _all_paces(self) -> list[Pace]:
        times_s = self._columns[0]
        for number in range(len(self._paces), len(self._firsts)):
            stop = self._firsts[number + 1] if number + 1 < len(self._firsts) else len(times_s)
            self._paces.append(pace_of(np.array(times_s[self._firsts[number] : stop])))
        return self._paces
