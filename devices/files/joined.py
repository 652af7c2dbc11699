"""Several recordings of one case, laid on one time axis."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from devices.recording import Recording, known_start, sample_at
from dsp.compressions.tracker import sensor_channels
from dsp.signals import Block, Channel, gap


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
        for log in ("events", "pressures", "etco2_trend"):
            moved = (one._replace(time_s=one.time_s + p.offset_s) for p in parts for one in getattr(p.recording, log))
            setattr(self, log, sorted((one for one in moved if one.time_s >= 0), key=lambda one: one.time_s))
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


def clock_offset_s(first: datetime, other: datetime) -> float:
    """How much later the other began. Unless both name their time zone, they are read off the same wall's clock."""
    if first.tzinfo is None or other.tzinfo is None:
        first, other = first.replace(tzinfo=None), other.replace(tzinfo=None)
    return (other - first).total_seconds()
