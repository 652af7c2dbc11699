"""The spoken clips."""

import wave
from functools import cache

import numpy as np
from scipy import signal

import resources
from devices.audio.tones import AUDIO_RATE_HZ, Sound


@cache
def clip(name: str) -> Sound:
    with wave.open(str(resources.FOLDER / "voice" / f"{name}.wav")) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768
        return np.asarray(signal.resample_poly(samples, AUDIO_RATE_HZ, file.getframerate()), np.float32)


def duration_s(name: str) -> float:
    return len(clip(name)) / AUDIO_RATE_HZ
