"""The spoken clips."""

import wave
from functools import cache

import numpy as np

import resources
from devices.audio.tones import AUDIO_RATE_HZ, Sound


@cache
def clip(name: str) -> Sound:
    """The spoken clip of this name, resampled to `AUDIO_RATE_HZ`."""
    with wave.open(str(resources.FOLDER / "voice" / f"{name}.wav")) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768
        rate_hz = file.getframerate()
    seconds = len(samples) // rate_hz + 1  # whole ones make both transforms quick
    resampled = np.fft.irfft(np.fft.rfft(samples, seconds * rate_hz), seconds * AUDIO_RATE_HZ) * AUDIO_RATE_HZ / rate_hz
    return np.asarray(resampled[: len(samples) * AUDIO_RATE_HZ // rate_hz], np.float32)


def duration_s(name: str) -> float:
    return len(clip(name)) / AUDIO_RATE_HZ
