"""A time axis across a picture."""

import math
from typing import NamedTuple

import numpy as np

from app.ui.kit.panel import CENTRE, Brush
from app.ui.kit.theme import Inks
from app.wording.figures import clock_text
from dsp.signals import Samples

TICKS_S = (5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400)
MOST_TICKS = 10


class TimeAxis(NamedTuple):
    """Maps times to places, from `start_s` at `left` to `stop_s` at `left + width`.

    Times outside it are drawn at its ends.
    """

    start_s: float
    stop_s: float
    left: float
    width: float

    def xs(self, times_s: Samples) -> Samples:
        return np.asarray(np.interp(times_s, (self.start_s, self.stop_s), (self.left, self.left + self.width)))

    def x(self, time_s: float) -> float:
        return self.left + self.width * min(max((time_s - self.start_s) / (self.stop_s - self.start_s), 0.0), 1.0)

    def time_s(self, x: float) -> float:
        return float(np.interp(x, (self.left, self.left + self.width), (self.start_s, self.stop_s)))

    def draw_labels(self, brush: Brush, inks: Inks, baseline: float) -> None:
        tick_s = next((tick for tick in TICKS_S if (self.stop_s - self.start_s) / tick <= MOST_TICKS), TICKS_S[-1])
        for time_s in range(math.ceil(self.start_s / tick_s) * tick_s, int(self.stop_s) + 1, tick_s):
            brush.write(clock_text(time_s), self.x(time_s), baseline, 10, inks.muted, align=CENTRE)
