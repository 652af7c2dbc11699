"""Starting a drill, and steering it."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from app.control.host import HasSession, Host
from app.control.opener import Opener, raise_it
from app.control.treating import PacerDials, TreatingState, treating_state
from app.drills.drill_file import load_drill
from app.drills.scenario import Scenario
from app.monitor.drill_source import Play
from app.monitor.session import MonitorSession
from app.monitor.session_file import facts_of
from app.monitor.sources import drill_source
from app.monitor.state import Snapshot, Status
from app.resuscitation.algorithm import load_algorithm
from app.resuscitation.moment import Moment
from app.resuscitation.situation import Situation
from app.review.checklist import Checklist
from app.wording.rhythms import explanation
from app.wording.situation import answer_text, reply_text, story_text
from devices.care import Drug
from devices.errors import InputError
from devices.events import OFF, SEQUENCE, Action, Mode
from devices.serial.setup import Setup
from devices.simulator.drugs import Dose


class TeamState(NamedTuple):
    """What the defibrillator's and the team's controls show."""

    mode: Mode
    energy_j: float
    holds_charge: bool  # or is charging
    since_adrenaline_s: float
    has_airway: bool
    is_charged: bool
    energies_j: Sequence[float] = ()
    is_here: bool = True
    is_synchronised: bool = False
    names_cause: bool = True  # from a list; where it must be treated, it is not named


class DrillState(NamedTuple):
    """What the drill's controls show."""

    instruction: str
    left_s: float
    is_quiz: bool
    is_over: bool
    reply: str = ""
    team: TeamState | None = None  # in a drill with a defibrillator
    steps: Sequence[tuple[Action, bool]] = ()  # of basic life support, each with whether it can be taken now
    counts_breaths: bool = False
    has_checklist: bool = False
    is_lay: bool = False
    explanation: str = ""  # of the last answer in a quiz, if it was wrong
    treating: TreatingState | None = None  # in a drill with vital signs


class DrillSteering:
    """The commands that steer the drill on the monitor. Without a drill, all but `mark` do nothing."""

    def __init__(self, host: HasSession) -> None:
        self._host = host
        self._concluded: MonitorSession | None = None
        self._checklist: Checklist | None = None
        self.pacer = PacerDials(host)

    @property
    def scenario(self) -> Scenario | None:
        return self._host.session.abilities.scenario

    @property
    def running(self) -> bool:
        return self.scenario is not None and self._host.session.engine.running

    @property
    def checklist(self) -> Checklist | None:
        """That of the drill on the monitor, running or over. The window and the remote share it."""
        session = self._host.session
        if not (self.scenario and session.path):
            return None
        if not self._checklist or self._checklist.path != session.path:
            self._checklist = Checklist(session.path, facts_of(session.source))
        return self._checklist

    @property
    def assessor(self) -> str:
        return self._host.settings.assessor

    @property
    def state(self) -> DrillState | None:
        return self.state_in(self._host.session.state.glance())

    def state_in(self, snapshot: Snapshot) -> DrillState | None:
        """What the controls show at the moment of this snapshot; None outside a drill."""
        if not ((situation := snapshot.situation) and (scenario := self.scenario)):
            return None
        abilities = self._host.session.abilities
        verdict = "" if abilities.hides_feedback else answer_text(situation.answer)
        return DrillState(
            instruction="" if situation.is_over else verdict or story_text(situation),
            left_s=situation.left_s,
            is_quiz=abilities.asks_rhythm,
            is_over=situation.is_over,
            reply=reply_text(situation),
            team=_team(scenario, situation, snapshot.moment, abilities.hides_feedback),
            steps=[(step, step in situation.steps_left) for step in scenario.conditions.required if step in SEQUENCE],
            counts_breaths=scenario.drill.offers(Action.BREATH),
            has_checklist=bool(self.checklist and self.checklist.items),
            is_lay=abilities.is_lay,
            explanation=explanation(situation.last_wrong)
            if situation.last_wrong and not abilities.hides_feedback
            else "",
            treating=treating_state(scenario, situation, self.pacer.setting()),
        )

    @property
    def energy_j(self) -> float:
        return self.scenario.situation.energy_j if self.scenario else 0.0

    def shock(self) -> None:
        if self.scenario and not self.scenario.drill.is_quiz:
            self.scenario.shock()

    def do(self, action: Action, detail: str = "") -> None:
        """Carries out one of the team's actions, if this drill offers it."""
        if self.scenario and self.scenario.drill.offers(action):
            self.scenario.do(action, detail)

    def switch_sync(self) -> None:
        if self.scenario:
            self.do(Action.SYNC, OFF if self.scenario.situation.is_synchronised else "")

    @property
    def hides_doses(self) -> bool:
        """Whether the team must know every dose itself, as in an exam on a patient with vital signs."""
        return bool(self.scenario and self.scenario.drill.has_vitals and self._host.session.abilities.hides_feedback)

    def usual_dose(self, drug: Drug) -> Dose | None:
        if not self.scenario or self.hides_doses:
            return None
        with self.scenario.lock:
            return self.scenario.care.right_dose(drug)

    @property
    def is_on_keyboard(self) -> bool:
        """Whether a key stands in for the compression sensor."""
        return self._host.session.abilities.sensors.keypad is not None

    def press_keypad(self) -> None:
        if keypad := self._host.session.abilities.sensors.keypad:
            keypad.press()

    @property
    def is_paused(self) -> bool:
        return bool(self.scenario and self.scenario.is_paused)

    def pause(self, is_paused: bool) -> None:
        if self.scenario:
            self.scenario.pause(is_paused)

    def mark(self, text: str) -> None:
        session = self._host.session
        session.mark(session.time_s + session.lag_s, text)

    def set_energy(self, energy_j: float) -> None:
        if self.scenario and self.scenario.situation.mode is Mode.MANUAL:
            self.scenario.set_energy(energy_j)

    def set_rhythm(self, name: str) -> None:
        if self.scenario:
            self.scenario.set_rhythm(name)

    def answer(self, name: str) -> None:
        if self.scenario:
            self.scenario.answer(name)

    def choose_rhythm(self, name: str) -> None:
        """Takes a rhythm as the trainee's answer in a quiz, and otherwise as the instructor's change of rhythm."""
        if self.scenario and self.scenario.drill.is_quiz:
            self.answer(name)
        else:
            self.set_rhythm(name)

    def finish(self) -> None:
        if self.scenario:
            self.scenario.finish()

    def conclude_if_over(self) -> bool:
        """Closes the session of a drill that has run out. True only that once, when its debrief is due."""
        session = self._host.session
        is_over = self.scenario is not None and self.scenario.situation.is_over and session.state.status is Status.ENDED
        if not is_over or self._concluded is session:
            return False
        self._concluded = session
        session.stop()
        return True


