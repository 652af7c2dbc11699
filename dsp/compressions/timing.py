"""Compressions from a signal that gives their timing but no depth: the chest's impedance, or force."""

from dsp.compressions.events import PAUSE_S, Compression, Movement
from dsp.compressions.strokes import BRISK_DESCENT, SHALLOWEST_MM, StrokeFinder, Turn, TurnKind
from dsp.conditioning.ecg import HIGH_PASS_HZ
from dsp.signals import RATE_HZ, Samples, gap, to_samples
from dsp.stream import HighPass, Steps, butterworth

LEAST_OHMS = 0.25  # the heartbeat moves the impedance by less
LEAST_NEWTONS = 40.0
BAND_HZ = (0.7, 3.5)  # above breathing, and below the ripples within one compression
FILTER_LAG = to_samples(0.04)
RIPPLE = 0.35  # of the stroke before


class TimingSensor:
    """A `Sensor` that gives no depth. A swing of `least` in the signal's own unit is the smallest that counts."""

    def __init__(self, least: float) -> None:
        self._to_mm = SHALLOWEST_MM / least  # so that the stroke finder's limits apply
        self._high_pass = HighPass(BAND_HZ[0])
        self._low_pass = butterworth(2, BAND_HZ[1], "lowpass")
        self._steps = Steps()
        self._strokes = StrokeFinder()
        self._ecg_high_pass = HighPass(HIGH_PASS_HZ)
        self._last = Turn(TurnKind.BOTTOM, -(10**9))

    def __call__(self, *channels: Samples) -> Movement:
        (samples,) = channels
        swing = self._low_pass(self._high_pass(samples)) * self._to_mm
        velocity = self._steps(swing) * RATE_HZ
        missing = samples * 0  # zero, or NaN in a gap: adding it carries the gaps through
        compressions = [
            Compression(max(0, turn.ended_at - FILTER_LAG), turn.known_at)
            for turn in self._strokes(velocity)
            if turn.kind is TurnKind.BOTTOM and self._counts(turn)
        ]
        # Filtered as the ECG is, so that the reference has the artifact's phase.
        position = self._ecg_high_pass(samples) * self._to_mm
        return Movement(gap(len(samples)), position + missing, velocity + missing, compressions)

    def _counts(self, turn: Turn) -> bool:
        in_series = turn.known_at - self._last.known_at <= to_samples(PAUSE_S)
        if turn.ended_at - turn.began_at > BRISK_DESCENT and not turn.in_rhythm:
            return False
        ripple_mm = RIPPLE * self._last.travel_mm if in_series else 0.0
        if turn.travel_mm < max(SHALLOWEST_MM, ripple_mm):
            return False
        self._last = turn
        return True
