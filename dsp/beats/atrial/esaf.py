"""The event-synchronous adaptive filter (patent KR 10-1321290), with the T wave in its template.

Departures: beats come from the monitor's own detector, not Pan and Tompkins's, and are lined up to a fraction of a
sample, since the source runs at 1000 Hz.
"""

import numpy as np

from dsp.beats.atrial._templates import Subtracter
from dsp.beats.terms import Beat
from dsp.signals import Samples, to_samples

STEP = 0.2  # μ


class Esaf(Subtracter):
    """Subtracts one template from all beats, and moves it a `STEP` of the way toward each: `w += μ (y − w)`."""

    before = to_samples(0.05)
    length = to_samples(0.36)

    def __init__(self) -> None:
        super().__init__()
        self._template_mv = np.zeros(self.length)

    def template_for(self, beat: Beat) -> Samples:
        return self._template_mv

    def learn(self, beat: Beat, seen_mv: Samples) -> None:
        weights = self.template_for(beat)[: len(seen_mv)]
        weights += STEP * (seen_mv - weights)


EXTRACTOR = Esaf
