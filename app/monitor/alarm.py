"""The alarm for a shockable rhythm."""

import math

from app.resuscitation.algorithm import CYCLE_S

REPEAT_S = 4.0
SILENCE_S = CYCLE_S
REARM_S = 10.0  # without shock advice, after which the next is a new event


class Alarm:
    """Decides when the alarm sounds. A silence lasts one cycle of CPR, or until the shockable rhythm has ended."""

    def __init__(self) -> None:
        self.silenced = False
        self._sounded_s = -math.inf
        self._silenced_s = -math.inf
        self._advised_s = -math.inf

    def silence(self, now_s: float) -> None:
        self.silenced = True
        self._silenced_s = now_s

    def is_due(self, now_s: float, shock_advised: bool) -> bool:
        """Whether to sound the alarm now. If so, it is taken to have sounded."""
        if now_s - self._silenced_s > SILENCE_S or now_s - self._advised_s > REARM_S:
            self.silenced = False
        if shock_advised:
            self._advised_s = now_s
        due = shock_advised and not self.silenced and now_s - self._sounded_s >= REPEAT_S
        if due:
            self._sounded_s = now_s
        return due