class DrillControl(DrillSteering):
    """The commands that start a drill, besides those that steer it."""

    _host: Host

    def __init__(self, host: Host, opener: Opener | None = None) -> None:
        super().__init__(host)
        self._opener = opener or Opener()

    @property
    def sensor_name(self) -> str:
        """Describes the sensor that the next drill will use; empty for the keyboard."""
        if self._host.phone:
            return "The phone. It cannot see leaning."
        return ", ".join(f"{setup.profile} on {setup.port}" for setup in self._setups)

    @property
    def _setups(self) -> list[Setup]:
        return self._opener.setups or self._host.session.abilities.sensors.setups or self._host.settings.setups

    def start(self, name: str, rescuer: str | None = None) -> None:
        """Starts a drill on the phone or the sensors in use, or else those remembered, or else the keyboard.

        Raises InputError for a mistake in the drill's file or the algorithm's, and then the monitor goes on as it was.
        """
        self.begin(name, rescuer)
        self._opener.wait()

    def begin(self, name: str, rescuer: str | None = None) -> None:
        """As `start`, without waiting for a port: the drill starts in the first frame after its sensor has opened."""
        host = self._host
        drill = load_drill(name)
        load_algorithm(host.settings.algorithm)
        is_on_boards = drill.hands == "trainee" and not (rescuer or host.phone)
        setups = self._setups if is_on_boards else []
        host.session.stop()  # it may hold the sensors' ports
        team = list(host.settings.roles.items()) if drill.defibrillator is Mode.MANUAL and not rescuer else []
        on_sensors = partial(
            drill_source,
            drill,
            rescuer=rescuer,
            trainee=host.settings.trainee,
            exam=host.settings.exam,
            play=Play(host.settings.algorithm, assessor=host.settings.assessor, team=team),
            phone=host.phone,
        )

        def use_the_keyboard(_error: InputError) -> None:
            host.play(on_sensors([]), notice="The sensor cannot be opened, so the C key stands in")

        self._opener.open(setups, partial(on_sensors, setups), host.play, use_the_keyboard if setups else raise_it)
        self._opener.follow()


def _team(scenario: Scenario, situation: Situation, moment: Moment, is_exam: bool) -> TeamState | None:
    if situation.mode is Mode.NONE:
        return None
    drill = scenario.drill
    return TeamState(
        mode=situation.mode,
        energy_j=situation.energy_j,
        holds_charge=situation.is_charging or situation.is_charged,
        since_adrenaline_s=math.inf if is_exam else moment.since_adrenaline_s,
        has_airway=moment.has_airway,
        is_charged=situation.is_charged,
        energies_j=scenario.algorithm.energies_j,
        is_here=situation.has_defibrillator,
        is_synchronised=situation.is_synchronised,
        names_cause=not (drill.treats_cause or (drill.has_vitals and not drill.cause)),  # or its absence would tell
    )
