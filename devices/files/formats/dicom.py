"""DICOM waveforms, as electrocardiographs and catheter laboratories store them."""

import re
import warnings
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files.channels import COUNTS, recognise
from devices.recording import InMemory, Request, known_start
from dsp.signals import Samples

DEFLATED = b"1.2.840.10008.1.2.1.99"  # a transfer syntax, which the library would unpack without a limit


class _Part(NamedTuple):
    """One channel of one multiplex group. A value is `counts * size + baseline`, in `unit`."""

    name: str
    unit: str
    rate_hz: float
    start_s: float
    counts: Samples
    size: float
    baseline: float


class DicomRecording(InMemory):
    """The original waveforms of a DICOM file. Derived ones, such as a median beat, are read only if it has no other."""

    description = "DICOM"
    patterns = ("*.dcm",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return start[128:132] == b"DICM" or (path.suffix.lower() == ".dcm" and bool(start))

    def __init__(self, path: Path, request: Request) -> None:
        parts, acquired, self.particulars = _read(path)
        first = {part.name: part for part in reversed(parts)}
        names = list(dict.fromkeys(part.name for part in parts))
        signals = {}
        for channel, column in recognise(path, names, [first[name].unit for name in names], request).items():
            lead = first[names[column.number]]
            own = [part for part in parts if part[:3] == lead[:3]]
            values = (one.counts if column.is_per_count else one.counts * one.size + one.baseline for one in own)
            segments = [(one.start_s, samples * column.scale) for one, samples in zip(own, values, strict=True)]
            # Groups that give no time of their own would lie on top of each other.
            if len({start_s for start_s, _ in segments}) < len(segments):
                request.remark(f"it has several groups with {lead.name}, and only the first is read")
                segments = segments[:1]
            signals[channel] = (lead.rate_hz, segments)
        self.hold_segments(path, signals)
        self.started = known_start(acquired, self.origin_s)


def _read(path: Path) -> tuple[list[_Part], datetime | None, dict[str, object]]:
    import pydicom  # slow to load

    with path.open("rb") as file:
        if DEFLATED in file.read(1024):
            raise InputError(path, "it is deflated DICOM; export it without compression")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # on values that bend the standard
            data = pydicom.dcmread(path, stop_before_pixels=True, force=True)
            groups = list(enumerate(data.get("WaveformSequence", ())))
            original = [one for one in groups if one[1].get("WaveformOriginality") != "DERIVED"]
            parts = [part for number, group in original or groups for part in _parts_of(data, number, group)]
            acquired = _acquired(str(data.get("AcquisitionDateTime", "")))
            particulars = _particulars(data)
    except Exception as error:  # pydicom reports damage with whatever its parser trips over
        if isinstance(error, OSError) and error.errno:
            raise
        raise InputError(path, "the DICOM file is cut off or damaged") from error
    if not parts:
        raise InputError(path, "it is a DICOM file with no waveform, such as a picture or a PDF of an ECG")
    return parts, acquired, particulars


def _parts_of(data: Any, number: int, group: Any) -> list[_Part]:
    from pydicom.waveforms.numpy_handler import multiplex_array

    stored = multiplex_array(data, number, as_raw=True)
    counts = stored.astype(float)
    if padding := group.get("WaveformPaddingValue"):  # which marks a missing sample
        counts[stored == np.frombuffer(padding[: stored.itemsize], stored.dtype)[0]] = np.nan
    if not (rate_hz := float(group.SamplingFrequency)) > 0:
        raise ValueError("there is no sampling rate")
    start_s = float(group.get("MultiplexGroupTimeOffset") or 0) / 1000
    parts = []
    for place, (channel, column) in enumerate(zip(group.ChannelDefinitionSequence, counts.T, strict=True), 1):
        sources = channel.get("ChannelSourceSequence") or [{}]
        name = re.sub(r"\s*\(.*", "", str(sources[0].get("CodeMeaning") or channel.get("ChannelLabel") or place))
        units = channel.get("ChannelSensitivityUnitsSequence") or [{}]
        size = float(channel.get("ChannelSensitivity") or 0)
        unit = re.sub(r"[\[\]]", "", str(units[0].get("CodeValue", ""))) if size else COUNTS  # as in "mm[Hg]"
        size *= float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
        parts.append(_Part(name, unit, rate_hz, start_s, column, size, float(channel.get("ChannelBaseline") or 0)))
    return parts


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
