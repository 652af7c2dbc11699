"""A drill as it runs: its phases, its patient, and the instructor's hand in it.

The monitor reads the rhythm from the signals alone. All else that it shows of a drill is the `Situation`.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from app.drills._earlier import EarlierScenario
from app.drills.care import Care
from app.drills.drill_file import Drill, DrillPhase
from app.drills.itinerary import Itinerary
from app.drills.sequence import StepTracker
from app.drills.shocking import Shocking
from app.resuscitation.algorithm import CYCLE_S, Algorithm, algorithm_named
from app.resuscitation.breaths import Known
from app.resuscitation.conditions import Conditions
from app.resuscitation.course import Course
from app.resuscitation.doses import DOSING
from app.resuscitation.guidelines import LONGEST_PAUSE_S, RATIOS, Guideline, guideline_named
from app.resuscitation.moment import Moment
from app.resuscitation.sets import Hands
from app.resuscitation.situation import Discovery, News, Situation, Twist
from devices.care import TASKS, Milestone, Probe, Procedure, Role
from devices.events import (
    AED_STEPS,
    FIRST_STEPS,
    HAS_PULSE,
    NO_ANSWER,
    NO_PULSE,
    OFF,
    SEQUENCE,
    Action,
    Answer,
    CprCall,
    Deed,
    Event,
    EventKind,
    Mode,
    ShockOutcome,
)
from devices.simulator.arrest import SPENT, Arrest, Needs
from devices.simulator.body import Support
from devices.simulator.defibrillator import PADS_ON_S, Defibrillator
from devices.simulator.drugs import dose_from
from devices.simulator.lungs import Capnogram
from devices.simulator.patient import Patient
from devices.simulator.rhythms import NEVER_A_PULSE, PULSELESS
from devices.simulator.vitals import Consciousness, Vital
from devices.simulator.waves import waves_of
from dsp.compressions.events import PAUSE_S, Compression
from dsp.signals import RATE_HZ, Block, Channel, Samples, to_samples
from dsp.stream import SampleBuffer

SHOW_ANSWER_S = 3.0
RELEASED_MM = 10.0
FEELING_S = 3.0
STILL_TO_FEEL_S = FEELING_S - 1  # a pulse check has an answer only if the hands were off for this long
ROUNDING_S = 1e-6  # by which a sum of short stretches may fall short of a phase's end
ANALYSES_AFTER_PADS_S = 1.5
DOUBLE_TAP_S = 0.6  # within which a shock or a treatment that is asked for again is the same one
ECG_KEPT_S = 1.5
BREATHED_WITHIN_S = 25.0  # longer than a set of compressions
LONGEST_UNPLANNED_S = 900.0  # of an arrest that the drill does not have
UNSEEN_S = 1.0
LONGEST_UNSEEN_S = 30.0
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


def needs_under(guideline: Guideline) -> Needs:
    """The CPR that a virtual patient needs, which is just what the guideline asks for."""
    least_per_min, most_per_min = guideline.rate_per_min
    return Needs(guideline.depth_mm.low, least_per_min, most_per_min, guideline.most_leaning_mm)


def _conditions(drill: Drill, algorithm: Algorithm, group: str, helper: bool) -> Conditions:
    return Conditions(
        algorithm,
        group,
        drugs=drill.drugs,
        cause=drill.cause,
        weight_kg=drill.weight_kg,
        temperature_c=drill.temperature_c,
        monitored=drill.monitored,
        has_first_steps=drill.has_first_steps,
        required=tuple(step for step in drill.steps if not (helper and step in SEQUENCE)),
        has_vitals=drill.has_vitals,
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
    ) -> None:
        self.drill = drill
        self.algorithm = algorithm or algorithm_named("aha")
        self.guideline = guideline_named(drill.guideline)
        self.conditions = _conditions(drill, self.algorithm, self.guideline.group, helper)
        self.steps = StepTracker(drill, self.conditions, helper)
        self.events: deque[Event] = deque()  # until the session takes them
        self.time_s = 0.0
        self.over = False
        self.lock = threading.RLock()
        self.co2_mmhg = np.empty(0)  # beside the ECG that `advance` gave last
        self.ecg_mv = SampleBuffer(to_samples(ECG_KEPT_S))  # as the pads see it
        self.moment = Moment()
        luck = rng.spawn(1)[0]
        self.is_paused = False
        self.roles: dict[Role, str] = {}
        arrest = Arrest(luck if has_luck else None)
        self.care = Care(drill, self.conditions, arrest, self.guideline.depth_mm.middle, self._log, self._tell)
        self.defibrillator = Defibrillator(drill.defibrillator, self._first_energy_j(), CYCLE_S)
        self.shocking = Shocking(self.defibrillator, self.conditions, self.care)
        self.lag_s: Callable[[], float] = lambda: 0.0  # how far its samples trail the present, as when a phone stalls
        self.sensor_is_lost = False
        self._needs = needs_under(self.guideline)
        self.course = Course(self.guideline, hands=Hands.MACHINE if drill.hands == "mechanical" else Hands.PERSON)
        self.course.hold_to(self.conditions)
        self._answer: Answer | None = None
        self._last_wrong: Answer | None = None
        self._news: News | None = None
        self._news_about: Deed | Discovery | None = None
        self._news_s = -math.inf
        self._patient = Patient(rng, drill.artifact_mv)
        self._capnogram = Capnogram()
        self._breaths_seen = 0  # by the capnogram
        order = rng.permutation(len(drill.phases)) if drill.shuffle else range(len(drill.phases))
        self.itinerary = Itinerary([drill.phases[n] for n in order])
        self._restorers: dict[int, Callable[[], None]] = {}  # of the patient, as each phase found them
        self._orders: deque[tuple[float, Callable[[], None]]] = deque()  # each with its time
        self._flow = 0.0
        self._logged: dict[EventKind, str] = {}  # the latest of the truths that are logged as they change
        self._pressed = False
        self._treated_s: dict[tuple[Action, str], float] = {}
        self._felt_s = math.inf  # when the pulse check under way has its answer
        self._found_pulse_s = math.inf
        self._stood_s = 0.0  # in the pause under way
        self._log(Deed(0.0, Action.SWITCH_ON, drill.defibrillator).as_event())
        if not self.steps.has_defibrillator:
            self._log(Deed(0.0, Action.AWAY).as_event())
        if drill.temperature_c is not None:
            self.care.body.state(Vital.TEMPERATURE, drill.temperature_c)
        self._begin(0)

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
    def shocks_s(self) -> list[float]:
        return self.shocking.shocks_s

    @property
    def shockable(self) -> bool:
        return self.arrest.is_shockable

    @property
    def cpr_wanted(self) -> bool:
        """Whether the patient needs CPR. The instructor may stop a heart that the file leaves beating, or wake one."""
        if self.arrest.has_pulse:
            return self.phase.cpr and not self._was_revived and self.time_s <= self._found_pulse_s
        return self.phase.cpr or self._was_stopped

    @property
    def is_feeling(self) -> bool:
        """Whether a pulse check is under way."""
        return math.isfinite(self._felt_s)

    @property
    def right_energy_j(self) -> float:
        """What is on the dial if that is right for the next shock, and else the lowest energy that is."""
        return self.shocking.right_energy_j

    @property
    def has_capnogram(self) -> bool:
        return self.drill.defibrillator is Mode.MANUAL

    @property
    def waveforms(self) -> Block:
        """The patient's other signals, beside the ECG that `advance` gave last."""
        if self.drill.has_vitals:
            return self.care.bedside.block
        return {Channel.CO2: self.co2_mmhg} if self.has_capnogram else {}

    def shock(self) -> None:
        self._order_for_team(self._press_shock)

    def shock_if_needed(self) -> None:
        def shock() -> None:
            if self.shockable:
                self._press_shock()

        self._order(shock)

    def set_energy(self, energy_j: float) -> None:
        self._order(lambda: self.defibrillator.set_energy(energy_j))

    def choose_right_energy(self) -> None:
        """Sets a manual defibrillator to the lowest energy that is right, unless its dial is right already."""
        self._order(lambda: self.defibrillator.set_energy(self.right_energy_j))

    def do(self, action: Action, detail: str = "") -> None:
        """Carries out one of the team's actions. Raises ValueError for a dose or a task that cannot be read."""
        if action is Action.GIVE:
            dose_from(detail)
        elif action is Action.TASK and detail not in TASKS:
            raise ValueError(f"{detail!r} is no task")
        self._order_for_team(lambda: self._do(action, detail))

    def assign(self, role: Role, name: str) -> None:
        """Gives a place in the team to somebody from now on, or with no name to nobody."""

        def assign() -> None:
            if (plain := " ".join(name.split())) != self.roles.get(role, ""):
                self.roles[role] = plain
                self._log(Deed(self.time_s, Action.ROLE, f"{role} {plain}").as_event())

        self._order(assign)

    def set_vital(self, vital: Vital, value: float, over_s: float = 0.0) -> None:
        """Steers a vital sign to this value in this time, as far as the rhythm and the pulse allow."""
        self._order(lambda: self.care.body.steer(vital, value, over_s))

    def set_consciousness(self, level: Consciousness | None) -> None:
        """With None, it follows the other signs again."""
        self._order(lambda: setattr(self.care.body, "stated_consciousness", level))

    def go_to(self, number: int | None = None) -> None:
        """Begins this phase, or with None the next. Past the last, the drill has run its course."""
        self._order(lambda: self._begin(self.itinerary.following if number is None else number))

    def step_back(self, number: int) -> None:
        """Begins an earlier phase again, with the patient and their treatment as they were then."""
        self._order(lambda: self._step_back(number))

    def pause(self, is_paused: bool) -> None:
        """Stops the drill's clock at once, or lets it go on. Meanwhile its source gives no samples."""
        with self.lock:
            if self.is_paused and not is_paused:
                self._log(Deed(self.time_s, Action.PAUSED, f"{self._stood_s:.1f}").as_event())
                self._stood_s = 0.0
                self._tell(None if self._news is News.PAUSED else self._news, self._news_about)
            self.is_paused = is_paused and not self.over
            self.situation = self._situation()

    def stand_still(self, duration_s: float) -> None:
        """Counts this time as paused, and carries out the instructor's commands."""
        with self.lock:
            self._stood_s += duration_s
            while self._orders:
                self._orders.popleft()[1]()
            self._log_truths()

    def set_rhythm(self, name: str) -> None:
        self._order(lambda: self._set_rhythm(name))

    def set_pulse(self, has_pulse: bool) -> None:
        self._order(lambda: self._set_pulse(has_pulse))

    def finish_in_turn(self) -> None:
        """Finishes once what was done until now has arrived."""
        self._order(self.finish)

    def answer(self, name: str) -> None:
        self._order(lambda: self._judge(name))

    def finish(self) -> None:
        """Ends the drill now. It has run its course if the patient has recovered, and only standing by was left."""
        with self.lock:
            self.pause(False)
            if not self.over and (self.drill.free_form or self._has_recovered()):
                self._note(EventKind.CPR, CprCall.OVER)
            self.over = True
            self.situation = self._situation()

    def advance(self, chest_mm: Samples, compressions: list[Compression], sensor_gaps: Sequence[range] = ()) -> Samples:
        """Returns the ECG while the chest moves like this, for a stretch much shorter than a compression."""
        duration_s = len(chest_mm) / RATE_HZ
        with self.lock:
            self.course.follow_chest(compressions, sensor_gaps, self.sensor_is_lost)
            self.care.time_s = self.time_s
            while self._orders and self._orders[0][0] <= self.time_s + duration_s:
                _, carry_out = self._orders.popleft()
                carry_out()
            if self.steps.is_arriving(self.time_s):
                self._bring_defibrillator()
            self.moment = self.course.moment
            self._work_defibrillator(chest_mm, self.moment.idle_s)
            if self.time_s >= self._felt_s:
                self._answer_pulse_check(self.moment.idle_s)
            ecg_mv = self._live_through(chest_mm, self.moment)
            self.ecg_mv.append(ecg_mv)
            if self.shocking.watch(ecg_mv, duration_s):
                self._tell(News.NO_R_WAVES)
            self.time_s += duration_s
            self.course.advance(self.time_s)
            self._follow_phases(duration_s)
            self.situation = self._situation()
            is_first = self.situation.next_step in (*FIRST_STEPS, Action.BREATH)
            self.course.is_assessing = is_first and self.moment.compression is None
        return ecg_mv

    def _live_through(self, chest_mm: Samples, moment: Moment) -> Samples:
        """Lets the patient answer to this stretch of CPR, and returns their ECG."""
        if not self.sensor_is_lost:  # else the CPR is taken to go on as it was
            self._flow = self._needs.flow(moment.compression) if moment.compression and moment.is_compressing else 0.0
        self.arrest.perfuse(len(chest_mm) / RATE_HZ, self._flow, 0.0 if self.sensor_is_lost else moment.idle_s)
        care = self.care
        if care.is_active and care.step(chest_mm, Support(self._flow, self._breaths_per_min(moment))):
            self._take_as_converted()
        self._patient.heart.rhythm = waves_of(self.arrest.heart, care.body) if care.is_active else self.arrest.heart
        self._log_truths()
        ecg_mv = self._patient(chest_mm)
        has_breathed = len(self.course.breath_log.given) != self._breaths_seen
        self._breaths_seen = len(self.course.breath_log.given)
        if self.drill.has_vitals:
            if has_breathed:
                care.bedside.breathe()
            care.sense(chest_mm, self._patient.heart.beats_s)
        elif self.has_capnogram:
            if has_breathed and moment.has_airway:  # on which the sensor sits
                self._capnogram.breathe()
            self.co2_mmhg = self._capnogram(len(chest_mm), self._flow, self.arrest.has_pulse)
        return ecg_mv

    def _breaths_per_min(self, moment: Moment) -> float:
        """The breaths that the team gives. Where nobody counts them, a bag or the pauses of CPR stand for them."""
        log = self.course.breath_log
        usual_per_min = self.conditions.breath_aims.per_min.middle
        if log.known is Known.NOT:
            is_bagged = moment.has_airway or Procedure.BAG in self.care.therapy.procedures
            return usual_per_min if is_bagged or (RATIOS[self.drill.ratio] and moment.idle_s < BREATHED_WITHIN_S) else 0
        if not log.given or self.time_s - log.given[-1].time_s > BREATHED_WITHIN_S:
            return 0.0
        return moment.breaths_per_min if moment.breaths_per_min > 0 else usual_per_min

    def _situation(self) -> Situation:
        cpr_wanted = self.cpr_wanted
        itinerary = self.itinerary
        synchroniser = self.shocking.synchroniser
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
            answer=self._answer,
            news=self._news,
            news_s=self._news_s,
            last_wrong=self._last_wrong,
            has_found_arrest=cpr_wanted and self.steps.has_found_arrest,
            temperature_c=self.drill.temperature_c and round(self.care.body.vitals.temperature_c, 1),
            steps_left=tuple(self.steps.left),
            next_step=next_step if cpr_wanted else None,
            has_defibrillator=self.steps.has_defibrillator,
            care=self.care.state if self.drill.has_vitals else None,
            news_about=self._news_about,
            is_synchronised=synchroniser is not None,
            r_waves_at=tuple(synchroniser.marks_at) if synchroniser else (),
            pacer=self.care.therapy.pacer,
            phase_number=itinerary.number,
            phases_seen=tuple(itinerary.seen),
            is_paused=self.is_paused,
            roles=tuple((role, name) for role, name in self.roles.items() if name),
        )

    def _tell(self, news: News | None, about: Deed | Discovery | None = None) -> None:
        self._news = news
        self._news_about = about
        self._news_s = self.time_s

    def _order(self, carry_out: Callable[[], None]) -> None:
        self._orders.append((self.time_s + self.lag_s(), carry_out))

    def _order_for_team(self, carry_out: Callable[[], None]) -> None:
        self._order((lambda: self._tell(News.PAUSED)) if self.is_paused else carry_out)

    def _first_energy_j(self) -> float:
        """The energy on the dial. A manual defibrillator starts at an adult's energy, even for a child."""
        is_childs_aed = self.drill.defibrillator is Mode.AED and self.drill.weight_kg
        return self.algorithm.childs_aed_j if is_childs_aed else self.algorithm.usual_j

    def _do(self, action: Action, detail: str) -> None:
        if action is Action.CHARGE:
            self._use_defibrillator(self.defibrillator.charge)
        elif action is Action.DISARM:
            self.defibrillator.disarm()
        elif action is Action.SYNC:
            self._use_defibrillator(lambda: self._synchronise(detail != OFF))
        elif action is Action.PACE:
            self._use_defibrillator(lambda: self.care.do(action, detail))
        elif action is Action.ARRIVE:
            self._bring_defibrillator()
        elif action in SEQUENCE:
            self._take_step(action)
        elif action in (Action.BREATH, Action.COUNT):
            self._log(Deed(self.time_s, action).as_event())
        else:
            self._treat(action, detail)

    def _press_shock(self) -> None:
        if self.time_s - self.shocking.last_s > DOUBLE_TAP_S:
            self._use_defibrillator(self.defibrillator.shock)

    def _synchronise(self, is_on: bool) -> None:
        if self.defibrillator.mode is Mode.MANUAL and is_on != (self.shocking.synchroniser is not None):
            self.care.wake()
            self.shocking.synchronise(is_on, self.ecg_mv.end)
            self._log(Deed(self.time_s, Action.SYNC, "" if is_on else OFF).as_event())

    def _treat(self, action: Action, detail: str) -> None:
        if self.time_s - self._treated_s.get((action, detail), -math.inf) <= DOUBLE_TAP_S:
            return
        self._treated_s[action, detail] = self.time_s
        if action in (Action.GIVE, Action.TASK) or (action in DOSING and self.drill.has_vitals):
            self.care.do(action, detail)
            return
        self.care.log_picture()
        self._log(Deed(self.time_s, action, detail).as_event())
        self._tell(NEWS_OF.get(action))
        if action is Action.PULSE_CHECK:
            self._felt_s = min(self._felt_s, self.time_s + FEELING_S)
        elif action is Action.AMIODARONE:
            self.arrest.had_amiodarone = True
        elif action is Action.AIRWAY:
            self.care.bedside.attach(Probe.CAPNOGRAPH)
        elif action is Action.CAUSE and self.drill.treats_cause:
            self._tell(News.CAUSE_NOTED)
        elif action is Action.CAUSE:
            self._tell(News.RIGHT_CAUSE if detail == self.drill.cause else News.WRONG_CAUSE)

    def _take_step(self, step: Action) -> None:
        """Takes a step of basic life support, once. A check of a patient who is still awake must be made again."""
        if step in WHILE_AWAKE and not self.cpr_wanted:
            self._tell(WHILE_AWAKE[step])
        elif step in AED_STEPS and not self.steps.has_defibrillator:
            self._tell(News.NOT_HERE)
        elif step in self.steps.left:
            self.steps.take(step, self.time_s)
            self._log(Deed(self.time_s, step).as_event())
            self._tell(NEWS_OF.get(step))
            if step in AED_STEPS:
                self._attach_pads()

    def _bring_defibrillator(self) -> None:
        if not self.steps.has_defibrillator:
            self.steps.has_defibrillator = True
            self._log(Deed(self.time_s, Action.ARRIVE).as_event())
            self._tell(News.HERE)
            self._attach_pads()

    def _attach_pads(self) -> None:
        after_s = PADS_ON_S if self.steps.attaches_itself else ANALYSES_AFTER_PADS_S
        self.defibrillator.attach(self.cpr_wanted and self.steps.is_ready, after_s)

    def _use_defibrillator(self, use: Callable[[], None]) -> None:
        if not self.steps.has_defibrillator or (self.drill.is_lay and self.drill.defibrillator is Mode.NONE):
            self._tell(News.NOT_HERE)
        elif not self.steps.is_ready:
            self._tell(News.NOT_READY)
        else:
            use()

    def _answer_pulse_check(self, idle_s: float) -> None:
        self._felt_s = math.inf
        if idle_s < STILL_TO_FEEL_S:
            self._tell(News.CANNOT_FEEL)
            return
        self._tell(News.PULSE if self.arrest.has_pulse else News.NO_PULSE)
        if not self.arrest.has_pulse:
            return
        # A child whose pulse is too slow still needs CPR.
        if self.guideline.group == "adult" or (self.drill.has_vitals and not self.care.body.is_slow):
            self._found_pulse_s = min(self._found_pulse_s, self.time_s)
        if self.phase.until_pulse_check:
            self.itinerary.ends_s = self.time_s

    def _set_rhythm(self, name: str) -> None:
        """With vital signs, the pulse stays as it is if the new rhythm allows that."""
        self.arrest.set_rhythm(name, self.arrest.has_pulse if self.drill.has_vitals else self.phase.has_pulse)
        self._was_stopped = not self.arrest.has_pulse

    def _set_pulse(self, has_pulse: bool) -> None:
        self.arrest.set_rhythm(
            "sinus" if has_pulse and self.arrest.rhythm in PULSELESS else self.arrest.rhythm, has_pulse
        )
        self._was_stopped = not has_pulse
        self._was_revived = has_pulse

    def _work_defibrillator(self, chest_mm: Samples, idle_s: float) -> None:
        """Runs the defibrillator for one step, logs what it did, and gives any shock.

        Under a machine the shock waits for the moment at which the chest has just been released.
        """
        was_pressed = self._pressed
        self._pressed = bool(chest_mm[-1] > RELEASED_MM)
        machine_runs = self.drill.hands == "mechanical" and idle_s <= PAUSE_S
        may_fire = self.shocking.may_fire and (not machine_runs or (was_pressed and not self._pressed))
        sees_vf = self.shockable and self.arrest.rhythm != "fine-vf"
        fires = self.defibrillator.step(self.time_s, idle_s, sees_vf, may_fire)
        if self.defibrillator.is_charging and self.care.therapy.pacer:  # as on a real one
            self.care.do(Action.PACE, OFF)
        while self.defibrillator.deeds:
            self._log(self.defibrillator.deeds.pop(0).as_event())
        if fires:
            self._give_shock()

    def _give_shock(self) -> None:
        had_pulse = self.arrest.has_pulse
        if had_pulse:
            self.care.wake()
            self.care.log_picture()
        if self.shocking.synchroniser:
            self._log(Deed(self.time_s, Action.CARDIOVERT).as_event())
        outcome = self.shocking.give(self.time_s, self._patient.heart.beats_s if self.drill.has_vitals else ())
        self._patient.shock()
        self._note(EventKind.SHOCK, outcome)
        if outcome is ShockOutcome.CONVERTED:
            self.arrest.has_pulse = had_pulse or self.phase.has_pulse
            self._take_as_converted()
        elif had_pulse and not self.arrest.has_pulse:
            self._was_stopped = True

    def _take_as_converted(self) -> None:
        self._converted = True
        if self.phase.until_converted and not self._waits_for_cause():
            self.itinerary.ends_s = self.time_s

    def _log_truths(self) -> None:
        """Logs whatever has changed in the truth of the situation."""
        if not self.arrest.has_pulse:
            self._found_pulse_s = math.inf
        if self.cpr_wanted:
            self.steps.begin_arrest(self.time_s)
        self.care.follow(self.time_s, self.cpr_wanted)
        situation = self.situation = self._situation()
        truths = {
            EventKind.TRUTH: situation.apparent_rhythm,
            EventKind.PULSE: HAS_PULSE if situation.has_pulse else NO_PULSE,
            EventKind.CPR: CprCall.WANTED if situation.cpr_wanted else CprCall.NOT_WANTED,
        }
        for kind, text in truths.items():
            if self._logged.get(kind) != text:
                self._logged[kind] = text
                self._note(kind, text)
                if kind is EventKind.CPR:
                    self._attach_pads()

    def _judge(self, given: str) -> None:
        if self.phase.ask and self.phase.rhythm and not self._answer:
            self._answer = Answer(round(self.time_s, 3), self.phase.rhythm, given)
            self._last_wrong = None if self._answer.is_right else self._answer
            self._log(self._answer.as_event())
            self.itinerary.ends_s = self.time_s + SHOW_ANSWER_S

    def _must_be_seen_first(self) -> bool:
        """Whether the next phase must wait, because it brings a collapse or a waking that nobody would see.

        Nobody sees one while the samples are held up, so it waits for them, or for the team.
        """
        later = self.itinerary.later
        if not later or self.lag_s() < UNSEEN_S or self.time_s > self.itinerary.ends_s + LONGEST_UNSEEN_S:
            return False
        return later[0].cpr != self.cpr_wanted and later[0].cpr != self.moment.is_compressing

    def _waits_for_cause(self) -> bool:
        """Whether the next phase brings the pulse back, which it may only once the cause is treated."""
        later = self.itinerary.later
        needs_treating = self.drill.treats_cause and not self.care.therapy.cause.is_treated_after_rosc
        return needs_treating and not self.arrest.has_pulse and bool(later) and later[0].has_pulse

    def _has_recovered(self) -> bool:
        """Whether only standing by is left."""
        phases = (self.phase, *self.itinerary.later)
        if not self.arrest.has_pulse or (self.drill.has_vitals and self.care.body.is_unstable):
            return False
        if self.drill.has_vitals:
            return not (self.cpr_wanted or any(phase.cpr or phase.until_converted for phase in phases[1:]))
        return self._was_revived or not (self.cpr_wanted or self.phase.ask or any(p.cpr or p.ask for p in phases[1:]))

    def _follow_phases(self, duration_s: float) -> None:
        itinerary = self.itinerary
        if self.over:
            return
        is_unplanned = self.drill.has_vitals and self.phase.has_pulse and not self.arrest.has_pulse
        if is_unplanned and itinerary.ends_s < itinerary.began_s + self.phase.seconds + LONGEST_UNPLANNED_S:
            itinerary.ends_s += duration_s  # the phase waits, or the next would end the arrest by the clock
        elif (number := self._branch_due()) is not None:
            self._begin(number)
        elif self._waits_for_cause() and self.care.has_recovered and not self.shockable:
            self._begin(itinerary.following)
        elif self.time_s >= itinerary.ends_s - ROUNDING_S and not self._must_be_seen_first():
            self._go_on(is_lost=is_unplanned or self._waits_for_cause())

    def _branch_due(self) -> int | None:
        if not self.phase.branches:
            return None
        compressing = [Milestone.COMPRESSIONS] if self.moment.idle_s < LONGEST_PAUSE_S else []
        return self.itinerary.branch_due(self.time_s, compressing, self.care.body.vitals.numbers)

    def _go_on(self, is_lost: bool) -> None:
        is_still_wrong = self.shockable or self.arrest.reserve < SPENT
        is_still_fast = self.drill.has_vitals and self.care.body.is_fast
        is_lost |= self.phase.until_converted and not self._converted and (is_still_wrong or is_still_fast)
        if self.phase.ask and not self._answer:
            self._judge(NO_ANSWER)
        else:
            self._begin(len(self.itinerary.phases) if is_lost else self.itinerary.following)

    def _step_back(self, number: int) -> None:
        if number not in self.itinerary.seen or self.drill.is_quiz or self.over:
            return
        began_s = self.itinerary.seen[number]
        self._log(Deed(self.time_s, Action.STEP_BACK, f"{began_s:.3f}").as_event())
        self.itinerary.forget_after(number)
        self._restorers[number]()
        self.shocks_s[:] = [time_s for time_s in self.shocks_s if time_s < began_s]
        self.defibrillator.disarm()
        self._synchronise(False)
        self._found_pulse_s = math.inf
        self._tell(None)
        self._begin(number)

    def _begin(self, number: int) -> None:
        if self.over:
            return
        if not 0 <= number < len(self.itinerary.phases):
            self.pause(False)
            self._note(EventKind.CPR, CprCall.OVER)
            self.over = True
            return
        is_first = not self.itinerary.seen or (number == 0 and len(self.itinerary.seen) == 1 and not self.began_s)
        if not self.phase.cpr:  # whatever was felt then, a collapse calls for CPR
            self._found_pulse_s = math.inf
        self._restorers[number] = self.care.saved()
        self.itinerary.begin(number, self.time_s, self.care.lasting | ({Action.AIRWAY} & self.itinerary.done))
        phase = self.phase
        self._answer = None
        self._converted = False
        self._was_stopped = False
        self._was_revived = False
        pulseless = NEVER_A_PULSE if phase.pulse or phase.bp else PULSELESS
        if phase.rhythm:
            self.arrest.set_rhythm(phase.rhythm, phase.has_pulse, pulseless)
            self.arrest.resists = phase.shocks - 1
            self.shocking.failed_j = []
        else:
            self.arrest.has_pulse = phase.has_pulse and self.arrest.rhythm not in pulseless
        self.care.begin(phase, is_first)
        if self.drill.has_vitals or phase.name:
            self._log(Deed(self.time_s, Action.PHASE, f"{number + 1} {phase.name}").as_event())
        self._log_truths()

    def _note(self, kind: EventKind, text: str) -> None:
        self._log(Event(round(self.time_s, 3), kind, str(text)))

    def _log(self, event: Event) -> None:
        self.course.add_event(event)
        self.itinerary.note(event)
        self.events.append(event)
