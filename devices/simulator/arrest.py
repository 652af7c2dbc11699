"""How a virtual heart answers to CPR and to shocks. It is a teaching model, and no physiology."""

import math
from dataclasses import replace
from typing import NamedTuple

from devices.events import ShockOutcome
from devices.simulator.heart import HeartRhythm
from devices.simulator.rhythms import RHYTHMS
from dsp.compressions.events import Compression

# Levels of the heart's reserve, which runs from 0 to 1
AT_ONSET = 0.5
NEEDED = 0.6  # for a shock to work
FINE = 0.15  # below this, VF is fine
SPENT = 0.03  # below this, VF has become asystole

FADES_S = 70.0  # the reserve's time constant while it falls
RECOVERS_S = 50.0  # and while it rises
LONG_PAUSE_S = 10.0
STUNNED_S = 2.5  # of flat line after a shock that worked
AFTER_CONVERSION = "bradycardia"
FIBRILLATING = ("vf", "fine-vf")


class Needs(NamedTuple):
    """The compressions that give this patient a full flow of blood."""

    least_depth_mm: float
    least_rate_per_min: float
    most_rate_per_min: float
    most_leaning_mm: float

    def flow(self, compression: Compression) -> float:
        """From 0 to 1. What was not measured is NaN, fails each comparison, and so has the benefit of the doubt."""
        depth = min(1.0, compression.depth_mm / self.least_depth_mm) ** 3 if compression.depth_mm > 0 else 1.0
        rate = compression.rate_per_min
        off_rate = max(self.least_rate_per_min - rate, rate - self.most_rate_per_min, 0) if rate > 0 else 0
        filling = 0.55 if compression.leaning_mm > self.most_leaning_mm else 1.0
        return depth * filling * max(0.2, 1 - off_rate / 40)


class Arrest:
    """A heart's rhythm and reserve. A flow of blood raises the reserve; without one it falls, and VF fades with it."""

    def __init__(self) -> None:
        self.rhythm = "sinus"  # a key of `RHYTHMS`
        self.reserve = AT_ONSET
        self._stunned_s = 0.0  # still to come
        self._idle_s = math.inf

    @property
    def apparent_rhythm(self) -> str:
        """What an ECG shows, which just after a shock is not yet the rhythm that is coming."""
        return "asystole" if self._stunned_s > 0 else self.rhythm

    @property
    def heart(self) -> HeartRhythm:
        """The waves to simulate. VF grows coarser and faster with the reserve."""
        if self.apparent_rhythm not in FIBRILLATING:
            return RHYTHMS[self.apparent_rhythm].heart
        size_mv = 0.02 + 0.65 * self.reserve**1.3
        return replace(RHYTHMS["vf"].heart, fibrillation_mv=size_mv, fibrillation_hz=3.9 + 1.9 * self.reserve)

    def set_rhythm(self, name: str) -> None:
        self.rhythm = name
        self.reserve = FINE / 2 if name == "fine-vf" else AT_ONSET

    def perfuse(self, duration_s: float, flow: float, idle_s: float) -> None:
        """Lets a short time pass with this flow of blood, from 0 to 1, `idle_s` after the last compression."""
        self._idle_s = idle_s
        self._stunned_s -= duration_s
        self.reserve += (flow - self.reserve) * duration_s / (RECOVERS_S if flow > self.reserve else FADES_S)
        if self.rhythm in FIBRILLATING:
            self.rhythm = "asystole" if self.reserve < SPENT else "fine-vf" if self.reserve < FINE else "vf"

    @property
    def would_convert(self) -> bool:
        """Whether a shock would work now. A long stop before it throws away what the compressions gained."""
        is_primed = self.reserve >= NEEDED and self._idle_s <= LONG_PAUSE_S
        return self.rhythm == "vt" or (self.rhythm == "vf" and is_primed)

    def shock(self) -> ShockOutcome:
        if not self.would_convert:
            return ShockOutcome.NO_EFFECT if RHYTHMS[self.rhythm].shockable else ShockOutcome.NOT_INDICATED
        self.set_rhythm(AFTER_CONVERSION)
        self._stunned_s = STUNNED_S
        return ShockOutcome.CONVERTED
