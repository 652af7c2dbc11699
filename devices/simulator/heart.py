"""The ECG of a simulated heart."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from devices.simulator.parts import PieceBuffer, Wander
from dsp.signals import RATE_HZ, Samples, to_samples

PIECE = to_samples(0.2)  # a change of rhythm takes effect within this
BEFORE_R_S = 0.3
AFTER_R_S = 0.7
BEATS_KEPT = 8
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
SPIKE = Deflection(-0.075, 0.0022, 2.6)  # a pacer's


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
    chaos: float = 0.0  # from 0 to 1: how much each wave of fibrillation differs from the one before
    twist_s: float = 0.0  # the time in which the waves of torsades swell and shrink
    delays_s: tuple[float, ...] = ()  # of each beat in turn behind its P wave, beyond the usual; NaN drops the beat
    atrial_per_min: float = 0.0  # of P waves that take no notice of the beats
    spikes_per_min: float = 0.0  # of a pacer that does not capture

    @property
    def beats_per_min(self) -> float:
        """The rate of the ventricles, which leaves out the beats that are dropped."""
        conducted = [math.isfinite(delay_s) for delay_s in self.delays_s] or [True]
        return self.rate_per_min * sum(conducted) / len(conducted)


SINUS = HeartRhythm(rate_per_min=76)
VF = HeartRhythm(fibrillation_mv=0.45)
ASYSTOLE = HeartRhythm()


class Heart:
    """Gives the next `count` samples of a clean ECG in millivolts. `rhythm` may be changed at any time."""

    def __init__(self, rng: np.random.Generator, rhythm: HeartRhythm = SINUS) -> None:
        self.rhythm = rhythm
        self.beats_s: deque[float] = deque(maxlen=BEATS_KEPT)  # the latest R waves, some of which are still to come
        self._rng = rng.spawn(1)[0]
        self._buffer = PieceBuffer(self._next_piece)
        self._ahead = np.zeros(PIECE + to_samples(BEFORE_R_S + AFTER_R_S))  # the next piece, and the tails of its beats
        self._next_beat_s = 0.0
        self._is_ectopic = False
        self._waves = [(Wander(rng, 0.5), Wander(rng, 0.9)) for _ in range(2)]
        self._phases = np.zeros(2)
        self._fibrillation_mv = rhythm.fibrillation_mv
        self._whims = [Wander(self._rng, memory_s) for memory_s in (0.1, 0.08, 0.1, 0.08)]
        self._next_p_s = 0.0
        self._next_spike_s = 0.0
        self._beats = 0
        self._pieces = 0

    def __call__(self, count: int) -> Samples:
        return self._buffer(count)

    def _next_piece(self) -> Samples:
        while self.rhythm.rate_per_min and self._next_beat_s < PIECE / RATE_HZ:
            waves = self._waves_of_beat()
            self._add(self._next_beat_s, waves, size=self._rng.normal(1, 0.03))
            self._note_beat(waves)
            self._next_beat_s += 60 / self.rhythm.rate_per_min * self._next_interval()
        while self.rhythm.atrial_per_min and self._next_p_s < PIECE / RATE_HZ:
            self._add(self._next_p_s, NORMAL_BEAT[:1], size=1.0)
            self._next_p_s += 60 / self.rhythm.atrial_per_min
        while self.rhythm.spikes_per_min and self._next_spike_s < PIECE / RATE_HZ:
            self._add(self._next_spike_s, (SPIKE,), size=1.0)
            self._next_spike_s += 60 / self.rhythm.spikes_per_min
        self._next_spike_s = max(0.0, self._next_spike_s - PIECE / RATE_HZ)
        self._next_beat_s = max(0.0, self._next_beat_s - PIECE / RATE_HZ)
        self._next_p_s = max(0.0, self._next_p_s - PIECE / RATE_HZ)
        self._pieces += 1
        piece = self._ahead[:PIECE]
        self._ahead = np.concatenate((self._ahead[PIECE:], np.zeros(PIECE)))
        return piece + self._fibrillate()

    def _note_beat(self, waves: Sequence[Deflection]) -> None:
        if len(waves) > 1:  # and not a lone P wave
            r_wave = max((wave for wave in waves if wave != SPIKE), key=lambda wave: abs(wave.height_mv))
            self.beats_s.append(self._pieces * PIECE / RATE_HZ + self._next_beat_s + BEFORE_R_S + r_wave.after_r_s)

    def _add(self, at_s: float, waves: Sequence[Deflection], size: float) -> None:
        after_r_s = np.arange(len(self._ahead)) / RATE_HZ - at_s - BEFORE_R_S
        for wave in waves:
            self._ahead += size * wave.height_mv * np.exp(-(((after_r_s - wave.after_r_s) / wave.width_s) ** 2) / 2)

    def _waves_of_beat(self) -> Sequence[Deflection]:
        """The waves of the next beat.

        In heart block the P wave keeps its place, and the rest comes late or not at all.
        """
        self._beats += 1
        if self._is_ectopic:
            return self.rhythm.ectopic
        if not self.rhythm.delays_s:
            return self.rhythm.beat
        p_wave, *rest = self.rhythm.beat
        delay_s = self.rhythm.delays_s[self._beats % len(self.rhythm.delays_s)]
        if math.isnan(delay_s):
            return [p_wave]
        return [p_wave, *(wave._replace(after_r_s=wave.after_r_s + delay_s) for wave in rest)]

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
        """The next piece of fibrillation, made of two wandering wavefronts.

        Near one rate they wax and wane together; chaos draws them apart.
        """
        chaos = self.rhythm.chaos
        ratios = (1.0, 1.17 + 0.45 * chaos)
        total = np.zeros(PIECE)
        shares = (1.0, 0.45 - 0.15 * chaos)
        for n, ((pace, size), ratio, share) in enumerate(zip(self._waves, ratios, shares, strict=True)):
            hertz = self.rhythm.fibrillation_hz * ratio * np.exp(0.13 * pace(PIECE))
            swing = share * np.exp(0.25 * (1 - 0.7 * chaos) * size(PIECE))
            if chaos:
                hertz *= np.exp(0.26 * chaos * self._whims[2 * n](PIECE) - 0.03)
                swing *= np.exp(0.3 * chaos * self._whims[2 * n + 1](PIECE) - 0.05)
            phase = self._phases[n] + 2 * np.pi * hertz.cumsum() / RATE_HZ
            self._phases[n] = phase[-1] % (2 * np.pi)
            total += swing * (np.sin(phase) + 0.16 * np.sin(2 * phase + 0.8))
        envelope = np.linspace(self._fibrillation_mv, self.rhythm.fibrillation_mv, PIECE)
        self._fibrillation_mv = self.rhythm.fibrillation_mv
        return (self._twist() if self.rhythm.twist_s else total) * envelope

    def _twist(self) -> Samples:
        """The next piece of torsades: even, pointed waves, which swell, shrink, and turn over."""
        time_s = (self._pieces * PIECE + np.arange(PIECE)) / RATE_HZ
        phase = 2 * np.pi * self.rhythm.fibrillation_hz * time_s + 0.8 * np.sin(1.3 * time_s)
        turn = np.sin(np.pi * time_s / self.rhythm.twist_s)
        return np.asarray((0.25 + np.abs(turn)) * np.sin(phase) + 0.25 * turn * np.cos(2 * phase))
