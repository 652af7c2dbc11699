"""The base classes of recordings, the options for reading one, and a feed that plays one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.progress import ignore_progress
from devices.spool import LongSignal, Spool, pieces_of
from dsp.capnography import Breath
from dsp.pressure import Pressure
from dsp.signals import Block, Channel, Rates

CHUNK_S = 120.0  # read from disk at a time
LONGEST_S = 72 * 3600.0
JOIN_S = 0.03  # a device's frame stamps jitter by less
UNSET_BEFORE_YEAR = 1986  # a clock that was never set, or was made anonymous, says 1970 or 1985

Segments = Sequence[tuple[float, LongSignal]]


@dataclass
class ReadingNotes:
    """What a reader has to tell beside the signals."""

    remarks: list[str] = field(default_factory=list)  # on what was lost or guessed
    columns: Sequence[str] = ()  # the file's own names for its channels


class Beside(NamedTuple):
    """A further file of the same case. It began `offset_s` after the first; with None, their clocks say when."""

    path: Path
    offset_s: float | None = None


@dataclass(frozen=True)
class Request:
    """The user's options for reading a file, which settle what the file leaves open.

    A channel is given by its name, or its place counted from 1. `progress` hears the share that has been read, and may
    raise `Cancelled`.
    """

    rate_hz: float | None = None
    ecg: str | None = None
    ecg_unit: str | None = None
    depth: str | None = None
    depth_unit: str | None = None
    acc: str | None = None  # one name, or three between commas
    acc_unit: str | None = None
    progress: Callable[[float], None] = ignore_progress
    scale: float | None = None  # mV, mm or g for each count
    notes: ReadingNotes = field(default_factory=ReadingNotes, compare=False, repr=False)  # `open_recording` fills it
    beside: tuple[Beside, ...] = ()
    is_part: bool = False  # of a joined case, so it need have neither an ECG nor a sensor

    @property
    def chooses_channels(self) -> bool:
        return any((self.ecg, self.ecg_unit, self.depth, self.depth_unit, self.acc, self.acc_unit, self.scale))

    def remark(self, words: str) -> None:
        if words not in self.notes.remarks:
            self.notes.remarks.append(words)


class Ambiguous(InputError):
    """A file that cannot be read without more detail in the `Request`. `columns` are the file's own."""

    columns: Sequence[str] = ()

    def among(self, columns: Sequence[str]) -> "Ambiguous":
        """Adds the columns from which the user can choose, and returns the error itself."""
        self.columns = columns
        return self


class Mount(StrEnum):
    """Where a compression sensor is, if that is not a pad or a puck made for the chest."""

    WRIST = "wrist"
    PHONE = "phone"


class Trend(StrEnum):
    """A figure that a recording device logs now and then. It is shown, and nothing is judged by it."""

    SPO2 = "spo2_percent"
    RELEASE_VELOCITY = "release_velocity_mm_s"


class TrendReading(NamedTuple):
    """One figure of a `Trend`, in that trend's unit."""

    time_s: float
    value: float


class Recording:
    """Stored signals and events, of which any stretch can be read.

    Time zero is the first sample, which was at `origin_s` on the recording device's clock.
    """

    rates_hz: Rates
    duration_s: float
    events: Sequence[Event] = ()
    pressures: Sequence[Pressure] = ()  # from the recording device's cuff
    etco2_trend: Sequence[Breath] = ()  # that device's own figures, now and then
    trends: Mapping[Trend, Sequence[TrendReading]] = MappingProxyType({})
    logs_shocks = False  # whether no shock among the events means that none was given
    mount: Mount | None = None
    is_polled = False  # its acceleration came through a browser, and so has no times of its own
    remarks: Sequence[str] = ()
    columns: Sequence[str] = ()
    request = Request()  # with which it was opened
    origin_s = 0.0
    started: datetime | None = None  # the time of the first sample, by the clock on the wall there
    particulars: Mapping[str, object] = MappingProxyType({})  # the case's `number`, `place` or `age_years`, if stated
    keep_alive: object = None  # such as the folder that an archive was unpacked into

    def read(self, start_s: float, stop_s: float) -> Block:
        """Each channel's samples from `sample_at(start_s)` up to `sample_at(stop_s)`."""
        raise NotImplementedError


class Format(Recording):
    """A kind of file. Its constructor raises InputError for one that is damaged or of no use."""

    description = ""
    patterns: tuple[str, ...] = ()  # for the file dialog
    last_resort = False  # tried only if no other format recognises the file

    def __init__(self, path: Path, request: Request) -> None:
        raise NotImplementedError

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        """Whether a file is of this format, from its name and its first bytes."""
        raise NotImplementedError

    @staticmethod
    def leads(path: Path) -> bool:
        """Of the several files that make one recording, whether this is the one to open."""
        return True


