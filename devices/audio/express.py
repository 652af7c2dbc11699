"""A second stream with a short buffer, for the tones that must be heard at once.

A busy computer makes so short a buffer run dry now and then. That would put the metronome out of step for good, but
costs a single tone only a crackle.
"""

import contextlib
from collections import deque
from collections.abc import Iterator
from typing import Any

from devices.audio.mixer import Mixer
from devices.audio.outlets import Outlet, open_stream
from devices.audio.sound_queue import Bus, Cue, Orders
from devices.audio.tones import AUDIO_RATE_HZ, Sound

LATENCY_S = 0.012
LONGEST_TONE_S = 0.15
MOST_DROPOUTS = 20
DROPOUTS_WITHIN_S = 10.0


class Express:
    """Plays short tones through a second audio stream, with less delay than the main one.

    It takes tones only while its stream is open and keeps up. Otherwise they stay with the other sounds.
    """

    def __init__(self) -> None:
        self._mixer = Mixer()
        self._stream: Any = None
        self._played_s = 0.0
        self._dropouts_s = deque([-DROPOUTS_WITHIN_S] * MOST_DROPOUTS, MOST_DROPOUTS)

    @contextlib.contextmanager
    def playing(
        self, sounddevice: Any, device: int, rate_hz: float = AUDIO_RATE_HZ, interface: str = ""
    ) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            with contextlib.suppress(sounddevice.PortAudioError):  # some outputs take only one stream
                stream = open_stream(sounddevice, Outlet(device, rate_hz, interface), LATENCY_S, self.fill)
                stack.enter_context(contextlib.closing(stream)).start()
                self._stream = stream
            try:
                yield
            finally:
                self._stream = None

    def take_tones(self, orders: Orders) -> Orders:
        """Takes the urgent tones out of these orders, and returns what is left for the main stream."""
        keeps_up = self._played_s - self._dropouts_s[0] >= DROPOUTS_WITHIN_S
        is_open = self._stream is not None and self._played_s > 0
        taken = [is_open and keeps_up and _is_urgent(cue) for cue in orders.cues]
        own = [cue for cue, is_taken in zip(orders.cues, taken, strict=True) if is_taken]
        self._mixer.obey(orders._replace(metronome_per_min=None, cues=own))
        return orders._replace(cues=[cue for cue, is_taken in zip(orders.cues, taken, strict=True) if not is_taken])

    def fill(self, out: Sound, count: int, _time: object, status: Any) -> None:
        out[:, 0] = self._mixer.render(count)
        self._played_s += count / AUDIO_RATE_HZ
        if status.output_underflow:
            self._dropouts_s.append(self._played_s)


def _is_urgent(cue: Cue) -> bool:
    return cue.bus is Bus.TONES and not cue.after_s and len(cue.sound) <= LONGEST_TONE_S * AUDIO_RATE_HZ
