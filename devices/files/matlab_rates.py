"""The sampling rate that a MATLAB file states for a signal."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from devices.files.channels import plain_name, plain_unit
from devices.files.matlab_variables import MatlabSetting, MatlabVariables
from devices.files.matlab_vectors import MatlabVector, own_names
from devices.files.time_column import PLAIN_NUMBER, SECONDS
from dsp.channels import CHANNELS, GYRO_NAMES, Channel

RATE_NAMES = r"fs|sr|srate|sfreq|fsamp(le)?|samp(le|ling)?(rate|freq(uency)?)"
INTERVAL_NAMES = r"dt|isi|(sample|sampling)(interval|period)"
# These may as well be the rate of compressions, of the heart or of the mains.
VAGUE_RATE_NAMES = r"freq|frequency|hz|rate"
VAGUE_INTERVAL_NAMES = r"ts|interval"
POSSIBLE_HZ = (1e-3, 1e6)
FAMILIES = {"ECG": r"e[ck]g", "Acceleration": CHANNELS[Channel.ACC].names, "Rotation": GYRO_NAMES}  # by their titles


class MatlabRate(NamedTuple):
    """A rate, and the variable that states it."""

    hz: float
    setting: MatlabSetting
    is_vague: bool


def stated_rates(vector: MatlabVector, channel: Channel, variables: MatlabVariables) -> list[MatlabRate]:
    """The nearest rates, of which there are several only if they disagree. A vague name counts if there is no other."""
    owners = owners_of(vector, channel)
    found = list(_rates(vector, variables, owners, is_vague=False)) or list(_rates(vector, variables, owners, True))
    least = min((one.setting.distance for one in found), default=None)
    nearest = [one for one in found if one.setting.distance == least]
    return nearest[:1] + [one for one in nearest if not math.isclose(one.hz, nearest[0].hz, rel_tol=0.01)]


def owners_of(vector: MatlabVector, channel: Channel) -> list[str]:
    """Patterns for what may stand beside `fs` or `t` in the name of this signal's own, from the closest on."""
    row = CHANNELS[channel]
    words = [word for word in map(plain_name, re.split(r"[\W_]", vector.name)) if len(word) > 1]
    return [*own_names(vector.name), *own_names(vector.variable), FAMILIES.get(row.title, row.names), *words]


def own_number(value: Any, vector: MatlabVector) -> float | None:
    """The one number in a variable, or this signal's if it has one for each row or cell."""
    number, count = vector.place
    items = np.ravel(value) if isinstance(value, np.ndarray) else [value]
    item = items[0] if len(items) == 1 else items[number] if len(items) == count else None
    if isinstance(item, str) and re.fullmatch(PLAIN_NUMBER, item.strip()) and "," not in item:
        return float(item)
    return float(item) if isinstance(item, int | float | np.integer | np.floating) and math.isfinite(item) else None


def _rates(vector: MatlabVector, variables: MatlabVariables, owners: list[str], is_vague: bool) -> Iterator[MatlabRate]:
    rates, intervals = (VAGUE_RATE_NAMES, VAGUE_INTERVAL_NAMES) if is_vague else (RATE_NAMES, INTERVAL_NAMES)
    for setting in variables.about(vector.scope, owners, rates):
        rate_hz = (own_number(setting.value, vector) or 0) * (1000 if setting.unit == "khz" else 1)
        if POSSIBLE_HZ[0] <= rate_hz <= POSSIBLE_HZ[1]:
            yield MatlabRate(rate_hz, setting, is_vague)
    for setting in variables.about(vector.scope, owners, intervals):
        unit = setting.unit or next(iter(variables.texts(vector.scope, owners, f"({intervals})units?")), "")
        interval_s = (own_number(setting.value, vector) or 0) * SECONDS.get(plain_unit(unit), 1.0)
        if interval_s > 0 and POSSIBLE_HZ[0] <= 1 / interval_s <= POSSIBLE_HZ[1]:
            yield MatlabRate(round(1 / interval_s, 6), setting, is_vague)
