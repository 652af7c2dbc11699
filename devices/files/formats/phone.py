"""A phone's accelerometer, as phyphox and Sensor Logger export it: zipped, unzipped, or the one CSV."""

import re
from pathlib import Path

import numpy as np

from devices.files.channels import plain_name
from devices.files.motion import upward_g
from devices.files.table import TextTable
from devices.files.timing import regularise
from devices.recording import InMemory, Mount, Request
from devices.text import decode
from dsp.compressions.tracker import AXES
from dsp.signals import GRAVITY_MM_S2, Channel

LOGGER_FILES = ("totalacceleration", "accelerometer")  # the best first; the second excludes gravity


class PhoneRecording(InMemory):
    """Three axes of acceleration, evenly resampled; or only the vertical, if the phone took gravity out."""

    description = "phyphox, Sensor Logger"
    patterns = ("*.zip", "*.csv")
    mount = Mount.PHONE

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        heading = plain_name(decode(start[:600]).lstrip().partition("\n")[0])
        is_phyphox = bool(re.match(r"times(linear)?accelerationxms2", heading)) and "ecg" not in heading
        return is_phyphox or ("secondselapsed" in heading and plain_name(path.stem) in LOGGER_FILES)

    @staticmethod
    def leads(path: Path) -> bool:
        return plain_name(path.stem) != LOGGER_FILES[1] or not path.with_stem("TotalAcceleration").exists()

    def __init__(self, path: Path, request: Request) -> None:
        table = TextTable(path)
        names = [plain_name(heading) for heading in table.headings]
        patterns = ("times|secondselapsed", *(f"{axis}|(linear)?acceleration{axis}ms2" for axis in "xyz"))
        numbers = [next((n for n, name in enumerate(names) if re.fullmatch(one, name)), None) for one in patterns]
        if None in numbers:
            raise ValueError(f"it lacks a column of time, x, y or z among {', '.join(table.headings)}")
        time_s, *axes = table.read([number or 0 for number in numbers], request.progress).numbers
        even = regularise(path, time_s, [axis * 1000 / GRAVITY_MM_S2 for axis in axes])
        if plain_name(path.stem) == LOGGER_FILES[1] or any(name.startswith("linear") for name in names):
            self.hold({Channel.ACC: (even.rate_hz, 1 + upward_g(np.array(even.columns), even.rate_hz))})
        else:
            self.hold({channel: (even.rate_hz, samples) for channel, samples in zip(AXES, even.columns, strict=True)})


FORMAT = PhoneRecording
