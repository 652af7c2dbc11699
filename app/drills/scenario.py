"""A drill as it runs: its phases, its patient, and the instructor's hand in it.

The monitor reads the rhythm from the signals alone. All else that it shows of a drill is the `Situation`.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from app.drills._earlier import EarlierScenario
from app.drills.actions import TeamActions
from app.drills.care import Care
from app.drills.drill_file import Drill, DrillPhase
from app.drills.journal import Journal
from app.drills.plot import UNSEEN_S, Plot
from app.drills.sequence import StepTracker
from app.drills.signals import PatientSignals
from app.drills.ways import number_of
from app.resuscitation.algorithm import Algorithm, algorithm_named
from app.resuscitation.conditions import Conditions
from app.resuscitation.course import Course
from app.resuscitation.guidelines import guideline_named
from app.resuscitation.moment import Moment
from app.resuscitation.sets import Hands
from app.resuscitation.situation import News, Situation, Twist
from devices.care import TASKS, Role
from devices.events import (
    FIRST_STEPS,
    HAS_PULSE,
    NO_PULSE,
    SEQUENCE,
    Action,
    CprCall,
    EventKind,
)
from devices.simulator.arrest import Arrest
from devices.simulator.drugs import dose_from
from devices.simulator.vitals import Consciousness, Vital
from dsp.compressions.events import Compression
from dsp.signals import RATE_HZ, Block, Samples


def _conditions(drill: Drill, algorithm: Algorithm, group: str, helper: bool, judges_drugs: bool) -> Conditions:
    unjudged = (*(SEQUENCE if helper else ()), *(() if judges_drugs else (Action.ADRENALINE, Action.AMIODARONE)))
    return Conditions(
        algorithm,
        group,
        drugs=drill.drugs,
        judges_drugs=judges_drugs,
        cause=drill.cause,
        weight_kg=drill.weight_kg,
        temperature_c=drill.temperature_c,
        monitored=drill.monitored,
        has_first_steps=drill.has_first_steps,
        required=tuple(step for step in drill.steps if step not in unjudged),
        has_vitals=drill.has_vitals,
        plans_arrest=any(phase.cpr for phase in drill.phases),
        treats_cause=drill.treats_cause,
        treated_by=tuple(map(str, drill.treated_by)),
        required_care=tuple(map(str, drill.care_steps)),
    )


class Scenario(EarlierScenario):
    """Runs a drill in the device thread, and keeps its one `Course`, to which the monitor adds what it reads.

    Any thread may give it commands, which take effect once the samples have caught up with that moment. Other threads
    read only `situation`, or else hold `lock`. With a `helper`, nobody logs the steps of basic life support.
    """

    def __init__(
        self,
        drill: Drill,
        rng: np.random.Generator,
        algorithm: Algorithm | None = None,
        has_luck: bool = True,
        helper: bool = False,
        judges_drugs: bool = True,
    ) -> None:
        self.drill = drill
        self.algorithm = algorithm or algorithm_named("aha")
        self.guideline = guideline_named(drill.guideline)
        self.conditions = _conditions(drill, self.algorithm, self.guideline.group, helper, judges_drugs)
        self.steps = StepTracker(drill, self.conditions, helper)
        self.course = Course(self.guideline, hands=Hands.MACHINE if drill.hands == "mechanical" else Hands.PERSON)
        self.course.hold_to(self.conditions)
        self.lock = threading.RLock()
        self.moment = Moment()
        self.lag_s: Callable[[], float] = lambda: 0.0  # how far its samples trail the present, as when a phone stalls
        self.sensor_is_lost = False
        self.is_paused = False
        self.roles: dict[Role, str] = {}
        self._journal = journal = Journal()
        journal.listeners.append(self.course.add_event)
        self.events = journal.events  # until the session takes them
        luck = rng.spawn(1)[0]
        arrest = Arrest(luck if has_luck else None)
        self.care = Care(drill, self.conditions, arrest, self.guideline.depth_mm.middle, journal)
        self.signals = PatientSignals(drill, self.conditions, self.care, self.course, rng)
        self.ecg_mv = self.signals.ecg_mv
        order = rng.permutation(len(drill.phases)) if drill.shuffle else range(len(drill.phases))
        self._plot = Plot(drill, [drill.phases[n] for n in order], self.care, journal)
        self._plot.on_change = self._log_truths
        self.itinerary = self._plot.itinerary
        self._actions = TeamActions(drill, self.conditions, self.steps, self.care, self._plot, self.signals, journal)
        self.defibrillator = self._actions.defibrillator
        self.shocks_s = self._actions.shocking.shocks_s  # that the algorithm of an arrest counts
        self._orders: deque[tuple[float, Callable[[], object]]] = deque()  # each with its time
        self._logged: dict[EventKind, str] = {}  # the latest of the truths that are logged as they change
        self._stood_s = 0.0  # in the pause under way
        self._lagged_s = -math.inf  # when the samples last trailed so far that the trainee saw nothing
        self._unseen_pulse: bool | None = None  # that the instructor has set meanwhile
        journal.deed(Action.SWITCH_ON, drill.defibrillator)
        if not self.steps.has_defibrillator:
            journal.deed(Action.AWAY)
        self._plot.begin(0)
        self.situation = self._situation()

    @property
    def time_s(self) -> float:
        return self._journal.time_s

    @property
    def over(self) -> bool:
        return self._plot.is_over

    @property
    def arrest(self) -> Arrest:
        return self.care.arrest

    @property
    def phase(self) -> DrillPhase:
        return self.itinerary.phase

    @property
    def began_s(self) -> float:
        return self.itinerary.began_s

    @property
    def shockable(self) -> bool:
        return self.arrest.is_shockable

    @property
    def cpr_wanted(self) -> bool:
        return self._plot.cpr_wanted

    @property
    def is_feeling(self) -> bool:
        return self._actions.is_feeling

    @property
    def right_energy_j(self) -> float:
        """What is on the dial if that is right for the next shock, and else the lowest energy that is."""
        return self._actions.shocking.right_energy_j

    @property
    def waveforms(self) -> Block:
        return self.signals.waveforms

    # Commands

    def shock(self) -> None:
        self._order_for_team(self._actions.press_shock)

    def shock_if_needed(self) -> None:
        def shock() -> None:
            if self.shockable:
                self._actions.press_shock()

        self._order(shock)

    def shock_if_charged(self) -> None:
        def shock() -> None:
            if self.defibrillator.is_charged:
                self._actions.press_shock()

        self._order(shock)

    def set_energy(self, energy_j: float) -> None:
        self._order(lambda: self.defibrillator.set_energy(energy_j))

    def choose_right_energy(self) -> None:
        """Sets a manual defibrillator to the lowest energy that is right, unless its dial is right already."""
        self._order(lambda: self.defibrillator.set_energy(self.right_energy_j))

    def do(self, action: Action, detail: str = "") -> None:
        """Carries out one of the team's actions. Raises ValueError for a dose or a task that cannot be read."""
        if action is Action.GIVE:
            dose_from(detail, self.drill.weight_kg)
        elif action is Action.TASK and detail not in TASKS:
            raise ValueError(f"{detail!r} is no task")
        self._order_for_team(lambda: self._actions.do(action, detail))

    def answer(self, name: str) -> None:
        self._order(lambda: self._plot.judge(name))

    def assign(self, role: Role, name: str) -> None:
        """Gives a place in the team to somebody from now on, or with no name to nobody."""

        def assign() -> None:
            if (plain := " ".join(name.split())) != self.roles.get(role, ""):
                self.roles[role] = plain
                self._journal.deed(Action.ROLE, f"{role} {plain}")

        self._order(assign)

    def set_rhythm(self, name: str) -> None:
        self._order(lambda: self._plot.set_rhythm(name))

    def set_pulse(self, has_pulse: bool) -> None:
        def set_pulse() -> None:
            self._unseen_pulse = has_pulse
            self._set_pulse_once_seen()

        self._order(set_pulse)

    def set_vital(self, vital: Vital, value: float, over_s: float = 0.0) -> None:
        """Steers a vital sign to this value in this time, as far as the rhythm and the pulse allow."""
        self._order(lambda: self.care.body.steer(vital, value, over_s))

    def set_consciousness(self, level: Consciousness | None) -> None:
        """With None, it follows the other signs again."""
        self._order(lambda: setattr(self.care.body, "stated_consciousness", level))

    def go_to(self, number: int | None = None) -> None:
        """Begins this phase, or with None the next. Past the last it finishes, unless a branch is meant to end it."""

        def go() -> None:
            phases = self.itinerary.phases
            to = self.itinerary.following if number is None else number
            is_branch = any(one.instructor and number_of(one.to, phases) == number for one in self.phase.branches)
            if to < len(phases) or is_branch:
                self._plot.begin(to)
            else:
                self.finish()

        self._order(go)

    def step_back(self, number: int) -> None:
        """Begins an earlier phase again, with the patient and their treatment as they were then."""

        def step_back() -> None:
            if (began_s := self._plot.step_back(number)) is not None:
                self._actions.shocking.forget_from(began_s)
                self.defibrillator.disarm()
                self._actions.shocking.synchronise(False, self.ecg_mv.end)  # which is no deed of the team's

        self._order(step_back)

    def pause(self, is_paused: bool) -> None:
        """Stops the drill's clock at once, or lets it go on. Meanwhile its source gives no samples."""
        with self.lock:
            if self.is_paused and not is_paused:
                self._journal.deed(Action.PAUSED, f"{self._stood_s:.1f}")
                self._stood_s = 0.0
                if self._journal.news is News.PAUSED:
                    self._journal.tell(None)
            self.is_paused = is_paused and not self.over
            self.situation = self._situation()

    def finish_in_turn(self) -> None:
        """Finishes once what was done until now has arrived."""
        self._order(self.finish)

    def finish(self) -> None:
        """Ends the drill now. It has run its course if the patient has recovered, and only standing by was left."""
        with self.lock:
            self._set_pulse_once_seen(may_wait=False)
            if not self.over and (self.drill.free_form or self._plot.has_recovered()):
                self._journal.note(EventKind.CPR, CprCall.OVER)
            self._plot.is_over = True
            self.pause(False)

    # The passing of time

    def stand_still(self, duration_s: float) -> None:
        """Counts this time as paused, and carries out the instructor's commands."""
        with self.lock:
            self._stood_s += duration_s
            self._carry_out_orders(math.inf)
            self._log_truths()
            self.pause(not self.over and self.is_paused)  # which publishes the situation

    def advance(self, chest_mm: Samples, compressions: list[Compression], sensor_gaps: Sequence[range] = ()) -> Samples:
        """Returns the ECG while the chest moves like this, for a stretch much shorter than a compression."""
        duration_s = len(chest_mm) / RATE_HZ
        with self.lock:
            self.course.follow_chest(compressions, sensor_gaps, self.sensor_is_lost)
            self._carry_out_orders(self.time_s + duration_s)
            if self.steps.is_arriving(self.time_s):
                self._actions.bring_defibrillator()
            self.moment = moment = self.course.moment
            if self.lag_s() > UNSEEN_S:
                self._lagged_s = self.time_s
            self._set_pulse_once_seen()
            self._actions.step(chest_mm, moment.idle_s, self.time_s - self._lagged_s)
            if self.signals.live_through(duration_s, moment, self.sensor_is_lost):
                self._plot.take_as_converted()
            self._log_truths()
            ecg_mv = self.signals.sense(chest_mm, moment)
            if self._actions.shocking.watch(ecg_mv, duration_s):
                self._journal.tell(News.NO_R_WAVES)
            self._journal.time_s += duration_s
            self.course.advance(self.time_s)
            self._plot.follow(duration_s, moment, self.lag_s())
            self.situation = self._situation()
            is_first = self.situation.next_step in (*FIRST_STEPS, Action.BREATH)
            self.course.is_assessing = is_first and moment.compression is None
        return ecg_mv

    def _set_pulse_once_seen(self, may_wait: bool = True) -> None:
        """While the samples are held up, a pulse waits for a trainee who would be wrong not to know of it."""
        has_pulse = self._unseen_pulse
        if has_pulse is None or (may_wait and self.lag_s() > UNSEEN_S and self.moment.is_compressing == has_pulse):
            return
        self._unseen_pulse = None
        self._plot.set_pulse(has_pulse)

    def _order(self, carry_out: Callable[[], object]) -> None:
        self._orders.append((self.time_s + self.lag_s(), carry_out))

    def _order_for_team(self, carry_out: Callable[[], object]) -> None:
        self._order((lambda: self._journal.tell(News.PAUSED)) if self.is_paused else carry_out)

    def _carry_out_orders(self, until_s: float) -> None:
        while self._orders and self._orders[0][0] <= until_s:
            _, carry_out = self._orders.popleft()
            carry_out()

    def _log_truths(self) -> None:
        """Logs whatever has changed in the truth of the situation."""
        if self.cpr_wanted:
            self.steps.begin_arrest(self.time_s)
        self.care.follow(self.cpr_wanted)
        truths = {
            EventKind.TRUTH: self.arrest.apparent_rhythm,
            EventKind.PULSE: HAS_PULSE if self.arrest.has_pulse else NO_PULSE,
            EventKind.CPR: CprCall.WANTED if self.cpr_wanted else CprCall.NOT_WANTED,
        }
        for kind, text in truths.items():
            if self._logged.get(kind) != text:
                self._logged[kind] = text
                self._journal.note(kind, text)
                if kind is EventKind.CPR:
                    self._actions.attach_pads()
                    if self._journal.news is News.FOUND:  # it would hide the collapse, and is kept in the notes
                        self._journal.tell(None)

    def _situation(self) -> Situation:
        cpr_wanted = self.cpr_wanted
        itinerary = self.itinerary
        synchroniser = self._actions.shocking.synchroniser
        twist = Twist.COLLAPSED if cpr_wanted else Twist.REVIVED
        next_step = self.steps.next_step(self.time_s, bool(self.moment.compression), len(self.course.breath_log.given))
        return Situation(
            time_s=self.time_s,
            left_s=max(0.0, itinerary.ends_s - self.time_s) + sum(phase.seconds for phase in itinerary.later),
            phase_began_s=self.began_s,
            is_over=self.over,
            rhythm=self.arrest.rhythm,
            apparent_rhythm=self.arrest.apparent_rhythm,
            has_pulse=self.arrest.has_pulse,
            cpr_wanted=cpr_wanted,
            mode=self.defibrillator.mode,
            energy_j=self.defibrillator.energy_j,
            is_charging=self.defibrillator.is_charging,
            is_charged=self.defibrillator.is_charged,
            story=self.phase.say if cpr_wanted == self.phase.cpr else twist,
            answer=self._plot.answer,
            news=self._journal.news,
            news_s=self._journal.news_s,
            last_wrong=self._plot.last_wrong,
            has_found_arrest=cpr_wanted and self.steps.has_found_arrest,
            temperature_c=self.drill.temperature_c and round(self.care.body.vitals.temperature_c, 1),
            steps_left=tuple(self.steps.left),
            next_step=next_step if cpr_wanted else None,
            has_defibrillator=self.steps.has_defibrillator,
            care=self.care.state if self.drill.has_vitals else None,
            has_known_slow_pulse=self._plot.has_known_slow_pulse,
            news_about=self._journal.news_about,
            is_synchronised=synchroniser is not None,
            r_waves_at=tuple(synchroniser.marks_at) if synchroniser else (),
            pacer=self.care.therapy.pacer,
            phase_number=itinerary.number,
            phases_seen=tuple(itinerary.seen),
            is_paused=self.is_paused,
            roles=tuple((role, name) for role, name in self.roles.items() if name),
        )
