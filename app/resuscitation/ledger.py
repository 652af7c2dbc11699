"""The sets of compressions, and an account of the time in each and in the wait after it."""

import math
from typing import NamedTuple

from app.resuscitation.circumstances import Circumstances
from app.resuscitation.spans import Span
from dsp.compressions.events import PAUSE_S


class CompressionSet(NamedTuple):
    """Compressions with no pause between them, from the first's deepest point to the last's."""

    span: Span
    compressions: int


class LedgerEntry(NamedTuple):
    """One set and the wait after it."""

    judged: list[Span]
    pauses: list[Span]  # among those
    with_pulse: Span | None  # the wait, if it is excused
    total_judged_s: float  # of this entry and all before it
    total_paused_s: float


class Ledger:
    """CPR is judged from the first compression to the last; in a drill, on to wherever it is still wanted.

    The entry of a finished set is kept, so that a long session costs no more for each frame than a short one.
    """

    def __init__(self, circumstances: Circumstances) -> None:
        self.sets: list[CompressionSet] = []
        self._circumstances = circumstances
        self._closed: list[LedgerEntry] = []  # for the first so many sets

    def add(self, time_s: float) -> None:
        """A compression."""
        if self.sets and time_s - self.sets[-1].span.stop_s <= PAUSE_S:
            span, count = self.sets[-1]
            self.sets[-1] = CompressionSet(Span(span.start_s, time_s), count + 1)
        else:
            self.sets.append(CompressionSet(Span(time_s, time_s), 1))

    def reopen(self, time_s: float) -> None:
        """The circumstances have changed from this time on, so the entries that reach past it are worked out anew."""
        while self._closed and self.sets[len(self._closed)].span.start_s > time_s:
            self._closed.pop()

    def entries(self, now_s: float) -> list[LedgerEntry]:
        if not self.sets:
            return []
        latest = self._latest(now_s)
        return [*self._closed, latest]

    def fraction(self, now_s: float) -> float:
        if not self.sets:
            return math.nan
        latest = self._latest(now_s)
        return 1 - latest.total_paused_s / latest.total_judged_s if latest.total_judged_s else math.nan

    def _latest(self, now_s: float) -> LedgerEntry:
        """Closes the entries before it on the way."""
        while (number := len(self._closed)) < len(self.sets) - 1:
            self._closed.append(self._next_entry(until_s=self.sets[number + 1].span.start_s))
        # Outside a drill, nobody can say yet whether the last wait is a pause or the end of CPR.
        return self._next_entry(until_s=now_s if self._circumstances.is_drill else self.sets[-1].span.stop_s)

    def _next_entry(self, until_s: float) -> LedgerEntry:
        span = self.sets[len(self._closed)].span
        wait = Span(span.stop_s, until_s)
        with_pulse = wait if self._circumstances.may_have_pulse(wait) else None
        waited = [] if with_pulse else self._circumstances.judged_in_wait(wait)
        judged = [*self._circumstances.judged_in_set(span), *waited]
        pauses = [part for part in waited if part.length_s > PAUSE_S]
        before = self._closed[-1] if self._closed else LedgerEntry([], [], None, 0.0, 0.0)
        return LedgerEntry(
            judged,
            pauses,
            with_pulse,
            total_judged_s=before.total_judged_s + sum(part.length_s for part in judged),
            total_paused_s=before.total_paused_s + sum(part.length_s for part in pauses),
        )
