"""A fixed band-pass (Halperin, US 2014/0187975): the baseline that the adaptive methods must beat.

The source leaves the band open. This one starts above the second harmonic of compressions, has linear phase, and
acts only while they go on.
"""

from dsp.cancellers import Reference
from dsp.compressions.phase import CompressionPhase
from dsp.design import windowed_sinc
from dsp.signals import Samples, to_samples
from dsp.stream import Filter, zero_gaps

BAND_HZ = (4.3, 30.0)


class Bandpass:
    """Treats everything outside `BAND_HZ` as artifact."""

    delay_samples = to_samples(0.6)

    def __init__(self) -> None:
        self._stop_band = Filter(windowed_sinc(2 * self.delay_samples + 1, *BAND_HZ))
        self._phase = CompressionPhase(self.delay_samples)

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        _, gate = self._phase(reference.last_deepest)
        return gate * self._stop_band(zero_gaps(ecg_mv))


CANCELLER = Bandpass
