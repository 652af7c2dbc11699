"""ZOLL's JSON export. Its meaning is inferred from the data and from vitabel; there is no specification."""

import math
from collections import defaultdict, deque
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.events import DeviceNote, Event, EventKind
from devices.files.channels import recognise, remark_on_unused
from devices.files.json_list import items_of
from devices.recording import LONGEST_S, InMemory, Request, Trend, TrendReading, known_start
from dsp.capnography import Breath
from dsp.pressure import Pressure
from dsp.signals import Channel, Samples

RATE_HZ = 250.0
CO2_RATE_HZ = 125.0
FRAME_S = 3.0
COUNTS_PER_MV = 400
COUNTS_PER_MMHG = 10
RESTING_COUNTS = 2818
COUNTS_PER_G = 255
BLANKED = 8  # a sample with this status or a higher one is missing
MM_PER_UNIT = 0.0254  # depth is logged in thousandths of an inch
LIST = "FullDisclosureRecord"
NO_LIST = "this ZOLL export has no full disclosure, which holds the waveforms"
PADS = "Pads"
CO2 = "CO2 mmHg, Waveform"
ACC = "CPR Acceleration"
FILTERED = "Filtered ECG"
IMPEDANCE = "Pads Impedance"
PLETH = "SpO2 %, Waveform"
WAVE_TYPES = {
    1: PADS,
    2: "12-Lead I",
    3: "12-Lead II",
    4: "12-Lead III",
    15: CO2,
    16: PLETH,
    22: FILTERED,
    23: IMPEDANCE,
}
LEADS_BY_CHOICE = (PADS, "12-Lead II", "12-Lead I", "12-Lead III")
MM_S_PER_UNIT = 0.254  # release velocity is logged in hundredths of an inch a second
NOTES = {
    "Analyzing": DeviceNote.ANALYSING,
    "Defib Precharging": DeviceNote.CHARGING,
    "Defib Charging": DeviceNote.CHARGING,
    "Defib Charged": DeviceNote.CHARGED,
    "APLS - Start": DeviceNote.MACHINE_STARTED,
    "APLS - Ended": DeviceNote.MACHINE_STOPPED,
}
REPEATED_S = 1.0  # within which the device logs one event twice

Signals = dict[Channel, tuple[float, list[tuple[float, Any]]]]  # each channel's rate, and its frames


class _Shown(NamedTuple):
    """A waveform that is only shown, and how its counts become its channel's unit."""

    channel: Channel
    per_count: float
    at_zero: float = 0.0
    usual_hz: float = 125.0


SHOWN = {
    IMPEDANCE: _Shown(Channel.PADS_IMP, 5.925e-3, 172.0),  # its zero is fitted to the ohms that are logged
    FILTERED: _Shown(Channel.DEVICE_FILTERED, 1 / COUNTS_PER_MV, usual_hz=RATE_HZ),
    PLETH: _Shown(Channel.DEVICE_PLETH, 1.0),
}


