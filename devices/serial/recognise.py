"""Tells from its bytes which board is on a port."""

from collections.abc import Sequence

import numpy as np

from devices.serial.link import Link
from devices.serial.listener import BOOT_S
from devices.serial.profiles import Profile
from devices.serial.protocols import PROTOCOLS
from devices.serial.setup import raw_values

FEWEST_FRAMES = 8
LISTEN_S = 1.0  # at each baud rate
MOST_BYTES = 6000


def recognise(data: bytes, profiles: Sequence[Profile]) -> Profile | None:
    """The profile that explains most. One with a fixed layout beats the plotter, which takes any numbers."""
    # The negated number makes the earlier profile win a tie.
    scores = [
        (_explained(data, profile) * (0.5 if profile.protocol == "plotter" else 1), -n)
        for n, profile in enumerate(profiles)
    ]
    score, number = max(scores, default=(0, 0))
    return profiles[-number] if score else None


def _explained(data: bytes, profile: Profile) -> int:
    """How many plausible frames the profile finds in these bytes; 0 if they are too few."""
    frames = PROTOCOLS[profile.protocol](profile.variants).feed(data)
    count = 0
    for number, variant in enumerate(profile.variants):
        own = [frame for frame in frames if frame.variant == number]
        signal = next(iter(variant.channels.values()))
        raw = raw_values(own, [signal])[:, 0]
        typical = (raw >= signal.typical[0]) & (raw <= signal.typical[1])
        excused = [frame.lead_off or (bool(frame.values) and signal.optional) for frame in own]
        count += int(np.count_nonzero(typical | np.array(excused, bool)))
    return count if count >= max(FEWEST_FRAMES, len(frames) / 2) else 0


class Recogniser:
    """Listens at each baud rate that a profile names, in turn, until it knows the board."""

    def __init__(self, link: Link, profiles: Sequence[Profile]) -> None:
        self.link = link
        self._profiles = profiles
        self._bauds = list(dict.fromkeys([link.baud, *(baud for profile in profiles for baud in profile.bauds)]))
        self._heard = b""
        self._started_s: float | None = None
        self._since_s = 0.0

    def poll(self, now_s: float) -> Profile | None:
        if self._started_s is None:
            self._started_s = now_s
            self._since_s = now_s
        data = self.link.read(now_s)
        self._heard = (self._heard + data)[-MOST_BYTES:]
        if data and (profile := recognise(self._heard, self._profiles)):
            return profile
        if now_s - self._since_s >= LISTEN_S:
            if self._heard:
                self.link.use_baud(self._bauds[(self._bauds.index(self.link.baud) + 1) % len(self._bauds)])
            elif now_s - self._started_s >= BOOT_S:  # a silent board may be waiting to be told to start
                self.link.send(b"".join({profile.variants[0].start for profile in self._profiles}))
            self._heard = b""
            self._since_s = now_s
        return None
