"""The cycle of a drill, and what it asks of the team at each moment."""

import math
from typing import NamedTuple

from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.moment import TeamCue
from app.resuscitation.pauses import is_look
from app.resuscitation.spans import Span
from devices.events import Action, Deed, Mode

CHARGE_AHEAD_S = 15.0
EARLY_CHECK_S = 15.0  # a pause this near the cycle's end is its rhythm check
SAID_FOR_S = 4.0
CONFIRMING_S = 20.0  # a pulse check this soon after the onset only confirms the arrest
FELT_EARLY_S = 1.0  # a pulse check that begins this long before a wait still belongs to it
DEVICE_CUES = {
    Action.CHARGE: TeamCue.CHARGING,
    Action.CHARGED: TeamCue.CHARGED,
    Action.CLEAR: TeamCue.STAND_CLEAR,
    Action.ANALYSE: TeamCue.ANALYSING,
    Action.ADVISE_SHOCK: TeamCue.PRESS_SHOCK,
    Action.ADVISE_NONE: TeamCue.NONE_ADVISED,
    Action.DISARM: None,
    Action.AED_ON: TeamCue.ATTACH_PADS,
    Action.PADS: None,
}


class CycleTime(NamedTuple):
    """Where a cycle stands. Before the first shock or rhythm check of an arrest, a shock need not wait for its end."""

    left_s: float = math.nan  # negative once the rhythm check is overdue
    is_first: bool = True


class CycleClock:
    """Times a drill's cycles of CPR, and gives the team its cues. It may be told of deeds and shocks early."""

    def __init__(self) -> None:
        self.mode = Mode.NONE
        self.most_shocks = math.inf  # that the algorithm allows
        self._there_s = 0.0  # from when the defibrillator is there
        self._deeds: list[Deed] = []
        self._shocks_s: list[float] = []
        self._looked_s = -math.inf  # when CPR went on after the last rhythm check

    def add_deed(self, deed: Deed) -> None:
        self._deeds.append(deed)
        if deed.action is Action.SWITCH_ON and deed.detail in list(Mode):
            self.mode = Mode(deed.detail)
        elif deed.action is Action.AWAY:
            self._there_s = math.inf
        elif deed.action is Action.ARRIVE:
            self._there_s = min(self._there_s, deed.time_s)

    def add_shock(self, time_s: float) -> None:
        self._shocks_s.append(time_s)

    def add_wait(self, wait: Span, compressions_before: int, onset_s: float | None, in_vf: bool = False) -> None:
        """Takes in a wait that a compression has just ended. If it was the rhythm check, a new cycle begins.

        So it does after an early pulse check, unless VF still waits for its first shock.
        """
        cycle = self.time(wait.stop_s, onset_s)
        is_due = cycle.left_s <= EARLY_CHECK_S
        is_under_way = not cycle.is_first or (CYCLE_S - cycle.left_s > CONFIRMING_S and not in_vf)
        felt = self.last_s(Action.PULSE_CHECK, wait.stop_s) >= wait.start_s - FELT_EARLY_S
        if (felt and is_under_way) or (is_due and (felt or is_look(wait.length_s, compressions_before))):
            self._looked_s = wait.stop_s

    def last_s(self, action: Action, now_s: float) -> float:
        return max(
            (deed.time_s for deed in self._deeds if deed.action is action and deed.time_s <= now_s), default=-math.inf
        )

    def time(self, now_s: float, onset_s: float | None) -> CycleTime:
        """Where the cycle stands at `now_s`. `onset_s` is that of the arrest under way, if there is one."""
        if self.mode is Mode.NONE or onset_s is None or now_s < self._there_s:
            return CycleTime()
        looked_s = self.last_s(Action.ADVISE_NONE, now_s) if self.mode is Mode.AED else self._looked_s
        began_s = max(looked_s, self._last_shock_s(now_s))
        return CycleTime(max(began_s, onset_s, self._there_s) + CYCLE_S - now_s, is_first=began_s < onset_s)

    def cue(
        self, now_s: float, cycle: CycleTime, sees_vf: bool, is_compressing: bool, in_arrest: bool = True
    ) -> TeamCue | None:
        """What the defibrillator or the cycle asks of the team now. None leaves it to the monitor's own advice."""
        device = self._device_cue(now_s)
        if device and not (device is TeamCue.CHARGED and cycle.left_s > 0 and not cycle.is_first):
            return device
        if math.isnan(cycle.left_s):
            return TeamCue.AWAITED if now_s < self._there_s and in_arrest else None
        if self.mode is Mode.AED:
            return TeamCue.CARRY_ON
        if sees_vf and sum(time_s <= now_s for time_s in self._shocks_s) >= self.most_shocks:
            return TeamCue.TOO_COLD
        if cycle.left_s <= 0 and not is_compressing:
            return None
        if sees_vf and cycle.is_first:
            return None
        if sees_vf and not device and cycle.left_s <= CHARGE_AHEAD_S:
            return TeamCue.CHARGE
        if cycle.left_s <= 0:
            return TeamCue.CHECK
        return None if cycle.is_first else TeamCue.CARRY_ON

    def _last_shock_s(self, now_s: float) -> float:
        return max((time_s for time_s in self._shocks_s if time_s <= now_s), default=-math.inf)

    def _device_cue(self, now_s: float) -> TeamCue | None:
        deed = next(
            (deed for deed in reversed(self._deeds) if deed.action in DEVICE_CUES and deed.time_s <= now_s), None
        )
        if deed is None or deed.time_s <= self._last_shock_s(now_s):
            return None
        is_stale = deed.action is Action.ADVISE_NONE and now_s - deed.time_s > SAID_FOR_S
        return None if is_stale else DEVICE_CUES[deed.action]
