"""How a virtual heart answers to CPR and to shocks. It is a teaching model, and no physiology."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from devices.events import ShockOutcome
from devices.simulator.heart import HeartRhythm
from devices.simulator.rhythms import PULSELESS, RHYTHMS
from dsp.compressions.events import Compression

# Levels of the heart's reserve, which runs from 0 to 1
AT_ONSET = 1.0
FINE = 0.15  # below this, VF is fine
SPENT = 0.03  # below this, VF has become asystole

FADES_S = 200.0  # the reserve's time constant with no flow of blood
SPARED = 0.75  # the share of that loss which a full flow prevents
BEST_ODDS = 0.95
LONG_PAUSE_S = 5.0  # before a shock; from here on it lowers the odds
PAUSE_COSTS_S = 40.0
WEAK_SHOCK = 0.5  # of the odds
WITH_AMIODARONE = 1.25
WITH_MOVED_PADS = 1.1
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
        """The flow of blood that a compression gives, from 0 to 1.

        What was not measured is NaN, fails each comparison, and so has the benefit of the doubt.
        """
        depth = min(1.0, compression.depth_mm / self.least_depth_mm) ** 3 if compression.depth_mm > 0 else 1.0
        rate = compression.rate_per_min
        off_rate = max(self.least_rate_per_min - rate, rate - self.most_rate_per_min, 0) if rate > 0 else 0
        filling = 0.55 if compression.leaning_mm > self.most_leaning_mm else 1.0
        return depth * filling * max(0.2, 1 - off_rate / 40)


class Arrest:
    """A heart's rhythm and reserve. In VF the reserve only falls, and the odds of a shock with it. CPR slows the fall.

    The luck of each shock is drawn from `rng` in turn, so with one seed a better play never does worse.
    With none, a shock works if its odds are better than even.
    """

    def __init__(self, rng: np.random.Generator | None = None) -> None:
        self.rhythm = "sinus"  # a key of `RHYTHMS`
        self.has_pulse = True
        self.reserve = AT_ONSET
        self.resists = 0  # so many more shocks fail, whatever their odds
        self.had_amiodarone = False
        self.has_moved_pads = False
        self._rng = rng
        self._luck = self._draw()
        self._stunned_s = 0.0  # still to come
        self._idle_s = 0.0

    @property
    def apparent_rhythm(self) -> str:
        """What an ECG shows, which just after a shock is not yet the rhythm that is coming."""
        return "asystole" if self._stunned_s > 0 else self.rhythm

    @property
    def heart(self) -> HeartRhythm:
        """The waves to simulate. VF grows coarser and faster with the reserve."""
        if self.apparent_rhythm not in FIBRILLATING:
            return RHYTHMS[self.apparent_rhythm].heart
        size_mv = 0.02 + 0.55 * self.reserve**1.3
        return replace(RHYTHMS["vf"].heart, fibrillation_mv=size_mv, fibrillation_hz=3.9 + 1.5 * self.reserve)

    @property
    def is_shockable(self) -> bool:
        return RHYTHMS[self.rhythm].shockable and not self.has_pulse

    @property
    def odds(self) -> float:
        """The chance that a shock of enough energy would work now."""
        if not self.is_shockable or self.resists:
            return 0.0
        paused = math.exp(-max(0.0, self._idle_s - LONG_PAUSE_S) / PAUSE_COSTS_S)
        helped = (WITH_AMIODARONE if self.had_amiodarone else 1) * (WITH_MOVED_PADS if self.has_moved_pads else 1)
        return min(BEST_ODDS, BEST_ODDS * self.reserve * paused * helped)

    @property
    def would_convert(self) -> bool:
        return self._luck < self.odds

    def set_rhythm(self, name: str, has_pulse: bool = False, pulseless: Collection[str] = PULSELESS) -> None:
        """Begins a rhythm. Those that are `pulseless` get no pulse, whatever is asked."""
        self.rhythm = name
        self.has_pulse = has_pulse and name not in pulseless
        self.reserve = 0.9 * FINE if name == "fine-vf" else AT_ONSET
        self._idle_s = 0.0

    def perfuse(self, duration_s: float, flow: float, idle_s: float) -> None:
        """Lets a short time pass with this flow of blood, from 0 to 1, `idle_s` after the last compression."""
        self._idle_s = min(idle_s, self._idle_s + duration_s)  # a pause counts from the arrest's onset at the earliest
        self._stunned_s -= duration_s
        if not self.has_pulse:
            self.reserve *= math.exp(-duration_s * (1 - SPARED * flow) / FADES_S)
        if self.rhythm in FIBRILLATING:
            if self.reserve < SPENT:
                self.rhythm = "asystole"
            else:
                self.rhythm = "fine-vf" if self.reserve < FINE else "vf"

    def shock(self, is_weak: bool = False) -> ShockOutcome:
        """Gives a shock, and returns what it did.

        One that works brings back beats. Their pulse comes later, if at all.
        """
        if not self.is_shockable:
            return ShockOutcome.NOT_INDICATED
        works = self._luck < self.odds * (WEAK_SHOCK if is_weak else 1)
        self._luck = self._draw()
        self.resists = max(0, self.resists - 1)
        if not works:
            return ShockOutcome.NO_EFFECT
        self.set_rhythm(AFTER_CONVERSION)
        self._stunned_s = STUNNED_S
        return ShockOutcome.CONVERTED

    def _draw(self) -> float:
        return self._rng.random() if self._rng else 0.5
