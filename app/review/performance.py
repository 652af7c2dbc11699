"""The figures of one performance of CPR. What was not measured is NaN."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from app.training.guidelines import Guideline
from app.training.tally import CprTally
from devices.files.recording import Event, EventKind
from dsp.compressions.events import PAUSE_S, Compression

CYCLE_S = 120.0
FEWEST_FOR_FATIGUE = 60


class Span(NamedTuple):
    start_s: float
    stop_s: float

    @property
    def length_s(self) -> float:
        return self.stop_s - self.start_s

    def shared_s(self, other: "Span") -> float:
        return max(0.0, min(self.stop_s, other.stop_s) - max(self.start_s, other.start_s))


class Cycle(NamedTuple):
    span: Span
    figures: dict[str, float]


class Performance:
    """CPR is judged from the first compression to the last; in a drill, on to wherever it was still wanted.

    Outside a drill, a wait that was mostly `beating` is not judged, since the patient may have had a pulse.
    """

    def __init__(
        self,
        compressions: Sequence[Compression],
        events: Sequence[Event],
        duration_s: float,
        guideline: Guideline,
        beating: Sequence[Span] = (),
    ) -> None:
        self.guideline, self.wanted = guideline, _wanted(events, duration_s)
        self.shocks = [event for event in events if event.kind is EventKind.SHOCK]
        self.compressions = list(compressions)
        self.times_s, self.depths_mm, self.rates_per_min, self.leanings_mm = np.reshape(
            [(c.time_s, c.depth_mm, c.rate_per_min, c.leaning_mm) for c in compressions], (-1, 4)
        ).T
        self.called_s = self.wanted[0].start_s if self.wanted else 0.0
        ends_s = [self.wanted[-1].stop_s] if self.wanted and compressions else []
        waits = [Span(a.time_s, b.time_s) for a, b in pairwise(compressions) if not b.after_gap]
        waits += [Span(compressions[-1].time_s, end_s) for end_s in ends_s if end_s > compressions[-1].time_s]
        long_waits = [] if self.wanted else [wait for wait in waits if wait.length_s > guideline.longest_pause_s]
        self.excused = [wait for wait in long_waits if sum(map(wait.shared_s, beating)) > wait.length_s / 2]
        judged = [part for wait in waits if wait not in self.excused for part in self._where_wanted(wait)]
        self.pauses = [span for span in judged if span.length_s > PAUSE_S]
        self._judged = np.reshape(judged, (-1, 2))
        self.figures = self._figures(Span(0.0, math.inf))

    @property
    def first_compression_s(self) -> float:
        """After CPR was called for, or after the recording's start."""
        return max(0.0, self.times_s[0] - self.called_s) if self.compressions else math.nan

    @property
    def first_shock_s(self) -> float:
        return self.shocks[0].time_s - self.called_s if self.shocks else math.nan

    @property
    def fatigue_mm(self) -> float:
        """How much shallower the last quarter of the compressions was than the first."""
        depths_mm = self.depths_mm[np.isfinite(self.depths_mm)]
        quarter = len(depths_mm) // 4
        return (
            float(depths_mm[:quarter].mean() - depths_mm[-quarter:].mean())
            if len(depths_mm) >= FEWEST_FOR_FATIGUE
            else math.nan
        )

    @property
    def cycles(self) -> list[Cycle]:
        """Of two minutes, from the first compression. Those without compressions are left out."""
        first_s, last_s = (self.times_s[0], self.times_s[-1]) if self.compressions else (0, 0)
        spans = (Span(start_s, start_s + CYCLE_S) for start_s in np.arange(first_s, last_s, CYCLE_S).tolist())
        cycles = (Cycle(span._replace(stop_s=min(span.stop_s, last_s)), self._figures(span)) for span in spans)
        return [cycle for cycle in cycles if cycle.figures["compressions"]]

    def sets(self, per_set: int) -> list[int]:
        """How many compressions lay between pauses. Those with a shock are left out, and an unfinished last one."""
        times_s = np.append(self.times_s, math.inf)
        starts = np.flatnonzero(np.diff(times_s, prepend=-math.inf) > PAUSE_S).tolist()
        plain = [(a, b) for a, b in pairwise(starts) if not self.shocks_in(Span(times_s[a], times_s[b]))]
        return [b - a for a, b in plain if b < starts[-1] or b - a > per_set + 5]

    def shocks_in(self, span: Span) -> list[Event]:
        return [shock for shock in self.shocks if span.start_s <= shock.time_s <= span.stop_s]

    def _where_wanted(self, wait: Span) -> list[Span]:
        parts = (Span(max(wait.start_s, one.start_s), min(wait.stop_s, one.stop_s)) for one in self.wanted)
        return [part for part in parts if part.length_s > 0] if self.wanted else [wait]

    def _figures(self, span: Span) -> dict[str, float]:
        tally, (first, stop) = CprTally(self.guideline), np.searchsorted(self.times_s, span)
        for compression in self.compressions[first:stop]:
            tally.add(compression)
        judged_s, paused_s = np.diff(self._judged.clip(*span)).sum(), sum(pause.shared_s(span) for pause in self.pauses)
        pauses_s = [pause.length_s for pause in self.pauses if span.start_s <= pause.start_s < span.stop_s]
        return tally.figures() | {
            "compression_fraction": float(1 - paused_s / judged_s) if judged_s else math.nan,
            "pauses": len(pauses_s),
            "longest_pause_s": max(pauses_s, default=math.nan),
        }


def _wanted(events: Sequence[Event], duration_s: float) -> list[Span]:
    marks, spans = [event for event in events if event.kind is EventKind.CPR], list[Span]()
    for mark, stop_s in zip(marks, [*(min(mark.time_s, duration_s) for mark in marks[1:]), duration_s], strict=False):
        if mark.text == "wanted" and mark.time_s < stop_s:
            spans.append(
                Span(spans.pop().start_s if spans and spans[-1].stop_s == mark.time_s else mark.time_s, stop_s)
            )
    return spans
