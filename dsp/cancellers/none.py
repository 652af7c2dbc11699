"""The canceller that removes nothing."""

import numpy as np

from dsp.cancellers import Reference
from dsp.signals import Samples


class NoCanceller:
    """Estimates an artifact of zero, so that the ECG passes unchanged and at once."""

    delay_samples = 0

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        return np.zeros(len(ecg_mv))


CANCELLER = NoCanceller
