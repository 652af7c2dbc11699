"""A simulated team that follows the algorithm. Its compressions are as good or as bad as its style."""

import math
import statistics

from app.drills.actions import FEELING_S
from app.drills.clinician import Clinician
from app.drills.hands import SimulatedHands
from app.drills.player import Move, Player
from app.drills.scenario import Scenario
from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.moment import TeamCue
from devices.events import Action, Mode

REACTION_S = 1.5
CHARGE_AHEAD_S = 8.0
CLEAR_FOR_S = 1.6  # before a shock
RESUME_AFTER_S = 0.8
LOOK_S = 5.5
DRAW_UP_S = 20.0  # the time taken to draw up a drug
NAME_CAUSE_S = 60.0
AIRWAY_S = 70.0  # after the onset
STEP_S = 2.0  # for a step of basic life support, or one of the first breaths


class Team(Player):
    """A simulated team that follows the algorithm.

    It reads the patient's true rhythm, so it never errs as the monitor can.
    """

    def __init__(self, scenario: Scenario, hands: SimulatedHands) -> None:
        super().__init__(scenario, hands)
        self._onset_s = math.inf
        self._stopped_s: float | None = None  # for a rhythm check or a shock
        self._resume_s = -math.inf
        self._has_felt = False
        self._unshockable_s = math.inf  # when a look first found no shockable rhythm
        self._adrenaline_s: float | None = None
        self._amiodarone_doses = 0
        self._has_named_cause = False
        self._has_airway = False
        self._free_s = -math.inf  # when it is ready for its next step
        self._clinician = Clinician(scenario) if scenario.drill.has_vitals else None

    def step(self) -> bool:
        scenario = self.scenario
        if scenario.drill.is_quiz:
            return scenario.cpr_wanted
        if self._clinician and (wish := self._clinician.next_move()).move:
            self.make(wish.move, wish.detail)
        if not scenario.cpr_wanted:
            self._onset_s = math.inf
            self._stopped_s = None
            self._set_hands(False)
            return False
        self._onset_s = min(self._onset_s, scenario.time_s)
        if scenario.time_s >= self._onset_s + REACTION_S:
            self._take_step()
            if scenario.drill.defibrillator is Mode.AED:
                self._follow_aed()
            elif scenario.steps.has_defibrillator and not scenario.drill.is_lay:
                self._follow_cycle()
                self._treat()
            is_free = self._stopped_s is None and not scenario.moment.is_assessing
            self._set_hands(is_free and scenario.time_s >= self._resume_s)
        return self.is_compressing

    def _take_step(self) -> None:
        scenario = self.scenario
        if not self._counts_breaths and scenario.drill.offers(Action.BREATH):
            self.make(Move.VENTILATE, "0")  # which starts the count
        if (step := scenario.situation.next_step) and scenario.time_s >= self._free_s:
            self._free_s = scenario.time_s + STEP_S
            self.make(Move(step.value))

    def _set_hands(self, compressing: bool) -> None:
        if compressing != self.is_compressing:
            self.make(Move.COMPRESS if compressing else Move.STOP)

    def _follow_aed(self) -> None:
        cue = self.scenario.moment.cue
        if cue is TeamCue.PRESS_SHOCK and self.scenario.defibrillator.is_charged:
            self._shock()
        self._stopped_s = self.scenario.time_s if cue is TeamCue.ANALYSING else None

    def _follow_cycle(self) -> None:
        scenario = self.scenario
        moment = scenario.moment
        if scenario.time_s < self._resume_s + REACTION_S:  # the cycle's clock has yet to see that CPR goes on
            return
        is_due = moment.cycle_left_s <= 0
        if scenario.shockable and len(scenario.shocks_s) < scenario.conditions.most_shocks:
            at_once = moment.is_first_cycle
            if at_once or moment.cycle_left_s <= CHARGE_AHEAD_S:
                self._charge()
            if scenario.defibrillator.is_charged and (at_once or is_due):
                self._clear_and_shock()
            return
        if moment.is_first_cycle:
            self._unshockable_s = min(self._unshockable_s, scenario.time_s)
        if is_due or self._stopped_s is not None:
            self._check_rhythm()

    def _charge(self) -> None:
        defibrillator = self.scenario.defibrillator
        if not (defibrillator.is_charging or defibrillator.is_charged):
            self.choose_energy()
            self.make(Move.CHARGE)

    def _clear_and_shock(self) -> None:
        scenario = self.scenario
        if scenario.drill.hands == "mechanical":  # a machine need not stop
            self.make(Move.SHOCK)
            self._resume_s = scenario.time_s
        elif self._stopped_s is None:
            self._stopped_s = scenario.time_s
        elif scenario.time_s >= self._stopped_s + CLEAR_FOR_S:
            self._shock()

    def _shock(self) -> None:
        self.make(Move.SHOCK)
        self._stopped_s = None
        self._resume_s = self.scenario.time_s + RESUME_AFTER_S

    def _check_rhythm(self) -> None:
        time_s = self.scenario.time_s
        if self._stopped_s is None:
            self._stopped_s = time_s
            self._has_felt = False
            self._unshockable_s = min(self._unshockable_s, time_s)
        elif time_s >= self._stopped_s + LOOK_S:
            self.make(Move.CHANGE)
            self._stopped_s = None
            self._resume_s = time_s
        elif time_s >= self._stopped_s + LOOK_S - FEELING_S - 1 and not self._has_felt:
            self._has_felt = True
            if self.scenario.arrest.rhythm != "asystole":
                self.make(Move.PULSE_CHECK)

    def _treat(self) -> None:
        scenario = self.scenario
        time_s = scenario.time_s
        names_cause = scenario.drill.cause and not scenario.drill.treats_cause
        if names_cause and not self._has_named_cause and time_s >= self._onset_s + NAME_CAUSE_S:
            self._has_named_cause = True
            self.make(Move.CAUSE, scenario.drill.cause or "")
        if scenario.drill.offers(Action.AIRWAY) and not self._has_airway and time_s >= self._onset_s + AIRWAY_S:
            self._has_airway = True
            self.make(Move.AIRWAY)
            self.make(Move.VENTILATE, f"{scenario.conditions.breath_aims.per_min.middle // 1:g}")
        gives_drugs = scenario.drill.drugs or {Action.ADRENALINE, Action.AMIODARONE} & set(scenario.drill.steps)
        lacks_access = self._clinician and not scenario.care.has_access
        if not gives_drugs or lacks_access or scenario.conditions.is_too_cold or self._stopped_s is not None:
            return
        due_s = scenario.algorithm.first_adrenaline_s(self._unshockable_s, scenario.shocks_s) + DRAW_UP_S
        every_s = statistics.mean(scenario.algorithm.adrenaline_every_s)
        if time_s >= (due_s if self._adrenaline_s is None else self._adrenaline_s + every_s):
            self._adrenaline_s = time_s
            self.make(Move.ADRENALINE)
        shocks_s = scenario.shocks_s
        doses_due = sum(len(shocks_s) >= count for count in scenario.algorithm.amiodarone_after_shocks)
        if self._amiodarone_doses < doses_due and DRAW_UP_S < time_s - shocks_s[-1] < CYCLE_S:
            self._amiodarone_doses += 1
            self.make(Move.AMIODARONE)
