"""A drill's defibrillator on its patient: when a shock goes, which energy is right, and what it does."""

import math
from collections.abc import Sequence

from app.drills.care import Care
from app.resuscitation.conditions import Conditions
from devices.events import Mode, ShockOutcome
from devices.simulator.defibrillator import Defibrillator
from devices.simulator.synchroniser import Synchroniser
from dsp.signals import Samples

WAITS_FOR_R_S = 6.0
T_WAVE = (0.18, 0.34)  # after the R wave, at 60 a minute; it draws closer with the root of the interval
TOO_WEAK = 0.5  # of the least energy that is right, under which no cardioversion works


class Shocking:
    """Keeps the shocks of an arrest apart from those into a pulse, and the synchroniser while it is on."""

    def __init__(self, defibrillator: Defibrillator, conditions: Conditions, care: Care) -> None:
        self.shocks_s: list[float] = []  # that the algorithm of an arrest counts
        self._failed: list[tuple[float, str, float]] = []  # cardioversions, each with its time, rhythm and energy
        self.last_s = -math.inf
        self.synchroniser: Synchroniser | None = None
        self._defibrillator = defibrillator
        self._conditions = conditions
        self._care = care
        self._waited_s = 0.0

    @property
    def failed_j(self) -> list[float]:
        """The energies of the cardioversions that the present rhythm has withstood."""
        return [energy_j for _, rhythm, energy_j in self._failed if rhythm == self._care.arrest.rhythm]

    @property
    def may_fire(self) -> bool:
        return self.synchroniser is None or self.synchroniser.is_at_r_wave

    @property
    def right_energy_j(self) -> float:
        """What is on the dial if that is right for the next shock, and else the lowest energy that is."""
        algorithm = self._conditions.algorithm
        weight_kg = self._conditions.weight_kg
        dialled_j = self._defibrillator.energy_j
        if self._defibrillator.mode is not Mode.MANUAL:
            return dialled_j
        low_j, high_j = algorithm.energy_j(len(self.shocks_s), weight_kg)
        if self.synchroniser and self._care.arrest.has_pulse:
            low_j, high_j = algorithm.sync_energy_j(self._care.arrest.rhythm, len(self.failed_j), weight_kg)
            low_j = max([low_j, *(min(energy_j + 1, high_j) for energy_j in self.failed_j)])
        right_j = [energy_j for energy_j in algorithm.energies_j if low_j <= energy_j <= high_j]
        nearest_j = min(algorithm.energies_j, key=lambda energy_j: abs(energy_j - low_j))
        return dialled_j if low_j <= dialled_j <= high_j else min(right_j, default=nearest_j)

    def forget_from(self, time_s: float) -> None:
        self.shocks_s[:] = [at_s for at_s in self.shocks_s if at_s < time_s]
        self._failed = [one for one in self._failed if one[0] < time_s]

    def synchronise(self, is_on: bool, next_sample: int) -> None:
        if is_on != (self.synchroniser is not None):
            self.synchroniser = Synchroniser(next_sample) if is_on else None
            self._defibrillator.let_go()  # or a shock that was waiting would go by surprise

    def watch(self, ecg_mv: Samples, duration_s: float) -> bool:
        """Looks for R waves. Returns True if a shock has waited for one in vain, and has been called off."""
        if self.synchroniser:
            self.synchroniser(ecg_mv)
        is_waiting = self.synchroniser and self._defibrillator.is_waiting_to_fire
        self._waited_s = self._waited_s + duration_s if is_waiting else 0.0
        if has_waited := self._waited_s > WAITS_FOR_R_S:
            self._defibrillator.let_go()
        return has_waited

    def is_cardioversion(self) -> bool:
        """Whether a shock now would be right for a patient with a pulse."""
        arrest = self._care.arrest
        is_timed = self.synchroniser is not None or arrest.rhythm == "torsades"
        return arrest.has_pulse and is_timed and self._care.body.is_fast

    def give(self, time_s: float, beats_s: Sequence[float]) -> ShockOutcome:
        """Gives the shock, and switches the synchroniser off."""
        arrest = self._care.arrest
        self.last_s = time_s
        if self.is_cardioversion():
            outcome = self._cardiovert()
        else:
            least_j = self._conditions.algorithm.energy_j(0, self._conditions.weight_kg).low
            is_weak = self._defibrillator.mode is not Mode.AED and self._defibrillator.energy_j < least_j
            outcome = arrest.shock(is_weak)
            self.shocks_s.append(time_s)
            if arrest.has_pulse and self._conditions.has_vitals and self._is_on_t_wave(time_s, beats_s):
                arrest.set_rhythm("vf")
        self.synchroniser = None
        return outcome

    def _cardiovert(self) -> ShockOutcome:
        arrest = self._care.arrest
        energy_j = self._defibrillator.energy_j
        least_j = self._conditions.algorithm.sync_energy_j(arrest.rhythm, 0, self._conditions.weight_kg).low
        is_strong_enough = energy_j >= TOO_WEAK * least_j
        works = is_strong_enough and not arrest.resists
        if is_strong_enough:
            arrest.resists = max(0, arrest.resists - 1)
        self._failed = [] if works else [*self._failed, (self.last_s, arrest.rhythm, energy_j)]
        if works:
            arrest.set_rhythm("sinus", has_pulse=True)
        return ShockOutcome.CONVERTED if works else ShockOutcome.NO_EFFECT

    def _is_on_t_wave(self, time_s: float, beats_s: Sequence[float]) -> bool:
        scale = min(1.0, math.sqrt(60 / max(self._care.body.rate_per_min, 1)))
        return not self.synchroniser and any(T_WAVE[0] <= (time_s - one) / scale <= T_WAVE[1] for one in beats_s)
