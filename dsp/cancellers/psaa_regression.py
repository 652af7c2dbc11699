"""PSAA by regression (patent KR 10-1683908): in each window fit y ≈ α x + β to the chest's position, and subtract.

Departures: waiting for a whole 2 s window would delay the trace by as much. So each window ends at the present, and
predicts only its newest stretch, which half overlaps the one before. β is not subtracted: it is the ECG's baseline.
"""

import numpy as np

from dsp.cancellers import Reference
from dsp.cancellers._stitch import Stitcher
from dsp.compressions.phase import CompressionPhase
from dsp.signals import Samples, to_samples
from dsp.stream import SampleBuffer, ticks, zero_gaps

WINDOW = to_samples(2.0)
LONGEST_WINDOW = to_samples(4.0)
JUMP = to_samples(0.3)
FADE = np.sin(np.pi * (np.arange(2 * JUMP) + 0.5) / (2 * JUMP)) ** 2


class PsaaRegression:
    """Takes the artifact to be the chest's position times one factor, which is fitted anew every `JUMP`."""

    delay_samples = 2 * JUMP

    def __init__(self) -> None:
        self._x = SampleBuffer(LONGEST_WINDOW, blank=0.0)
        self._y = SampleBuffer(LONGEST_WINDOW, blank=0.0)
        self._last_deepest = SampleBuffer(LONGEST_WINDOW, blank=-np.inf)
        self._stitcher = Stitcher(self.delay_samples)
        self._phase = CompressionPhase(self.delay_samples)

    def window(self, last_deepest: Samples) -> int:
        """How many samples to fit, given the recent compressions."""
        return WINDOW

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        start = self._y.end
        self._x.append(zero_gaps(reference.position))
        self._y.append(zero_gaps(ecg_mv))
        self._last_deepest.append(reference.last_deepest)
        self._stitcher.extend(len(ecg_mv))
        for stop in ticks(start, self._y.end, JUMP):
            first = stop - max(len(FADE), self.window(self._last_deepest[stop - LONGEST_WINDOW : stop]))
            x = self._x[first:stop] - self._x[first:stop].mean()
            slope = x @ self._y[first:stop] / (x @ x + 1e-9)
            self._stitcher.add(stop - len(FADE), FADE * slope * x[-len(FADE) :])
        _, gate = self._phase(reference.last_deepest)
        return gate * self._stitcher.release(len(ecg_mv))


CANCELLER = PsaaRegression
