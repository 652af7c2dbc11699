"""Where a running drill stands among its phases, and which way it is to go."""

import math
from collections.abc import Collection, Mapping, Sequence

from app.drills.phase import Branch, DrillPhase
from app.drills.ways import following, number_of
from app.resuscitation.doses import steps_in
from devices.events import Action, Deed, Event
from devices.simulator.vitals import Vital

SHORTEST_PHASE_S = 1.0  # so that two branches cannot toss the patient to and fro


class Itinerary:
    """Keeps the phase and its clock, and watches its branches. A number past the last phase is the drill's end."""

    def __init__(self, phases: Sequence[DrillPhase]) -> None:
        self.phases = phases
        self.number = 0
        self.began_s = 0.0
        self.ends_s = 0.0
        self.seen: dict[int, float] = {}  # when each phase on the way here last began, in that order
        self.later: list[DrillPhase] = []  # the phases that come if no branch is taken
        self.done: set[str] = set()  # the steps that were taken in this phase, and those that still hold
        self._held_since_s: dict[Branch, float] = {}

    @property
    def phase(self) -> DrillPhase:
        return self.phases[self.number]

    @property
    def following(self) -> int:
        return following(self.number, self.phases)

    def begin(self, number: int, time_s: float, lasting: Collection[str]) -> None:
        self.number = number
        self.began_s = time_s
        self.ends_s = time_s + self.phase.seconds
        self.seen.pop(number, None)
        self.seen[number] = time_s
        self.done = set(lasting)
        self._held_since_s = {}
        passed = [number]
        while (number := following(number, self.phases)) < len(self.phases) and number not in passed:
            passed.append(number)
        self.later = [self.phases[one] for one in passed[1:]]

    def forget_after(self, number: int) -> None:
        self.seen = dict(list(self.seen.items())[: list(self.seen).index(number) + 1])

    def note(self, event: Event) -> None:
        self.done |= steps_in(event)
        if (deed := Deed.from_event(event)) and deed.action is Action.LOST:
            self.done.discard(deed.detail)

    def branch_due(self, time_s: float, also_done: Collection[str], vitals: Mapping[Vital, float]) -> int | None:
        """The phase to which the first branch that has held for long enough leads, if one has."""
        done = {*self.done, *also_done}
        for branch in self.phase.branches:
            if not _holds(branch, done, vitals):
                self._held_since_s.pop(branch, None)
            elif time_s >= max(self._held_since_s.setdefault(branch, time_s) + branch.after_s, self._earliest_s):
                return number_of(branch.to, self.phases)
        return None

    @property
    def _earliest_s(self) -> float:
        return self.began_s + SHORTEST_PHASE_S


def _holds(branch: Branch, done: set[str], vitals: Mapping[Vital, float]) -> bool:
    if not (branch.is_automatic and done.issuperset(branch.done)) or (branch.not_done and done >= {*branch.not_done}):
        return False
    if branch.vital is None:
        return True
    least = -math.inf if branch.above is None else branch.above
    return least < vitals[branch.vital] < (math.inf if branch.below is None else branch.below)
