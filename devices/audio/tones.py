"""The monitor's sounds."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

AUDIO_RATE_HZ = 48_000
ATTACK_S = 0.002

Sound = NDArray[np.float32]


def chime(pitch_hz: float, duration_s: float, level: float) -> Sound:
    """A struck note. The overtone lets a laptop's small speakers carry a low pitch."""
    time_s = np.arange(round(duration_s * AUDIO_RATE_HZ)) / AUDIO_RATE_HZ
    envelope = np.minimum(time_s / ATTACK_S, 1) * (1 - time_s / duration_s) ** 2
    wave = np.sin(2 * np.pi * pitch_hz * time_s) + 0.3 * np.sin(4 * np.pi * pitch_hz * time_s)
    return np.asarray(level * envelope * wave / 1.3, np.float32)


CLICK = chime(1500, 0.03, 0.5)
ON_TARGET = chime(880, 0.11, 0.35)
TOO_SHALLOW = chime(440, 0.11, 0.4)
BEAT = chime(660, 0.06, 0.3)
TOO_DEEP = chime(1175, 0.11, 0.35)


def melody(pitches_hz: list[float], note_s: float, level: float) -> Sound:
    """A row of chimes, one for each pitch. A pitch of zero is a rest."""
    return np.concatenate([chime(pitch_hz, note_s, level) for pitch_hz in pitches_hz])


ALARM = melody([523, 659, 784, 0, 784, 1047], 0.16, 0.6)  # three notes and two, as on clinical monitors
CHARGED = melody([1568, 0, 1568], 0.12, 0.4)


def rising(from_hz: float, to_hz: float, duration_s: float, level: float) -> Sound:
    """A whine whose pitch climbs evenly."""
    time_s = np.arange(round(duration_s * AUDIO_RATE_HZ)) / AUDIO_RATE_HZ
    phase = 2 * np.pi * (from_hz + (to_hz - from_hz) * time_s / duration_s / 2) * time_s
    envelope = np.clip(np.minimum(time_s, duration_s - time_s) / 0.02, 0, 1)
    return np.asarray(level * envelope * np.sin(phase), np.float32)


@cache
def charging() -> Sound:
    """The whine of a charging defibrillator. It is made when it is first needed, since it is long."""
    return rising(500, 1500, 5.0, 0.12)
