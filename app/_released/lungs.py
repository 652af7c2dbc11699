"""The released capnogram, which takes each pause to hold two breaths."""

from devices.simulator.lungs import INSPIRATION_S, Capnogram
from dsp.signals import RATE_HZ, Samples

EVERY_S = 6.0  # with an advanced airway, or a pulse
IN_A_PAUSE_S = (0.9, 2.3)  # after the last compression


class Lungs:
    """Makes a capnogram in mmHg, with breaths that it times by itself."""

    def __init__(self) -> None:
        self._capnogram = Capnogram()
        self._time_s = 0.0
        self._was_inspiring = False

    def __call__(self, count: int, flow: float, has_pulse: bool, has_airway: bool, idle_s: float) -> Samples:
        self._time_s += count / RATE_HZ
        if has_airway or (has_pulse and idle_s > EVERY_S):
            is_inspiring = self._time_s % EVERY_S < INSPIRATION_S
        else:
            is_inspiring = any(0 <= idle_s - after_s < INSPIRATION_S for after_s in IN_A_PAUSE_S)
        if is_inspiring and not self._was_inspiring:
            self._capnogram.breathe()
        self._was_inspiring = is_inspiring
        return self._capnogram(count, flow, has_pulse)