class _Clock:
    """Turns the records' `MsecTime` into seconds that run on where the device restarts it, as the ECG's frames show."""

    BACK_S = 1.0
    FAR_BACK_S = 30.0  # other records lie this near the frames around them
    UNKNOWN_BREAK_S = 10.0

    def __init__(self) -> None:
        self.restarts = 0
        self._offset_s = 0.0
        self._frame_s = -math.inf
        self._frames_s: deque[float] = deque(maxlen=5)
        self._date: datetime | None = None
        self.first: tuple[datetime | None, float] | None = None  # the first frame's date, and its time

    def time_s(self, body: Any, is_frame: bool = False) -> float:
        own_s = float(body["StdHdr"]["MsecTime"]) / 1000
        date = _date_of(body)
        back_s = self._frame_s - own_s
        if is_frame and self._fills_a_hole(own_s):
            return own_s + self._offset_s
        is_far_back = back_s > self.FAR_BACK_S and own_s < self.FAR_BACK_S
        has_restarted = back_s > self.BACK_S if is_frame else is_far_back
        if has_restarted:
            since_s = (date - self._date).total_seconds() if date and self._date else 0.0
            self._offset_s += back_s + (max(since_s, FRAME_S) if 0 < since_s < LONGEST_S else self.UNKNOWN_BREAK_S)
            self._frame_s = -math.inf
            self._frames_s.clear()
            self.restarts += 1
        if is_frame:
            self._frames_s.append(own_s)
            self._frame_s = own_s
            self._date = date
            self.first = self.first or (date, own_s + self._offset_s)
        return own_s + self._offset_s

    def _fills_a_hole(self, own_s: float) -> bool:
        """Whether a frame falls in a gap between the recent ones. Then it was only written late, and is no restart."""
        return any(
            one + self.BACK_S < own_s < other - self.BACK_S and other - one > 1.5 * FRAME_S
            for one, other in pairwise(self._frames_s)
        )

    def is_current(self, body: Any) -> bool:
        """Whether a record is of the time of the frames round it. The log also holds those of earlier days."""
        return abs(float(body["StdHdr"]["MsecTime"]) / 1000 - self._frame_s) <= self.FAR_BACK_S

    def shifted_s(self, own_ms: float) -> float:
        return own_ms / 1000 + self._offset_s


