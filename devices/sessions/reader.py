"""Opens a session without reading its samples, so that its length does not matter."""

import zlib
from pathlib import Path
from typing import Any

import numpy as np

from devices.events import KINDS, Event
from devices.recording import LONGEST_S, Format, Mount, Request, check_duration, iso_time, known_start, sample_at
from devices.sessions.facts import checked
from devices.sessions.schema import LARGEST, SUFFIX, Damage, opened, unpack
from devices.stored_json import parse_stored
from dsp.channels import CHANNELS
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from dsp.signals import Block, Channel, Samples

LENGTH = "SELECT first + count FROM samples WHERE channel = ? ORDER BY first DESC LIMIT 1"
# The blocks that overlap a stretch: from the last one that begins at or before its start.
OVERLAPPING = """
    SELECT first, count, data FROM samples WHERE channel = :channel AND first < :stop
    AND first >= coalesce((SELECT max(first) FROM samples WHERE channel = :channel AND first <= :start), 0)
"""
SLOWEST_HZ = 0.001
FASTEST_HZ = 100_000


def stored_time_s(value: Any) -> float:
    """A time as it was stored. Raises ValueError or TypeError if no recording can have it."""
    if not abs(time_s := float(value)) <= 2 * LONGEST_S:
        raise Damage("a time is impossible")
    return time_s


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise Damage("an event's text is none")
    return value


class SessionRecording(Format):
    """A session file. `facts` holds the named values that were stored with it, such as when it started."""

    description = "cprscope sessions"
    patterns = (f"*{SUFFIX}",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return start[68:72] == b"CPRS" or (path.suffix.lower() == SUFFIX and path.exists())

    def __init__(self, path: Path, request: Request | None = None) -> None:
        self.path = path
        with opened(path) as file:
            self.facts = checked({str(name): parse_stored(text) for name, text in file.execute("SELECT * FROM facts")})
            self.started = known_start(iso_time(self.facts.get("started")))
            self.mount = Mount.PHONE if self.facts.get("mount") == Mount.PHONE else None
            self.is_polled = self.mount is Mount.PHONE
            rows = file.execute("SELECT rowid, name, rate_hz, step FROM channels").fetchall()
            if not all(
                SLOWEST_HZ <= rate_hz <= FASTEST_HZ and 1 / LARGEST < step < LARGEST for _, _, rate_hz, step in rows
            ):
                raise Damage("a channel's rate or resolution is impossible")
            self._channels = {Channel(name): (number, step) for number, name, _, step in rows}
            self.rates_hz = {Channel(name): rate_hz for _, name, rate_hz, _ in rows}
            self.duration_s = max([0.0, *(end / hz for n, _, hz, _ in rows for (end,) in file.execute(LENGTH, (n,)))])
            check_duration(path, self.duration_s)
            events = file.execute("SELECT time_s, kind, text FROM events ORDER BY time_s, rowid")
            # A kind that only a newer release knows is left out.
            self.events = [
                Event(stored_time_s(at), KINDS[kind], _text(text)) for at, kind, text in events if kind in KINDS
            ]

    def shown(self) -> list[Assessment]:
        """Each change in what the screen said at the time."""
        with opened(self.path) as file:
            rows = file.execute("SELECT * FROM shown ORDER BY rowid")
            return [
                Assessment(stored_time_s(t), Verdict(Rhythm(rhythm), Advice(advice)), None, bool(cpr))
                for t, rhythm, advice, cpr in rows
            ]

    def read(self, start_s: float, stop_s: float) -> Block:
        block = {}
        with opened(self.path) as file:
            for channel, (number, _) in self._channels.items():
                start, stop = (sample_at(time_s, self.rates_hz[channel]) for time_s in (start_s, stop_s))
                samples = np.full(stop - start, np.nan)
                block[channel] = samples
                for first, count, data in file.execute(OVERLAPPING, {"channel": number, "start": start, "stop": stop}):
                    if not 0 <= count <= LONGEST_S * self.rates_hz[channel]:
                        raise Damage("a block's length is impossible")
                    part = self._unpacked(channel, first, count, data)[max(0, start - first) : stop - first]
                    samples[max(0, first - start) :][: len(part)] = part
        return block

    def _unpacked(self, channel: Channel, first: int, count: int, data: bytes) -> Samples:
        try:
            return unpack(data, count, self._channels[channel][1])
        except (zlib.error, ValueError, IndexError, TypeError) as error:
            at_s = first / self.rates_hz[channel]
            raise Damage(f"its channel {CHANNELS[channel].title} cannot be read at {at_s:.0f} s") from error
