"""Carries out what a drill's team does, and works its defibrillator."""

import math
from collections.abc import Callable

from app.drills.care import Care
from app.drills.drill_file import Drill
from app.drills.journal import Journal
from app.drills.plot import Plot
from app.drills.sequence import StepTracker
from app.drills.shocking import Shocking
from app.drills.signals import PatientSignals
from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.conditions import Conditions
from app.resuscitation.doses import DOSING
from app.resuscitation.situation import News
from devices.care import Probe
from devices.events import (
    AED_STEPS,
    OFF,
    SEQUENCE,
    Action,
    EventKind,
    Mode,
)
from devices.simulator.defibrillator import PADS_ON_S, Defibrillator
from dsp.compressions.events import PAUSE_S
from dsp.signals import Samples

RELEASED_MM = 10.0
FEELING_S = 3.0
STILL_TO_FEEL_S = FEELING_S - 1  # a pulse check has an answer only if the hands were off for this long
READS_WARNING_S = 3.0
ANALYSES_AFTER_PADS_S = 1.5
DOUBLE_TAP_S = 0.6  # within which a shock or a treatment that is asked for again is the same one
NEWS_OF = {
    Action.PULSE_CHECK: News.FEELING,
    Action.ADRENALINE: News.ADRENALINE,
    Action.AMIODARONE: News.AMIODARONE,
    Action.AIRWAY: News.AIRWAY,
    Action.CHANGE: News.CHANGE,
    Action.SAFETY: News.SAFE,
    Action.RESPONSE: News.NO_RESPONSE,
    Action.CALL: News.HELP_COMING,
    Action.BREATHING: News.NOT_BREATHING,
}
WHILE_AWAKE = {Action.RESPONSE: News.RESPONDS, Action.BREATHING: News.BREATHES}