class ZollRecording(InMemory):
    """The pads' ECG, the accelerometer, the capnogram and the device's other waveforms, with its log and its trends."""

    description = "ZOLL JSON"
    patterns = ("*.json",)
    logs_shocks = True

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return b'"ZOLL"' in start.replace(b"\0", b"")[:200]

    def __init__(self, path: Path, request: Request) -> None:
        self._clock = _Clock()
        self._waves: dict[str, list[tuple[float, Any]]] = defaultdict(list)  # each one's frames, in counts
        self._borrowed: set[str] = set()  # the leads that stand in for another at its ends
        self._rates_hz = {CO2: CO2_RATE_HZ}
        self._logged: list[tuple[float, float, float]] = []  # by the events' clock, by the waveforms', and the depth
        self._etco2: list[Breath] = []
        self._cuff: dict[object, Pressure] = {}  # by the time of the measurement, which later reports repeat
        self._shocks: list[tuple[float, str]] = []
        self._notes: list[tuple[float, DeviceNote]] = []
        self._spo2: list[TrendReading] = []
        self._releases: list[TrendReading] = []  # by the waveforms' clock
        try:
            for record in items_of(path, LIST, NO_LIST, request.progress):
                for kind, body in record.items():
                    self._take(kind, body)
        except (KeyError, TypeError, AttributeError, IndexError, ValueError) as error:
            lacks = f": it lacks {error.args[0]}" if isinstance(error, KeyError) else ""
            raise InputError(path, f"a record is not as ZOLL writes it{lacks}") from error
        if self._clock.restarts:
            request.remark("its clock starts again, so what follows is put after a gap whose length is not certain")
        self._hold_waves(path, request)
        if first := self._clock.first:
            self.started = known_start(first[0], self.origin_s - first[1])
        logged = [Event(at_s - self.origin_s, EventKind.COMPRESSION, f"{mm:.1f} mm") for _, at_s, mm in self._logged]
        shocks = [Event(self._own_s(at_s), EventKind.SHOCK, text) for at_s, text in self._shocks]
        notes = [Event(self._own_s(at_s), EventKind.ANNOTATION, note.value) for at_s, note in self._notes]
        self.events = sorted(logged + shocks + notes)
        self.trends = {
            Trend.SPO2: sorted(one._replace(time_s=self._own_s(one.time_s)) for one in self._spo2),
            Trend.RELEASE_VELOCITY: sorted(one._replace(time_s=one.time_s - self.origin_s) for one in self._releases),
        }
        self.etco2_trend = sorted(one._replace(time_s=self._own_s(one.time_s)) for one in self._etco2)
        self.pressures = sorted(one._replace(time_s=self._own_s(one.time_s)) for one in self._cuff.values())

    def _hold_waves(self, path: Path, request: Request) -> None:
        """Chooses the channels among the waveforms, and stores them.

        The pads give the ECG, unless a lead has more than twice as many samples.
        """
        choices = {name: frames for name, frames in self._waves.items() if name not in (IMPEDANCE, PLETH)}
        if not choices:
            raise InputError(path, "it holds no ECG or compression signal")
        counts = {name: sum(len(frame) for _, frame in frames) for name, frames in choices.items()}
        most = max((count for name, count in counts.items() if _is_lead(name)), default=0)
        order = [*LEADS_BY_CHOICE, *counts]
        names = sorted(counts, key=lambda name: (not (_is_lead(name) and 2 * counts[name] >= most), order.index(name)))
        units = [{CO2: "mmHg", ACC: "g"}.get(name, "mV") for name in names]
        shown = [
            name.removeprefix("12-Lead ") if name.removeprefix("12-Lead ") == request.ecg else name for name in names
        ]
        columns = recognise(path, ["CO2" if name == CO2 else name for name in shown], units, request, signals=())
        signals: Signals = {}
        for channel, column in columns.items():
            name = names[column.number]
            counts_per_unit = {CO2: COUNTS_PER_MMHG, ACC: COUNTS_PER_G}.get(name, COUNTS_PER_MV)
            size = 1.0 if column.is_per_count else 1 / counts_per_unit
            level = 1.0 if name == ACC else 0.0  # at rest it feels gravity
            stored = self._waves[name]
            if channel is Channel.ECG and not request.ecg:
                stored = self._with_other_leads(name, names, request)
            frames = [(at_s, level + frame.astype(float) * size * column.scale) for at_s, frame in stored]
            signals[channel] = (self._rates_hz.get(name, RATE_HZ), frames)
            if channel is Channel.ECG and name != PADS and not request.ecg:
                request.remark(f"its ECG is {name}, as it has little or nothing from the pads")
        used = {column.number for column in columns.values()} | {names.index(name) for name in self._borrowed}
        remark_on_unused(names, {n for n, name in enumerate(names) if name != FILTERED} - used, request)
        signals |= self._only_shown(signals)
        self._waves.clear()
        self.hold_segments(path, signals)

    def _only_shown(self, signals: Signals) -> Signals:
        """The waveforms that are only shown, within the time of these signals, whose start and end must not move."""
        first_s = min(at_s for _, frames in signals.values() for at_s, _ in frames)
        last_s = max(at_s for _, frames in signals.values() for at_s, _ in frames)
        shown = {}
        for name, (channel, per_count, at_zero, usual_hz) in SHOWN.items():
            frames = [(at_s, at_zero + per_count * one) for at_s, one in self._waves[name] if first_s <= at_s <= last_s]
            if frames:
                shown[channel] = (self._rates_hz.get(name, usual_hz), frames)
        return shown

    def _with_other_leads(self, name: str, names: list[str], request: Request) -> list[tuple[float, Any]]:
        """A lead's frames, and another's before its first and after its last, as when the pads go on late."""
        frames = self._waves[name]
        for other in filter(_is_lead, names):
            first_s = min(at_s for at_s, _ in frames)
            last_s = max(at_s for at_s, _ in frames)
            outside = [one for one in self._waves[other] if not first_s - 1 < one[0] < last_s + 1]
            if outside and self._rates_hz.get(other, RATE_HZ) == self._rates_hz.get(name, RATE_HZ):
                request.remark(f"{other} is its ECG where it has nothing from {name}")
                self._borrowed.add(other)
                frames = sorted([*frames, *outside], key=lambda frame: frame[0])
        return frames

    def _take(self, kind: str, body: Any) -> None:
        if kind == "ContinWaveRec":
            at_s = self._clock.time_s(body, is_frame=True)
            for one in body["Waveform"] if isinstance(body["Waveform"], list) else [body["Waveform"]]:
                self._take_wave(at_s, one["WaveRec"])
        elif kind == "TrendRpt":
            self._take_trends(self._clock.time_s(body), body.get("Trend", {}))
        elif kind == "CprAccelWaveRec" and (counts := body["WaveRec"].get("UnpackedSamples")):
            self._waves[ACC].append((self._clock.time_s(body), np.array(counts, np.float32) - RESTING_COUNTS))
        elif kind == "CprCompression":
            self._take_compression(self._clock.time_s(body), body)
        elif kind == "AnnotationEvt" and body.get("@EvtName") in NOTES and self._clock.is_current(body):
            self._take_note(self._clock.shifted_s(body["StdHdr"]["MsecTime"]), NOTES[body["@EvtName"]])
        elif kind == "DefibFireEvt":
            energy = f"{body['EnergySel']} J ({body['EnergyDel'] / 10:g} J delivered)"
            self._shocks.append((self._clock.time_s(body), energy))

    def _take_compression(self, at_s: float, body: Any) -> None:
        wave_s = self._clock.shifted_s(body["TimeStamp"])
        self._logged.append((at_s, wave_s, body["CompDisp"] * MM_PER_UNIT))
        if body.get("RelVelocity"):
            self._releases.append(TrendReading(wave_s, body["RelVelocity"] * MM_S_PER_UNIT))

    def _take_note(self, at_s: float, note: DeviceNote) -> None:
        if not any(note is last and abs(at_s - last_s) < REPEATED_S for last_s, last in self._notes[-1:]):
            self._notes.append((at_s, note))

    def _take_wave(self, at_s: float, wave: Any) -> None:
        name = wave.get("WaveTypeVar") or WAVE_TYPES.get(int(wave["WaveType"]), "")
        if wave.get("UnpackedSamples") and (_is_lead(name) or name in (CO2, *SHOWN)):
            self._waves[name].append((at_s, _unblanked(wave)))
            if wave.get("SampleTime"):
                self._rates_hz[name] = 1e6 / float(wave["SampleTime"])

    def _take_trends(self, at_s: float, trends: Any) -> None:
        if (etco2_mmhg := _valid(trends.get("Etco2", {}))) is not None:
            self._etco2.append(Breath(at_s, etco2_mmhg))
        if (spo2_percent := _valid(trends.get("Spo2", {}), "Percent (%)", 100)) is not None:
            self._spo2.append(TrendReading(at_s, spo2_percent))
        cuff = trends.get("Nibp", {})
        systolic_mmhg = _valid(cuff.get("Sys", {}))
        diastolic_mmhg = _valid(cuff.get("Dia", {}))
        if systolic_mmhg and diastolic_mmhg:
            self._cuff.setdefault(cuff.get("Time"), Pressure(at_s, systolic_mmhg, diastolic_mmhg))

    def _own_s(self, at_s: float) -> float:
        """Converts a time on the events' clock to the recording's time."""
        return at_s + self._lag_s(at_s) - self.origin_s

    def _lag_s(self, at_s: float) -> float:
        """How far the events' clock is behind the waveforms' at this time. Compressions carry both."""
        lags = sorted((event_s, wave_s - event_s) for event_s, wave_s, _ in self._logged)
        return float(np.interp(at_s, *np.transpose(lags))) if lags else 0.0


def _unblanked(wave: Any) -> Samples:
    """A frame's counts, with NaN where the device marks a sample as blanked."""
    counts = np.array(wave["UnpackedSamples"], np.float32)
    counts[np.flatnonzero(np.array(wave.get("SampleStatus", ()))[: len(counts)] >= BLANKED)] = np.nan
    return np.asarray(counts)


def _valid(trend: Any, unit: str = "mmHg", highest: float = 350) -> float | None:
    """A trend's value in this unit, or None if it is unusable.

    What is not marked as valid holds rubbish. Only one unit has been seen for each, so any other is left out.
    """
    data = trend.get("TrendData", {})
    value = data.get("Val", {})
    is_usable = data.get("DataState") == "valid" and value.get("@UnitsVal") == unit
    return float(value["#text"]) if is_usable and 0 <= float(value["#text"]) <= highest else None


def _is_lead(name: str) -> bool:
    return name == PADS or name.startswith("12-Lead")


def _date_of(body: Any) -> datetime | None:
    try:
        return datetime.fromisoformat(body["StdHdr"]["DevDateTime"]).replace(tzinfo=None)
    except (KeyError, TypeError, ValueError):
        return None


FORMAT = ZollRecording
