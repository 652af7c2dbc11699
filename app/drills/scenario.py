"""A drill as it runs: its phases, its patient, and the instructor's hand in it.

The monitor reads the rhythm from the signals alone. All else that it shows of a drill is the `Situation`.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from app.drills._earlier import EarlierScenario
from app.drills.drill_file import Drill, DrillPhase
from app.drills.sequence import StepTracker
from app.resuscitation.algorithm import CYCLE_S, Algorithm, algorithm_named
from app.resuscitation.conditions import Conditions
from app.resuscitation.course import Course
from app.resuscitation.guidelines import Guideline, guideline_named
from app.resuscitation.moment import Moment
from app.resuscitation.sets import Hands
from app.resuscitation.situation import News, Situation, Twist
from devices.events import (
    AED_STEPS,
    FIRST_STEPS,
    HAS_PULSE,
    NO_ANSWER,
    NO_PULSE,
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
from devices.simulator.defibrillator import PADS_ON_S, Defibrillator
from devices.simulator.lungs import Capnogram
from devices.simulator.patient import Patient
from devices.simulator.rhythms import PULSELESS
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
        self.arrest = Arrest(luck if has_luck else None)
        self.defibrillator = Defibrillator(drill.defibrillator, self._first_energy_j(), CYCLE_S)
        self.shocks_s: list[float] = []
        self.lag_s: Callable[[], float] = lambda: 0.0  # how far its samples trail the present, as when a phone stalls
        self.sensor_is_lost = False
        self._needs = needs_under(self.guideline)
        self.course = Course(self.guideline, hands=Hands.MACHINE if drill.hands == "mechanical" else Hands.PERSON)
        self.course.hold_to(self.conditions)
        self._answer: Answer | None = None
        self._last_wrong: Answer | None = None
        self._news: News | None = None
        self._news_s = -math.inf
        self._patient = Patient(rng, drill.artifact_mv)
        self._capnogram = Capnogram()
        self._breaths_seen = 0  # by the capnogram
        order = rng.permutation(len(drill.phases)) if drill.shuffle else range(len(drill.phases))
        self._phases = deque(drill.phases[n] for n in order)
        self._orders: deque[tuple[float, Callable[[], None]]] = deque()  # each with its time
        self._flow = 0.0
        self._logged: dict[EventKind, str] = {}  # the latest of the truths that are logged as they change
        self._pressed = False
        self._treated_s: dict[tuple[Action, str], float] = {}
        self._felt_s = math.inf  # when the pulse check under way has its answer
        self._ends_s = 0.0  # of the phase
        self._log(Deed(0.0, Action.SWITCH_ON, drill.defibrillator).as_event())
        if not self.steps.has_defibrillator:
            self._log(Deed(0.0, Action.AWAY).as_event())
        self._begin(self._phases.popleft())

    @property
    def shockable(self) -> bool:
        return self.arrest.is_shockable

    @property
    def cpr_wanted(self) -> bool:
        """Whether the patient needs CPR. The instructor may stop a heart that the file leaves beating, or wake one."""
        if self.arrest.has_pulse:
            return self.phase.cpr and not self._was_revived
        return self.phase.cpr or self._was_stopped

    @property
    def is_feeling(self) -> bool:
        """Whether a pulse check is under way."""
        return math.isfinite(self._felt_s)

    @property
    def right_energy_j(self) -> float:
        """What is on the dial if that is right for the next shock, and else the lowest energy that is."""
        shock = (len(self.shocks_s), self.drill.weight_kg)
        low_j, high_j = self.algorithm.energy_j(*shock)
        dialled_j = self.defibrillator.energy_j
        is_right = low_j <= dialled_j <= high_j or self.defibrillator.mode is not Mode.MANUAL
        return dialled_j if is_right else self.algorithm.dial_j(*shock)

    @property
    def has_capnogram(self) -> bool:
        return self.drill.defibrillator is Mode.MANUAL

    @property
    def waveforms(self) -> Block:
        """The patient's other signals, beside the ECG that `advance` gave last."""
        return {Channel.CO2: self.co2_mmhg} if self.has_capnogram else {}

    def shock(self) -> None:
        self._order(self._press_shock)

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
        """Carries out one of the team's actions."""
        self._order(lambda: self._do(action, detail))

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
            is_done = self._was_revived or not any(phase.cpr or phase.ask for phase in (self.phase, *self._phases))
            if not self.over and self.arrest.has_pulse and is_done:
                self._note(EventKind.CPR, CprCall.OVER)
            self.over = True
            self.situation = self._situation()

    def advance(self, chest_mm: Samples, compressions: list[Compression], sensor_gaps: Sequence[range] = ()) -> Samples:
        """Returns the ECG while the chest moves like this, for a stretch much shorter than a compression."""
        duration_s = len(chest_mm) / RATE_HZ
        with self.lock:
            self.course.follow_chest(compressions, sensor_gaps, self.sensor_is_lost)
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
            self.time_s += duration_s
            self.course.advance(self.time_s)
            if self.time_s >= self._ends_s - ROUNDING_S and not self._must_be_seen_first():
                self._go_on()
            self.situation = self._situation()
            is_first = self.situation.next_step in (*FIRST_STEPS, Action.BREATH)
            self.course.is_assessing = is_first and self.moment.compression is None
        return ecg_mv

    def _live_through(self, chest_mm: Samples, moment: Moment) -> Samples:
        """Lets the patient answer to this stretch of CPR, and returns their ECG."""
        if not self.sensor_is_lost:  # else the CPR is taken to go on as it was
            self._flow = self._needs.flow(moment.compression) if moment.compression and moment.is_compressing else 0.0
        self.arrest.perfuse(len(chest_mm) / RATE_HZ, self._flow, 0.0 if self.sensor_is_lost else moment.idle_s)
        self._patient.heart.rhythm = self.arrest.heart
        self._log_truths()
        if self.has_capnogram:
            breaths = len(self.course.breath_log.given)
            if breaths != self._breaths_seen and moment.has_airway:  # on which the sensor sits
                self._capnogram.breathe()
            self._breaths_seen = breaths
            self.co2_mmhg = self._capnogram(len(chest_mm), self._flow, self.arrest.has_pulse)
        return self._patient(chest_mm)

    def _situation(self) -> Situation:
        cpr_wanted = self.cpr_wanted
        twist = Twist.COLLAPSED if cpr_wanted else Twist.REVIVED
        next_step = self.steps.next_step(self.time_s, bool(self.moment.compression), len(self.course.breath_log.given))
        return Situation(
            time_s=self.time_s,
            left_s=max(0.0, self._ends_s - self.time_s) + sum(phase.seconds for phase in self._phases),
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
            temperature_c=self.drill.temperature_c,
            steps_left=tuple(self.steps.left),
            next_step=next_step if cpr_wanted else None,
            has_defibrillator=self.steps.has_defibrillator,
        )

    def _tell(self, news: News | None) -> None:
        self._news = news
        self._news_s = self.time_s

    def _order(self, carry_out: Callable[[], None]) -> None:
        self._orders.append((self.time_s + self.lag_s(), carry_out))

    def _first_energy_j(self) -> float:
        """The energy on the dial. A manual defibrillator starts at an adult's energy, even for a child."""
        is_childs_aed = self.drill.defibrillator is Mode.AED and self.drill.weight_kg
        return self.algorithm.childs_aed_j if is_childs_aed else self.algorithm.usual_j

    def _do(self, action: Action, detail: str) -> None:
        if action is Action.CHARGE:
            self._use_defibrillator(self.defibrillator.charge)
        elif action is Action.DISARM:
            self.defibrillator.disarm()
        elif action is Action.ARRIVE:
            self._bring_defibrillator()
        elif action in SEQUENCE:
            self._take_step(action)
        elif action in (Action.BREATH, Action.COUNT):
            self._log(Deed(self.time_s, action).as_event())
        else:
            self._treat(action, detail)

    def _press_shock(self) -> None:
        if not self.shocks_s or self.time_s - self.shocks_s[-1] > DOUBLE_TAP_S:
            self._use_defibrillator(self.defibrillator.shock)

    def _treat(self, action: Action, detail: str) -> None:
        if self.time_s - self._treated_s.get((action, detail), -math.inf) <= DOUBLE_TAP_S:
            return
        self._treated_s[action, detail] = self.time_s
        self._log(Deed(self.time_s, action, detail).as_event())
        self._tell(NEWS_OF.get(action))
        if action is Action.PULSE_CHECK:
            self._felt_s = min(self._felt_s, self.time_s + FEELING_S)
        elif action is Action.AMIODARONE:
            self.arrest.had_amiodarone = True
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
        if self.arrest.has_pulse and self.phase.until_pulse_check:
            self._ends_s = self.time_s

    def _set_rhythm(self, name: str) -> None:
        self.arrest.set_rhythm(name, self.phase.has_pulse)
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
        may_fire = not machine_runs or (was_pressed and not self._pressed)
        sees_vf = self.shockable and self.arrest.rhythm != "fine-vf"
        fires = self.defibrillator.step(self.time_s, idle_s, sees_vf, may_fire)
        while self.defibrillator.deeds:
            self._log(self.defibrillator.deeds.pop(0).as_event())
        if fires:
            self._give_shock()

    def _give_shock(self) -> None:
        self._patient.shock()
        least_j = self.algorithm.energy_j(0, self.drill.weight_kg).low
        is_weak = self.drill.defibrillator is not Mode.AED and self.defibrillator.energy_j < least_j
        outcome = self.arrest.shock(is_weak)
        self.shocks_s.append(self.time_s)
        self._note(EventKind.SHOCK, outcome)
        if outcome is ShockOutcome.CONVERTED:
            self._converted = True
            self.arrest.has_pulse = self.phase.has_pulse
            if self.phase.until_converted:
                self._ends_s = self.time_s

    def _log_truths(self) -> None:
        """Logs whatever has changed in the truth of the situation."""
        if self.cpr_wanted:
            self.steps.begin_arrest(self.time_s)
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
            self._ends_s = self.time_s + SHOW_ANSWER_S

    def _must_be_seen_first(self) -> bool:
        """Whether the next phase must wait, because it brings a collapse or a waking that nobody would see.

        Nobody sees one while the samples are held up, so it waits for them, or for the team.
        """
        if not self._phases or self.lag_s() < UNSEEN_S or self.time_s > self._ends_s + LONGEST_UNSEEN_S:
            return False
        return self._phases[0].cpr != self.cpr_wanted and self._phases[0].cpr != self.moment.is_compressing

    def _go_on(self) -> None:
        is_lost = self.phase.until_converted and not self._converted and (self.shockable or self.arrest.reserve < SPENT)
        if self.phase.ask and not self._answer:
            self._judge(NO_ANSWER)
        elif is_lost or not self._phases:
            self._note(EventKind.CPR, CprCall.OVER)
            self.over = True
        else:
            self._begin(self._phases.popleft())

    def _begin(self, phase: DrillPhase) -> None:
        self.phase = phase
        self.began_s = self.time_s
        self._answer = None
        self._ends_s = self.time_s + phase.seconds
        self._converted = False
        self._was_stopped = False
        self._was_revived = False
        if phase.rhythm:
            self.arrest.set_rhythm(phase.rhythm, phase.has_pulse)
            self.arrest.resists = phase.shocks - 1
        else:
            self.arrest.has_pulse = phase.has_pulse and self.arrest.rhythm not in PULSELESS
        self._log_truths()

    def _note(self, kind: EventKind, text: str) -> None:
        self._log(Event(round(self.time_s, 3), kind, str(text)))

    def _log(self, event: Event) -> None:
        self.course.add_event(event)
        self.events.append(event)
