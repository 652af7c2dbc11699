"""Tells a capnogram's unit from its size, where a table gives none."""

import re
from collections.abc import Sequence

import numpy as np

from devices.files.channels import plain_name
from devices.files.table import TextTable
from devices.progress import ignore_progress
from devices.recording import Request
from dsp.channels import CHANNELS, Channel

ONLY_MMHG = (20.0, 150.0)  # nobody breathes out 20 kPa or 20%, and a converter's counts run higher


def with_co2_unit(table: TextTable, names: Sequence[str], units: Sequence[str], request: Request) -> list[str]:
    """The units, with mmHg for CO₂ that can be in nothing else."""
    found = list(units)
    for number, name in enumerate(names):
        if not units[number] and re.fullmatch(CHANNELS[Channel.CO2].names, plain_name(name)):
            values = table.read([number], ignore_progress).numbers[0]
            if np.isfinite(values).any() and ONLY_MMHG[0] < np.nanpercentile(values, 99) < ONLY_MMHG[1]:
                found[number] = "mmHg"
                request.remark(f"{name} has no unit, and by its size is taken to be in mmHg")
    return found
