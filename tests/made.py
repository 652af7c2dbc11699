"""Signals, files and runs that several tests need."""

import sys
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import wfdb
from hypothesis import strategies as st
from scipy import signal

from devices.simulator.artifact import ChestArtifact
from devices.simulator.heart import SINUS, Heart
from devices.simulator.rescuer import Rescuer, Technique
from dsp.cancellers import Reference
from dsp.compressions.tracker import CompressionTracker
from dsp.pipeline import Pipeline
from dsp.signals import GRAVITY_MM_S2, RATE_HZ, Channel, Trace

CPRSCOPE = str(Path(sys.executable).with_name("cprscope"))
RECORDINGS = Path(__file__).parents[2] / "shared" / "data"
needs_recordings = pytest.mark.skipif(not RECORDINGS.is_dir(), reason="the real recordings are not at hand")
block_sizes = st.lists(st.integers(0, 400), min_size=1, max_size=8).filter(lambda sizes: np.mean(sizes) >= 8)
PATIENCE_MS = 30_000
GOOD = Technique()


def times(duration_s, rate_hz=RATE_HZ):
    return np.arange(round(duration_s * rate_hz)) / rate_hz


def heart(duration_s, rhythm=SINUS, seed=0):
    rng = np.random.default_rng(seed)
    count = round(duration_s * RATE_HZ)
    return Heart(rng, rhythm)(count) + rng.normal(0, 0.004, count)


def pacing_spikes(duration_s, per_min=70, height_mv=2.0, shape=(1, -0.2)):
    count = round(duration_s * RATE_HZ)
    starts = np.arange(0.6 * RATE_HZ, count - RATE_HZ / 2, 60 * RATE_HZ / per_min).round()
    return height_mv * np.convolve(np.isin(np.arange(count), starts), shape)[:count]


def chest(*spells, seed=0):
    """Depth for spells of (seconds, technique or None)."""
    rescuer, pieces = Rescuer(np.random.default_rng(seed)), []
    for duration_s, rescuer.technique in spells:
        pieces.append(rescuer(round(duration_s * RATE_HZ)))
    return np.concatenate(pieces)


def artifact(depth_mm, size_mv=1.0, seed=0):
    return ChestArtifact(np.random.default_rng(seed), size_mv)(depth_mm)


def acceleration(depth_mm, bias_g=0.03, noise_g=0.004, seed=0):
    down_mm_s2 = np.diff(depth_mm, 2, prepend=depth_mm[0], append=depth_mm[-1]) * RATE_HZ**2
    return 1 + bias_g - down_mm_s2 / GRAVITY_MM_S2 + np.random.default_rng(seed).normal(0, noise_g, len(depth_mm))


def deepest_points(depth_mm):
    places, _ = signal.find_peaks(depth_mm, prominence=10)
    return places, depth_mm[places]


def reference_from(depth_mm):
    movement, last_deepest = CompressionTracker((Channel.DEPTH,))({Channel.DEPTH: depth_mm})
    return Reference(movement.position, movement.velocity, last_deepest)


def spans(length, sizes):
    start = 0
    for size in cycle(sizes):
        if start >= length:
            return
        yield slice(start, start + size)
        start += size


def in_blocks(stage, samples, sizes):
    return np.concatenate([stage(samples[span]) for span in spans(len(samples), sizes)])


def decibels(numerator, denominator):
    return 10 * np.log10(np.mean(np.square(numerator)) / np.mean(np.square(denominator)))


class Run(NamedTuple):
    traces: dict
    compressions: list
    assessments: list
    beats: list

    @property
    def ecg(self):
        return self.traces[Trace.ECG]

    @property
    def clean(self):
        return self.traces[Trace.CLEAN]

    @property
    def findings(self):
        return self.assessments[-1].findings

    def between(self, start_s=0, stop_s=np.inf):
        return [a for a in self.assessments if start_s <= a.time_s <= stop_s]

    def advice(self, start_s=0, stop_s=np.inf):
        return {a.verdict.advice for a in self.between(start_s, stop_s)}

    def rhythms(self, start_s=0, stop_s=np.inf):
        return {a.verdict.rhythm for a in self.between(start_s, stop_s)}


def gather(results):
    traces = {trace: np.concatenate([r.traces[trace] for r in results]) for trace in results[0].traces}
    return Run(
        traces,
        [c for r in results for c in r.compressions],
        [a for r in results for a in r.assessments],
        [b for r in results for b in r.beats],
    )


def run(canceller="auto", detector="auto", rate_hz=RATE_HZ, sizes=(10**9,), atrial="auto", **channels):
    """The pipeline over channels given by name, as in `run(ecg=..., acc=...)`."""
    block = {Channel[name.upper()]: samples for name, samples in channels.items()}
    pipeline = Pipeline(dict.fromkeys(block, rate_hz), canceller, detector, atrial)
    length = max(map(len, block.values()))
    results = [pipeline.process({c: x[span] for c, x in block.items()}) for span in spans(length, sizes)]
    return gather([*results, pipeline.finish()])


def write_record(path, rate_hz=RATE_HZ, **channels):
    """Channels are NAME=(samples, unit)."""
    samples, units = zip(*channels.values(), strict=True)
    gains = [30000 / max(1e-3, np.nanmax(np.abs(x), initial=0)) for x in samples]
    wfdb.wrsamp(
        path.name,
        rate_hz,
        list(units),
        list(channels),
        p_signal=np.column_stack(samples),
        fmt=["16"] * len(units),
        adc_gain=gains,
        baseline=[0] * len(units),
        write_dir=str(path.parent),
    )
    return path.with_suffix(".hea")


def capnogram(duration_s, etco2_mmhg=30.0, per_min=10, rate_hz=RATE_HZ):
    """A second of fresh gas in each breath, and then a plateau that rises to the EtCO₂."""
    into_s = times(duration_s, rate_hz) % (60 / per_min)
    plateau = 0.9 + 0.1 * into_s / (60 / per_min)
    return etco2_mmhg * plateau * np.clip((into_s - 1) / 0.2, 0, 1)


def airflow(duration_s, starts_s, volume_ml=500, is_one_way=False):
    """In litres a minute: 0.9 s of inflow at each start, and then as much back, unless it leaves another way."""
    flow = np.zeros(round(duration_s * RATE_HZ))
    for into_s in (times(duration_s) - start_s for start_s in starts_s):
        flow += ((into_s >= 0) & (into_s < 0.9)) * 1.0 - ((into_s >= 0.9) & (into_s < 1.8)) * (not is_one_way)
    return flow * volume_ml / 0.9 * 0.06


def impedance(duration_s, starts_s):
    """Compressions of 1.5 Ω at 110 a minute, and from each of these times a breath of 0.3 Ω that lasts 2 s."""
    into_s = times(duration_s)[:, None] - np.array(starts_s, float)
    breaths_ohm = 0.3 * np.sin(np.pi * into_s.clip(0, 2) / 2) ** 2
    return 80 + 1.5 * np.sin(np.pi * 110 / 60 * times(duration_s)) ** 2 + breaths_ohm.sum(axis=1)
