"""Starting a drill, and steering it."""

from functools import partial
from typing import NamedTuple

from app.control.host import HasSession, Host
from app.drills.drill_file import load_drill
from app.drills.scenario import Scenario
from app.drills.source import Play
from app.monitor.session import MonitorSession
from app.monitor.sources import drill_source, setups_of
from app.monitor.state import Status
from devices.errors import InputError
from devices.events import ADVANCED, Action, Mode
from devices.serial.setup import Setup

REPLY_SHOWN_S = 6.0


class TeamState(NamedTuple):
    """What the defibrillator's and the team's controls show."""

    mode: Mode
    energy_j: float
    holds_charge: bool  # or is charging
    since_adrenaline_s: float
    has_airway: bool
    is_charged: bool


class DrillState(NamedTuple):
    """What the drill's controls show."""

    instruction: str
    left_s: float
    is_quiz: bool
    is_over: bool
    reply: str = ""
    team: TeamState | None = None  # in a drill with a defibrillator


class DrillSteering:
    """Unless a drill is on the monitor, its commands do nothing."""

    def __init__(self, host: HasSession) -> None:
        self._host = host
        self._concluded: MonitorSession | None = None

    @property
    def scenario(self) -> Scenario | None:
        drill = self._host.session.drill
        return drill.scenario if drill else None

    @property
    def running(self) -> bool:
        return self.scenario is not None and self._host.session.engine.running

    @property
    def state(self) -> DrillState | None:
        if not (scenario := self.scenario):
            return None
        verdict = "" if self._host.session.exam else scenario.verdict
        instruction = "" if scenario.over else verdict or scenario.phase.say
        reply = scenario.reply.text if scenario.time_s - scenario.reply.time_s < REPLY_SHOWN_S else ""
        return DrillState(instruction, scenario.left_s, scenario.drill.is_quiz, scenario.over, reply, _team(scenario))

    @property
    def energy_j(self) -> float:
        return self.scenario.defibrillator.energy_j if self.scenario else 0.0

    def shock(self) -> None:
        if self.scenario and not self.scenario.drill.is_quiz:
            self.scenario.shock()

    def do(self, action: Action, detail: str = "") -> None:
        """Unless this drill does not offer it."""
        drill = self.scenario.drill if self.scenario else None
        if (
            self.scenario
            and drill
            and not drill.is_quiz
            and (drill.defibrillator is Mode.MANUAL or action not in ADVANCED)
        ):
            self.scenario.do(action, detail)

    def mark(self, text: str) -> None:
        session = self._host.session
        session.mark(session.time_s + session.lag_s, text)

    def set_energy(self, energy_j: float) -> None:
        if self.scenario and self.scenario.defibrillator.mode is Mode.MANUAL:
            self.scenario.set_energy(energy_j)

    def set_rhythm(self, name: str) -> None:
        if self.scenario:
            self.scenario.set_rhythm(name)

    def answer(self, name: str) -> None:
        if self.scenario:
            self.scenario.answer(name)

    def choose_rhythm(self, name: str) -> None:
        """In a quiz it is the trainee's answer, and otherwise the instructor's order."""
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
        is_over = self.scenario is not None and self.scenario.over and session.state.status is Status.ENDED
        if not is_over or self._concluded is session:
            return False
        self._concluded = session
        session.stop()
        return True


class DrillControl(DrillSteering):
    """It can also start one."""

    _host: Host

    @property
    def sensor_name(self) -> str:
        """Of what the next drill will use; empty for the keyboard."""
        if self._host.phone:
            return "The phone. It cannot see leaning."
        return ", ".join(f"{setup.profile} on {setup.port}" for setup in self._setups)

    @property
    def _setups(self) -> list[Setup]:
        return setups_of(self._host.session.source) or self._host.settings.setups

    def start(self, name: str, rescuer: str | None = None) -> None:
        """On the phone or the sensors in use, or else those remembered; on the keyboard if there are none.

        Raises InputError for a mistake in the drill's file, and then the monitor goes on as it was.
        """
        host = self._host
        drill = load_drill(name)
        setups = self._setups
        host.session.stop()  # it may hold the sensors' ports
        on_sensors = partial(
            drill_source,
            drill,
            rescuer=rescuer,
            trainee=host.settings.trainee,
            exam=host.settings.exam,
            play=Play(host.settings.algorithm),
            phone=host.phone,
        )
        try:
            host.play(on_sensors(setups))
        except InputError:
            host.play(on_sensors([]), notice="The sensor cannot be opened, so the C key stands in")


def _team(scenario: Scenario) -> TeamState | None:
    device = scenario.defibrillator
    if device.mode is Mode.NONE:
        return None
    moment = scenario.moment
    holds_charge = device.is_charging or device.is_charged
    return TeamState(
        device.mode, device.energy_j, holds_charge, moment.since_adrenaline_s, moment.has_airway, device.is_charged
    )
