"""OpenSignals' text files, from a biosignalsplux or a BITalino."""

import json
from pathlib import Path

from devices.errors import InputError
from devices.files.table import TextTable
from devices.recording import InMemory, Request
from devices.text import decode
from dsp.signals import Channel

SPANS_MV = {"biosignalsplux": 3.0 / 1.019, "channeller": 3.0 / 1.019, "bitalino": 3.3 / 1.1}  # volts over gain


class OpenSignalsRecording(InMemory):
    """The first ECG channel, scaled from the converter's counts by the device that the JSON header names."""

    description = "OpenSignals"
    patterns = ("*.txt",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return decode(start[:200]).lstrip().startswith("# OpenSignals")

    def __init__(self, path: Path, request: Request) -> None:
        table = TextTable(path)
        columns_before = 0
        sensors = []
        try:
            for device in json.loads(next(line for line in table.preamble if "{" in line).lstrip("# ")).values():
                sensors += device["sensor"]
                if "ECG" in device["sensor"]:
                    number = device["sensor"].index("ECG")
                    column = columns_before + device["column"].index(device["label"][number])
                    bits = device["resolution"][number - len(device["sensor"])]  # a BITalino lists every column's
                    rate_hz = float(device["sampling rate"])
                    name = device["device"]
                    break
                columns_before += len(device["column"])
            else:
                raise InputError(path, f"no ECG channel; its channels are: {', '.join(sensors)}")
        except (StopIteration, KeyError, ValueError, TypeError, IndexError, AttributeError) as error:
            raise InputError(path, "its header is not as OpenSignals writes it") from error
        if not (span_mv := next((mv for known, mv in SPANS_MV.items() if name.startswith(known)), None)):
            raise InputError(path, f"the scale of a {name} is not known")
        (counts,) = table.read([column], request.progress).numbers
        self.hold({Channel.ECG: (rate_hz, (counts / 2**bits - 0.5) * span_mv)})


FORMAT = OpenSignalsRecording
