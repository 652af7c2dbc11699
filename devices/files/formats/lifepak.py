"""LIFEPAK's XML export: a file of waveforms, with its event logs beside it. It records no depth."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files.channels import is_unit, recognise
from devices.files.serial_log import VALUE
from devices.recording import InMemory, Request, iso_time, known_start
from devices.text import decode
from dsp.signals import Channel, Samples

ENDINGS = ("_Continuous_Waveform.xml", "_CprEventLog.xml", "_Continuous.xml")
CHANNELS = {"paddles": Channel.ECG, "impedance": Channel.IMP}
LEADS = ("ii", "i", "iii")  # where there are no pads
UNITS = {"impedance": "Ohm", "co2": "mmHg", "spo2": "NU"}  # where the export states none; any other is a lead
EVENTS = {"ChestCompression": EventKind.COMPRESSION, "Defib": EventKind.SHOCK, "Ventilation": EventKind.BREATH}
DEEPEST = 50  # levels of nesting


class LifepakRecording(InMemory):
    """The pads' ECG, the impedance and the capnogram, with the logged compressions, breaths and shocks as events."""

    description = "LIFEPAK XML"
    patterns = ("*.xml",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return path.name.lower().endswith(tuple(map(str.lower, ENDINGS))) or bool(
            re.search(r"<(\w+:)?ECGRecord\b", decode(start))
        )

    @staticmethod
    def leads(path: Path) -> bool:
        return path.name.lower().endswith(ENDINGS[0].lower())

    def __init__(self, path: Path, request: Request) -> None:
        waves, *logs = _export_files(path)
        found: dict[str, _Wave] = {}
        powered_on = None
        for element in _elements(waves, ("RecordData", "Record", "ECGRecord"), request.progress):
            if element.tag.endswith("ECGRecord"):
                self.particulars = _particulars(element)
            elif name := _text(element, "Channel").partition(" (")[0]:
                found.setdefault(name, _Wave(name)).add(element, request)
            elif date := element.get("acquisitionDate"):
                powered_on = powered_on or iso_time(f"{date}T{element.get('acquisitionTime')}")
        self._hold_waves(path, [wave for wave in found.values() if wave.segments], request)
        self.started = known_start(powered_on, self.origin_s)
        log = next((log for log in logs if log.is_file()), None)
        self.logs_shocks = log is not None
        elements = _elements(log, ("Event",), lambda _: request.progress(1.0)) if log else ()
        self.events = sorted(filter(None, (self._event(element, request) for element in elements)))

    def _hold_waves(self, path: Path, waves: list["_Wave"], request: Request) -> None:
        if not waves:
            raise InputError(path, "it holds no ECG or compression signal")
        waves.sort(key=lambda wave: [*CHANNELS, *LEADS, wave.name.lower()].index(wave.name.lower()))
        signals = {}
        for channel, column in recognise(
            path, [one.name for one in waves], [one.unit for one in waves], request
        ).items():
            wave = waves[column.number]
            signals[channel] = (wave.rate_hz, [(start_s, samples * column.scale) for start_s, samples in wave.segments])
        self.hold_segments(path, signals)

    def _event(self, element: Element, request: Request) -> Event | None:
        if (kind := EVENTS.get(element.get("Type", ""))) is None:
            return None
        joules = [value.text for value in element.iterfind(".//{*}Value[@Type='DefibEnergy']")]
        try:
            time_s = _seconds(_text(element, "ElapsedTime")) - self.origin_s
        except (InputError, ValueError):
            request.remark(f"a {kind} in its log has no time that can be read, and is left out")
            self.logs_shocks = self.logs_shocks and kind is not EventKind.SHOCK
            return None
        return Event(time_s, kind, f"{joules[0]} J" if joules else "")


@dataclass
class _Wave:
    """One channel, with each segment's start in seconds and its samples. An export may give it in several parts."""

    name: str
    unit: str = ""
    rate_hz: float = 0.0
    segments: list[tuple[float, Samples]] = field(default_factory=list)

    def add(self, data: Element, request: Request) -> None:
        for wave in data.iterfind(".//{*}Waveforms"):
            rate_hz = _number(_text(wave, "SampleRate"))
            if not 1 <= rate_hz <= 2000:
                raise InputError("", f"a waveform claims a sampling rate of {rate_hz:g} Hz")
            samples = self._samples(_text(wave, "Data"), request) * _number(_text(wave, "Scale") or "1")
            if np.isnan(samples).all():  # as for a sensor that was never attached
                continue
            self.rate_hz = self.rate_hz or rate_hz
            stated = next((one.get("unit", "") for one in wave.iterfind(".//{*}YValues")), "")
            usual = UNITS.get(self.name.lower(), "mV")
            self.unit = self.unit or (stated if is_unit(stated) or (usual == "mmHg" and stated) else usual)
            if rate_hz != self.rate_hz:
                places = np.arange(0, len(samples) - 1, rate_hz / self.rate_hz)
                samples = np.interp(places, np.arange(len(samples)), samples)
            self.segments.append((_seconds(_text(wave, "XOffset")), samples))

    def _samples(self, text: str, request: Request) -> Samples:
        cells = [cell.strip() or "nan" for cell in text.split(",")]
        try:
            return np.array(cells, float)
        except ValueError:
            request.remark(f"some samples of {self.name} are no numbers, and are left out")
            return np.array([cell if re.fullmatch(VALUE, cell) else "nan" for cell in cells], float)


def _particulars(record: Element) -> dict[str, object]:
    """The incident's number, and the age. An age of zero was not entered."""
    age = _text(record, "Age")
    number = (record.findtext("{*}Comment") or "").strip()
    return {"number": number} | ({"age_years": int(age)} if re.fullmatch(r"[1-9]\d{0,2}", age) else {})


def _export_files(path: Path) -> list[Path]:
    """The export's files, the waveforms first, whichever of them was named."""
    ending = next((ending for ending in ENDINGS if path.name.lower().endswith(ending.lower())), None)
    files = [path.with_name(path.name[: -len(ending)] + one) for one in ENDINGS] if ending else [path]
    if not (files[0].is_file() or ending == ENDINGS[0]):
        raise InputError(path, f"its waveforms, {files[0].name}, are not beside it")
    return [path, *files[1:]] if ending == ENDINGS[0] else files


def _elements(path: Path, tags: Collection[str], progress: Callable[[float], None]) -> Iterator[Element]:
    """Streams the elements with these tags, in any namespace. Each is emptied once the next is asked for."""
    size = path.stat().st_size
    depth = 0
    try:
        with path.open("rb") as file:
            for edge, element in ElementTree.iterparse(file, ("start", "end")):
                depth += 1 if edge == "start" else -1
                if depth > DEEPEST:
                    raise InputError(path, "the XML is nested more deeply than any export")
                if edge == "end" and element.tag.rpartition("}")[2] in tags:
                    progress(file.tell() / size)
                    yield element
                    element.clear()
    except DefusedXmlException as error:
        raise InputError(path, "the XML defines entities, which can expand without bound") from error
    except (ParseError, LookupError) as error:
        raise InputError(path, "the XML is cut off or damaged") from error


def _text(element: Element, tag: str) -> str:
    return (element.findtext(f".//{{*}}{tag}") or "").strip()


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _seconds(text: str) -> float:
    """A time such as `1.02:02:54.406` or `P1DT2H2M54.406S`, in seconds."""
    clock = r"(?:(\d+)\.)?(\d+):(\d+):([\d.,]+)"
    span = r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.,]+)S)?"
    if not (match := re.fullmatch(clock, text) or re.fullmatch(span, text)):
        raise InputError("", f"{text!r} is not a time")
    return sum(_number(part or "0") * unit_s for part, unit_s in zip(match.groups(), (86400, 3600, 60, 1), strict=True))


FORMAT = LifepakRecording
