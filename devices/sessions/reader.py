"""Opens a session without reading its samples, so that its length does not matter."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from devices.events import KINDS, Event
from devices.recording import Format, Mount, Request, sample_at
from devices.sessions.schema import SUFFIX, opened, unpack
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from dsp.signals import Block, Channel

LENGTH = "SELECT first + count FROM samples WHERE channel = ? ORDER BY first DESC LIMIT 1"
# The blocks that overlap a stretch: from the last one that begins at or before its start.
OVERLAPPING = """
    SELECT first, count, data FROM samples WHERE channel = :channel AND first < :stop
    AND first >= coalesce((SELECT max(first) FROM samples WHERE channel = :channel AND first <= :start), 0)
"""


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
            self.facts: dict[str, Any] = {name: json.loads(text) for name, text in file.execute("SELECT * FROM facts")}
            self.mount = Mount.PHONE if self.facts.get("mount") == Mount.PHONE else None
            self.is_polled = self.mount is Mount.PHONE
            rows = file.execute("SELECT rowid, name, rate_hz, step FROM channels").fetchall()
            self._channels = {Channel(name): (number, step) for number, name, _, step in rows}
            self.rates_hz = {Channel(name): rate_hz for _, name, rate_hz, _ in rows}
            self.duration_s = max([0.0, *(end / hz for n, _, hz, _ in rows for (end,) in file.execute(LENGTH, (n,)))])
            events = file.execute("SELECT time_s, kind, text FROM events ORDER BY time_s, rowid")
            # A kind that only a newer release knows is left out.
            self.events = [Event(time_s, KINDS[kind], text) for time_s, kind, text in events if kind in KINDS]

    def shown(self) -> list[Assessment]:
        """Each change in what the screen said at the time."""
        with opened(self.path) as file:
            rows = file.execute("SELECT * FROM shown ORDER BY rowid")
            return [
                Assessment(t, Verdict(Rhythm(rhythm), Advice(advice)), None, bool(cpr))
                for t, rhythm, advice, cpr in rows
            ]

    def read(self, start_s: float, stop_s: float) -> Block:
        block = {}
        with opened(self.path) as file:
            for channel, (number, step) in self._channels.items():
                start, stop = (sample_at(time_s, self.rates_hz[channel]) for time_s in (start_s, stop_s))
                samples = np.full(stop - start, np.nan)
                block[channel] = samples
                for first, count, data in file.execute(OVERLAPPING, {"channel": number, "start": start, "stop": stop}):
                    part = unpack(data, count, step)[max(0, start - first) : stop - first]
                    samples[max(0, first - start) :][: len(part)] = part
        return block
