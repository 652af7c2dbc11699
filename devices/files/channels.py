"""Recognises a file's channels by name and unit."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from devices.errors import InputError
from dsp.compressions.tracker import AXES, GYROS, sensor_channels
from dsp.signals import GRAVITY_MM_S2, Channel

MILLIVOLTS = {"mv": 1.0, "uv": 1e-3, "v": 1e3}
G = {"g": 1.0, "mg": 1e-3, "m/s2": 1e3 / GRAVITY_MM_S2}
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4}
DEGREES_A_SECOND = {"deg/s": 1.0, "°/s": 1.0, "dps": 1.0, "rad/s": math.degrees(1)}
MMHG = {"mmhg": 1.0, "kpa": 7.50062, "cmh2o": 0.735559}
ECG_NAMES = r".*(ecg|ekg).*|(lead|ml)?(i{1,3})|(lead)?(av[rlf]|v\d?r?)|mcl\d?|c[mcs]\d|pads|paddles.*"
NOT_ECG_NAMES = r".*(eeg|emg|eog|resp|pleth|ppg|pcg|eda|gsr|abp|cvp).*|(fp|af|f|ft|fc|t|c|cp|p|po|o|a|m)(\d+|z)\w*"

ACC_NAMES, GYRO_NAMES = r"(cpr)?(a|acc|accel|acceleration|accelerometer)", r"(g|gyr|gyro|gyroscope)"

KINDS: dict[Channel, tuple[str, dict[str, float] | None]] = {  # None takes any unit
    Channel.ECG: (ECG_NAMES, MILLIVOLTS),
    Channel.ACC: (r"(cpr)?acc(el(eration|erometer)?)?", G),
    **{channel: (ACC_NAMES + axis, G) for channel, axis in zip(AXES, "xyz", strict=True)},
    **{channel: (GYRO_NAMES + axis, DEGREES_A_SECOND) for channel, axis in zip(GYROS, "xyz", strict=True)},
    Channel.DEPTH: (r"(cpr|compression)?depth", MILLIMETRES),
    Channel.FORCE: (r"(cpr|compression)?force", {"n": 1.0, "kg": 9.80665, "kgf": 9.80665}),
    Channel.IMP: (r"imp|tti|(thoracic)?impedance", {"ohm": 1.0, "ohms": 1.0, "ω": 1.0, "mohm": 1e-3}),
    Channel.PLETH: (r"pleth.*|ppg.*", None),
    Channel.ABP: (r"abp|art|bp|arterial(pressure)?", MMHG),
    Channel.CVP: (r"cvp|venous(pressure)?", MMHG),
    Channel.PCG: (r"pcg.*|heartsounds?", None),
}


ESSENTIAL = (Channel.ECG, Channel.ACC, *AXES, Channel.DEPTH)  # any other in an unknown unit is left out


class Column(NamedTuple):
    number: int
    scale: float  # to the channel's own unit


def recognise(path: Path, names: Sequence[str], units: Sequence[str]) -> dict[Channel, Column]:
    """The first column of each kind. With no lead named, the first voltage not named as something else is the ECG."""
    plain = [(_plain_name(name), _plain_unit(unit)) for name, unit in zip(names, units, strict=True)]
    found = {}
    for channel, (pattern, scales) in KINDS.items():
        named = [number for number, (name, _) in enumerate(plain) if re.fullmatch(pattern, name)]
        if channel is Channel.ECG and not named:
            named = [n for n, (name, unit) in enumerate(plain) if unit in MILLIVOLTS and not _is_other(name)]
        if usable := [number for number in named if scales is None or plain[number][1] in scales]:
            found[channel] = Column(usable[0], scales[plain[usable[0]][1]] if scales else 1.0)
        elif named and channel in ESSENTIAL:
            name, unit = names[named[0]], units[named[0]]
            raise InputError(path, f"channel {name} is in {unit!r}, which is not one of {', '.join(scales or ())}")
    if not sensor_channels(found):
        listing = ", ".join(f"{name} ({unit})" for name, unit in zip(names, units, strict=True)) or "none"
        raise InputError(path, f"no ECG or compression channel; its channels are: {listing}")
    return found


def _is_other(name: str) -> bool:
    return any(re.fullmatch(pattern, name) for pattern in (NOT_ECG_NAMES, *(named for named, _ in KINDS.values())))


def _plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _plain_unit(unit: str) -> str:
    return re.sub(r"[\s^*]", "", unit).lower().translate({0xB5: "u", 0x3BC: "u", 0xB2: "2"})
