"""The choices that are remembered from one run to the next."""

import json
import logging
import math
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, get_type_hints

from devices.care import Role
from devices.drafts import write_whole
from devices.errors import InputError
from devices.home import home
from devices.serial.setup import Setup
from devices.stored_json import parse_stored
from devices.text import read_small

FORMAT_VERSION = 1
LARGEST_BYTES = 1_000_000
RANGES = {
    "sweep_s": (0.1, 600),
    "gain": (0, 1000),
    **dict.fromkeys(("metronome_volume", "tones_volume", "voice_volume"), (-1000, 1000)),
}


@dataclass
class Settings:
    """The user's remembered choices. Each field is a key of `settings.json`."""

    guideline: str = "adult"
    sweep_s: float = 8.0
    gain: float = 0.0  # 0 chooses it automatically
    show_artifact: bool = False
    show_teaching: bool = False
    show_atrial: bool = False
    show_beat: bool = False
    beep: bool = False
    muted: bool = False
    metronome: bool = True
    tones: bool = True
    voice: bool = True
    metronome_volume: int = 80
    tones_volume: int = 80
    voice_volume: int = 100
    output: str = ""
    ratio: str = "continuous"
    trainee_view: bool = False
    trainee: str = ""
    exam: bool = False
    record: bool = True
    keyboard: bool = False
    devices: list[dict[str, Any]] = field(default_factory=list)
    geometry: str = ""  # Qt's own record of the window's place, in hexadecimal
    algorithm: str = "aha-2025"
    assessor: str = ""
    depth_unit: str = "mm"  # as shown; or "in"
    co2_unit: str = "mmHg"  # or "kPa"
    team: dict[str, str] = field(default_factory=dict)  # a name for each role

    @property
    def roles(self) -> dict[Role, str]:
        """Who has each role in the next drill, less any name that was stored damaged."""
        return {role: name for role in Role if (name := self.team.get(role)) and _fits(name, str)}

    @roles.setter
    def roles(self, roles: Mapping[Role, str]) -> None:
        self.team = {role.value: name for role, name in roles.items() if name}

    @property
    def setups(self) -> list[Setup]:
        """The remembered devices, less any that were stored damaged."""
        kinds = get_type_hints(Setup)
        known = [{k: v for k, v in device.items() if k in kinds} for device in self.devices if isinstance(device, dict)]
        whole = (device for device in known if all(_fits(value, kinds[key]) for key, value in device.items()))
        return [Setup(**device) for device in whole if "port" in device and "profile" in device]

    @setups.setter
    def setups(self, setups: list[Setup]) -> None:
        self.devices = [asdict(setup) for setup in setups]


def _fits(value: object, kind: Any) -> bool:
    return isinstance(value, kind) and (math.isfinite(value) if isinstance(value, float) else _is_usable("", value))


def load_settings() -> Settings:
    """Reads the settings. A value that is missing or unreadable takes its default; the others are kept."""
    settings = Settings()
    stored = _stored()
    for name in (one.name for one in fields(Settings)):
        value = stored.get(name)
        kind = type(getattr(settings, name))
        if (type(value) is kind or (kind is float and type(value) is int)) and _is_usable(name, value):
            setattr(settings, name, kind(value))
    return settings


def _is_usable(name: str, value: Any) -> bool:
    if name in RANGES:
        return bool(RANGES[name][0] <= value <= RANGES[name][1])
    return not (isinstance(value, str) and re.search("[\0\ud800-\udfff]", value))  # which no file or label can hold


def save_settings(settings: Settings) -> None:
    """Writes the settings, and keeps the keys of newer releases. A failure is logged, and stops nothing."""
    stored = {"version": FORMAT_VERSION} | _stored() | asdict(settings)
    try:
        write_whole(_path(), json.dumps(stored, indent=2).encode())
    except InputError as error:
        logging.warning("The settings were not saved: %s", error)


def has_saved_settings() -> bool:
    """Whether there are saved settings. They are saved whenever the window closes, so the first start has none."""
    return os.path.exists(_path())  # noqa: PTH110 - unlike Path's, it does not raise in a forbidden folder


def _path() -> Path:
    return home() / "settings.json"


def _stored() -> dict[str, object]:
    try:
        stored = parse_stored(read_small(_path(), LARGEST_BYTES))
    except (InputError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}
