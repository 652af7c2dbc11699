"""A simulated rescuer in the trainee's place."""

from dataclasses import replace

import numpy as np

from app.training.guidelines import RATIOS, Guideline
from devices.simulator.compressor import Compressor
from devices.simulator.rescuer import Rescuer, Technique
from dsp.compressions.events import Compression
from dsp.signals import RATE_HZ, Samples

BREATHS_S, BEFORE_SHOCK_S, AFTER_SHOCK_S = 3.0, 1.5, 1.5
REACTION_S, SHOCK_EVERY_S = 1.5, 45.0
TIRES_IN_S = 90.0


def technique_of(style: str, guideline: Guideline, worked_s: float) -> Technique:
    good = Technique(guideline.depth_mm.middle, guideline.rate_per_min.middle, leaning_mm=1.0)
    tired = min(1.0, worked_s / TIRES_IN_S)
    return {
        "good": good,
        "shallow": replace(good, depth_mm=0.72 * guideline.depth_mm.low),
        "fast": replace(good, rate_per_min=guideline.rate_per_min.high + 22),
        "leaning": replace(good, leaning_mm=guideline.most_leaning_mm + 6),
        "tiring": Technique(good.depth_mm * (1 - 0.3 * tired), good.rate_per_min + 8 * tired, 1 + 6 * tired),
    }[style]


class StandIn:
    """Compresses while CPR is wanted, stops for breaths, and clears and shocks a shockable rhythm now and then."""

    def __init__(self, rng: np.random.Generator, style: str, guideline: Guideline, ratio: str) -> None:
        self._style, self._guideline, self._per_set = style, guideline, RATIOS[ratio]
        self._rescuer = Rescuer(rng)
        mechanical = style == "mechanical"
        self.compressor = Compressor(guideline.depth_mm.middle, guideline.rate_per_min.low + 4) if mechanical else None
        self._resting_s, self._worked_s, self._shockable_s, self._in_set = REACTION_S, 0.0, 0.0, 0

    def feel(self, compression: Compression) -> None:
        if self.compressor:
            self.compressor.measured(compression)
        self._in_set += 1
        if self._in_set == self._per_set:
            self._in_set, self._resting_s = 0, BREATHS_S

    def wants_to_shock(self, duration_s: float, shockable: bool) -> bool:
        self._shockable_s = (self._shockable_s + duration_s) * shockable
        if self._shockable_s >= SHOCK_EVERY_S - BEFORE_SHOCK_S and not self.compressor:  # a machine need not clear
            self._resting_s, self._in_set = AFTER_SHOCK_S, 0
        due = self._shockable_s >= SHOCK_EVERY_S
        self._shockable_s *= not due
        return due

    def __call__(self, count: int, cpr_wanted: bool) -> Samples:
        working = cpr_wanted and self._resting_s <= 0
        self._resting_s = self._resting_s - count / RATE_HZ if cpr_wanted else REACTION_S
        self._worked_s += working * count / RATE_HZ
        if self.compressor:
            self.compressor.running = working
            return self.compressor(count)
        self._rescuer.technique = technique_of(self._style, self._guideline, self._worked_s) if working else None
        return self._rescuer(count)
