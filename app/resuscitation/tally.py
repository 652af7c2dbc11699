"""Running figures of the technique of compressions, in constant memory."""

import math
from collections import Counter
from dataclasses import dataclass

from app.resuscitation.guidelines import Grade, Guideline, Target
from dsp.compressions.events import Compression


@dataclass
class Mean:
    """Of the values that were measured."""

    total: float = 0.0
    count: int = 0

    def add(self, value: float) -> None:
        if math.isfinite(value):
            self.total += value
            self.count += 1

    @property
    def value(self) -> float:
        return self.total / self.count if self.count else math.nan


class Histogram:
    """Counts values by the whole number that the screen shows, so that any target can be held to them later."""

    def __init__(self) -> None:
        self._counts: Counter[int] = Counter()

    def add(self, value: float) -> None:
        if math.isfinite(value):
            self._counts[round(value)] += 1

    def share_in(self, target: Target) -> float:
        good = sum(count for value, count in self._counts.items() if target.grade(value) is Grade.GOOD)
        return good / self._counts.total() if self._counts else math.nan


class Tally:
    """Figures that nothing has measured are NaN."""

    def __init__(self) -> None:
        self._count = 0
        self._interval_s = Mean()
        self._depth_mm = Mean()
        self._leaning_mm = Mean()
        self._duty_cycle = Mean()
        self._depths_mm = Histogram()
        self._rates_per_min = Histogram()
        self._leanings_mm = Histogram()

    def add(self, compression: Compression, interval_s: float) -> None:
        """`interval_s` is the time since the compression before, or NaN if this one begins a set."""
        self._count += 1
        self._interval_s.add(interval_s)
        self._depth_mm.add(compression.depth_mm)
        self._leaning_mm.add(compression.leaning_mm)
        self._duty_cycle.add(compression.duty_cycle)
        self._depths_mm.add(compression.depth_mm)
        self._rates_per_min.add(compression.rate_per_min)
        self._leanings_mm.add(compression.leaning_mm)

    def figures(self, guideline: Guideline) -> dict[str, float]:
        """By their keys in `summary.json`."""
        return {
            "compressions": self._count,
            "mean_depth_mm": self._depth_mm.value,
            "mean_rate_per_min": 60 / self._interval_s.value,
            "mean_leaning_mm": self._leaning_mm.value,
            "mean_duty_cycle": self._duty_cycle.value,
            "depth_in_target": self._depths_mm.share_in(guideline.depth_mm),
            "rate_in_target": self._rates_per_min.share_in(guideline.rate_per_min),
            "full_recoil": self._leanings_mm.share_in(Target(-math.inf, guideline.most_leaning_mm)),
        }
