"""DICOM waveforms, as electrocardiographs and catheter laboratories store them."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from devices.errors import InputError
from devices.files.channels import Column, plain_name, recognise, scale_to
from devices.files.dicom_parts import DicomPart, names_in, parts_of
from devices.files.resampling import resampled
from devices.recording import JOIN_S, InMemory, Request, Segments, known_start
from dsp.channels import CHANNELS
from dsp.pipeline import OTHER_RATES_HZ
from dsp.signals import Channel

MOST_NAMED = 4
DEFLATED = b"1.2.840.10008.1.2.1.99"  # a transfer syntax, which the library would unpack without a limit


class DicomRecording(InMemory):
    """The original waveforms of a DICOM file. Derived ones, such as a median beat, are read only if it has no other."""

    description = "DICOM"
    patterns = ("*.dcm",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return start[128:132] == b"DICM" or (path.suffix.lower() == ".dcm" and bool(start))

    def __init__(self, path: Path, request: Request) -> None:
        parts, derived, acquired, self.particulars = _read(path)
        waves = _continued(parts)
        names = _distinct([wave[0].name for wave in waves])
        request = replace(request, ecg=_meant(request.ecg, names))
        columns = recognise(path, names, [wave[0].unit for wave in waves], request)
        self.hold_segments(path, {c: _signal(waves[one.number], c, one, request) for c, one in columns.items()})
        self.started = known_start(acquired, self.origin_s)
        for title in derived:
            request.remark(f"its derived waveforms are left out: {title}")


def _continued(parts: Sequence[DicomPart]) -> list[list[DicomPart]]:
    """The parts of each channel. Parts of one name that lie on top of each other are different channels."""
    waves: list[list[DicomPart]] = []
    for part in parts:
        if wave := next((wave for wave in waves if all(_can_join(one, part) for one in wave)), None):
            wave.append(part)
        else:
            waves.append([part])
    return waves


def _can_join(one: DicomPart, other: DicomPart) -> bool:
    if one.name != other.name or max(one.start_s, other.start_s) < min(one.stop_s, other.stop_s) - JOIN_S:
        return False
    slower_hz, faster_hz = sorted((one.rate_hz, other.rate_hz))
    has_like_rate = slower_hz == faster_hz or (OTHER_RATES_HZ[0] <= slower_hz and faster_hz <= OTHER_RATES_HZ[1])
    scales = ((scale_to(c, one.unit), scale_to(c, other.unit)) for c, row in CHANNELS.items() if row.units)
    return has_like_rate and one.start_s != other.start_s and (one.unit == other.unit or any(map(all, scales)))


def _distinct(names: Sequence[str]) -> list[str]:
    """The names, with its place added to each that came before, so that each can be chosen."""
    return [f"{name} (channel {n + 1})" if name in names[:n] else name for n, name in enumerate(names)]


def _meant(asked: str | None, names: Sequence[str]) -> str | None:
    """The file's name for a lead that is asked for, with or without the word "Lead"."""
    if not asked or asked.isdecimal() or plain_name(asked) in map(plain_name, names):
        return asked
    lead = plain_name(asked).removeprefix("lead")
    return next((name for name in names if plain_name(name).removeprefix("lead") == lead), asked)


def _signal(wave: Sequence[DicomPart], channel: Channel, column: Column, request: Request) -> tuple[float, Segments]:
    """A channel's rate and segments. The column's scale is for the unit of its first part."""
    rate_hz = max(part.rate_hz for part in wave)
    if any(part.rate_hz != rate_hz for part in wave):
        request.remark(f"the sampling rate of {wave[0].name} changes, so it is resampled to {rate_hz:g} a second")
    segments = []
    for part in sorted(wave, key=lambda part: part.start_s):
        to_first = (scale_to(channel, part.unit) or 1.0) / (scale_to(channel, wave[0].unit) or 1.0)
        values = part.counts if column.is_per_count else (part.counts * part.size + part.baseline) * to_first
        segments.append((part.start_s, resampled(values * column.scale, part.rate_hz, rate_hz)))
    return rate_hz, segments


def _read(path: Path) -> tuple[list[DicomPart], list[str], datetime | None, dict[str, object]]:
    """The parts, the titles of the derived groups that are left out, the start, and the case's particulars."""
    import pydicom  # slow to load

    with path.open("rb") as file:
        if DEFLATED in file.read(1024):
            raise InputError(path, "it is deflated DICOM; export it without compression")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # on values that bend the standard
            data = pydicom.dcmread(path, stop_before_pixels=True, force=True)
            groups = list(data.get("WaveformSequence", ()))
            original = [n for n, group in enumerate(groups) if group.get("WaveformOriginality") != "DERIVED"]
            parts = [part for number in original or range(len(groups)) for part in parts_of(data, number)]
            derived = [_title(group) for n, group in enumerate(groups) if original and n not in original]
            acquired = _acquired(str(data.get("AcquisitionDateTime", "")))
            particulars = _particulars(data)
    except Exception as error:  # pydicom reports damage with whatever its parser trips over
        if isinstance(error, InputError) or (isinstance(error, OSError) and error.errno):
            raise
        raise InputError(path, "the DICOM file is cut off or damaged") from error
    if not parts:
        raise InputError(path, "it is a DICOM file with no waveform, such as a picture or a PDF of an ECG")
    return parts, derived, acquired, particulars


def _title(group: Any) -> str:
    names = names_in(group)
    listing = ", ".join(names) if 0 < len(names) <= MOST_NAMED else f"{len(names)} channels"
    return f"{label} ({listing})" if (label := group.get("MultiplexGroupLabel")) else listing


def _particulars(data: Any) -> dict[str, object]:
    age = re.fullmatch(r"(\d{3})([DWMY])", str(data.get("PatientAge", "")))
    years = round(int(age[1]) / {"D": 365, "W": 52, "M": 12, "Y": 1}[age[2]], 2) if age else ""
    place = str(data.get("InstitutionName") or "")
    return {"number": str(data.get("AccessionNumber") or ""), "place": place, "age_years": years}


def _acquired(text: str) -> datetime | None:
    try:
        return datetime.strptime(text[:14], "%Y%m%d%H%M%S") if len(text) >= 14 else None
    except ValueError:
        return None


FORMAT = DicomRecording
