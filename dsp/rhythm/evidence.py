"""Weighs the classifier's answers over time, so that one odd window does not change the advice."""

import numpy as np

from dsp.rhythm.network import RhythmClass
from dsp.signals import Samples

SHOCKABLE = slice(RhythmClass.VF, RhythmClass.RAPID_VT + 1)
OTHERS = slice(RhythmClass.SLOW_VT, None)
SUREST = 5.0  # log-odds; no single window counts for more
KEEP_WITHOUT_CPR, KEEP_DURING_CPR = 0.55, 0.8  # each second


class Evidence:
    """A running mean, with a longer memory while compressions make each window less reliable."""

    def __init__(self) -> None:
        self.odds = 0.0  # log-odds of a shockable rhythm
        self.latest_odds = 0.0  # of the last window alone
        self.shares = np.zeros(len(RhythmClass))
        self._weight = 0.0

    def add(self, log_shares: Samples, compressing: bool) -> None:
        odds = np.logaddexp.reduce(log_shares[SHOCKABLE]) - np.logaddexp.reduce(log_shares[OTHERS])
        self.latest_odds = float(odds)
        keep = KEEP_DURING_CPR if compressing else KEEP_WITHOUT_CPR
        self._weight = min(keep * self._weight + 1, 1 / (1 - keep))
        self.odds += (min(max(float(odds), -SUREST), SUREST) - self.odds) / self._weight
        self.shares = self.shares + (np.exp(log_shares - np.logaddexp.reduce(log_shares)) - self.shares) / self._weight
