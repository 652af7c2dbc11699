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
    """A swing of `least` in the signal's own unit is the smallest that counts."""

    def __init__(self, least: float) -> None:
        self._to_mm = SHALLOWEST_MM / least
        self._high_pass = HighPass(BAND_HZ[0])
        self._low_pass = butterworth(2, BAND_HZ[1], "lowpass")
        self._steps = Steps()
        self._strokes = StrokeFinder()
        self._like_the_ecg = HighPass(HIGH_PASS_HZ)
        self._last = Turn(TurnKind.BOTTOM, -(10**9))

    def __call__(self, *channels: Samples) -> Movement:
        (samples,) = channels
        swing = self._low_pass(self._high_pass(samples)) * self._to_mm
        velocity = self._steps(swing) * RATE_HZ
        missing = samples * 0
        compressions = [
            Compression(max(0, turn.ended_at - FILTER_LAG), turn.known_at)
            for turn in self._strokes(velocity)
            if turn.kind is TurnKind.BOTTOM and self._counts(turn)
        ]
        position = self._like_the_ecg(samples) * self._to_mm
        return Movement(gap(len(samples)), position + missing, velocity + missing, compressions)

    def _counts(self, turn: Turn) -> bool:
        in_series = turn.known_at - self._last.known_at <= to_samples(PAUSE_S)
        if turn.ended_at - turn.began_at > BRISK_DESCENT and not turn.in_rhythm:
            return False
        if turn.travel_mm < max(SHALLOWEST_MM, RIPPLE * self._last.travel_mm * in_series):
            return False
        self._last = turn
        return True
