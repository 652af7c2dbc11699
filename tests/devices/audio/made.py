"""What the tests need to hear Linux's sound system."""

import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from scipy import signal

from devices.audio import tones

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses PulseAudio and ALSA")
LISTEN = ("parec", "--device=room.monitor", "--format=float32le", "--channels=1", "--rate=48000", "--latency-msec=20")


@contextmanager
def heard_in(room, path):
    with path.open("wb") as file, subprocess.Popen(LISTEN, env=room.env, stdout=file) as listener:
        try:
            yield
        finally:
            listener.terminate()


def clicks_per_min(path):
    likeness = signal.correlate(np.fromfile(path, np.float32), tones.CLICK) / (tones.CLICK @ tones.CLICK)
    clicks, _ = signal.find_peaks(likeness, height=0.5, distance=4800)
    assert len(clicks) >= 5
    return 60 * 48_000 / np.median(np.diff(clicks))