class InMemory(Format):
    """A format that has to be read whole. A long signal may be a `Spool`."""

    def hold(self, signals: Mapping[Channel, tuple[float, LongSignal]]) -> None:
        """Stores each channel's rate in hertz and its samples."""
        self._signals = {channel: samples for channel, (_, samples) in signals.items()}
        self.rates_hz = {channel: rate_hz for channel, (rate_hz, _) in signals.items()}
        self.duration_s = max((len(samples) / rate_hz for rate_hz, samples in signals.values()), default=0.0)

    def hold_segments(self, path: Path, signals: Mapping[Channel, tuple[float, Segments]]) -> None:
        """Stores each channel's rate in hertz and its segments: a start in seconds on the device's clock, and samples.

        Between two segments is a gap, unless they nearly touch.
        """
        starts_s = [start_s for _, segments in signals.values() for start_s, _ in segments]
        if not starts_s:
            raise InputError(path, "it holds no ECG or compression signal")
        self.origin_s = min(starts_s)
        check_duration(path, max(starts_s) - self.origin_s)
        self.hold({c: (hz, self._joined(hz, segments)) for c, (hz, segments) in signals.items() if segments})

    def _joined(self, rate_hz: float, segments: Segments) -> LongSignal:
        places = []
        end = -math.inf
        for start_s, samples in segments:
            stamped = round((start_s - self.origin_s) * rate_hz)
            places.append(int(end) if abs(stamped - end) <= JOIN_S * rate_hz else stamped)
            end = places[-1] + len(samples)
        if places == [0]:
            return segments[0][1]
        if any(isinstance(samples, Spool) for _, samples in segments):  # a table's blocks, which are in order
            spool = Spool()
            for place, (_, samples) in zip(places, segments, strict=True):
                spool.pad_to(place)
                for piece in pieces_of(samples):
                    spool.append(piece)
            return spool
        whole = np.full(max(place + len(x) for place, (_, x) in zip(places, segments, strict=True)), np.nan)
        for place, (_, samples) in zip(places, segments, strict=True):
            whole[place : place + len(samples)] = samples[:]
        return whole

    def read(self, start_s: float, stop_s: float) -> Block:
        block = {}
        for channel, samples in self._signals.items():
            start, stop = (sample_at(time_s, self.rates_hz[channel]) for time_s in (start_s, stop_s))
            part = np.asarray(samples[start:stop], float)
            block[channel] = np.pad(part, (0, stop - start - len(part)), constant_values=np.nan)
        return block


def known_start(moment: datetime | None, later_s: float = 0.0) -> datetime | None:
    """The time so many seconds after a file's own, if that is a real one."""
    return moment + timedelta(seconds=later_s) if moment and UNSET_BEFORE_YEAR <= moment.year < 2200 else None


def iso_time(text: object) -> datetime | None:
    try:
        return datetime.fromisoformat(str(text).strip())
    except ValueError:
        return None


def check_duration(path: Path, duration_s: float) -> None:
    if not duration_s <= LONGEST_S:
        hours = f"{duration_s / 3600:.0f}" if duration_s < 1e6 * 3600 else "over a million"
        raise InputError(path, f"it spans {hours} hours, and the limit is {LONGEST_S / 3600:.0f}")


def sample_at(time_s: float, rate_hz: float) -> int:
    """The number of the first sample at or after this time."""
    return math.ceil(round(time_s * rate_hz, 6))


class RecordingFeed:
    """A `Feed` of a recording from `start_s` on. It holds one chunk at a time, so the length does not matter."""

    def __init__(self, recording: Recording, start_s: float = 0.0) -> None:
        self.rates_hz = recording.rates_hz
        self.start_s = start_s
        self._recording = recording
        self._now_s = start_s
        self._chunk_start_s = start_s
        self._chunk_stop_s = start_s
        self._chunk: Block = {}

    def take(self, duration_s: float) -> Block | None:
        if self._now_s >= self._recording.duration_s:
            return None
        start_s = self._now_s
        self._now_s = min(self._now_s + duration_s, self._recording.duration_s)
        if self._now_s > self._chunk_stop_s:
            self._chunk_start_s = start_s
            self._chunk_stop_s = min(max(self._now_s, start_s + CHUNK_S), self._recording.duration_s)
            self._chunk = self._recording.read(start_s, self._chunk_stop_s)
        block = {}
        for channel, samples in self._chunk.items():
            first, start, stop = (
                sample_at(t, self.rates_hz[channel]) for t in (self._chunk_start_s, start_s, self._now_s)
            )
            block[channel] = samples[start - first : stop - first]
        return block
