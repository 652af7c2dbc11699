"""Average beat subtraction, the baseline of patent KR 10-1321290: one mean beat, in ESAF's window.

Departure: the source averages over the whole record. Live, the mean is of the beats so far.
"""

import numpy as np

from dsp.beats.atrial.esaf import Esaf
from dsp.beats.terms import Beat
from dsp.signals import Samples


class AverageBeat(Esaf):
    """ESAF with a step of 1/n, which makes its template the mean of all n beats."""

    def __init__(self) -> None:
        super().__init__()
        self._counts = np.zeros(self.length)

    def learn(self, beat: Beat, seen_mv: Samples) -> None:
        seen = slice(len(seen_mv))
        self._counts[seen] += 1
        self._template_mv[seen] += (seen_mv - self._template_mv[seen]) / self._counts[seen]


EXTRACTOR = AverageBeat
