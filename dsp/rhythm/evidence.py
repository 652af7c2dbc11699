"""Weighs the classifier's answers over time, so that one odd frame does not change the advice."""

import numpy as np

from dsp.rhythm.network import RhythmClass
from dsp.signals import Samples

SHOCKABLE = slice(RhythmClass.VF, RhythmClass.RAPID_VT + 1)
OTHERS = slice(RhythmClass.SLOW_VT, None)
SUREST = 5.0  # log-odds; no single frame counts for more
KEEP_WITHOUT_CPR = 0.5  # the share of the evidence that is kept at each step
KEEP_DURING_CPR = 0.65


class Evidence:
    """A running mean of the classifier's output, with a longer memory while compressions make it less reliable."""

    def __init__(self) -> None:
        self.odds = 0.0  # log-odds of a shockable rhythm
        self.latest_odds = 0.0  # of the last frame alone
        self.shares = np.zeros(len(RhythmClass))  # the probability of each class
        self._weight = 0.0

    def add(self, log_shares: Samples, compressing: bool) -> None:
        """Takes one frame's log-probability of each `RhythmClass`, which need not be normalised."""
        odds = np.logaddexp.reduce(log_shares[SHOCKABLE]) - np.logaddexp.reduce(log_shares[OTHERS])
        self.latest_odds = float(odds)
        keep = KEEP_DURING_CPR if compressing else KEEP_WITHOUT_CPR
        self._weight = min(keep * self._weight + 1, 1 / (1 - keep))
        self.odds += (min(max(float(odds), -SUREST), SUREST) - self.odds) / self._weight
        self.shares = self.shares + (np.exp(log_shares - np.logaddexp.reduce(log_shares)) - self.shares) / self._weight
