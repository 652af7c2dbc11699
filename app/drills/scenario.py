"""A drill as it runs: its phases, its patient, and the instructor's hand in it.

Only the signals leave for the monitor. The truth leaves as events, which the debrief reads.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from app.drills.drill_file import Drill, DrillPhase
from app.resuscitation.course import Course
from app.resuscitation.guidelines import Guideline, guideline_named
from app.resuscitation.sets import Hands
from devices.events import NO_ANSWER, Answer, CprCall, Event, EventKind, ShockOutcome
from devices.simulator.arrest import Arrest, Needs
from devices.simulator.patient import Patient
from devices.simulator.rhythms import RHYTHMS
from dsp.compressions.events import Compression
from dsp.signals import RATE_HZ, Samples

SHOW_ANSWER_S = 3.0
RELEASED_MM = 10.0


def needs_under(guideline: Guideline) -> Needs:
    """A virtual patient needs just what the guideline asks for."""
    least_per_min, most_per_min = guideline.rate_per_min
    return Needs(guideline.depth_mm.low, least_per_min, most_per_min, guideline.most_leaning_mm)


class Scenario:
    """Any thread may call `shock`, `set_rhythm`, `answer` and `finish`. They take effect with the next samples."""

    def __init__(self, drill: Drill, rng: np.random.Generator) -> None:
        self.drill = drill
        self.guideline = guideline_named(drill.guideline)
        self.events: deque[Event] = deque()  # until the session takes them
        self.time_s = 0.0
        self.over = False
        self.verdict = ""  # on the answer to a quiz's question
        self.arrest = Arrest()
        self._needs = needs_under(self.guideline)
        self._course = Course(self.guideline, hands=Hands.PERSON)  # as the patient feels it, ahead of the monitor
        self._patient = Patient(rng, drill.artifact_mv)
        order = rng.permutation(len(drill.phases)) if drill.shuffle else range(len(drill.phases))
        self._phases = deque(drill.phases[n] for n in order)
        self._orders: deque[Callable[[], None]] = deque()
        self._truth = ""
        self._charged = False
        self._pressed = False
        self._ends_s = 0.0  # of the phase
        self._begin(self._phases.popleft())

    @property
    def left_s(self) -> float:
        """At most."""
        return max(0.0, self._ends_s - self.time_s) + sum(phase.seconds for phase in self._phases)

    @property
    def shockable(self) -> bool:
        return RHYTHMS[self.arrest.rhythm].shockable

    def shock(self) -> None:
        self._charged = True

    def set_rhythm(self, name: str) -> None:
        self._orders.append(lambda: self.arrest.set_rhythm(name))

    def answer(self, name: str) -> None:
        self._orders.append(lambda: self._judge(name))

    def finish(self) -> None:
        self.over = True

    def advance(self, chest_mm: Samples, compressions: list[Compression]) -> Samples:
        """The ECG while the chest moves like this, for a stretch much shorter than a compression."""
        while self._orders:
            self._orders.popleft()()
        for compression in compressions:
            self._course.add_compression(compression)
        self._course.advance(self.time_s)
        moment = self._course.moment
        if self._is_shock_due(chest_mm):
            self._give_shock()
        flow = self._needs.flow(moment.compression) if moment.compression and moment.is_compressing else 0.0
        duration_s = len(chest_mm) / RATE_HZ
        self.arrest.perfuse(duration_s, flow, moment.idle_s)
        self._patient.heart.rhythm = self.arrest.heart
        if self.arrest.apparent_rhythm != self._truth:
            self._truth = self.arrest.apparent_rhythm
            self._note(EventKind.TRUTH, self._truth)
        ecg_mv = self._patient(chest_mm)
        self.time_s += duration_s
        if self.time_s >= self._ends_s - 1e-6:  # the sum of many short stretches falls a hair short
            self._go_on()
        return ecg_mv

    def _is_shock_due(self, chest_mm: Samples) -> bool:
        """Under a machine the shock waits for the moment at which the chest has just been released."""
        was_pressed = self._pressed
        self._pressed = bool(chest_mm[-1] > RELEASED_MM)
        machine_runs = self.drill.hands == "mechanical" and self.phase.cpr
        return self._charged and (not machine_runs or (was_pressed and not self._pressed))

    def _give_shock(self) -> None:
        self._charged = False
        self._patient.shock()
        outcome = self.arrest.shock()
        self._note(EventKind.SHOCK, outcome)
        if outcome is ShockOutcome.CONVERTED:
            self._converted = True
            if self.phase.until_converted:
                self._ends_s = self.time_s

    def _judge(self, given: str) -> None:
        if self.phase.ask and self.phase.rhythm and not self.verdict:
            answer = Answer(round(self.time_s, 3), self.phase.rhythm, given)
            self.verdict = f"{'Right' if answer.is_right else 'No'}: {RHYTHMS[answer.truth].title}"
            self.events.append(answer.as_event())
            self._ends_s = self.time_s + SHOW_ANSWER_S

    def _go_on(self) -> None:
        is_lost = self.phase.until_converted and not self._converted and self.shockable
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
        if phase.rhythm:
            self.arrest.set_rhythm(phase.rhythm)
        self._note(EventKind.CPR, CprCall.WANTED if phase.cpr else CprCall.NOT_WANTED)

    def _note(self, kind: EventKind, text: str) -> None:
        self.events.append(Event(round(self.time_s, 3), kind, str(text)))
