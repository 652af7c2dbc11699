"""LIFEPAK's XML export: a file of waveforms, with its event logs beside it. It records no depth."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files.channels import recognise
from devices.recording import InMemory, Request
from dsp.signals import Channel, Samples

ENDINGS = ("_Continuous_Waveform.xml", "_CprEventLog.xml", "_Continuous.xml")
CHANNELS = {"paddles": Channel.ECG, "impedance": Channel.IMP}
LEADS = ("ii", "i", "iii")  # where there are no pads
DEEPEST = 50  # levels of nesting


class LifepakRecording(InMemory):
    """The pads' ECG and the impedance, with the logged compressions and shocks as events."""

    description = "LIFEPAK XML"
    patterns = ("*.xml",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return path.suffix.lower() == ".xml" or b"ECGRecord" in start

    @staticmethod
    def leads(path: Path) -> bool:
        return path.name.lower().endswith(ENDINGS[0].lower())

    def __init__(self, path: Path, request: Request) -> None:
        waves, *logs = _export_files(path)
        found = {
            name: wave
            for data in _elements(waves, "RecordData", request.progress)
            if _is_wanted(name := _text(data, "Channel").partition(" (")[0], request) and (wave := _segments(data))[1]
        }
        if not found:
            raise InputError(path, "it holds no ECG or compression signal")
        names = sorted(found, key=lambda name: [*CHANNELS, *LEADS, name.lower()].index(name.lower()))
        units = ["Ohm" if name.lower() == "impedance" else "mV" for name in names]
        signals = {}
        for channel, column in recognise(path, names, units, request).items():
            rate_hz, segments = found[names[column.number]]
            signals[channel] = (rate_hz, [(start_s, samples * column.scale) for start_s, samples in segments])
        self.hold_segments(path, signals)
        log = next((log for log in logs if log.is_file()), None)
        self.logs_shocks = log is not None
        elements = _elements(log, "Event", lambda _: request.progress(1.0)) if log else ()
        events = (self._event(element) for element in elements)
        self.events = sorted(filter(None, events))

    def _event(self, element: Element) -> Event | None:
        kind = {"ChestCompression": EventKind.COMPRESSION, "Defib": EventKind.SHOCK}.get(element.get("Type", ""))
        joules = [value.text for value in element.iterfind(".//{*}Value[@Type='DefibEnergy']")]
        if kind is None:
            return None
        return Event(_seconds(_text(element, "ElapsedTime")) - self.origin_s, kind, f"{joules[0]} J" if joules else "")


def _export_files(path: Path) -> list[Path]:
    """The export's files, the waveforms first, whichever of them was named."""
    ending = next((ending for ending in ENDINGS if path.name.lower().endswith(ending.lower())), None)
    files = [path.with_name(path.name[: -len(ending)] + one) for one in ENDINGS] if ending else [path]
    if not (files[0].is_file() or ending == ENDINGS[0]):
        raise InputError(path, f"its waveforms, {files[0].name}, are not beside it")
    return [path, *files[1:]] if ending == ENDINGS[0] else files


def _elements(path: Path, tag: str, progress: Callable[[float], None]) -> Iterator[Element]:
    """Streams the elements with this tag, in any namespace. Each is emptied once the next is asked for."""
    size = path.stat().st_size
    depth = 0
    try:
        with path.open("rb") as file:
            for edge, element in ElementTree.iterparse(file, ("start", "end")):
                depth += 1 if edge == "start" else -1
                if depth > DEEPEST:
                    raise InputError(path, "the XML is nested more deeply than any export")
                if edge == "end" and element.tag.rpartition("}")[2] == tag:
                    progress(file.tell() / size)
                    yield element
                    element.clear()
    except DefusedXmlException as error:
        raise InputError(path, "the XML defines entities, which can expand without bound") from error
    except (ParseError, LookupError) as error:
        raise InputError(path, "the XML is cut off or damaged") from error


def _text(element: Element, tag: str) -> str:
    return (element.findtext(f".//{{*}}{tag}") or "").strip()


def _is_wanted(name: str, request: Request) -> bool:
    return bool(request.ecg) or name.lower() in (*CHANNELS, *LEADS)


def _segments(data: Element) -> tuple[float, list[tuple[float, Samples]]]:
    """A channel's sampling rate in hertz, and each segment's start in seconds with its samples."""
    rate_hz = 1.0
    segments = []
    for wave in data.iterfind(".//{*}Waveforms"):
        rate_hz = _number(_text(wave, "SampleRate"))
        scale = _number(_text(wave, "Scale") or "1")
        if not 1 <= rate_hz <= 2000:
            raise InputError("", f"a waveform claims a sampling rate of {rate_hz:g} Hz")
        if cells := _text(wave, "Data"):
            samples = np.array([cell.strip() or "nan" for cell in cells.split(",")], float)
            segments.append((_seconds(_text(wave, "XOffset")), samples * scale))
    return rate_hz, segments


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
