"""Several recordings of one case, laid on one time axis."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple, TypeVar

from devices.events import Event
from devices.recording import Recording, TrendReading, known_start, sample_at
from dsp.capnography import Breath
from dsp.compressions.tracker import sensor_channels
from dsp.pressure import Pressure
from dsp.signals import Block, Channel, gap

Timed = TypeVar("Timed", Event, Pressure, Breath, TrendReading)


class JoinedPart(NamedTuple):
    """One file of a joined case, and the case's time at its first sample."""

    name: str
    recording: Recording
    offset_s: float = 0.0

    @property
    def stop_s(self) -> float:
        return self.offset_s + self.recording.duration_s


class Joined(Recording):
    """Each channel comes from the first part that has it. What lies before time zero is left out."""

    def __init__(self, parts: Sequence[JoinedPart]) -> None:
        self.keep_alive = parts
        self._owners: dict[Channel, JoinedPart] = {}
        for part in parts:
            self._owners |= {channel: part for channel in part.recording.rates_hz if channel not in self._owners}
        self.rates_hz = {channel: part.recording.rates_hz[channel] for channel, part in self._owners.items()}
        self.duration_s = max(part.stop_s for part in parts)
        self.started = next(filter(None, (known_start(p.recording.started, -p.offset_s) for p in parts)), None)
        self.particulars = {key: value for p in reversed(parts) for key, value in p.recording.particulars.items()}
        self.logs_shocks = any(part.recording.logs_shocks for part in parts)
        self.events = _merged(parts, lambda one: one.events)
        self.pressures = _merged(parts, lambda one: one.pressures)
        self.etco2_trend = _merged(parts, lambda one: one.etco2_trend)
        logging = {trend: part for part in reversed(parts) for trend in part.recording.trends}
        self.trends = {trend: _moved(part.recording.trends[trend], part.offset_s) for trend, part in logging.items()}
        if sensor := sensor_channels(self.rates_hz):
            self.mount = self._owners[sensor[0]].recording.mount
            self.is_polled = self._owners[sensor[0]].recording.is_polled

    def read(self, start_s: float, stop_s: float) -> Block:
        block = {}
        read: dict[tuple[int, float], Block] = {}  # so that a part's channels of one rate are read once
        for channel, part in self._owners.items():
            rate_hz = self.rates_hz[channel]
            start, stop = (sample_at(t, rate_hz) - round(part.offset_s * rate_hz) for t in (start_s, stop_s))
            first, end = max(0, start), min(stop, sample_at(part.recording.duration_s, rate_hz))
            block[channel] = gap(stop - start)
            if first < end:
                key = (id(part), rate_hz)
                read[key] = read.get(key) or part.recording.read(first / rate_hz, end / rate_hz)
                own = read[key][channel][: end - first]
                block[channel][first - start : first - start + len(own)] = own
        return block


def _moved(log: Sequence[Timed], by_s: float) -> list[Timed]:
    return [one._replace(time_s=one.time_s + by_s) for one in log if one.time_s + by_s >= 0]


def _merged(parts: Sequence[JoinedPart], log_of: Callable[[Recording], Sequence[Timed]]) -> list[Timed]:
    moved = (one for part in parts for one in _moved(log_of(part.recording), part.offset_s))
    return sorted(moved, key=lambda one: one.time_s)


def clock_offset_s(first: datetime, other: datetime) -> float:
    """How much later the other began. Unless both name their time zone, they are read off the same wall's clock."""
    if first.tzinfo is None or other.tzinfo is None:
        first, other = first.replace(tzinfo=None), other.replace(tzinfo=None)
    return (other - first).total_seconds()
