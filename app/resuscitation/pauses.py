"""Which time is held against the rescuers, and the pauses in it."""

import math
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from app.resuscitation.sets import CompressionSet
from app.resuscitation.spans import Periods, Span
from dsp.compressions.events import PAUSE_S

SETTLING_S = 3.0  # around a gap, a sensor may miss compressions for this long
SETS_BEFORE_BREATHS = (range(13, 18), range(26, 35))  # 15 or 30, miscounted a little
SHORTEST_BREATHS_S = 3.0  # from one compression to the next; two breaths take a second each, and the chest must fall
LONGEST_BREATHS_S = 10.0
SHORTEST_CHECK_S = 5.0
AT_A_SHOCK_S = 1.0  # a device's clock and a last compression's deepest point may differ by this


class PauseKind(Enum):
    """What a pause was for, as far as its place and its length tell."""

    BREATHS = auto()  # after about 15 or 30 compressions
    SHOCK = auto()
    CHECK = auto()  # long enough to look at the rhythm; it may have been for anything
    BRIEF = auto()


class Pause(NamedTuple):
    """A wait of more than 1.5 s between sets of compressions, in an arrest."""

    span: Span
    kind: PauseKind


class Account(NamedTuple):
    """The time that is judged, and the pauses in it."""

    judged: list[Span]
    pauses: list[Pause]

    def fraction(self, within: Span) -> float:
        """Of the time that is judged in this span, the share outside pauses."""
        judged_s = sum(map(within.shared_s, self.judged))
        paused_s = sum(within.shared_s(pause.span) for pause in self.pauses)
        return 1 - paused_s / judged_s if judged_s else math.nan

    def figures(self, within: Span) -> dict[str, float]:
        """The fraction and the pauses in this span, by their keys in `summary.json`.

        A pause belongs where it begins.
        """
        lengths_s = [span.length_s for span, _ in self.pauses if within.start_s <= span.start_s < within.stop_s]
        return {
            "compression_fraction": self.fraction(within),
            "pauses": len(lengths_s),
            "longest_pause_s": max(lengths_s, default=math.nan),
        }


class Judge(NamedTuple):
    """Works out which time is judged, and finds the pauses in it.

    In each arrest, CPR is judged from the first compression on. The wait for that one is a delay, and no pause.
    """

    arrests: Periods
    sensor_gaps: Periods
    shocks_s: Sequence[float]
    is_drill: bool  # a drill knows how long CPR is wanted, so every wait after the very first compression is judged
    checks_s: Sequence[float] = ()  # when a pulse was felt for, or an AED advised no shock
    patience_s: float = PAUSE_S  # for which the last set may yet prove to go on

    def account(self, sets: Sequence[CompressionSet], now_s: float) -> Account:
        account = Account([], [])
        for number, one in enumerate(sets):
            is_last = number + 1 == len(sets)
            wait = Span(one.span.stop_s, now_s if is_last else sets[number + 1].span.start_s)
            # Outside a drill, nobody can say whether the last wait is a pause, unless a mark ends the arrest.
            is_open = is_last and not self.is_drill and self.arrests.holds_for_good_at(wait.start_s)
            waited = [] if is_open else self._judged_in_wait(wait)
            account.judged.extend([*self._in_arrest(self.sensor_gaps.outside(one.span)), *waited])
            if not is_last or wait.length_s > self.patience_s:
                account.pauses.extend(Pause(part, self._kind(part, one)) for part in waited if part.length_s > PAUSE_S)
        return account

    def _judged_in_wait(self, wait: Span) -> list[Span]:
        if not self.is_drill:  # only in the arrest that the wait began in
            first = next(self.arrests.inside(wait), None)
            if first is None or first.start_s > wait.start_s:
                return []
            wait = first
        return list(self._in_arrest(iter(sensed_in(wait, self.sensor_gaps))))

    def _in_arrest(self, spans: Iterator[Span]) -> Iterator[Span]:
        return (part for span in spans for part in self.arrests.inside(span))

    def _kind(self, pause: Span, after: CompressionSet) -> PauseKind:
        if any(pause.start_s - AT_A_SHOCK_S <= time_s <= pause.stop_s for time_s in self.shocks_s):
            return PauseKind.SHOCK
        if any(pause.start_s - AT_A_SHOCK_S <= time_s <= pause.stop_s for time_s in self.checks_s):
            return PauseKind.CHECK
        if pause.length_s <= LONGEST_BREATHS_S and is_before_breaths(after.compressions):
            return PauseKind.BREATHS
        return PauseKind.CHECK if pause.length_s >= SHORTEST_CHECK_S else PauseKind.BRIEF


def is_before_breaths(compressions: int) -> bool:
    """Whether a set of so many is one that breaths follow."""
    return any(compressions in counts for counts in SETS_BEFORE_BREATHS)


def is_look(pause_s: float, compressions_before: int) -> bool:
    """Whether a pause gave time to look at the rhythm, besides any breaths."""
    return pause_s >= (SHORTEST_CHECK_S if is_before_breaths(compressions_before) else SHORTEST_BREATHS_S)


def sensed_in(wait: Span, sensor_gaps: Periods) -> list[Span]:
    """The parts of a wait in which the sensor would have shown a compression."""
    if not any(sensor_gaps.inside(wait)):
        return [wait]
    parts: list[Span] = []
    for part in sensor_gaps.outside(wait):
        if parts and part.start_s - parts[-1].stop_s <= PAUSE_S:  # no CPR to speak of fits in so brief a dropout
            parts[-1] = Span(parts[-1].start_s, part.stop_s)
        else:
            parts.append(part)
    return [part for part in parts if part.length_s > SETTLING_S]
