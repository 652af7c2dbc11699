"""PSAA by regression, in windows that follow the compressions: three whole cycles, and none from before a pause."""

import numpy as np

from dsp.cancellers.psaa_regression import LONGEST_WINDOW, WINDOW, PsaaRegression
from dsp.compressions.phase import LONGEST_PERIOD
from dsp.signals import Samples

CYCLES = 3


class AdaptivePsaaRegression(PsaaRegression):
    """Fits over the last `CYCLES` compressions, in place of a fixed time."""

    def window(self, last_deepest: Samples) -> int:
        periods = np.diff(np.unique(last_deepest[np.isfinite(last_deepest)]))[::-1][:CYCLES]
        unbroken = periods[np.cumprod(periods <= LONGEST_PERIOD) > 0]  # newest first, back to the last pause
        return min(LONGEST_WINDOW, int(unbroken.sum())) if len(periods) else WINDOW


CANCELLER = AdaptivePsaaRegression
