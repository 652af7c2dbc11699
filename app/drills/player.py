"""Makes a team's moves in a drill, in the trainee's place."""

import math
from enum import StrEnum

from app.drills.hands import SimulatedHands
from app.drills.scenario import Scenario
from devices.care import Enquiry, Probe, Procedure, Task
from devices.events import Action


class Move(StrEnum):
    """What a script can tell a team to do."""

    COMPRESS = "compress"
    COMPRESS_CONTINUOUS = "compress-continuous"
    STOP = "stop"
    ENERGY = "energy"
    CHARGE = "charge"
    SHOCK = "shock"
    DISARM = "disarm"
    PULSE_CHECK = "pulse-check"
    ADRENALINE = "adrenaline"
    AMIODARONE = "amiodarone"
    AIRWAY = "airway"
    CHANGE = "change"
    CAUSE = "cause"
    ANSWER = "answer"
    END = "end"
    SAFETY = "safety"
    RESPONSE = "response"
    CALL = "call-for-help"
    BREATHING = "check-breathing"
    AED_ON = "aed-on"
    PADS = "pads"
    BREATH = "breath"
    VENTILATE = "ventilate"
    SYNC = "sync"
    PACE = "pace"
    GIVE = "give"
    DO = "do"
    ASK = "ask"
    ATTACH = "attach"


USES_DEFIBRILLATOR = (Move.CHARGE, Move.SHOCK, Move.AED_ON, Move.PADS, Move.SYNC, Move.PACE)
TASKS_OF: dict[Move, type[Task]] = {Move.DO: Procedure, Move.ASK: Enquiry, Move.ATTACH: Probe}


class Player:
    """The base of the simulated teams, which make moves in a scenario.

    Where the drill's hands are not the trainee's, they follow the drill until a move tells them otherwise.
    Its breaths are logged from its first `BREATH` or `VENTILATE` on. Until then they are not known.
    """

    def __init__(self, scenario: Scenario, hands: SimulatedHands) -> None:
        self.scenario = scenario
        self._hands = hands
        self._is_compressing: bool | None = False if scenario.drill.hands == "trainee" else None
        self._counts_breaths = False
        self._breaths_every_s = math.inf
        self._next_breath_s = math.inf

    def breathe(self) -> None:
        """Gives any breath that is due, in a pause or through the airway."""
        if self.scenario.time_s >= self._next_breath_s:
            self._next_breath_s += self._breaths_every_s
            self.scenario.do(Action.BREATH)
        elif self._counts_breaths and self._hands.has_breathed and math.isinf(self._next_breath_s):
            self.scenario.do(Action.BREATH)

    def step(self) -> bool:
        """Makes the moves that are due, and says whether the hands are to compress."""
        raise NotImplementedError

    @property
    def is_compressing(self) -> bool:
        if self._is_compressing is not None:
            return self._is_compressing
        moment = self.scenario.moment
        is_paused = self.scenario.is_feeling or bool(
            moment.cue and moment.cue.wants_hands_off and self.scenario.drill.hands != "mechanical"
        )
        return self.scenario.cpr_wanted and not is_paused

    def choose_energy(self) -> None:
        """Sets a manual defibrillator to the lowest energy that is right, unless its dial is right already."""
        if (right_j := self.scenario.right_energy_j) != self.scenario.defibrillator.energy_j:
            self.make(Move.ENERGY, f"{right_j:g}")

    def make(self, move: Move, detail: str = "") -> None:
        scenario = self.scenario
        if move in USES_DEFIBRILLATOR:  # a script that uses it early has fetched it early
            scenario.do(Action.ARRIVE)
        if move in (Move.BREATH, Move.VENTILATE) and not self._counts_breaths:
            self._counts_breaths = True
            scenario.do(Action.COUNT)
        if move in (Move.COMPRESS, Move.COMPRESS_CONTINUOUS, Move.STOP):
            self._is_compressing = move is not Move.STOP
            self._hands.gives_breaths = move is Move.COMPRESS and not scenario.moment.has_airway
        elif move is Move.ENERGY:
            scenario.set_energy(float(detail))
        elif move is Move.VENTILATE:
            self._breaths_every_s = 60 / float(detail) if float(detail) else math.inf
            self._next_breath_s = scenario.time_s if float(detail) else math.inf
        elif move is Move.SHOCK:
            scenario.shock()
        elif move is Move.ANSWER:
            scenario.answer(detail)
        elif move is Move.END:
            scenario.finish()
        else:
            scenario.do(Action.TASK if move in TASKS_OF else Action(move), detail)
        if move is Move.AIRWAY:
            self._hands.gives_breaths = False
        elif move is Move.CHANGE:
            self._hands.change_rescuer()
