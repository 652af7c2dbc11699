"""A phone's accelerometer, as phyphox and Sensor Logger export it: zipped, unzipped, or the one CSV."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from devices.files.channels import plain_name, remark_on_unused
from devices.files.formats.spreadsheet import SpreadsheetRecording
from devices.files.headings import names_and_units, signals_in
from devices.files.motion import upward_g
from devices.files.table import TextTable
from devices.files.time_column import start_time
from devices.files.timing import regularise
from devices.recording import Mount, Request
from devices.text import Sniffed, decode
from dsp.channels import ACCELERATION
from dsp.compressions.tracker import AXES
from dsp.signals import GRAVITY_MM_S2, Channel

TIME = r"(time|zeit|temps|tiempo|tempo|tijd)s"
LOGGER_FILES = ("totalacceleration", "accelerometer")  # the best first; the second excludes gravity


class PhoneRecording(SpreadsheetRecording):
    """Three axes of acceleration, evenly resampled; or only the vertical, if the phone took gravity out."""

    description = "phyphox, Sensor Logger"
    patterns = ("*.zip", "*.csv")
    mount = Mount.PHONE
    last_resort = False

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        heading = plain_name(decode(start[:600]).lstrip().partition("\n")[0])
        is_phyphox = bool(re.match(rf"({TIME})(lineare?)?({ACCELERATION})xms2", heading)) and "ecg" not in heading
        return is_phyphox or ("secondselapsed" in heading and plain_name(path.stem) in LOGGER_FILES)

    @staticmethod
    def leads(path: Path) -> bool:
        """Whether this is the file to open. Of an export with and without gravity, that is the one with it."""
        if _is_linear(path):
            return not any(_is_whole(other) for other in path.parent.glob("*.csv") if not other.name.startswith("."))
        return True

    def __init__(self, path: Path, request: Request) -> None:
        table = TextTable(path)
        names = [plain_name(heading) for heading in table.headings]
        patterns = (f"{TIME}|secondselapsed", *(f"{axis}|(lineare?)?({ACCELERATION}){axis}ms2" for axis in "xyz"))
        numbers = [next((n for n, name in enumerate(names) if re.fullmatch(one, name)), None) for one in patterns]
        if None in numbers or request.chooses_channels or request.rate_hz:  # then it is a table like any other
            in_si = not request.scale and all(
                name.rpartition("acceleration")[2] in ("x", "y", "z") for name in names[2:]
            )
            super().__init__(path, replace(request, acc_unit=request.acc_unit or ("m/s2" if in_si else None)))
            return
        signals = signals_in(table, *names_and_units(table), request.progress)
        remark_on_unused(table.headings, signals - set(numbers), request)
        time_s, *axes = table.read([number or 0 for number in numbers], request.progress, remark=request.remark).numbers
        even = regularise(path, time_s, [axis * 1000 / GRAVITY_MM_S2 for axis in axes], request.remark)
        self.started = start_time(table, names, names.index("time")) if "time" in names else None
        if _is_linear(path):
            self.hold({Channel.ACC: (even.rate_hz, 1 + upward_g(np.array(even.columns), even.rate_hz))})
        else:
            self.hold({channel: (even.rate_hz, samples) for channel, samples in zip(AXES, even.columns, strict=True)})


def _heading(path: Path) -> str:
    return plain_name(Sniffed(path, 600).first_line)


def _is_linear(path: Path) -> bool:
    """Whether the phone took gravity out. Both apps have an accelerometer file, but only Sensor Logger's lacks it."""
    heading = _heading(path)
    return "linear" in heading or ("secondselapsed" in heading and plain_name(path.stem) == LOGGER_FILES[1])


def _is_whole(path: Path) -> bool:
    with path.open("rb") as file:
        return PhoneRecording.recognises(path, file.read(600)) and not _is_linear(path)


FORMAT = PhoneRecording
