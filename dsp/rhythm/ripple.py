"""Marks each wave that stands out of asystole under compressions, from its upstroke on.

A mark that waited for the next assessment would miss the very wave that it warns of. The waves are not damped: that
would also shrink a rhythm that returns, before the detector has seen it.
"""

import math

import numpy as np

from dsp.signals import Mask, to_samples
from dsp.stream import Hold, SampleBuffer, held_values, swing, zero_gaps

JUDGED = to_samples(1.5)  # for the artifact's size
STANDS_OUT_MV = 0.32  # from the baseline, less `UNREST` of the artifact's size
UNREST = 0.055  # under a larger artifact, a small wave is soon followed by a large one
MARKED_FOR = to_samples(1.6)


class RippleWatch:
    """Marks the waves that stand out of asystole.

    `judge` turns it on or off, and `release` gives its marks for the samples that have come since.
    """

    def __init__(self) -> None:
        self._sent = 0
        self._changes = [(0, 0.0)]  # from each sample on, the artifact's size, or zero while it is off
        self._marked = Hold(limit=MARKED_FOR)

    def judge(self, stop: int, ecg: SampleBuffer, clean: SampleBuffer, is_asystole: bool) -> None:
        """Turns the marking on or off from sample `stop` on, and notes the size of the artifact before it."""
        span = slice(stop - JUDGED, stop)
        self._changes.append((stop, swing(zero_gaps(ecg[span] - clean[span])) if is_asystole else 0.0))

    def release(self, ecg: SampleBuffer, clean: SampleBuffer) -> Mask:
        """For each new sample of the cleaned trace, whether a wave has just stood out."""
        span = slice(self._sent, clean.end)
        artifact_mv = held_values(self._changes, span)
        self._changes = self._changes[-1:]
        self._sent = span.stop
        is_watched = (artifact_mv > 0) & (ecg[span] != clean[span])
        stands_out = is_watched & (np.abs(clean[span]) > STANDS_OUT_MV - UNREST * artifact_mv)
        return np.isfinite(self._marked(np.where(stands_out, 1.0, math.nan)))
