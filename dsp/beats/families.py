"""Groups beats by the shape of their QRS complex, lines each up with its family, and classes it."""

import numpy as np

from dsp.beats.peaks import Peak
from dsp.beats.shifting import read_from, vertex
from dsp.beats.terms import Beat, BeatKind
from dsp.stream import SampleBuffer

BEFORE, AFTER, SHIFT = 22, 18, 13  # samples; all have arrived when a peak becomes known
PLACES = np.arange(2 * SHIFT + 1)[:, None] + np.arange(BEFORE + AFTER)
MOST = 8
UNLIKE = 0.12  # about one minus the correlation, for beats of one size
MEMORY = 12  # beats
FADING = 0.98  # of a family's claim to its place, with each beat
OWN_SAY = 0.55  # the rest is what its family has looked like


class Families:
    def __init__(self) -> None:
        self._shapes = np.zeros((MOST, BEFORE + AFTER))
        self._claims = np.zeros(MOST)
        self._numbers = [0] * MOST
        self._counts = [0] * MOST
        self._ventricular = [0.0] * MOST

    def __call__(self, peak: Peak, ecg: SampleBuffer) -> Beat:
        place, shift = self._match(peak, ecg)
        self._claims *= FADING
        self._claims[place] += 1
        self._counts[place] += 1
        share = 1 / min(self._counts[place], MEMORY)
        shape = read_from(ecg, peak.at + shift - BEFORE, BEFORE + AFTER)
        self._shapes[place] += share * (shape - shape.sum() / len(shape) - self._shapes[place])
        self._ventricular[place] += share * (peak.ventricular - self._ventricular[place])
        chance = OWN_SAY * peak.ventricular + (1 - OWN_SAY) * self._ventricular[place]
        kind = BeatKind.VENTRICULAR if chance > 0.5 else BeatKind.NORMAL
        return Beat(peak.at, peak.known_at, kind, self._numbers[place], peak.at + shift)

    def _match(self, peak: Peak, ecg: SampleBuffer) -> tuple[int, float]:
        """The place of its family and its shift against it. Failing that, a new family takes the weakest's place."""
        shifted = ecg[peak.at - BEFORE - SHIFT : peak.at + AFTER + SHIFT][PLACES]
        shifted -= shifted.sum(axis=1, keepdims=True) / (BEFORE + AFTER)
        powers = (shifted * shifted).sum(axis=1) + (self._shapes * self._shapes).sum(axis=1)[:, None] + 1e-12
        unlike = 1 - 2 * self._shapes @ shifted.T / powers
        least = unlike.min(axis=1)
        if least.min() < UNLIKE:
            place = int(np.where(least < UNLIKE, least + UNLIKE / (1 + self._claims), np.inf).argmin())
            step = min(max(int(unlike[place].argmin()), 1), 2 * SHIFT - 1)
            return place, step - SHIFT + vertex(*unlike[place, step - 1 : step + 2].tolist())
        place = int(self._claims.argmin())
        self._numbers[place] = max(self._numbers) + 1
        self._counts[place] = 0
        self._claims[place] = 0
        return place, 0.0
