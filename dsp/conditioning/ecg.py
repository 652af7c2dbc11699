"""ECG conditioning after patent KR 10-2020-0036384: mains notch, 45 Hz low-pass, 0.5 Hz high-pass.

Departure: the notch finds 50 or 60 Hz, where the source fixes it at 60.
"""

import numpy as np
from scipy import signal

from dsp.conditioning.mains import MainsNotch
from dsp.signals import Samples
from dsp.stream import Delay, Filter, HighPass, design

LOW_PASS_HZ = 45
LOW_PASS_ORDER = 10
HIGH_PASS_HZ = 0.5


class EcgConditioner:
    """Output sample n belongs to input sample n, and leaves `delay_samples` later. Gaps stay gaps."""

    delay_samples = LOW_PASS_ORDER // 2

    def __init__(self) -> None:
        self._high_pass = HighPass(HIGH_PASS_HZ)
        self._notch = MainsNotch()
        self._low_pass = Filter(design(signal.firwin, LOW_PASS_ORDER + 1, LOW_PASS_HZ))
        self._in_step = Delay(self.delay_samples)
        self._to_skip = self.delay_samples

    @property
    def mains_hz(self) -> int | None:
        return self._notch.mains_hz

    def __call__(self, raw_mv: Samples) -> Samples:
        ecg_mv = self._low_pass(self._notch(self._high_pass(raw_mv)))
        ecg_mv = np.where(np.isnan(self._in_step(raw_mv)), np.nan, ecg_mv)[self._to_skip :]
        self._to_skip = max(0, self._to_skip - len(raw_mv))
        return ecg_mv
