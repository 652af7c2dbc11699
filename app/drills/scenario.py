"""A drill as it runs: its phases, its patient, and the instructor's hand in it.

Only the signals leave for the monitor. The truth leaves as events, which the debrief reads.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.drills.drill_file import Drill, DrillPhase
from app.resuscitation.algorithm import Algorithm, algorithm_named
from app.resuscitation.course import Course
from app.resuscitation.guidelines import RATIOS, Guideline, guideline_named
from app.resuscitation.moment import Moment
from app.resuscitation.sets import Hands
from devices.events import (
    HAS_PULSE,
    NO_ANSWER,
    NO_PULSE,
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
from devices.simulator.defibrillator import Defibrillator
from devices.simulator.lungs import Lungs
from devices.simulator.patient import Patient
from devices.simulator.rhythms import PULSELESS, RHYTHMS
from dsp.compressions.events import PAUSE_S, Compression
from dsp.signals import RATE_HZ, Samples

SHOW_ANSWER_S = 3.0
RELEASED_MM = 10.0
FEELING_S = 3.0
UNSEEN_S = 1.0
LONGEST_UNSEEN_S = 30.0
USUAL_J = 150.0
CHILDS_AED_J = 50.0
REPLIES = {
    Action.PULSE_CHECK: "Feeling for a pulse…",
    Action.ADRENALINE: "Adrenaline is given.",
    Action.AMIODARONE: "Amiodarone is given.",
    Action.AIRWAY: "The airway is in. Compress without a pause.",
    Action.CHANGE: "The next rescuer takes over.",
}


class Reply(NamedTuple):
    """What the team was last told, and when."""

    text: str
    time_s: float


def needs_under(guideline: Guideline) -> Needs:
    """A virtual patient needs just what the guideline asks for."""
    least_per_min, most_per_min = guideline.rate_per_min
    return Needs(guideline.depth_mm.low, least_per_min, most_per_min, guideline.most_leaning_mm)


class Scenario:
    """Any thread may give it commands. They take effect once the samples have caught up with that moment."""

    def __init__(
        self, drill: Drill, rng: np.random.Generator, algorithm: Algorithm | None = None, has_luck: bool = True
    ) -> None:
        self.drill = drill
        self.algorithm = algorithm or algorithm_named("aha")
        self.guideline = guideline_named(drill.guideline)
        self.events: deque[Event] = deque()  # until the session takes them
        self.time_s = 0.0
        self.over = False
        self.verdict = ""  # on the answer to a quiz's question
        self.reply = Reply("", -math.inf)
        self.co2_mmhg = np.empty(0)  # beside the ECG that `advance` gave last
        self.moment = Moment()
        luck = rng.spawn(1)[0]
        self.arrest = Arrest(luck if has_luck else None)
        self.defibrillator = Defibrillator(drill.defibrillator, self._first_energy_j())
        self.shocks_s: list[float] = []
        self.lag_s: Callable[[], float] = lambda: 0.0  # of its samples behind the present, as in a phone's stall
        self.sensor_is_lost = False
        self._needs = needs_under(self.guideline)
        self._course = Course(self.guideline, hands=Hands.PERSON)  # as the patient feels it, ahead of the monitor
        self._patient = Patient(rng, drill.artifact_mv)
        self._lungs = Lungs()
        order = rng.permutation(len(drill.phases)) if drill.shuffle else range(len(drill.phases))
        self._phases = deque(drill.phases[n] for n in order)
        self._orders: deque[tuple[float, Callable[[], None]]] = deque()  # each with its time
        self._flow = 0.0
        self._logged: dict[EventKind, str] = {}  # the latest of the truths that are logged as they change
        self._pressed = False
        self._felt_s = math.inf  # when the pulse check under way has its answer
        self._ends_s = 0.0  # of the phase
        self._log(Deed(0.0, Action.SWITCH_ON, drill.defibrillator).as_event())
        self._begin(self._phases.popleft())

    @property
    def left_s(self) -> float:
        """At most."""
        return max(0.0, self._ends_s - self.time_s) + sum(phase.seconds for phase in self._phases)

    @property
    def shockable(self) -> bool:
        return self.arrest.is_shockable

    @property
    def cpr_wanted(self) -> bool:
        """The instructor may stop a heart that the file leaves beating, or wake a patient sooner."""
        if self.arrest.has_pulse:
            return self.phase.cpr and not self._was_revived
        return self.phase.cpr or self._was_stopped

    @property
    def is_feeling(self) -> bool:
        """Whether a pulse check is under way."""
        return math.isfinite(self._felt_s)

    @property
    def has_capnogram(self) -> bool:
        return self.drill.defibrillator is Mode.MANUAL

    def shock(self) -> None:
        self._order(self.defibrillator.shock)

    def shock_if_needed(self) -> None:
        self._order(lambda: self.defibrillator.shock() if self.shockable else None)

    def set_energy(self, energy_j: float) -> None:
        self._order(lambda: self.defibrillator.set_energy(energy_j))

    def do(self, action: Action, detail: str = "") -> None:
        """One of the team's actions."""
        self._order(lambda: self._do(action, detail))

    def set_rhythm(self, name: str) -> None:
        self._order(lambda: self._set_rhythm(name))

    def set_pulse(self, has_pulse: bool) -> None:
        self._order(lambda: self._set_pulse(has_pulse))

    def finish_in_turn(self) -> None:
        """Once what was done until now has arrived."""
        self._order(self.finish)

    def answer(self, name: str) -> None:
        self._order(lambda: self._judge(name))

    def finish(self) -> None:
        """It has run its course if the patient has recovered, and all that was left was to stand by."""
        phases = [self.phase, *self._phases.copy()]
        is_done = self._was_revived or not any(phase.cpr or phase.ask for phase in phases)
        if not self.over and self.arrest.has_pulse and is_done:
            self.events.append(Event(round(self.time_s, 3), EventKind.CPR, CprCall.OVER.value))
        self.over = True

    def advance(self, chest_mm: Samples, compressions: list[Compression]) -> Samples:
        """The ECG while the chest moves like this, for a stretch much shorter than a compression."""
        for compression in compressions:
            self._course.add_compression(compression)
        self._course.advance(self.time_s)
        while self._orders and self._orders[0][0] <= self.time_s + len(chest_mm) / RATE_HZ:
            self._orders.popleft()[1]()
        moment = self._course.moment
        self.moment = moment
        self._work_defibrillator(chest_mm, moment.idle_s)
        if self.time_s >= self._felt_s:
            self._answer_pulse_check(moment.idle_s)
        if not self.sensor_is_lost:  # else the CPR is taken to go on as it was
            self._flow = self._needs.flow(moment.compression) if moment.compression and moment.is_compressing else 0.0
        flow = self._flow
        duration_s = len(chest_mm) / RATE_HZ
        self.arrest.perfuse(duration_s, flow, 0.0 if self.sensor_is_lost else moment.idle_s)
        self._patient.heart.rhythm = self.arrest.heart
        self._log_truths()
        ecg_mv = self._patient(chest_mm)
        if self.has_capnogram:
            is_ventilated = moment.has_airway or not RATIOS[self.drill.ratio]
            self.co2_mmhg = self._lungs(len(chest_mm), flow, self.arrest.has_pulse, is_ventilated, moment.idle_s)
        self.time_s += duration_s
        if self.time_s >= self._ends_s - 1e-6 and not self._must_be_seen_first():  # a sum of stretches falls short
            self._go_on()
        return ecg_mv

    def _order(self, carry_out: Callable[[], None]) -> None:
        self._orders.append((self.time_s + self.lag_s(), carry_out))

    def _first_energy_j(self) -> float:
        """A manual defibrillator starts at an adult's energy, whoever the patient is. An AED has a child's pads."""
        is_childs_aed = self.drill.defibrillator is Mode.AED and self.drill.weight_kg
        return CHILDS_AED_J if is_childs_aed else USUAL_J

    def _do(self, action: Action, detail: str) -> None:
        if action is Action.CHARGE:
            self.defibrillator.charge()
            return
        if action is Action.DISARM:
            self.defibrillator.disarm()
            return
        self._log(Deed(self.time_s, action, detail).as_event())
        self.reply = Reply(REPLIES.get(action, ""), self.time_s)
        if action is Action.PULSE_CHECK:
            self._felt_s = min(self._felt_s, self.time_s + FEELING_S)
        elif action is Action.AMIODARONE:
            self.arrest.had_amiodarone = True
        elif action is Action.CAUSE:
            found = "Yes: it is being treated." if detail == self.drill.cause else "There is no sign of that."
            self.reply = Reply(found, self.time_s)

    def _answer_pulse_check(self, idle_s: float) -> None:
        self._felt_s = math.inf
        if idle_s < FEELING_S - 1:
            self.reply = Reply("A pulse cannot be felt during compressions.", self.time_s)
            return
        self.reply = Reply("There is a pulse." if self.arrest.has_pulse else "No pulse.", self.time_s)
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
        """Under a machine the shock waits for the moment at which the chest has just been released."""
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
        truths = {
            EventKind.TRUTH: self.arrest.apparent_rhythm,
            EventKind.PULSE: HAS_PULSE if self.arrest.has_pulse else NO_PULSE,
            EventKind.CPR: CprCall.WANTED if self.cpr_wanted else CprCall.NOT_WANTED,
        }
        for kind, text in truths.items():
            if self._logged.get(kind) != text:
                self._logged[kind] = text
                self._note(kind, text)
                if kind is EventKind.CPR:
                    self.defibrillator.attach(self.cpr_wanted)

    def _judge(self, given: str) -> None:
        if self.phase.ask and self.phase.rhythm and not self.verdict:
            answer = Answer(round(self.time_s, 3), self.phase.rhythm, given)
            self.verdict = f"{'Right' if answer.is_right else 'No'}: {RHYTHMS[answer.truth].title}"
            self.events.append(answer.as_event())
            self._ends_s = self.time_s + SHOW_ANSWER_S

    def _must_be_seen_first(self) -> bool:
        """Nobody sees a collapse or a waking while the samples are held up, so it waits for them, or for the team."""
        if not self._phases or self.lag_s() < UNSEEN_S or self.time_s > self._ends_s + LONGEST_UNSEEN_S:
            return False
        return self._phases[0].cpr != self.cpr_wanted and self._phases[0].cpr != self.moment.is_compressing

    def _go_on(self) -> None:
        is_lost = self.phase.until_converted and not self._converted and (self.shockable or self.arrest.reserve < SPENT)
        if self.phase.ask and not self.verdict:
            self._judge(NO_ANSWER)
        elif is_lost or not self._phases:
            self._note(EventKind.CPR, CprCall.OVER)
            self.over = True
        else:
            self._begin(self._phases.popleft())

    def _begin(self, phase: DrillPhase) -> None:
        self.phase = phase
        self.began_s = self.time_s
        self.verdict = ""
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
        self._course.add_event(event)
        self.events.append(event)
