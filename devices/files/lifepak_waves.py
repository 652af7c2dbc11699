"""A channel of a LIFEPAK export, which may come in several parts, each with its own rate and unit."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from devices.files.borrowing import Piece
from devices.files.channels import is_unit, scale_to
from devices.files.lifepak_xml import decimal, seconds, text_in
from devices.files.resampling import resampled
from devices.files.serial_log import VALUE
from devices.recording import Request
from dsp.signals import Channel, Samples

UNITS = {"impedance": "Ohm", "co2": "mmHg", "spo2": "NU"}  # where the export states none; any other is a lead
RATES_HZ = (1, 2000)
LONGEST_SHOWN = 20


class _WavePart(NamedTuple):
    start_s: float
    rate_hz: float
    unit: str  # empty if it states none
    samples: Samples


@dataclass
class LifepakWave:
    """One channel's parts, and for each that cannot be read, a sentence that says why."""

    name: str
    parts: list[_WavePart] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)

    @property
    def rate_hz(self) -> float:
        return max(part.rate_hz for part in self.parts)

    @property
    def unit(self) -> str:
        stated = [part.unit for part in self.parts if part.unit]
        return next(filter(is_unit, stated), stated[0] if stated else UNITS.get(self.name.lower(), "mV"))

    def add(self, data: Element, request: Request) -> None:
        for wave in data.iterfind(".//{*}Waveforms"):
            samples = self._samples(text_in(wave, "Data"), request)
            if np.isnan(samples).all():  # as for a sensor that was never attached
                continue
            try:
                self.parts.append(_part(wave, samples))
            except ValueError as error:
                self.losses.append(f"{_amount(wave, samples)} of {self.name} are left out, as {error}")

    def pieces(self, channel: Channel, rate_hz: float, request: Request) -> list[Piece]:
        """The parts in the order of time, at this rate, and all in the wave's `unit`."""
        pieces = []
        unit = self.unit
        for part in sorted(self.parts, key=lambda part: part.start_s):
            own, wanted = (scale_to(channel, one) for one in (part.unit or unit, unit))
            if part.unit not in ("", unit) and not (own and wanted):
                lasts_s = len(part.samples) / part.rate_hz
                request.remark(f"{lasts_s:.0f} s of {self.name} are left out, as they are in {part.unit!r}, not {unit}")
                continue
            samples = part.samples * (own / wanted if own and wanted else 1.0)
            pieces.append((part.start_s, resampled(samples, part.rate_hz, rate_hz)))
        return pieces

    def _samples(self, text: str, request: Request) -> Samples:
        cells = [cell.strip() or "nan" for cell in text.split(",")]
        words = f"some samples of {self.name} are no numbers, and are left out"
        try:
            samples = np.array(cells, float)
        except ValueError:
            request.remark(words)
            samples = np.array([cell if re.fullmatch(VALUE, cell) else "nan" for cell in cells], float)
        if np.isinf(samples).any():
            request.remark(words)
            samples[np.isinf(samples)] = np.nan
        return samples


def _part(wave: Element, samples: Samples) -> _WavePart:
    """Raises ValueError, with the words for a remark, if a field cannot be read."""
    scale = 1.0 if wave.find(".//{*}Scale") is None else _field(wave, "Scale", _scale)
    unit = next((one.get("unit", "") for one in wave.iterfind(".//{*}YValues")), "")
    start_s, rate_hz = _field(wave, "XOffset", seconds), _field(wave, "SampleRate", _rate_hz)
    return _WavePart(start_s, rate_hz, "" if unit == "None" else unit, samples * scale)


def _field(wave: Element, tag: str, read: Callable[[str], float]) -> float:
    text = text_in(wave, tag)
    try:
        return read(text)
    except ValueError:
        raise ValueError(f"their {tag} is {repr(text[:LONGEST_SHOWN]) if text else 'empty'}") from None


def _rate_hz(text: str) -> float:
    if not RATES_HZ[0] <= (rate_hz := decimal(text)) <= RATES_HZ[1]:
        raise ValueError(text)
    return rate_hz


def _scale(text: str) -> float:
    if not 0 < abs(scale := decimal(text)) < math.inf:
        raise ValueError(text)
    return scale


def _amount(wave: Element, samples: Samples) -> str:
    try:
        return f"{len(samples) / _rate_hz(text_in(wave, 'SampleRate')):.0f} s"
    except ValueError:
        return f"{len(samples)} samples"
