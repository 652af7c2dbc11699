"""Times a defibrillator's shock to the R wave, from the ECG alone."""

import statistics
from collections import deque

import numpy as np

from dsp.beats.peaks import PeakFinder
from dsp.signals import Samples, to_samples
from dsp.stream import HighPass, SampleBuffer

MARKS_KEPT = 96
LOCKED_BY = 3  # beats
SETTLES = to_samples(1.0)  # until it has seen a beat, the detector may take a P wave for one
LOST_AFTER = to_samples(3.0)
HEIGHT_KEPT = to_samples(8.0)  # longer than adenosine's block
P_WAVE_UNDER = 0.4  # of the R waves' height
RISEN = 0.7  # of their height, at which the next R wave is taken to be there


class Synchroniser:
    """Marks the R waves that the monitor's own beat detector finds. `start` is the number of the first sample it gets.

    The detector knows a beat only a fifth of a second later, which is on the T wave. So the shock waits for the next
    wave that rises as high as those it has marked.
    """

    def __init__(self, start: int) -> None:
        self.marks_at: deque[int] = deque(maxlen=MARKS_KEPT)  # sample numbers
        self.is_at_r_wave = False  # in the latest samples
        self._start = start
        self._finder = PeakFinder()
        self._high_pass = HighPass(0.5)
        self._ecg = SampleBuffer(to_samples(1.0), blank=0.0)
        self._heights_mv: deque[float] = deque(maxlen=LOCKED_BY)

    def __call__(self, ecg_mv: Samples) -> None:
        ecg_mv = self._high_pass(ecg_mv)
        self._ecg.append(ecg_mv)
        for peak in (peak for peak in self._finder(ecg_mv) if peak.at >= SETTLES):
            height_mv = float(self._ecg[peak.at : peak.at + 1][0])
            if not self._is_p_wave(peak.at, height_mv):
                self.marks_at.append(self._start + peak.at)
                self._heights_mv.append(height_mv)
        self.is_at_r_wave = False
        if len(self.marks_at) >= LOCKED_BY and self._start + self._ecg.end - self.marks_at[-1] < LOST_AFTER:
            is_high = self._ecg[self._ecg.end - len(ecg_mv) - 1 :] / statistics.median(self._heights_mv) > RISEN
            self.is_at_r_wave = bool(np.any(is_high[1:] & ~is_high[:-1]))

    def _is_p_wave(self, at: int, height_mv: float) -> bool:
        """When the beats stop, the detector turns up its gain, and may take a P wave for one."""
        is_recent = len(self.marks_at) >= LOCKED_BY and self._start + at - self.marks_at[-1] < HEIGHT_KEPT
        return is_recent and abs(height_mv) < P_WAVE_UNDER * abs(statistics.median(self._heights_mv))
