"""What the default detector remembers of the rhythm from further back than its networks do."""

import math

from dsp.rhythm.frames import STEP_S
from dsp.rhythm.network import RhythmClass
from dsp.signals import Samples

BEATS = slice(RhythmClass.SLOW_VT, RhythmClass.ORGANISED + 1)
PLAIN_ODDS = 3.0
FOR_SHOCK = 1.5  # the most log-odds that a pause adds: VF seldom ends by itself
AGAINST_SHOCK = 0.8  # the most that it takes away: VF often comes back
PLAIN_IN_A_PAUSE = 0.6
PLAIN_DURING_CPR = 0.9
PLAIN_FOR_S = 5


class Memory:
    """Carries what the last pause showed into the compressions after it. It is updated for each frame."""

    def __init__(self) -> None:
        self.lean = 0.0  # the log-odds of a shockable rhythm that the last pause adds during CPR
        self.rhythm_seen_s = math.inf  # since the heart was plainly doing something
        self._plain_for_s = 0.0

    def add(self, odds: float, shares: Samples, hands_off: bool) -> None:
        """Takes the present log-odds of a shockable rhythm, and the probability of each `RhythmClass`."""
        has_changed = odds > PLAIN_ODDS if self.lean < 0 else shares[BEATS].sum() > PLAIN_DURING_CPR
        if hands_off:
            sureness = min(max(odds / PLAIN_ODDS, -1), 1)
            self.lean = sureness * (FOR_SHOCK if sureness > 0 else AGAINST_SHOCK)
        elif has_changed:
            self.lean = 0.0
        active = shares[: RhythmClass.ASYSTOLE].sum()
        self._plain_for_s = self._plain_for_s + STEP_S if active > PLAIN_DURING_CPR else 0
        is_seen = active > PLAIN_IN_A_PAUSE if hands_off else self._plain_for_s >= PLAIN_FOR_S
        self.rhythm_seen_s = 0 if is_seen else self.rhythm_seen_s + STEP_S
