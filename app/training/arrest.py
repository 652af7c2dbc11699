"""How a virtual heart answers to CPR and to shocks. It is a teaching model, and no physiology."""

import math
from dataclasses import replace

from app.training.guidelines import Guideline
from devices.simulator.heart import HeartRhythm
from devices.simulator.rhythms import RHYTHMS
from dsp.compressions.events import PAUSE_S, Compression

AT_ONSET, FINE, SPENT = 0.5, 0.15, 0.03
NEEDED = 0.6  # for a shock to work
FADES_S, RECOVERS_S = 70.0, 50.0
LONG_PAUSE_S = 10.0
FIBRILLATING = ("vf", "fine-vf")


class Arrest:
    """`reserve` runs from 0 to 1. Good compressions raise it; without them it falls, and VF fades with it."""

    def __init__(self, guideline: Guideline) -> None:
        self.rhythm, self.reserve = "sinus", AT_ONSET
        self._guideline, self._flow, self._idle_s = guideline, 0.0, math.inf

    def set_rhythm(self, name: str) -> None:
        self.rhythm, self.reserve = name, FINE / 2 if name == "fine-vf" else AT_ONSET

    def feel(self, compression: Compression) -> None:
        """A depth that was not measured is given the benefit of the doubt."""
        guideline, rate = self._guideline, compression.rate_per_min
        depth = min(1.0, compression.depth_mm / guideline.depth_mm.low) ** 3 if compression.depth_mm > 0 else 1.0
        off_rate = max(guideline.rate_per_min.low - rate, rate - guideline.rate_per_min.high, 0) if rate > 0 else 0
        filling = 0.55 if compression.leaning_mm > guideline.most_leaning_mm else 1.0
        self._flow, self._idle_s = depth * filling * max(0.2, 1 - off_rate / 40), 0.0

    def wait(self, duration_s: float) -> None:
        self._idle_s += duration_s
        flow = self._flow if self._idle_s <= PAUSE_S else 0.0
        self.reserve += (flow - self.reserve) * duration_s / (RECOVERS_S if flow > self.reserve else FADES_S)
        if self.rhythm in FIBRILLATING:
            self.rhythm = "asystole" if self.reserve < SPENT else "fine-vf" if self.reserve < FINE else "vf"

    @property
    def would_convert(self) -> bool:
        """Stopping for long before the shock throws away what the compressions gained."""
        enough = self.reserve >= NEEDED and self._idle_s <= LONG_PAUSE_S
        return self.rhythm == "vt" or (self.rhythm == "vf" and enough)

    @property
    def heart(self) -> HeartRhythm:
        if self.rhythm not in FIBRILLATING:
            return RHYTHMS[self.rhythm].heart
        size_mv = 0.02 + 0.65 * self.reserve**1.3
        return replace(RHYTHMS["vf"].heart, fibrillation_mv=size_mv, fibrillation_hz=3.9 + 1.9 * self.reserve)
