"""ECG conditioning after patent KR 10-2020-0036384: mains notch, 45 Hz low-pass, 0.5 Hz high-pass.

Departure: the notch finds 50 or 60 Hz, where the source fixes it at 60.
"""

import numpy as np

from dsp.conditioning.mains import MainsNotch
from dsp.design import windowed_sinc
from dsp.signals import Samples
from dsp.stream import Delay, Filter, HighPass

LOW_PASS_HZ = 45
LOW_PASS_ORDER = 10
HIGH_PASS_HZ = 0.5


class EcgConditioner:
    """Filters a raw ECG at 250 Hz.

    Output sample n belongs to input sample n, and leaves `delay_samples` later. Gaps stay gaps.
    """

    delay_samples = LOW_PASS_ORDER // 2

    def __init__(self) -> None:
        self._high_pass = HighPass(HIGH_PASS_HZ)
        self._notch = MainsNotch()
        self._low_pass = Filter(windowed_sinc(LOW_PASS_ORDER + 1, LOW_PASS_HZ))
        self._delay = Delay(self.delay_samples)
        self._to_skip = self.delay_samples

    @property
    def mains_hz(self) -> int | None:
        return self._notch.mains_hz

    def __call__(self, raw_mv: Samples) -> Samples:
        return self.both(raw_mv)[0]

    def both(self, raw_mv: Samples) -> tuple[Samples, Samples]:
        """The conditioned ECG; and the wide-band ECG, which has only the hum taken out and is not delayed."""
        passed_mv = self._high_pass(raw_mv)
        notched_mv = self._notch(passed_mv)
        ecg_mv = np.where(np.isnan(self._delay(raw_mv)), np.nan, self._low_pass(notched_mv))[self._to_skip :]
        self._to_skip = max(0, self._to_skip - len(raw_mv))
        return ecg_mv, raw_mv + notched_mv - passed_mv
