"""One performance of CPR, as the debrief reads it from its course. What was not measured is NaN."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from app.resuscitation.course import Course
from app.resuscitation.spans import Span
from devices.events import Event
from dsp.compressions.events import Compression

FEWEST_FOR_FATIGUE = 60
OVERRUN = 5  # compressions past a full set, by which even an unfinished one has missed its breaths


class Cycle(NamedTuple):
    """Two minutes of CPR, and their figures."""

    span: Span
    figures: dict[str, float]


class CprPerformance:
    """A finished course, with each of its compressions for the charts."""

    def __init__(self, course: Course, compressions: Sequence[Compression]) -> None:
        self.course = course
        self.guideline = course.guideline
        self.figures = course.figures
        self.pauses = course.pauses
        self.excused = course.with_pulse
        self.wanted = course.wanted
        self.shocks = course.shocks
        self.called_s = self.wanted[0].start_s if self.wanted else 0.0
        self.compressions = list(compressions)
        self.times_s = np.array([one.time_s for one in compressions])
        self.depths_mm = np.array([one.depth_mm for one in compressions])
        self.rates_per_min = np.array([one.rate_per_min for one in compressions])
        self.leanings_mm = np.array([one.leaning_mm for one in compressions])

    @property
    def first_compression_s(self) -> float:
        """After CPR was called for, or after the recording's start."""
        return max(0.0, self.compressions[0].time_s - self.called_s) if self.compressions else math.nan

    @property
    def first_shock_s(self) -> float:
        return self.shocks[0].time_s - self.called_s if self.shocks else math.nan

    @property
    def fatigue_mm(self) -> float:
        """How much shallower the last quarter of the compressions was than the first."""
        depths_mm = self.depths_mm[np.isfinite(self.depths_mm)]
        if len(depths_mm) < FEWEST_FOR_FATIGUE:
            return math.nan
        quarter = len(depths_mm) // 4
        return float(depths_mm[:quarter].mean() - depths_mm[-quarter:].mean())

    @property
    def cycles(self) -> list[Cycle]:
        return [Cycle(span, figures) for span, figures in self.course.cycles]

    def sets(self, per_set: int) -> list[int]:
        """How many compressions each set had, less the sets that a shock or the end may have cut short."""
        sets = self.course.sets
        counts = [
            one.compressions
            for one, following in pairwise(sets)
            if not self.shocks_in(Span(one.span.start_s, following.span.start_s))
        ]
        if (
            sets
            and sets[-1].compressions > per_set + OVERRUN
            and not self.shocks_in(Span(sets[-1].span.start_s, math.inf))
        ):
            counts.append(sets[-1].compressions)
        return counts

    def shocks_in(self, span: Span) -> list[Event]:
        return [shock for shock in self.shocks if span.start_s <= shock.time_s <= span.stop_s]
