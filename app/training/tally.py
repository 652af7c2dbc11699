"""Running figures of CPR quality, in constant memory."""

import math
from dataclasses import dataclass

from app.training.guidelines import Grade, Guideline
from dsp.compressions.events import PAUSE_S, Compression


@dataclass
class Mean:
    total: float = 0.0
    count: int = 0

    def add(self, value: float) -> None:
        if math.isfinite(value):
            self.total, self.count = self.total + value, self.count + 1

    @property
    def value(self) -> float:
        return self.total / self.count if self.count else math.nan


class CprTally:
    """Figures that nothing has measured are NaN."""

    def __init__(self, guideline: Guideline) -> None:
        self.guideline = guideline
        self.count = 0
        self._last_s = self._longest_pause_s = math.nan
        self._intervals_s, self._pauses_s = Mean(), Mean()
        self._depth_mm, self._leaning_mm, self._duty_cycle = Mean(), Mean(), Mean()
        self._good_depth, self._good_rate, self._good_recoil = Mean(), Mean(), Mean()

    def add(self, compression: Compression) -> None:
        interval_s, self._last_s = compression.time_s - self._last_s, compression.time_s
        self.count += 1
        if compression.after_gap:
            interval_s = math.nan
        if interval_s > PAUSE_S:
            self._pauses_s.add(interval_s)
            self._longest_pause_s = max(interval_s, self._longest_pause_s)
        else:
            self._intervals_s.add(interval_s)
        self._depth_mm.add(compression.depth_mm)
        self._leaning_mm.add(compression.leaning_mm)
        self._duty_cycle.add(compression.duty_cycle)
        if math.isfinite(compression.depth_mm):
            self._good_depth.add(self.guideline.depth_mm.grade(compression.depth_mm) is Grade.GOOD)
        if math.isfinite(compression.rate_per_min):
            self._good_rate.add(self.guideline.rate_per_min.grade(compression.rate_per_min) is Grade.GOOD)
        if math.isfinite(compression.leaning_mm):
            self._good_recoil.add(round(compression.leaning_mm) <= self.guideline.most_leaning_mm)

    @property
    def fraction(self) -> float:
        """Of the time from the first compression to the last, the share outside pauses."""
        span_s = self._intervals_s.total + self._pauses_s.total
        return self._intervals_s.total / span_s if span_s else math.nan

    def figures(self) -> dict[str, float]:
        return {
            "compressions": self.count,
            "mean_depth_mm": self._depth_mm.value,
            "mean_rate_per_min": 60 / self._intervals_s.value,
            "mean_leaning_mm": self._leaning_mm.value,
            "mean_duty_cycle": self._duty_cycle.value,
            "depth_in_target": self._good_depth.value,
            "rate_in_target": self._good_rate.value,
            "full_recoil": self._good_recoil.value,
            "compression_fraction": self.fraction,
            "pauses": self._pauses_s.count,
            "longest_pause_s": self._longest_pause_s,
        }
