"""Groups beats by the shape of their QRS complex, lines each up with its family, and classes it."""

import numpy as np

from dsp.beats.peaks import Peak
from dsp.beats.shifting import read_from, vertex
from dsp.beats.terms import Beat, BeatKind
from dsp.stream import SampleBuffer

# In samples, all of which have arrived when a peak becomes known.
BEFORE = 22
AFTER = 18
SHIFT = 13  # the furthest that a beat is moved to fit a family
PLACES = np.arange(2 * SHIFT + 1)[:, None] + np.arange(BEFORE + AFTER)  # a row of indices for each shift
MEAN = np.full((BEFORE + AFTER, 1), 1 / (BEFORE + AFTER))
MOST = 8  # families
UNLIKE = 0.12  # about one minus the correlation, for beats of one size
MEMORY = 12  # beats
FADING = 0.98  # of a family's count of recent use, with each beat
OWN_SAY = 0.55  # the weight of a beat's own chance of being ventricular; the rest is its family's


class Families:
    """Clusters beats online by template matching, in `MOST` slots."""

    def __init__(self) -> None:
        self._shapes = np.zeros((MOST, BEFORE + AFTER))
        self._recent_use = np.zeros(MOST)
        self._numbers = [0] * MOST
        self._counts = [0] * MOST
        self._ventricular = [0.0] * MOST

    def __call__(self, peak: Peak, ecg: SampleBuffer) -> Beat:
        """The beat at this peak. Its family's template is updated."""
        slot, shift = self._match(peak, ecg)
        self._recent_use *= FADING
        self._recent_use[slot] += 1
        self._counts[slot] += 1
        share = 1 / min(self._counts[slot], MEMORY)
        shape = read_from(ecg, peak.at + shift - BEFORE, BEFORE + AFTER)
        self._shapes[slot] += share * (shape - shape.sum() / len(shape) - self._shapes[slot])
        self._ventricular[slot] += share * (peak.ventricular - self._ventricular[slot])
        chance = OWN_SAY * peak.ventricular + (1 - OWN_SAY) * self._ventricular[slot]
        kind = BeatKind.VENTRICULAR if chance > 0.5 else BeatKind.NORMAL
        return Beat(peak.at, peak.known_at, kind, self._numbers[slot], peak.at + shift)

    def _match(self, peak: Peak, ecg: SampleBuffer) -> tuple[int, float]:
        """The slot of the family that a peak matches, and the peak's shift in samples.

        Failing a match, a new family takes the least used slot.
        """
        shifted = ecg[peak.at - BEFORE - SHIFT : peak.at + AFTER + SHIFT][PLACES]
        shifted -= shifted @ MEAN
        powers = np.vecdot(shifted, shifted) + np.vecdot(self._shapes, self._shapes)[:, None] + 1e-12
        unlike = 1 - 2 * self._shapes @ shifted.T / powers  # (families, shifts)
        least = unlike.min(axis=1)
        if min(least.tolist()) < UNLIKE:
            # Among the families that match, one that is much used is preferred.
            slot = int(np.where(least < UNLIKE, least + UNLIKE / (1 + self._recent_use), np.inf).argmin())
            step = min(max(int(unlike[slot].argmin()), 1), 2 * SHIFT - 1)
            return slot, step - SHIFT + vertex(*unlike[slot, step - 1 : step + 2].tolist())
        slot = int(self._recent_use.argmin())
        self._numbers[slot] = max(self._numbers) + 1
        self._counts[slot] = 0
        self._recent_use[slot] = 0
        return slot, 0.0
