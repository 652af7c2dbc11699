"""ESAF with a second template, for ventricular beats (patent KR 10-1321290)."""

import numpy as np

from dsp.beats.atrial.esaf import Esaf
from dsp.beats.terms import Beat, BeatKind
from dsp.signals import Samples


class ExtendedEsaf(Esaf):
    """Chooses the template by the beat's kind, so that ectopic beats do not distort the normal one."""

    def __init__(self) -> None:
        super().__init__()
        self._ventricular_mv = np.zeros(self.length)

    def template_for(self, beat: Beat) -> Samples:
        return self._ventricular_mv if beat.kind is BeatKind.VENTRICULAR else self._template_mv


EXTRACTOR = ExtendedEsaf
