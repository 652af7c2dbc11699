"""A drill as it runs: its phases, its patient, and the instructor's hand in it.

Only the signals leave for the monitor. The truth leaves as events, which the debrief reads.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from app.training.arrest import Arrest
from app.training.drills import Drill, Phase
from app.training.guidelines import guideline_named
from devices.files.recording import Event, EventKind
from devices.simulator.patient import Patient
from devices.simulator.rhythms import RHYTHMS
from dsp.compressions.events import Compression
from dsp.signals import RATE_HZ, Samples

STUNNED_S = 2.5  # after a shock that worked
SHOW_ANSWER_S = 3.0
RELEASED_MM = 10.0
AFTER_CONVERSION = "bradycardia"


class Scenario:
    """Any thread may call `shock`, `set_rhythm`, `answer` and `finish`. They take effect with the next samples."""

    def __init__(self, drill: Drill, rng: np.random.Generator) -> None:
        self.drill, self.guideline, self.events = drill, guideline_named(drill.guideline), deque[Event]()
        self.time_s, self.over, self.verdict = 0.0, False, ""
        self.arrest, self._patient = Arrest(self.guideline), Patient(rng, drill.artifact_mv)
        order = rng.permutation(len(drill.phases)) if drill.shuffle else range(len(drill.phases))
        self._phases, self._orders = deque(drill.phases[n] for n in order), deque[Callable[[], None]]()
        self._truth, self._charged, self._converted, self._pressed = "", False, False, False
        self._stunned_until_s = self._ends_s = 0.0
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
            self.arrest.feel(compression)
        self._fire_if_due(chest_mm)
        self.arrest.wait(len(chest_mm) / RATE_HZ)
        stunned = self.time_s < self._stunned_until_s
        self._patient.heart.rhythm = RHYTHMS["asystole"].heart if stunned else self.arrest.heart
        if (truth := "asystole" if stunned else self.arrest.rhythm) != self._truth:
            self._truth = truth
            self._note(EventKind.TRUTH, truth)
        ecg_mv = self._patient(chest_mm)
        self.time_s += len(chest_mm) / RATE_HZ
        if self.time_s >= self._ends_s - 1e-6:
            self._go_on()
        return ecg_mv

    def _fire_if_due(self, chest_mm: Samples) -> None:
        """Under a machine the shock waits for the moment at which the chest has just been released."""
        was_pressed, self._pressed = self._pressed, bool(chest_mm[-1] > RELEASED_MM)
        machine_runs = self.drill.hands == "mechanical" and self.phase.cpr
        if self._charged and (not machine_runs or (was_pressed and not self._pressed)):
            self._charged, works = False, self.arrest.would_convert
            self._patient.shock()
            self._note(EventKind.SHOCK, "converted" if works else "no effect" if self.shockable else "not indicated")
            if works:
                self.arrest.set_rhythm(AFTER_CONVERSION)
                self._converted, self._stunned_until_s = True, self.time_s + STUNNED_S
                self._ends_s = self.time_s if self.phase.until_converted else self._ends_s

    def _judge(self, answer: str) -> None:
        if self.phase.ask and self.phase.rhythm and not self.verdict:
            right = answer == self.phase.rhythm
            self.verdict = f"{'Right' if right else 'No'}: {RHYTHMS[self.phase.rhythm].title}"
            self._note(EventKind.ANSWER, f"{self.phase.rhythm} as {answer}")
            self._ends_s = self.time_s + SHOW_ANSWER_S

    def _go_on(self) -> None:
        if self.phase.ask and not self.verdict:
            self._judge("nothing")
        elif not self._phases or (self.phase.until_converted and not self._converted and self.shockable):
            self._note(EventKind.CPR, "over")
            self.over = True
        else:
            self._begin(self._phases.popleft())

    def _begin(self, phase: Phase) -> None:
        self.phase, self._ends_s, self.verdict, self._converted = phase, self.time_s + phase.seconds, "", False
        self.began_s = self.time_s
        if phase.rhythm:
            self.arrest.set_rhythm(phase.rhythm)
        self._note(EventKind.CPR, "wanted" if phase.cpr else "not wanted")

    def _note(self, kind: EventKind, text: str) -> None:
        self.events.append(Event(round(self.time_s, 3), kind, text))
