"""LIFEPAK's XML export: a file of waveforms, with its event logs beside it. It records no depth."""

import re
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files.borrowing import Piece, filled_from
from devices.files.channels import plain_name, recognise, remark_on_unused, scale_to
from devices.files.lifepak_waves import LifepakWave
from devices.files.lifepak_xml import DamagedXml, elements_in, seconds, text_in
from devices.hints import Hinted
from devices.recording import Ambiguous, InMemory, Request, iso_time, known_start
from devices.text import decode
from dsp.channels import ECG_NAMES
from dsp.signals import Channel

ENDINGS = ("_Continuous_Waveform.xml", "_CprEventLog.xml", "_Continuous.xml")
CHANNELS = {"paddles": Channel.ECG, "impedance": Channel.IMP}
LEADS = ("ii", "i", "iii")  # where there are no pads
EVENTS = {"ChestCompression": EventKind.COMPRESSION, "Defib": EventKind.SHOCK, "Ventilation": EventKind.BREATH}
NEARLY_WHOLE_S = 30.0  # a damaged log that ends so near the waveforms' end still gives their breaths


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
        found: dict[str, LifepakWave] = {}
        powered_on = None
        for element in elements_in(waves, ("RecordData", "Record", "ECGRecord"), request.progress):
            if element.tag.endswith("ECGRecord"):
                self.particulars = _particulars(element)
            elif name := text_in(element, "Channel").partition(" (")[0]:
                found.setdefault(name, LifepakWave(name)).add(element, request)
            elif date := element.get("acquisitionDate"):
                powered_on = powered_on or iso_time(f"{date}T{element.get('acquisitionTime')}")
        self._hold_waves(path, list(found.values()), request)
        self.started = known_start(powered_on, self.origin_s)
        self.events = sorted(self._logged([log for log in logs if log.is_file()], request))

    def _hold_waves(self, path: Path, found: list[LifepakWave], request: Request) -> None:
        found.sort(key=lambda wave: [*CHANNELS, *LEADS, wave.name.lower()].index(wave.name.lower()))
        waves = [wave for wave in found if wave.parts]
        losses = [loss for wave in found for loss in wave.losses]
        if not waves:
            raise InputError(path, losses[0] if losses else "it holds no ECG or compression signal")
        for loss in losses:
            request.remark(loss)
        names = [wave.name for wave in waves]
        try:
            columns = recognise(path, names, [wave.unit for wave in waves], request, signals=())
        except Ambiguous:
            if losses and not any(map(_is_lead, waves)):  # then no option would help
                raise InputError(path, losses[0]) from None
            raise
        signals = {}
        used = {names[column.number] for column in columns.values()}
        for channel, column in columns.items():
            wave = waves[column.number]
            pieces = wave.pieces(channel, wave.rate_hz, request)
            if channel is Channel.ECG and not request.ecg:
                pieces, lent = _with_other_leads(wave, pieces, waves, request)
                used.update(lent)
            signals[channel] = (wave.rate_hz, [(start_s, samples * column.scale) for start_s, samples in pieces])
        remark_on_unused(names, [number for number, name in enumerate(names) if name not in used], request)
        self.hold_segments(path, signals)

    def _logged(self, logs: Sequence[Path], request: Request) -> list[Event]:
        """The events of the first log. If that is damaged, the next gives the shocks, which both hold."""
        self.logs_shocks = bool(logs)
        events, is_whole = self._read_log(logs[0], request) if logs else ([], True)
        if is_whole:
            return events
        end_s = max((event.time_s for event in events), default=0.0)
        request.remark(f"its event log is cut off or damaged, so what it logged after {max(end_s, 0):.0f} s is lost")
        if end_s < self.duration_s - NEARLY_WHOLE_S and any(event.kind is EventKind.BREATH for event in events):
            request.remark("its logged ventilations are left out, since the rest of the case would seem to have none")
            events = [event for event in events if event.kind is not EventKind.BREATH]
        others, is_whole = self._read_log(logs[1], request) if len(logs) > 1 else ([], False)
        if not is_whole:
            self.logs_shocks = False
            return events
        request.remark(f"its shocks are taken from {logs[1].name}")
        shocks = [event for event in others if event.kind is EventKind.SHOCK]
        return shocks + [event for event in events if event.kind is not EventKind.SHOCK]

    def _read_log(self, log: Path, request: Request) -> tuple[list[Event], bool]:
        """A log's events up to any damage, and whether it is whole."""
        events = []
        try:
            for element in elements_in(log, ("Event",), lambda _: request.progress(1.0)):
                if event := self._event(element, request):
                    events.append(event)
        except DamagedXml:
            return events, False
        return events, True

    def _event(self, element: Element, request: Request) -> Event | None:
        if (kind := EVENTS.get(element.get("Type", ""))) is None:
            return None
        joules = [value.text for value in element.iterfind(".//{*}Value[@Type='DefibEnergy']")]
        try:
            time_s = seconds(text_in(element, "ElapsedTime")) - self.origin_s
        except ValueError:
            request.remark(f"a {kind} in its log has no time that can be read, and is left out")
            self.logs_shocks = self.logs_shocks and kind is not EventKind.SHOCK
            return None
        return Event(time_s, kind, f"{joules[0]} J" if joules else "")


def _is_lead(wave: LifepakWave) -> bool:
    return bool(re.fullmatch(ECG_NAMES, plain_name(wave.name)))


def _with_other_leads(
    lead: LifepakWave, pieces: list[Piece], waves: Sequence[LifepakWave], request: Request
) -> tuple[list[Piece], list[str]]:
    """A lead's pieces, with other leads' where it has nothing, as before the pads go on; and those leads' names."""
    rate_hz, lent = lead.rate_hz, []
    for other in (one for one in waves if one is not lead and _is_lead(one)):
        own, wanted = scale_to(Channel.ECG, other.unit), scale_to(Channel.ECG, lead.unit)
        if not (own and wanted):
            continue
        offered = [(at_s, samples * own / wanted) for at_s, samples in other.pieces(Channel.ECG, rate_hz, request)]
        pieces, borrowed_s = filled_from(pieces, offered, rate_hz)
        if borrowed_s:
            words = f"{other.name} is its ECG for {borrowed_s:.0f} s in which it has nothing from {lead.name}"
            request.remark(Hinted(words, "{ecg} can choose one lead alone"))
            lent.append(other.name)
    return pieces, lent


def _particulars(record: Element) -> dict[str, object]:
    """The incident's number, and the age. An age of zero was not entered."""
    age = text_in(record, "Age")
    number = (record.findtext("{*}Comment") or "").strip()
    return {"number": number} | ({"age_years": int(age)} if re.fullmatch(r"[1-9]\d{0,2}", age) else {})


def _export_files(path: Path) -> list[Path]:
    """The export's files, the waveforms first, whichever of them was named."""
    ending = next((ending for ending in ENDINGS if path.name.lower().endswith(ending.lower())), None)
    files = [path.with_name(path.name[: -len(ending)] + one) for one in ENDINGS] if ending else [path]
    if not (files[0].is_file() or ending == ENDINGS[0]):
        raise InputError(path, f"its waveforms, {files[0].name}, are not beside it")
    return [path, *files[1:]] if ending == ENDINGS[0] else files


FORMAT = LifepakRecording