class TeamActions:
    """Logs each action that can be taken, and tells the team what came of it."""

    def __init__(
        self,
        drill: Drill,
        conditions: Conditions,
        steps: StepTracker,
        care: Care,
        plot: Plot,
        signals: PatientSignals,
        journal: Journal,
    ) -> None:
        algorithm = conditions.algorithm
        # A manual defibrillator starts at an adult's energy, even for a child.
        first_j = algorithm.childs_aed_j if drill.defibrillator is Mode.AED and drill.weight_kg else algorithm.usual_j
        self.defibrillator = Defibrillator(drill.defibrillator, first_j, CYCLE_S)
        self.shocking = Shocking(self.defibrillator, conditions, care)
        self.steps = steps
        self._drill = drill
        self._is_adult = conditions.group == "adult"
        self._care = care
        self._plot = plot
        self._signals = signals
        self._journal = journal
        self._pressed = False
        self._treated_s: dict[tuple[Action, str], float] = {}
        self._felt_s = math.inf  # when the pulse check under way has its answer

    @property
    def is_feeling(self) -> bool:
        """Whether a pulse check is under way."""
        return math.isfinite(self._felt_s)

    def do(self, action: Action, detail: str) -> None:
        if action is Action.CHARGE:
            self._use_defibrillator(self.defibrillator.charge)
        elif action is Action.DISARM:
            self.defibrillator.disarm()
        elif action is Action.SYNC:
            self._use_defibrillator(lambda: self.synchronise(detail != OFF))
        elif action is Action.PACE:
            self._use_defibrillator(lambda: self._pace(detail))
        elif action is Action.ARRIVE:
            self.bring_defibrillator()
        elif action in SEQUENCE:
            self._take_step(action)
        elif action in (Action.BREATH, Action.COUNT):
            self._journal.deed(action)
        else:
            self._treat(action, detail)

    def press_shock(self) -> None:
        if self._journal.time_s - self.shocking.last_s > DOUBLE_TAP_S:
            self._use_defibrillator(self.defibrillator.shock)

    def synchronise(self, is_on: bool) -> None:
        if self.defibrillator.mode is Mode.MANUAL and is_on != (self.shocking.synchroniser is not None):
            self._care.wake()
            if is_on and self._care.therapy.pacer:  # or its spikes would be taken for R waves
                self._care.do(Action.PACE, OFF)
            self.shocking.synchronise(is_on, self._signals.ecg_mv.end)
            self._journal.deed(Action.SYNC, "" if is_on else OFF)

    def bring_defibrillator(self) -> None:
        if not self.steps.has_defibrillator:
            self.steps.has_defibrillator = True
            self._journal.deed(Action.ARRIVE)
            self._journal.tell(News.HERE)
            self.attach_pads()

    def attach_pads(self) -> None:
        after_s = PADS_ON_S if self.steps.attaches_itself else ANALYSES_AFTER_PADS_S
        self.defibrillator.attach(self._plot.cpr_wanted and self.steps.is_ready, after_s)

    def step(self, chest_mm: Samples, idle_s: float, seen_s: float = math.inf) -> None:
        """Lets the defibrillator and a pulse check go on, `idle_s` after the last compression.

        The trainee has been able to see the drill for the last `seen_s`.
        """
        self._work_defibrillator(chest_mm, idle_s, is_warning_missed=seen_s < READS_WARNING_S and idle_s <= PAUSE_S)
        if self._journal.time_s >= self._felt_s:
            self._answer_pulse_check(idle_s)

    def _answer_pulse_check(self, idle_s: float) -> None:
        self._felt_s = math.inf
        if idle_s < STILL_TO_FEEL_S:
            self._journal.tell(News.CANNOT_FEEL)
        elif self._care.arrest.has_pulse:
            self._journal.tell(News.PULSE)
            is_fast_enough = self._drill.has_vitals and not self._care.body.is_slow  # or a child still needs CPR
            self._plot.take_pulse_as_found(ends_cpr=self._is_adult or is_fast_enough)
        else:
            self._journal.tell(News.NO_PULSE)

    def _work_defibrillator(self, chest_mm: Samples, idle_s: float, is_warning_missed: bool) -> None:
        """Runs the defibrillator for one step, logs what it did, and gives any shock.

        Under a machine the shock waits for the moment at which the chest has just been released. If a stall has
        hidden the warning from hands that are on the chest, it charges and warns again.
        """
        was_pressed = self._pressed
        self._pressed = bool(chest_mm[-1] > RELEASED_MM)
        machine_runs = self._drill.hands == "mechanical" and idle_s <= PAUSE_S
        may_fire = self.shocking.may_fire and (not machine_runs or (was_pressed and not self._pressed))
        if is_warning_missed and self.defibrillator.is_waiting_to_fire:
            self.defibrillator.disarm()
            self.defibrillator.shock()
        may_fire = may_fire and not is_warning_missed
        sees_vf = self._care.arrest.is_shockable and self._care.arrest.rhythm != "fine-vf"
        fires = self.defibrillator.step(self._journal.time_s, idle_s, sees_vf, may_fire)
        if self.defibrillator.is_charging and self._care.therapy.pacer:  # as on a real one
            self._care.do(Action.PACE, OFF)
        while self.defibrillator.deeds:
            self._journal.log(self.defibrillator.deeds.pop(0).as_event())
        if fires:
            self._give_shock()

    def _pace(self, detail: str) -> None:
        if detail != OFF:
            self.synchronise(False)
        self._care.do(Action.PACE, detail)

    def _treat(self, action: Action, detail: str) -> None:
        if self._journal.time_s - self._treated_s.get((action, detail), -math.inf) <= DOUBLE_TAP_S:
            return
        self._treated_s[action, detail] = self._journal.time_s
        if action in (Action.GIVE, Action.TASK) or (action in DOSING and self._drill.has_vitals):
            self._care.do(action, detail)
            return
        self._care.log_picture()
        self._journal.deed(action, detail)
        self._journal.tell(NEWS_OF.get(action))
        if action is Action.PULSE_CHECK:
            self._felt_s = min(self._felt_s, self._journal.time_s + FEELING_S)
        elif action is Action.AMIODARONE:
            self._care.arrest.had_amiodarone = True
        elif action is Action.AIRWAY:
            self._care.bedside.attach(Probe.CAPNOGRAPH)
        elif action is Action.CAUSE and self._drill.treats_cause:
            self._journal.tell(News.CAUSE_NOTED)
        elif action is Action.CAUSE:
            self._journal.tell(News.RIGHT_CAUSE if detail == self._drill.cause else News.WRONG_CAUSE)

    def _take_step(self, step: Action) -> None:
        """Takes a step of basic life support, once. A check of a patient who is still awake must be made again."""
        if step in WHILE_AWAKE and not self._plot.cpr_wanted:
            self._journal.tell(WHILE_AWAKE[step])
        elif step in AED_STEPS and not self.steps.has_defibrillator:
            self._journal.tell(News.NOT_HERE)
        elif step in self.steps.left:
            self.steps.take(step, self._journal.time_s)
            self._journal.deed(step)
            self._journal.tell(NEWS_OF.get(step))
            if step in AED_STEPS:
                self.attach_pads()

    def _use_defibrillator(self, use: Callable[[], None]) -> None:
        if not self.steps.has_defibrillator or (self._drill.is_lay and self._drill.defibrillator is Mode.NONE):
            self._journal.tell(News.NOT_HERE)
        elif not self.steps.is_ready:
            self._journal.tell(News.NOT_READY)
        else:
            use()

    def _give_shock(self) -> None:
        had_pulse = self._care.arrest.has_pulse
        if had_pulse:
            self._care.wake()
            self._care.log_picture()
        if self.shocking.synchroniser:
            self._journal.deed(Action.CARDIOVERT)
        outcome = self.shocking.give(self._journal.time_s, self._signals.beats_s)
        self._signals.patient.shock()
        self._journal.note(EventKind.SHOCK, outcome)
        self._plot.take_shock(outcome, had_pulse)
