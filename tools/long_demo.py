"""A recording of any length, for benchmarks."""

from pathlib import Path

import numpy as np

from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.simulator.demo import Demo
from devices.simulator.sensors import SimulatedAccelerometer
from dsp.signals import RATE_HZ, Channel


def write_demo(path: Path, duration_s: float) -> Path:
    """Ten minutes of the demo with an accelerometer, over and over."""
    ecg_mv = (demo := Demo()).take(600)[Channel.ECG]
    channels = (
        ("ECG", "mV", ecg_mv),
        ("ACC", "g", SimulatedAccelerometer(np.random.default_rng(0))(demo.true_depth_mm)),
    )
    signals = [
        ExportedSignal(name, unit, np.resize(samples, round(duration_s * RATE_HZ))) for name, unit, samples in channels
    ]
    WRITERS["hea"](path, Export(RATE_HZ, signals, []))
    return path
