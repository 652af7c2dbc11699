"""Cleans pleth, pressures and heart sounds, and lets two signals stand in for a missing reference.

Both follow PSAA (patent KR 10-1683908). In its two-channel mode, what two corrupted signals have in common is the
artifact: each is cleaned with the other's low band as its reference.
"""

from dsp.cancellers import Reference
from dsp.channels import WAVEFORMS
from dsp.cleaning import Cleaner
from dsp.design import windowed_sinc
from dsp.signals import RATE_HZ, Samples
from dsp.stream import Filter, HighPass, Join, Steps, running_mean

VITALS = {channel: waveform.trace for channel, waveform in WAVEFORMS.items() if waveform.is_cleaned}
LEVEL_HZ = 0.3
STAND_IN_HZ = 6.0
STAND_IN_TAPS = 41
USUAL_POSITION = 20.0  # the RMS of a chest's movement, in millimetres


def canceller_for_vitals(name: str) -> str:
    """The canceller to use on a vital sign when `name` is chosen for the ECG.

    The default was trained to recognise an ECG, so other signals get a method that assumes nothing.
    """
    return "psaa" if name == "auto" else name


class VitalCleaner:
    """Removes the artifact from a vital sign. Its level, such as the mean pressure, bypasses the canceller."""

    def __init__(self, canceller: str) -> None:
        self._high_pass = HighPass(LEVEL_HZ)
        self._join = Join(2)
        self._cleaner = Cleaner(canceller_for_vitals(canceller))

    def switch(self, canceller: str) -> None:
        self._cleaner.switch(canceller_for_vitals(canceller))

    def __call__(self, samples: Samples, reference: Reference) -> Samples:
        swing = self._high_pass(samples) + samples * 0  # `samples * 0` carries the gaps through
        level, clean = self._join(samples - swing, self._cleaner(swing, reference))
        return level + clean


class SurrogateReference:
    """Makes a `Reference` from the low band of a corrupted signal in any unit, scaled to a chest's usual movement."""

    def __init__(self) -> None:
        self._high_pass = HighPass(LEVEL_HZ)
        self._low_pass = Filter(windowed_sinc(STAND_IN_TAPS, STAND_IN_HZ))
        self._steps = Steps()
        self._power = running_mean(20.0)
        self._weight = running_mean(20.0)

    def __call__(self, samples: Samples, last_deepest: Samples) -> Reference:
        low = self._low_pass(self._high_pass(samples))
        # Dividing by the running mean of ones makes the power right from the first sample.
        position = USUAL_POSITION * low / (self._power(low**2) / self._weight(low * 0 + 1) + 1e-12) ** 0.5
        return Reference(position, self._steps(position) * RATE_HZ, last_deepest)
