"""Damps the ripple that the default filter leaves over asystole, which would pass for fine VF.

That filter remembers five seconds, and spares whatever might be the heart. Here more is known: the last pause showed a
flat line, and the detector, which reads the undamped trace, has seen no heart since. Only waves within the filter's own
error are damped, and none is wiped out. Whatever still stands out is marked as doubtful.
"""

import math
from itertools import pairwise

import numpy as np

from dsp.signals import Mask, Samples, to_samples
from dsp.stream import Hold, SampleBuffer, swing, windows_of, zero_gaps

JUDGED = to_samples(1.5)  # for the artifact's size
ENVELOPE = to_samples(0.3)
ERROR = 0.22  # of the artifact's size: the tallest wave that the filter commonly leaves
TALLEST_MV = 0.65  # from the baseline; a taller wave is never taken for ripple
LEAST_GAIN = 1 / 3
STANDS_OUT_MV = 0.35  # from the baseline, less `UNREST` of the artifact's size
UNREST = 0.06  # under a larger artifact, a small wave is soon followed by a large one
MARKED_FOR = to_samples(1.6)


class RippleDamper:
    """`judge` turns it on or off, and `release` gives its effect on the samples that have come since."""

    def __init__(self) -> None:
        self._sent = 0
        self._changes = [(0, 0.0)]  # from each sample on, the artifact's size, or zero while it is off
        self._marked = Hold(limit=MARKED_FOR)

    def judge(self, stop: int, ecg: SampleBuffer, clean: SampleBuffer, is_asystole: bool) -> None:
        """From sample `stop` on."""
        span = slice(stop - JUDGED, stop)
        self._changes.append((stop, swing(zero_gaps(ecg[span] - clean[span])) if is_asystole else 0.0))

    def release(self, ecg: SampleBuffer, clean: SampleBuffer) -> tuple[Samples, Mask]:
        """What to subtract from each new sample of the cleaned trace, and where a wave has just stood out."""
        span = slice(self._sent, clean.end)
        artifact_mv = np.zeros(span.stop - span.start)
        for (at, size_mv), (until, _) in pairwise([*self._changes, (span.stop, 0.0)]):
            artifact_mv[max(0, at - span.start) : max(0, until - span.start)] = size_mv
        self._changes = self._changes[-1:]
        self._sent = span.stop
        artifact_mv *= ecg[span] != clean[span]  # a pause is drawn as it is
        ripple_mv = np.zeros_like(artifact_mv)
        stands_out = np.full(len(artifact_mv), math.nan)
        if artifact_mv.any():
            clean_mv = zero_gaps(clean[span.start - ENVELOPE + 1 : span.stop])
            heights_mv = windows_of(np.abs(clean_mv), ENVELOPE).max(axis=1) + 1e-6
            gains = np.maximum(1 - (np.minimum(ERROR * artifact_mv, TALLEST_MV) / heights_mv) ** 4, LEAST_GAIN)
            clean_mv = clean_mv[ENVELOPE - 1 :]
            ripple_mv = (1 - gains) * clean_mv
            stands_out[(artifact_mv > 0) & (gains * np.abs(clean_mv) > STANDS_OUT_MV - UNREST * artifact_mv)] = 1
        return ripple_mv, np.isfinite(self._marked(stands_out))
