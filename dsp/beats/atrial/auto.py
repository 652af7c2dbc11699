"""The default atrial method: a template for each family of beats, and a smoother for the templates' errors."""

from dataclasses import dataclass, field

import numpy as np

from dsp.beats.atrial import HOP
from dsp.beats.atrial._smoother import MARGIN, Smoother
from dsp.beats.atrial._templates import Accumulator, Subtracter
from dsp.beats.families import MOST
from dsp.beats.terms import Beat
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer

BEFORE = to_samples(0.1)
LENGTH = to_samples(0.62)
AFTER_R_S = (np.arange(LENGTH) - BEFORE) / RATE_HZ
TAPER = np.sin(np.pi / 2 * np.interp(AFTER_R_S, (-0.1, -0.06, 0.42, 0.52), (0, 1, 1, 0))) ** 2
IN_QRS = np.exp(-(((AFTER_R_S - 0.005) / 0.055) ** 4))
MEMORY = 24  # beats
STRANGER_MV2 = 0.3  # the variance under a beat whose shape is new
YOUNG_MV2 = 0.01  # a template of few beats still holds their atrial waves
QRS_DOUBT = 0.125  # of the misfit; the smoother explains the rest


@dataclass
class Template:
    """The running mean beat of one family, and the number of beats seen at each of its samples."""

    shape_mv: Samples = field(default_factory=lambda: np.zeros(LENGTH))
    counts: Samples = field(default_factory=lambda: np.zeros(LENGTH))
    misfit_mv2: float = 0.0  # how much its QRS complexes have differed from it


class AutoExtractor(Subtracter):
    """Subtracts each family's template, and passes the residual and its variance to a `Smoother`."""

    before = BEFORE
    length = LENGTH

    def __init__(self) -> None:
        super().__init__()
        self._templates: dict[int, Template] = {}
        self._variance = Accumulator()
        self._smoother = Smoother()

    def lay(self, beat: Beat) -> None:
        # Taken out and put back, so that the dictionary stays in order of last use.
        template = self._templates.pop(beat.family, Template())
        self._templates[beat.family] = template
        if len(self._templates) > 2 * MOST:
            del self._templates[next(iter(self._templates))]  # the one unseen for longest
        self._ventricular.add(beat.anchor - BEFORE, TAPER * template.shape_mv)
        template_mv2 = np.where(template.counts, YOUNG_MV2 / np.maximum(template.counts, 1) ** 2, STRANGER_MV2)
        under = self._variance.under(beat.anchor - BEFORE, LENGTH)
        under += TAPER * template_mv2 * (1 + 4 * IN_QRS) + QRS_DOUBT * IN_QRS * template.misfit_mv2

    def learn(self, beat: Beat, seen_mv: Samples) -> None:
        if not (template := self._templates.get(beat.family)):
            return
        seen = slice(len(seen_mv))
        error_mv = seen_mv - template.shape_mv[seen]
        if template.counts[0] and len(error_mv) > 2 * BEFORE:
            # The error's slope across the QRS complex, to which the slower atrial waves add little.
            change_mv = error_mv[BEFORE - 10 : BEFORE + 14] - error_mv[BEFORE - 13 : BEFORE + 11]
            share = 1 / min(template.counts[0], MEMORY / 2)
            template.misfit_mv2 += share * (float(change_mv @ change_mv) / len(change_mv) - template.misfit_mv2)
        template.counts[seen] += 1
        template.shape_mv[seen] += error_mv / np.minimum(template.counts[seen], MEMORY)

    def move_to(self, now: int) -> None:
        super().move_to(now)
        self._variance.move_to(now)

    def leave(self, ecg: SampleBuffer, start: int) -> Samples:
        around = slice(start - MARGIN, start + HOP + MARGIN)
        return self._smoother(
            ecg[around] - self._ventricular[around], self._ventricular[around], self._variance[around]
        )


EXTRACTOR = AutoExtractor
