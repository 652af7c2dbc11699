"""The instructor's hand in a running drill: what is true of the patient, and the commands that change it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from app.control.host import HasSession
from app.drills.phase import DrillPhase
from app.drills.scenario import Scenario
from app.drills.ways import following, number_of
from app.wording.care import VITAL_TITLES, vital_unit
from app.wording.situation import cause_text, truth_text
from devices.events import Action
from devices.simulator.rhythms import RHYTHMS
from devices.simulator.vitals import Consciousness, Vital


class TrueSign(NamedTuple):
    """A vital sign as it is, and how far it can be steered now."""

    value: float
    limits: tuple[float, float] | None


class ConsoleState(NamedTuple):
    """What the instructor's panel shows. None of it is for the team."""

    truth: str
    rhythm: str
    has_pulse: bool
    is_paused: bool
    is_quiz: bool
    signs: Mapping[Vital, TrueSign]  # empty in a drill without vital signs
    consciousness: Consciousness | None  # if it is held there
    has_capture: bool | None  # None while nobody paces
    cause: str  # and whether it is treated; empty where there is none to treat
    phase: str
    next_phase: str | None  # None after the last
    branches: Sequence[tuple[str, int]]  # the words of each button, and where it leads
    earlier: Sequence[tuple[str, int]]  # the phases on the way here, with this one


class Console:
    """The instructor's commands. Without a running drill they do nothing."""

    def __init__(self, host: HasSession, has_tablet: Callable[[], bool]) -> None:
        self._has_tablet = has_tablet
        self._host = host
        self._team_has_screen = False
        self._chosen: tuple[Scenario, bool] | None = None  # whether the panel is open, for one drill only

    @property
    def _scenario(self) -> Scenario | None:
        session = self._host.session
        scenario = session.abilities.scenario
        return scenario if scenario and not scenario.over and session.engine.running else None

    @property
    def is_open(self) -> bool:
        """Whether the panel shows. Unless it is asked for, it stays closed where the team may be looking."""
        if not (scenario := self._scenario):
            return False
        if self._chosen and self._chosen[0] is scenario:
            return self._chosen[1]
        if self._has_tablet() and scenario.drill.offers(Action.SYNC):  # in any other drill, the tablet is off
            self.set_open(True)  # and it stays so while the tablet reconnects
            return True
        return scenario.drill.free_form or self._team_has_screen

    def set_open(self, is_open: bool) -> None:
        self._chosen = (scenario, is_open) if (scenario := self._scenario) else None

    def set_team_has_screen(self, has_screen: bool) -> None:
        self._team_has_screen = has_screen
        self._chosen = None

    @property
    def state(self) -> ConsoleState | None:
        """None while the panel is closed."""
        if not (self.is_open and (scenario := self._scenario)):
            return None
        with scenario.lock:
            return _state_of(scenario)

    def set_vitals(self, values: Mapping[Vital, float], over_s: float) -> None:
        """Steers all of these signs, or else none. Raises ValueError, which says what cannot be done.

        The values are in the units that the instructor reads.
        """
        values = {vital: value * vital_unit(vital).size for vital, value in values.items()}
        if not ((scenario := self._scenario) and scenario.drill.has_vitals):
            return
        with scenario.lock:
            for vital, value in values.items():
                if not (limits := scenario.care.body.limits_of(vital)):
                    raise ValueError(f"{VITAL_TITLES[vital]} cannot be set now.")
                if not limits[0] <= value <= limits[1]:
                    where = " in this rhythm" if vital is Vital.HEART_RATE else ""
                    low, high = map(vital_unit(vital).limit, limits)
                    raise ValueError(f"{VITAL_TITLES[vital]} can be from {low} to {high}{where}.")
            systolic_mmhg = values.get(Vital.SYSTOLIC, scenario.care.body.coming_systolic_mmhg)
        if values.get(Vital.DIASTOLIC, 0) >= systolic_mmhg:
            raise ValueError("The diastolic pressure must be below the systolic.")
        for vital, value in values.items():
            scenario.set_vital(vital, value, over_s)

    def set_consciousness(self, level: Consciousness | None) -> None:
        if scenario := self._patients:
            scenario.set_consciousness(level)

    def set_pulse(self, has_pulse: bool) -> None:
        if scenario := self._patients:
            scenario.set_pulse(has_pulse)

    def go_to(self, number: int | None = None) -> None:
        """Begins this phase, or with None the next."""
        if scenario := self._patients:
            scenario.go_to(number)

    @property
    def has_next_phase(self) -> bool:
        return bool((scenario := self._patients) and scenario.itinerary.following < len(scenario.itinerary.phases))

    def step_back(self, number: int) -> None:
        if scenario := self._patients:
            scenario.step_back(number)

    @property
    def _patients(self) -> Scenario | None:
        """The running drill, unless it is a quiz, whose questions are not to be steered."""
        return scenario if (scenario := self._scenario) and not scenario.drill.is_quiz else None


def _state_of(scenario: Scenario) -> ConsoleState:
    situation = scenario.situation
    care = situation.care
    body = scenario.care.body
    cause = scenario.drill.cause
    phases = scenario.itinerary.phases
    number = situation.phase_number
    after = following(number, phases)
    buttons = [(one.instructor.strip(), number_of(one.to, phases)) for one in phases[number].branches]
    numbers = care.picture.vitals.numbers if care else {}
    return ConsoleState(
        truth=truth_text(situation),
        rhythm=situation.rhythm,
        has_pulse=situation.has_pulse,
        is_paused=situation.is_paused,
        is_quiz=scenario.drill.is_quiz,
        signs={vital: TrueSign(value, body.limits_of(vital)) for vital, value in numbers.items()},
        consciousness=body.stated_consciousness,
        has_capture=care.has_capture if care and situation.pacer else None,
        cause=cause_text(cause, care.is_cause_treated) if care and cause and scenario.drill.treats_cause else "",
        phase=_phase_title(number, phases),
        next_phase=_phase_title(after, phases) if after < len(phases) else None,
        branches=[(words, to) for words, to in buttons if words and to is not None],
        earlier=[(_phase_title(one, phases), one) for one in situation.phases_seen],
    )


def _phase_title(number: int, phases: Sequence[DrillPhase]) -> str:
    phase = phases[number]
    by_its_rhythm = RHYTHMS[phase.rhythm].title if phase.rhythm else ""
    return f"{number + 1}. {phase.name.strip() or by_its_rhythm or ('CPR' if phase.cpr else 'No CPR')}"
