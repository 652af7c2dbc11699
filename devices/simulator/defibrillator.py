"""A drill's defibrillator, manual or automated."""

import math

from devices.events import Action, Deed, Mode

CHARGING_S = 5.0
WARNING_S = 2.0  # of "stand clear", before a shock that was asked for while it charged
HOLDS_S = 60.0  # after which it dumps a charge that was not used
ANALYSIS_NEEDS_S = 3.0  # with hands off
PADS_ON_S = 12.0  # after the arrest's onset
ANALYSES_EVERY_S = 120.0  # as it leaves the factory; a drill sets it to its guideline's cycle


class Defibrillator:
    """A simulated defibrillator, which charges, analyses and shocks.

    Its commands take effect at the next `step`. What it does goes into `deeds`, for its owner to take. As an AED it
    charges while it analyses, and holds the charge only if it advises a shock.
    """

    def __init__(self, mode: Mode, energy_j: float, analyses_every_s: float = ANALYSES_EVERY_S) -> None:
        self._analyses_every_s = analyses_every_s
        self.mode = mode
        self.energy_j = energy_j
        self.deeds: list[Deed] = []
        self.is_charged = False
        self._time_s = 0.0
        self._ready_s = math.inf  # finite while it charges, and while it holds the charge
        self._analysis_s = math.inf  # when the next analysis is due
        self._is_asked = False  # whether a shock has been asked for
        self._has_warned = False

    @property
    def is_charging(self) -> bool:
        return math.isfinite(self._ready_s) and not self.is_charged

    def attach(self, is_needed: bool, after_s: float = PADS_ON_S) -> None:
        """Schedules an AED's first analysis for when its pads are on, or cancels it once the patient has recovered."""
        self._analysis_s = self._time_s + after_s if is_needed and self.mode is Mode.AED else math.inf

    def set_energy(self, energy_j: float) -> None:
        if energy_j != self.energy_j:
            self.disarm()
            self.energy_j = energy_j

    def charge(self) -> None:
        if math.isfinite(self._ready_s):
            return
        self._ready_s = self._time_s + CHARGING_S
        self._note(Action.CHARGE, f"{self.energy_j:g}")
        if self.mode is Mode.AED:
            self._analysis_s = math.inf
            self._note(Action.ANALYSE)

    def shock(self) -> None:
        """Asks for a shock, and starts charging if that is still needed."""
        self.charge()
        self._is_asked = True

    @property
    def is_waiting_to_fire(self) -> bool:
        return self.is_charged and self._is_asked

    def let_go(self) -> None:
        """Takes back the request for a shock, and keeps the charge."""
        self._is_asked = False

    def disarm(self) -> None:
        if math.isfinite(self._ready_s):
            self._note(Action.DISARM)
            self._stand_by(next_analysis_in_s=PADS_ON_S)

    def step(self, time_s: float, idle_s: float, sees_vf: bool, may_fire: bool) -> bool:
        """Moves on to `time_s`, and returns whether the shock goes now.

        `idle_s` is the time since the last compression.
        """
        self._time_s = time_s
        if time_s >= self._analysis_s:
            self.charge()
        if self.is_charging:
            self._go_on_charging(idle_s, sees_vf)
        elif self.is_charged and time_s > self._ready_s + HOLDS_S:
            self.disarm()
        if not (self.is_charged and self._is_asked and may_fire):
            return False
        self._stand_by(next_analysis_in_s=self._analyses_every_s)
        return True

    def _go_on_charging(self, idle_s: float, sees_vf: bool) -> None:
        left_s = self._ready_s - self._time_s
        if self.mode is not Mode.AED:
            if self._is_asked and left_s <= WARNING_S and not self._has_warned:
                self._has_warned = True
                self._note(Action.CLEAR)
            if left_s <= 0:
                self.is_charged = True
                self._note(Action.CHARGED)
        elif left_s <= 0 and idle_s >= ANALYSIS_NEEDS_S:
            self._note(Action.ADVISE_SHOCK if sees_vf else Action.ADVISE_NONE)
            self.is_charged = sees_vf
            self._ready_s = self._time_s
            if not sees_vf:
                self._stand_by(next_analysis_in_s=self._analyses_every_s)

    def _stand_by(self, next_analysis_in_s: float) -> None:
        self.is_charged = False
        self._ready_s = math.inf
        self._is_asked = False
        self._has_warned = False
        if self.mode is Mode.AED:
            self._analysis_s = self._time_s + next_analysis_in_s

    def _note(self, action: Action, detail: str = "") -> None:
        self.deeds.append(Deed(self._time_s, action, detail))
