"""Tells from its bytes which board is on a port."""

import math
from collections.abc import Sequence

import numpy as np

from devices.serial.link import Link
from devices.serial.listener import BOOT_S
from devices.serial.profiles import Profile
from devices.serial.protocols import PROTOCOLS, Frame
from devices.serial.setup import raw_values
from devices.serial.variant import SLOWEST_ECG_HZ, ChannelSpec
from dsp.signals import Channel

FEWEST_FRAMES = 8
LISTEN_S = 1.0  # at each baud rate
MOST_BYTES = 6000
TIMING_S = 0.4
ANY_NUMBERS = 0.5  # the weight of the plotter's frames
TOO_SLOW = 0.6  # the weight of an ECG board's frames, if they come too slowly for an ECG


def recognise(data: bytes, profiles: Sequence[Profile], rate_hz: float | None = None) -> Profile | None:
    """The profile that explains most of these bytes, or None.

    One with a fixed layout beats the plotter, which takes any numbers. An AD8232 and a distant VL53L0X send the same
    bare numbers. Only `rate_hz`, the lines a second, tells them apart.
    """
    # What a known sketch prints beside its readings, such as `Lux: 4.20`, must not pass for the plotter's.
    asides = tuple(text.encode() for profile in profiles for variant in profile.variants for text in variant.ignore)
    plotted = b"".join(line for line in data.splitlines(keepends=True) if not line.startswith(asides))
    scores = [
        _explained(plotted if profile.protocol == "plotter" else data, profile, rate_hz) * _weight(profile, rate_hz)
        for profile in profiles
    ]
    best = max(scores, default=0)
    return profiles[scores.index(best)] if best else None  # the earlier profile wins a tie


def _weight(profile: Profile, rate_hz: float | None) -> float:
    too_slow = Channel.ECG in profile.channels and rate_hz is not None and rate_hz < SLOWEST_ECG_HZ
    return (ANY_NUMBERS if profile.protocol == "plotter" else 1) * (TOO_SLOW if too_slow else 1)


def _is_excused(frame: Frame, signal: ChannelSpec) -> bool:
    """Whether the frame is the board's own way of saying that it has no such reading."""
    is_error = any(frame.values.get(field) in signal.errors for field in signal.fields)
    return is_error or frame.lead_off or (bool(frame.values) and signal.optional)


def _explained(data: bytes, profile: Profile, rate_hz: float | None) -> int:
    """How many plausible frames the profile finds in these bytes; 0 if they are too few."""
    frames = PROTOCOLS[profile.protocol](profile.variants).feed(data)
    count = 0
    for number, variant in enumerate(profile.variants):
        if rate_hz is not None and rate_hz > variant.fastest_hz:
            continue
        own = [frame for frame in frames if frame.variant == number]
        signal = next(iter(variant.channels.values()))
        raw = raw_values(own, [signal])[:, 0]
        typical = (raw >= signal.typical[0]) & (raw <= signal.typical[1])
        excused = [_is_excused(frame, signal) for frame in own]
        count += int(np.count_nonzero(typical | np.array(excused, bool)))
    # The plotter needs more, or it would win before a fixed layout with one odd frame had enough.
    fewest = FEWEST_FRAMES / ANY_NUMBERS if profile.protocol == "plotter" else FEWEST_FRAMES
    return count if count >= max(fewest, len(frames) / 2) else 0


class Recogniser:
    """Listens at each baud rate that a profile names, in turn, until it knows the board."""

    def __init__(self, link: Link, profiles: Sequence[Profile]) -> None:
        self.link = link
        self._profiles = profiles
        self._bauds = list(dict.fromkeys([link.baud, *(baud for profile in profiles for baud in profile.bauds)]))
        self._heard = b""
        self._earlier: dict[int, bytes] = {}  # by baud rate, since a slow sketch needs more than one turn
        self._is_sending = False
        self._started_s: float | None = None
        self._since_s = 0.0
        self._timed_since_s: float | None = None
        self._timed_lines = 0

    def poll(self, now_s: float) -> Profile | None:
        if self._started_s is None:
            self._started_s = now_s
            self._since_s = now_s
        data = self.link.read(now_s)
        self._heard = (self._heard + data)[-MOST_BYTES:]
        self._is_sending = self._is_sending or bool(data)
        if self._timed_since_s is not None:
            return self._recognise_by_rate(data, now_s - self._timed_since_s)
        if data and (profile := recognise(self._heard, self._profiles, rate_hz=0)):
            if profile is recognise(self._heard, self._profiles, rate_hz=math.inf):
                return profile
            self._timed_since_s = now_s
            self._timed_lines = 0
            return None
        if now_s - self._since_s >= LISTEN_S:
            self._earlier[self.link.baud] = self._heard
            if self._is_sending:
                self.link.use_baud(self._bauds[(self._bauds.index(self.link.baud) + 1) % len(self._bauds)])
            elif now_s - self._started_s >= BOOT_S:  # a silent board may be waiting to be told to start
                self.link.send(b"".join({profile.variants[0].start for profile in self._profiles}))
            self._heard = self._earlier.get(self.link.baud, b"")
            self._is_sending = False
            self._since_s = now_s
        return None

    def _recognise_by_rate(self, data: bytes, timed_s: float) -> Profile | None:
        """Counts lines for a moment, where the answer depends on how fast they come."""
        self._timed_lines += data.count(b"\n")
        if timed_s < TIMING_S:
            return None
        self._timed_since_s = None
        return recognise(self._heard, self._profiles, self._timed_lines / timed_s) if self._timed_lines else None
