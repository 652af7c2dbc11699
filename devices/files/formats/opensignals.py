"""OpenSignals' text files, from a biosignalsplux or a BITalino."""

import json
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from devices.errors import InputError
from devices.files.channels import COUNTS, plain_name, recognise
from devices.files.counter import counts_by_one, row_counter
from devices.files.dates import moment_in
from devices.files.table import TextTable
from devices.files.timing import at_known_rate, remark_on_loss
from devices.hints import Hinted
from devices.recording import InMemory, Request
from devices.text import decode
from dsp.signals import Channel, Samples

SPANS_MV = {"biosignalsplux": 3.0 / 1.019, "channeller": 3.0 / 1.019, "bitalino": 3.3 / 1.1}  # volts over gain
ECG_SENSORS = ("ECG", "RAW", "CUSTOM")  # by their beginnings; the last two do not say what is plugged in


class _Input(NamedTuple):
    """One of a device's analogue inputs."""

    label: str
    sensor: str
    column: int
    bits: int
    rate_hz: float
    device: str

    @property
    def span_mv(self) -> float | None:
        """The converter's whole range in millivolts, or None unless this may be an ECG sensor on a known device."""
        known = (mv for name, mv in SPANS_MV.items() if self.device.lower().startswith(name))
        return next(known, None) if self.sensor.upper().startswith(ECG_SENSORS) else None


class OpenSignalsRecording(InMemory):
    """The first ECG channel, scaled from the converter's counts by the device that the JSON header names."""

    description = "OpenSignals"
    patterns = ("*.txt",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return decode(start[:200]).lstrip().startswith("# OpenSignals")

    def __init__(self, path: Path, request: Request) -> None:
        table = TextTable(path)
        inputs = _inputs(table)
        asked = plain_name(",".join(filter(None, (request.ecg, request.depth, request.acc))))
        names = [one.label if plain_name(one.label) in asked else f"{one.sensor} {one.label}" for one in inputs]
        if plain_name(request.ecg or "") in (sensors := [plain_name(one.sensor) for one in inputs]):
            names[sensors.index(plain_name(request.ecg or ""))] = str(request.ecg)
        units = ["mV" if one.span_mv else COUNTS for one in inputs]
        columns = recognise(path, names, units, request)
        chosen = [inputs[column.number] for column in columns.values()]
        sequence, *values = table.read([0, *(one.column for one in chosen)], request.progress).numbers
        lost = _lost_before(sequence, request)
        remark_on_loss(int(lost.sum()), len(lost), chosen[0].rate_hz, request.remark)
        signals = {}
        for (channel, column), one, counts in zip(columns.items(), chosen, values, strict=True):
            is_converted = bool(np.nansum(counts % 1))  # the program can save millivolts in place of counts
            size = 1.0 if column.is_per_count or is_converted else (one.span_mv or 0.0) / 2**one.bits
            samples = (counts - (0 if is_converted else 2 ** (one.bits - 1))) * size * column.scale
            signals[channel] = (one.rate_hz, at_known_rate(one.rate_hz, [samples], lost).columns[0])
            if channel is Channel.ECG and not (column.is_per_count or one.sensor.upper().startswith("ECG")):
                request.remark(Hinted(f"{one.label} is scaled as its maker's ECG sensor", "{scale} can say otherwise"))
        self.hold(signals)
        self.started = _started(table)


def _lost_before(sequence: Samples, request: Request) -> NDArray[np.int_]:
    """The samples that are missing before each row, by its number."""
    if not counts_by_one(np.diff(sequence)):
        return np.zeros(len(sequence), int)
    return row_counter("column nSeq", sequence).lost_before(sequence, request.remark)


def _devices(table: TextTable) -> list[Any]:
    return list(json.loads(next(line for line in table.preamble if "{" in line).lstrip("# ")).values())


def _started(table: TextTable) -> datetime | None:
    return next((moment_in(f"{device.get('date')} {device.get('time')}") for device in _devices(table)), None)


def _inputs(table: TextTable) -> list[_Input]:
    inputs = []
    columns_before = 0
    try:
        for device in _devices(table):
            for number, (sensor, label) in enumerate(zip(device["sensor"], device["label"], strict=True)):
                # The analogue inputs are the last columns, and a BITalino lists every column's resolution.
                from_end = number - len(device["sensor"])
                column = columns_before + len(device["column"]) + from_end
                bits = min(int(device["resolution"][from_end]), 32)
                rate_hz = float(device["sampling rate"])
                inputs.append(_Input(str(label), str(sensor), column, bits, rate_hz, str(device["device"])))
            columns_before += len(device["column"])
    except (StopIteration, KeyError, ValueError, TypeError, IndexError, AttributeError, RecursionError) as error:
        raise InputError(table.path, "its header is not as OpenSignals writes it") from error
    if any(one.column >= len(table.rows[0]) or one.rate_hz <= 0 for one in inputs):
        raise InputError(table.path, "its rows do not match its header")
    return inputs


FORMAT = OpenSignalsRecording
