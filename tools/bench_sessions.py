"""Records an hour as a live session would, then times opening it and seeking in it.

python -m tools.bench_sessions
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from app.monitor.replay import Replay
from app.review.case import Case
from devices.sessions.recorder import COMMIT_S, Recorder
from devices.sessions.schema import as_stored
from devices.simulator.demo import Demo
from devices.simulator.sensors import SimulatedAccelerometer
from dsp.compressions.tracker import AXES, GYROS
from dsp.pipeline import Pipeline
from dsp.signals import RATE_HZ, Channel, to_samples
from tools.manual import write_table

NOISE_G = 0.005
NOISE_DEG_S = 0.3


def record_an_hour(path: Path) -> None:
    rng = np.random.default_rng(0)
    demo = Demo()
    signals = {Channel.ECG: demo.take(3600)[Channel.ECG]}
    for channels, noise in ((AXES, NOISE_G), (GYROS, NOISE_DEG_S)):
        signals |= {channel: rng.normal(0, noise, len(demo.true_depth_mm)) for channel in channels}
    signals[Channel.ACC_Z] += SimulatedAccelerometer(rng)(demo.true_depth_mm)
    rates_hz = dict.fromkeys(signals, RATE_HZ)
    run = to_samples(COMMIT_S)
    recorder = Recorder(path, rates_hz, {}, saves_by_itself=False)
    for assessment in Pipeline(rates_hz).process(signals).assessments:
        recorder.show(assessment)
    for start in range(0, len(demo.true_depth_mm), run):
        recorder.add(as_stored({channel: samples[start : start + run] for channel, samples in signals.items()}))
        recorder.save()
    recorder.close()


def seek_s(case: Case, time_s: float) -> float:
    """How long a seek takes, until the pipeline has reached `time_s`."""
    started_s = time.perf_counter()
    source = Replay(case, time_s)
    Pipeline(source.rates_hz).process(source.read() or {})
    return time.perf_counter() - started_s


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        record_an_hour(path := Path(scratch) / "hour.cprs")
        started_s = time.perf_counter()
        case = Case(path)
        opening_s = time.perf_counter() - started_s
        slowest_s = max(seek_s(case, time_s) for time_s in np.random.default_rng(0).uniform(0, 3600, 30))
        figures = [f"{path.stat().st_size / 1e6:.1f} MB", f"{1000 * opening_s:.0f} ms", f"{1000 * slowest_s:.0f} ms"]
    write_table("sessions.md", "benchmark", [["Size", "Opening it", "The slowest of 30 seeks"], figures])


if __name__ == "__main__":
    main()
