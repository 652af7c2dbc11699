"""One performance of CPR, as the debrief reads it from its course. What was not measured is NaN."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.cycle_clock import EARLY_CHECK_S
from app.resuscitation.episodes import Stage
from app.resuscitation.pauses import SETTLING_S, SHORTEST_BREATHS_S
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.sets import CompressionSet
from app.resuscitation.spans import Span
from app.review.sensor_remarks import is_scattered
from devices.events import Event
from dsp.compressions.events import Compression

FEWEST_FOR_FATIGUE = 60
OVERRUN = 5  # compressions past a full set, by which even an unfinished one has missed its breaths
UNDERRUN = 2  # compressions; a set that lacks more at the end of a cycle was cut short by the rhythm check


class CprPerformance:
    """A finished course, with each of its compressions in arrest for the charts. Those of `by_person` are judged."""

    def __init__(self, course: Retrospect, compressions: Sequence[Compression], has_slow_sensor: bool = False) -> None:
        self.course = course
        self.guideline = course.guideline
        self.figures = course.figures()
        self.cycles = course.cycles
        self.pauses = [pause.span for pause in course.pauses]
        self.excused = [episode.span for episode in course.episodes[:-1] if episode.stage is Stage.ROSC]
        self.wanted = course.arrests if course.is_drill else []
        self.shocks = course.shocks
        self.called_s = self.wanted[0].start_s if self.wanted else 0.0
        self.by_person = course.by_person
        self.by_machine = course.by_machine
        self.is_depth_rough = has_slow_sensor or is_scattered(self.by_person.depths_mm)
        counted_s = {*self.by_person.times_s.tolist(), *self.by_machine.times_s.tolist()}
        self.compressions = [one for one in compressions if one.time_s in counted_s]
        self.times_s = np.array([one.time_s for one in self.compressions])
        self.depths_mm = np.array([one.depth_mm for one in self.compressions])
        self.rates_per_min = np.array([one.rate_per_min for one in self.compressions])
        self.leanings_mm = np.array([one.leaning_mm for one in self.compressions])

    @property
    def onset_s(self) -> float:
        """When the first arrest began."""
        return self.course.arrests[0].start_s if self.course.arrests else math.nan

    @property
    def first_compression_s(self) -> float:
        """The time to the first compression, from the call for CPR or else from the recording's start."""
        return max(0.0, self.compressions[0].time_s - self.called_s) if self.compressions else math.nan

    @property
    def first_shock_s(self) -> float:
        return self.shocks[0].time_s - self.called_s if self.shocks else math.nan

    @property
    def fatigue_mm(self) -> float:
        """How much shallower the last quarter of a person's compressions was than the first."""
        depths_mm = self.by_person.depths_mm[np.isfinite(self.by_person.depths_mm)]
        if len(depths_mm) < FEWEST_FOR_FATIGUE:
            return math.nan
        quarter = len(depths_mm) // 4
        return float(depths_mm[:quarter].mean() - depths_mm[-quarter:].mean())

    def sets(self, per_set: int) -> list[int]:
        return [one.compressions for one in self.whole_sets(per_set)]

    def whole_sets(self, per_set: int, breaks_s: Sequence[float] = ()) -> list[CompressionSet]:
        """A person's compressions from one pause for breaths to the next. A pause too short for two is none.

        Left out are those that the end, a shock, one of `breaks_s`, a lost sensor or a rhythm check may have cut short.
        """
        whole = []
        for arrest in self.course.arrests:
            sets = _between_breaths(
                [one for one in self.course.sets if arrest.shared_s(one.span) and not one.by_machine]
            )
            starts_s = [*(one.span.start_s for one in sets), arrest.stop_s]
            checked_s = arrest.start_s
            for one, (start_s, next_s) in zip(sets, pairwise(starts_s), strict=True):
                with_its_pause = Span(start_s, next_s)
                is_broken = bool(self.shocks_in(with_its_pause)) or any(map(with_its_pause.holds, breaks_s))
                is_check = next_s - checked_s >= CYCLE_S - EARLY_CHECK_S and one.compressions < per_set - UNDERRUN
                is_unseen = any(
                    Span(start_s - SETTLING_S, next_s).shared_s(lost) for lost in self.course.without_sensor
                )
                if is_broken or is_check:
                    checked_s = next_s
                elif one.compressions > per_set + OVERRUN or not (is_unseen or one is sets[-1]):
                    whole.append(one)
        return whole

    def shocks_in(self, span: Span) -> list[Event]:
        return [shock for shock in self.shocks if span.holds(shock.time_s)]


def _between_breaths(sets: Sequence[CompressionSet]) -> list[CompressionSet]:
    joined: list[CompressionSet] = []
    for one in sets:
        if joined and one.span.start_s - joined[-1].span.stop_s < SHORTEST_BREATHS_S:
            before = joined.pop()
            one = CompressionSet(Span(before.span.start_s, one.span.stop_s), before.compressions + one.compressions)
        joined.append(one)
    return joined
