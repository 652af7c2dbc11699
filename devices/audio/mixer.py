"""Mixes the metronome and single sounds into one stream."""

import time
from collections.abc import Callable

import numpy as np

from devices.audio.sound_queue import Bus, SoundQueue
from devices.audio.tones import AUDIO_RATE_HZ, CLICK, Sound

STALE_S = 0.3  # a cue that has waited longer is dropped


class Mixer(SoundQueue):
    """Turns the queued sounds and the metronome into audio frames. `render` runs in the audio thread."""

    def __init__(self, clock: Callable[[], float] = time.perf_counter) -> None:
        super().__init__(clock)
        self._playing: list[tuple[int, Sound, Bus]] = []  # each with the frame at which it starts
        self._frame = 0
        self._next_click = 0.0  # not rounded, so that the tempo does not drift

    def render(self, count: int) -> Sound:
        """The next `count` frames, mono, from −1 to 1."""
        start = self._frame
        self._frame += count
        self._schedule(start)
        mix = np.zeros(count, np.float32)
        if not self._playing:
            return mix
        for begins, sound, bus in self._playing:
            part = sound[max(0, start - begins) : max(0, self._frame - begins)]
            mix[max(0, begins - start) :][: len(part)] += self.volumes[bus] * part
        self._playing = [
            (begins, sound, bus) for begins, sound, bus in self._playing if begins + len(sound) > self._frame
        ]
        return mix * 0 if self.muted else mix.clip(-1, 1)

    def _schedule(self, start: int) -> None:
        """Starts the new cues, and the clicks that fall in the block that begins at frame `start`."""
        for sound, bus, asked_at, after_s in self._take_cues():
            if bus is Bus.VOICE:
                self._playing = [one for one in self._playing if one[2] is not Bus.VOICE]
            if self._clock() - asked_at < STALE_S:
                self._playing.append((start + max(0, round(after_s * AUDIO_RATE_HZ)), sound, bus))
        self._next_click = max(self._next_click, start)
        while (per_min := self.metronome_per_min) and self._next_click < self._frame:
            self._playing.append((int(self._next_click), CLICK, Bus.METRONOME))
            self._next_click += 60 * AUDIO_RATE_HZ / per_min
