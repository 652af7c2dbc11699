"""The sources that the monitor can be opened on."""

import time
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from types import MappingProxyType

from app.drills.drill_file import Drill
from app.monitor.drill_source import USUAL_PLAY, DrillSource, Play
from app.monitor.replay import Replay
from app.review.case import Case
from devices.errors import InputError
from devices.events import Mode
from devices.keypad import Keypad
from devices.live import QUICK_POLL_S, Input, Live, sensors_among
from devices.phones.motion import Motion
from devices.phones.sensor import PATIENCE_S, PhoneInput
from devices.problems import Problem, Trouble
from devices.recording import Request
from devices.serial.device import open_device
from devices.serial.setup import Setup
from devices.simulator.demo import Demo
from devices.source import Paced, ReadAhead, Source
from dsp.compressions.tracker import TIMING_ONLY, sensor_channels
from dsp.pipeline import check_rates
from dsp.signals import RATE_HZ, Block, Channel, Rates

AED_PATIENCE_S = 2.0
DEMO_HEAD_START_S = 0.5  # longer than the cleaned trace's delay, so that the first frame shows it


class Unconnected:
    """A source with no signals, for the monitor behind the connect dialog."""

    name = "Nothing connected"
    start_s = 0.0
    speed = 1.0
    problem = Problem(Trouble.NOTHING_CONNECTED)
    rates_hz: Rates = MappingProxyType({Channel.ECG: RATE_HZ})

    def read(self) -> Block:
        time.sleep(0.1)
        return {}

    def close(self) -> None:
        pass


def demo_source() -> Source:
    return Paced("Demo: simulated patient", ReadAhead(Demo()), head_start_s=DEMO_HEAD_START_S)


def replay_source(path: Path, speed: float = 1.0, start_s: float = 0.0, request: Request | None = None) -> Replay:
    case = Case(path, request)
    if start_s >= case.duration_s:
        raise InputError(path, f"it lasts {case.duration_s:g} s, so it cannot start at {start_s:g} s")
    return Replay(case, start_s, speed)


def open_inputs(setups: Sequence[Setup], keyboard: bool, with_others: bool = False) -> list[Input]:
    """Opens these devices, and the keypad if asked. Raises InputError, with nothing left open, if one fails."""
    with ExitStack() as opened:
        alone = len(setups) == 1 and not (keyboard or with_others)
        inputs: list[Input] = [opened.enter_context(closing(open_device(setup, alone))) for setup in setups]
        opened.pop_all()
    return [*inputs, Keypad()] if keyboard else inputs


def _live(inputs: Sequence[Input]) -> Live:
    phone = sensors_among(inputs).phone
    return Live(inputs, sleep=phone.wait) if phone and len(inputs) == 1 else Live(inputs)


def live_source(setups: Sequence[Setup], keyboard: bool, phone: Motion | None = None) -> Source:
    phones = [PhoneInput(phone, alone=not (setups or keyboard))] if phone else []
    source = _live([*phones, *open_inputs(setups, keyboard, with_others=bool(phone))])
    try:
        check_rates(source.rates_hz)
    except ValueError as error:
        source.close()
        raise InputError(setups[0].profile, error) from error
    if setups and not phone and sensor_channels(source.rates_hz)[0] not in TIMING_ONLY:
        source.poll_s = QUICK_POLL_S
    return source


def drill_source(
    drill: Drill,
    setups: Sequence[Setup],
    rescuer: str | None = None,
    trainee: str = "",
    exam: bool = False,
    play: Play = USUAL_PLAY,
    phone: Motion | None = None,
) -> DrillSource:
    """Opens a drill on simulated hands, a phone, these devices or the keypad.

    A phone takes the place of the devices. The keypad stands in unless one of them is a compression sensor.
    """
    if drill.hands != "trainee" or rescuer or play.script is not None:
        style = "mechanical" if drill.hands == "mechanical" else rescuer or "good"
        # Where only the hands are simulated, the rest is the trainee's: an empty script leaves it to them.
        leaves_the_rest = drill.hands != "trainee" and not rescuer and play.script is None
        return DrillSource(drill, style, trainee, exam, play=play._replace(script=()) if leaves_the_rest else play)
    # An AED must talk on time, or its team would wait with their hands off.
    patience_s = AED_PATIENCE_S if drill.defibrillator is Mode.AED else PATIENCE_S
    inputs: list[Input] = [PhoneInput(phone, patience_s=patience_s)] if phone else open_inputs(setups, keyboard=False)
    senses = sensor_channels({channel for one in inputs for channel in one.channels} - {Channel.ECG})
    hands = _live(inputs if senses else [*inputs, Keypad()])
    if drill.has_vitals and not phone:  # the patient's traces move only at a poll, and each frame needs one
        hands.poll_s = QUICK_POLL_S
    return DrillSource(drill, hands, trainee, exam, play=play)
