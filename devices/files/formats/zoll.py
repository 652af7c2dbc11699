"""ZOLL's JSON export. Its meaning is inferred from the data and from vitabel; there is no specification."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from devices.errors import InputError
from devices.events import Event, EventKind
from devices.recording import InMemory, Request
from devices.text import encoding_of, share_read
from dsp.capnography import Breath
from dsp.pressure import Pressure
from dsp.signals import Channel, Samples

RATE_HZ = 250.0
CO2_RATE_HZ = 125.0
COUNTS_PER_MV = 400
COUNTS_PER_MMHG = 10
RESTING_COUNTS = 2818
COUNTS_PER_G = 255
BLANKED = 8  # a sample with this status or a higher one is missing
MM_PER_UNIT = 0.0254  # depth is logged in thousandths of an inch
CHUNK = 2**21  # characters
LONGEST_RECORD = 2**26  # characters
LIST = '"FullDisclosureRecord"'


class ZollRecording(InMemory):
    """The pads' ECG, the accelerometer and the capnogram, with the logged compressions, shocks and trends."""

    description = "ZOLL JSON"
    patterns = ("*.json",)
    logs_shocks = True

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return b'"ZOLL"' in start.replace(b"\0", b"")[:200]

    def __init__(self, path: Path, request: Request) -> None:
        self._ecg: list[tuple[float, Samples]] = []
        self._acc: list[tuple[float, Samples]] = []
        self._logged: list[tuple[float, float, float]] = []  # by the events' clock, by the waveforms', and the depth
        self._co2: list[tuple[float, Samples]] = []
        self._etco2: list[Breath] = []
        self._cuff: dict[object, Pressure] = {}  # by the time of the measurement, which later reports repeat
        self._shocks: list[tuple[float, str]] = []
        try:
            for record in _records(path, request.progress):
                for kind, body in record.items():
                    self._take(kind, body)
        except (KeyError, TypeError, AttributeError, IndexError) as error:
            raise InputError(path, f"a record is not as ZOLL writes it ({type(error).__name__}: {error})") from error
        signals = {Channel.ECG: (RATE_HZ, self._ecg), Channel.ACC: (RATE_HZ, self._acc)}
        self.hold_segments(path, signals | {Channel.CO2: (CO2_RATE_HZ, self._co2)})
        self._co2 = []
        self._ecg = []
        self._acc = []
        logged = [Event(at_s - self.origin_s, EventKind.COMPRESSION, f"{mm:.1f} mm") for _, at_s, mm in self._logged]
        shocks = [Event(self._own_s(at_s), EventKind.SHOCK, text) for at_s, text in self._shocks]
        self.events = sorted(logged + shocks)
        self.etco2_trend = sorted(one._replace(time_s=self._own_s(one.time_s)) for one in self._etco2)
        self.pressures = sorted(one._replace(time_s=self._own_s(one.time_s)) for one in self._cuff.values())

    def _take(self, kind: str, body: Any) -> None:
        if kind == "ContinWaveRec":
            for wave in (one["WaveRec"] for one in body["Waveform"] if one["WaveRec"].get("UnpackedSamples")):
                if wave["WaveTypeVar"] == "Pads":
                    self._ecg.append((_stamp_s(body), _unblanked(wave) / COUNTS_PER_MV))
                elif wave["WaveTypeVar"] == "CO2 mmHg, Waveform":
                    self._co2.append((_stamp_s(body), _unblanked(wave) / COUNTS_PER_MMHG))
        elif kind == "TrendRpt":
            self._take_trends(_stamp_s(body), body.get("Trend", {}))
        elif kind == "CprAccelWaveRec" and (counts := body["WaveRec"].get("UnpackedSamples")):
            self._acc.append((_stamp_s(body), 1 + (np.array(counts, float) - RESTING_COUNTS) / COUNTS_PER_G))
        elif kind == "CprCompression":
            self._logged.append((_stamp_s(body), body["TimeStamp"] / 1000, body["CompDisp"] * MM_PER_UNIT))
        elif kind == "DefibFireEvt":
            self._shocks.append((_stamp_s(body), f"{body['EnergySel']} J ({body['EnergyDel'] / 10:g} J delivered)"))

    def _take_trends(self, at_s: float, trends: Any) -> None:
        if (etco2_mmhg := _valid_mmhg(trends.get("Etco2", {}))) is not None:
            self._etco2.append(Breath(at_s, etco2_mmhg))
        cuff = trends.get("Nibp", {})
        systolic_mmhg = _valid_mmhg(cuff.get("Sys", {}))
        diastolic_mmhg = _valid_mmhg(cuff.get("Dia", {}))
        if systolic_mmhg and diastolic_mmhg:
            self._cuff.setdefault(cuff.get("Time"), Pressure(at_s, systolic_mmhg, diastolic_mmhg))

    def _own_s(self, at_s: float) -> float:
        """From the events' clock to the recording's time."""
        return at_s + self._lag_s(at_s) - self.origin_s

    def _lag_s(self, at_s: float) -> float:
        """How far the events' clock is behind the waveforms' at this time. Compressions carry both."""
        lags = sorted((event_s, wave_s - event_s) for event_s, wave_s, _ in self._logged)
        return float(np.interp(at_s, *np.transpose(lags))) if lags else 0.0


def _unblanked(wave: Any) -> Samples:
    """A frame's counts, with NaN where the device marks a sample as blanked."""
    counts = np.array(wave["UnpackedSamples"], float)
    counts[np.flatnonzero(np.array(wave.get("SampleStatus", ()))[: len(counts)] >= BLANKED)] = np.nan
    return counts


def _valid_mmhg(trend: Any) -> float | None:
    """What is not marked as valid holds rubbish. Only mmHg has been seen, so any other unit is left out."""
    data = trend.get("TrendData", {})
    value = data.get("Val", {})
    is_usable = data.get("DataState") == "valid" and value.get("@UnitsVal") == "mmHg"
    return float(value["#text"]) if is_usable and 0 <= float(value["#text"]) <= 350 else None


def _stamp_s(body: Any) -> float:
    return float(body["StdHdr"]["MsecTime"]) / 1000


def _records(path: Path, progress: Callable[[float], None]) -> Iterator[Any]:
    """Parses the records one at a time: a day's export is a gigabyte, and parsed whole it would take ten."""
    decoder = json.JSONDecoder()
    with path.open("rb") as raw, path.open(encoding=encoding_of(raw.read(400)), errors="replace") as file:
        text = file.read(CHUNK)
        if LIST not in text:
            raise InputError(path, "this ZOLL export has no full disclosure, which holds the waveforms")
        at = text.index("[", text.index(LIST)) + 1
        while True:
            while text[at : at + 1] in (" ", ",", "\n", "\t", "\r"):
                at += 1
            if text[at : at + 1] == "]":
                return
            try:
                record, at = decoder.raw_decode(text, at)
            except (json.JSONDecodeError, RecursionError) as error:
                # The record may only be cut by the end of the chunk, so read on and try again.
                if len(text) - at > LONGEST_RECORD or not (more := file.read(max(CHUNK, len(text) - at))):
                    raise InputError(path, "the JSON is cut off or damaged") from error
                text = text[at:] + more
                at = 0
                progress(share_read(file))
            else:
                yield record


FORMAT = ZollRecording
