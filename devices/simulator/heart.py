"""The ECG of a simulated heart."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from devices.simulator.parts import PieceBuffer, Wander
from dsp.signals import RATE_HZ, Samples, to_samples

PIECE = to_samples(0.2)  # a change of rhythm takes effect within this
BEFORE_R_S = 0.3
AFTER_R_S = 0.7
EARLY = 0.38  # the share of an interval by which an ectopic beat is early


class Deflection(NamedTuple):
    """One Gaussian wave of a beat. Its width is a standard deviation."""

    after_r_s: float
    width_s: float
    height_mv: float


NORMAL_BEAT = (
    Deflection(-0.16, 0.022, 0.13),
    Deflection(-0.028, 0.008, -0.1),
    Deflection(0.0, 0.011, 1.15),
    Deflection(0.03, 0.009, -0.25),
    Deflection(0.2, 0.05, 0.12),
    Deflection(0.255, 0.035, 0.2),
)


@dataclass(frozen=True)
class HeartRhythm:
    """What a simulated heart does: beats, fibrillation, both, or neither."""

    rate_per_min: float = 0.0
    beat: tuple[Deflection, ...] = NORMAL_BEAT
    fibrillation_mv: float = 0.0
    fibrillation_hz: float = 5.0
    unevenness: float = 0.02  # of the interval between beats
    ectopic: tuple[Deflection, ...] = ()
    ectopic_share: float = 0.0


SINUS = HeartRhythm(rate_per_min=76)
VF = HeartRhythm(fibrillation_mv=0.45)
ASYSTOLE = HeartRhythm()


class Heart:
    """Gives the next `count` samples of a clean ECG in millivolts. `rhythm` may be changed at any time."""

    def __init__(self, rng: np.random.Generator, rhythm: HeartRhythm = SINUS) -> None:
        self.rhythm = rhythm
        self._rng = rng.spawn(1)[0]
        self._buffer = PieceBuffer(self._next_piece)
        self._ahead = np.zeros(PIECE + to_samples(BEFORE_R_S + AFTER_R_S))  # the next piece, and the tails of its beats
        self._next_beat_s = 0.0
        self._is_ectopic = False
        self._waves = [(Wander(rng, 0.5), Wander(rng, 0.9)) for _ in range(2)]
        self._phases = np.zeros(2)
        self._fibrillation_mv = rhythm.fibrillation_mv

    def __call__(self, count: int) -> Samples:
        return self._buffer(count)

    def _next_piece(self) -> Samples:
        time_s = np.arange(len(self._ahead)) / RATE_HZ
        while self.rhythm.rate_per_min and self._next_beat_s < PIECE / RATE_HZ:
            after_r_s = time_s - self._next_beat_s - BEFORE_R_S
            size = self._rng.normal(1, 0.03)
            for wave in self.rhythm.ectopic if self._is_ectopic else self.rhythm.beat:
                self._ahead += size * wave.height_mv * np.exp(-(((after_r_s - wave.after_r_s) / wave.width_s) ** 2) / 2)
            self._next_beat_s += 60 / self.rhythm.rate_per_min * self._next_interval()
        self._next_beat_s = max(0.0, self._next_beat_s - PIECE / RATE_HZ)
        piece = self._ahead[:PIECE]
        self._ahead = np.concatenate((self._ahead[PIECE:], np.zeros(PIECE)))
        return piece + self._fibrillate()

    def _next_interval(self) -> float:
        """The next interval, as a share of the usual one. An ectopic beat comes early, and a pause makes up for it."""
        share = self.rhythm.ectopic_share
        was_ectopic = self._is_ectopic
        self._is_ectopic = bool(share) and not was_ectopic and self._rng.random() < share
        usual = max(0.6, self._rng.normal(1, self.rhythm.unevenness))
        if self._is_ectopic:
            return usual - EARLY
        return usual + EARLY if was_ectopic else usual

    def _fibrillate(self) -> Samples:
        """Two wandering wavefronts, whose interference makes VF wax and wane."""
        total = np.zeros(PIECE)
        for n, ((pace, size), ratio, share) in enumerate(zip(self._waves, (1.0, 1.17), (1.0, 0.45), strict=True)):
            hertz = self.rhythm.fibrillation_hz * ratio * np.exp(0.13 * pace(PIECE))
            phase = self._phases[n] + 2 * np.pi * hertz.cumsum() / RATE_HZ
            self._phases[n] = phase[-1] % (2 * np.pi)
            total += share * np.exp(0.25 * size(PIECE)) * (np.sin(phase) + 0.16 * np.sin(2 * phase + 0.8))
        envelope = np.linspace(self._fibrillation_mv, self.rhythm.fibrillation_mv, PIECE)
        self._fibrillation_mv = self.rhythm.fibrillation_mv
        return total * envelope
