"""The figures that a bedside monitor shows beside its traces."""

import math
from typing import NamedTuple

import numpy as np

from dsp.signals import RATE_HZ, Block, Channel, Samples, gap, to_samples
from dsp.stream import Join, SampleBuffer, ticks

EVERY = to_samples(1.0)
PRESSURE_OVER = to_samples(3.0)  # long enough for a beat at 20 a minute
BEDSIDE = (Channel.BEDSIDE_SPO2, Channel.BEDSIDE_TEMPERATURE, Channel.BEDSIDE_ABP)


class Numerics(NamedTuple):
    """The figures at one instant. What has no sensor, or cannot be read, is NaN."""

    time_s: float = 0.0
    spo2_percent: float = math.nan
    temperature_c: float = math.nan
    systolic_mmhg: float = math.nan
    diastolic_mmhg: float = math.nan
    mean_mmhg: float = math.nan


class NumericsMeter:
    """Gives the figures once a second, from a bedside monitor's channels at 250 Hz."""

    def __init__(self) -> None:
        self._join = Join(len(BEDSIDE))
        self._buffers = [SampleBuffer(PRESSURE_OVER) for _ in BEDSIDE]

    def __call__(self, block: Block) -> list[Numerics]:
        count = max(len(block.get(channel, ())) for channel in BEDSIDE)
        spo2, temperature, abp = self._buffers
        start = abp.end
        for buffer, samples in zip(
            self._buffers, self._join(*(block.get(c, gap(count)) for c in BEDSIDE)), strict=True
        ):
            buffer.append(samples)
        return [
            Numerics(
                end / RATE_HZ,
                float(spo2[end - 1 : end][0]),
                float(temperature[end - 1 : end][0]),
                *_pressures(abp[end - PRESSURE_OVER : end]),
            )
            for end in ticks(start, abp.end, EVERY)
        ]


def _pressures(abp_mmhg: Samples) -> tuple[float, float, float]:
    return float(np.max(abp_mmhg)), float(np.min(abp_mmhg)), float(np.mean(abp_mmhg))
