"""A time axis with ticks at round times."""

import math

import pyqtgraph as pg

from app.review.case_clock import CaseClock

STEPS_S = (0.04, 0.2, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200)
LABEL_PX = 95


def round_times_s(clock: CaseClock, start_s: float, stop_s: float, width_px: float) -> tuple[float, list[float]]:
    """The step between the ticks that fit, and their times."""
    step_s = next((one for one in STEPS_S if one * width_px >= LABEL_PX * (stop_s - start_s)), STEPS_S[-1])
    first, last = math.ceil((clock.zero_s + start_s) / step_s), math.floor((clock.zero_s + stop_s) / step_s)
    return step_s, [number * step_s - clock.zero_s for number in range(first, last + 1)]


class ClockAxis(pg.AxisItem):  # type: ignore[misc]
    """Labels time in minutes and seconds, or as the time of day."""

    clock = CaseClock(math.inf)

    def use_clock(self, clock: CaseClock) -> None:
        self.clock = clock
        self.picture = None
        self.update()

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        return [round_times_s(self.clock, minVal, maxVal, size)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self.clock.text(time_s, 2 if spacing < 1 else 0) for time_s in values]
