"""The sequence of basic life support in a running drill, and the wait for the defibrillator."""

import math

from app.drills.drill_file import Drill
from app.resuscitation.conditions import Conditions
from devices.events import AED_STEPS, FIRST_STEPS, SEQUENCE, Action

FIRST_STEPS_S = 25.0  # after which the coach calls for compressions, whatever is left undone
FIRST_BREATH_S = 2.5


class StepTracker:
    """Knows which steps are left, and whether the defibrillator can be used.

    With a `helper`, nobody logs the steps: the rescuer is told what they would find, and the AED is attached for them.
    """

    def __init__(self, drill: Drill, conditions: Conditions, helper: bool) -> None:
        self.left = [] if helper else [step for step in drill.steps if step in SEQUENCE]
        self.attaches_itself = Action.PADS not in self.left
        self._has_first_steps = drill.has_first_steps
        self._after_s = 0.0 if helper and drill.has_first_steps else drill.defibrillator_after_s
        self.has_defibrillator = not self._after_s
        self._first_breaths = conditions.first_breaths if conditions.wants_first_breaths else 0
        self._onset_s = math.inf  # of the first arrest
        self._stepped_s = -math.inf  # when the latest of the first steps was taken

    def begin_arrest(self, time_s: float) -> None:
        self._onset_s = min(self._onset_s, time_s)

    def take(self, step: Action, time_s: float) -> None:
        self.left.remove(step)
        if step in FIRST_STEPS:
            self._stepped_s = time_s

    def is_arriving(self, time_s: float) -> bool:
        """Whether it is time for the defibrillator to come."""
        return not self.has_defibrillator and time_s >= self._onset_s + self._after_s

    @property
    def is_ready(self) -> bool:
        """Whether the defibrillator is there, switched on and attached."""
        return self.has_defibrillator and not any(step in AED_STEPS for step in self.left)

    @property
    def has_found_arrest(self) -> bool:
        return self._has_first_steps and not {Action.RESPONSE, Action.BREATHING} & set(self.left)

    def next_step(self, time_s: float, has_compressed: bool, breaths: int) -> Action | None:
        """What to do next in an arrest, if that is anything but compressions."""
        first = [step for step in self.left if step in FIRST_STEPS]
        if not has_compressed:
            if first and time_s < self._onset_s + FIRST_STEPS_S:
                return first[0]
            breaths_end_s = max(self._onset_s, self._stepped_s) + FIRST_BREATH_S * self._first_breaths
            if breaths < self._first_breaths and time_s < breaths_end_s:
                return Action.BREATH
        if Action.CALL in first:
            return Action.CALL
        return next((step for step in self.left if step in AED_STEPS and self.has_defibrillator), None)
