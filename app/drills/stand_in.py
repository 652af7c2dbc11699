"""A simulated rescuer in the trainee's place."""

import numpy as np

from app.drills.styles import technique_of
from app.resuscitation.guidelines import RATIOS, Guideline
from devices.simulator.compressor import Compressor
from devices.simulator.rescuer import Rescuer
from dsp.compressions.events import Compression
from dsp.signals import RATE_HZ, Samples

BREATHS_S = 3.0
BEFORE_SHOCK_S = 1.5
AFTER_SHOCK_S = 1.5
REACTION_S = 1.5
SHOCK_EVERY_S = 45.0


class StandIn:
    """Compresses while CPR is wanted, stops for breaths, and clears and shocks a shockable rhythm now and then."""

    def __init__(self, rng: np.random.Generator, style: str, guideline: Guideline, ratio: str) -> None:
        self._style = style
        self._guideline = guideline
        self._per_set = RATIOS[ratio]
        self._rescuer = Rescuer(rng)
        mechanical = style == "mechanical"
        self.compressor = Compressor(guideline.depth_mm.middle, guideline.rate_per_min.low + 4) if mechanical else None
        self._resting_s = REACTION_S
        self._worked_s = 0.0
        self._shockable_s = 0.0
        self._in_set = 0

    def feel(self, compression: Compression) -> None:
        if self.compressor:
            self.compressor.measured(compression)
        self._in_set += 1
        if self._in_set == self._per_set:
            self._in_set = 0
            self._resting_s = BREATHS_S

    def wants_to_shock(self, duration_s: float, shockable: bool) -> bool:
        """Is asked once for each `duration_s` that passes."""
        self._shockable_s = self._shockable_s + duration_s if shockable else 0.0
        if self._shockable_s >= SHOCK_EVERY_S - BEFORE_SHOCK_S and not self.compressor:  # a machine need not clear
            self._resting_s = AFTER_SHOCK_S
            self._in_set = 0
        if self._shockable_s < SHOCK_EVERY_S:
            return False
        self._shockable_s = 0.0
        return True

    def __call__(self, count: int, cpr_wanted: bool) -> Samples:
        """The chest's depth in millimetres for the next `count` samples."""
        working = cpr_wanted and self._resting_s <= 0
        self._resting_s = self._resting_s - count / RATE_HZ if cpr_wanted else REACTION_S
        if working:
            self._worked_s += count / RATE_HZ
        if self.compressor:
            self.compressor.running = working
            return self.compressor(count)
        self._rescuer.technique = technique_of(self._style, self._guideline, self._worked_s) if working else None
        return self._rescuer(count)
