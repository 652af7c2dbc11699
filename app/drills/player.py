"""Makes a team's moves in a drill, in the trainee's place."""

from enum import StrEnum

from app.drills.hands import SimulatedHands
from app.drills.scenario import Scenario
from devices.events import Action, Mode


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


class Player:
    """The base of the simulated teams, which make moves in a scenario.

    Where the drill's hands are not the trainee's, they follow the drill until a move tells them otherwise.
    """

    def __init__(self, scenario: Scenario, hands: SimulatedHands) -> None:
        self.scenario = scenario
        self._hands = hands
        self._is_compressing: bool | None = False if scenario.drill.hands == "trainee" else None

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
        scenario = self.scenario
        low_j, high_j = scenario.algorithm.energy_j(len(scenario.shocks_s), scenario.drill.weight_kg)
        if scenario.defibrillator.mode is Mode.MANUAL and not low_j <= scenario.defibrillator.energy_j <= high_j:
            self.make(Move.ENERGY, f"{min(one for one in scenario.algorithm.energies_j if one >= low_j):g}")

    def make(self, move: Move, detail: str = "") -> None:
        scenario = self.scenario
        if move in (Move.COMPRESS, Move.COMPRESS_CONTINUOUS, Move.STOP):
            self._is_compressing = move is not Move.STOP
            self._hands.gives_breaths = move is Move.COMPRESS and not scenario.moment.has_airway
        elif move is Move.ENERGY:
            scenario.set_energy(float(detail))
        elif move is Move.SHOCK:
            scenario.shock()
        elif move is Move.ANSWER:
            scenario.answer(detail)
        elif move is Move.END:
            scenario.finish()
        else:
            scenario.do(Action(move), detail)
        if move is Move.AIRWAY:
            self._hands.gives_breaths = False
        elif move is Move.CHANGE:
            self._hands.change_rescuer()
