"""Recognises a file's channels by name and unit."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from devices.errors import InputError
from dsp.signals import GRAVITY_MM_S2, Channel

MILLIVOLTS = {"mv": 1.0, "uv": 1e-3, "v": 1e3}
G = {"g": 1.0, "mg": 1e-3, "m/s2": 1e3 / GRAVITY_MM_S2}
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4}
ECG_NAMES = r".*(ecg|ekg).*|(lead|ml)?(i{1,3})|(lead)?(av[rlf]|v\d?r?)|mcl\d?|c[mcs]\d|pads|paddles.*"
NOT_ECG_NAMES = r".*(eeg|emg|eog|resp|pleth|ppg|pcg|eda|gsr|abp|cvp).*|(fp|af|f|ft|fc|t|c|cp|p|po|o|a|m)(\d+|z)\w*"

KINDS: dict[Channel, tuple[str, dict[str, float]]] = {
    Channel.ECG: (ECG_NAMES, MILLIVOLTS),
    Channel.ACC: (r"(cpr)?acc(el(eration|erometer)?)?", G),
    Channel.DEPTH: (r"(cpr|compression)?depth", MILLIMETRES),
}


class Column(NamedTuple):
    number: int
    scale: float  # to the channel's own unit


def recognise(path: Path, names: Sequence[str], units: Sequence[str]) -> dict[Channel, Column]:
    """The first column of each kind. With no lead named, the first voltage not named as something else is the ECG."""
    plain = [(_plain_name(name), _plain_unit(unit)) for name, unit in zip(names, units, strict=True)]
    found = {}
    for channel, (pattern, scales) in KINDS.items():
        named = [number for number, (name, _) in enumerate(plain) if re.fullmatch(pattern, name)]
        usable = [number for number in named if plain[number][1] in scales]
        if named and not usable:
            name, unit = names[named[0]], units[named[0]]
            raise InputError(path, f"channel {name} is in {unit!r}, which is not one of {', '.join(scales)}")
        if channel is Channel.ECG and not named:
            usable = [
                n for n, (name, unit) in enumerate(plain) if unit in scales and not re.fullmatch(NOT_ECG_NAMES, name)
            ]
        if usable:
            found[channel] = Column(usable[0], scales[plain[usable[0]][1]])
    if not found:
        listing = ", ".join(f"{name} ({unit})" for name, unit in zip(names, units, strict=True)) or "none"
        raise InputError(path, f"no ECG or compression channel; its channels are: {listing}")
    return found


def _plain_name(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _plain_unit(unit: str) -> str:
    return re.sub(r"[\s^*]", "", unit).lower().translate({0xB5: "u", 0x3BC: "u", 0xB2: "2"})
