"""Fractional delays: reads a signal between its samples, by Lanczos interpolation."""

import math

import numpy as np

from dsp.signals import Samples
from dsp.stream import SampleBuffer

REACH = 3  # samples on each side
FRACTIONS = 32  # kernels for one sample interval
_APART = np.arange(1 - REACH, REACH + 1) - np.arange(FRACTIONS + 1)[:, None] / FRACTIONS
_LANCZOS = np.sinc(_APART) * np.sinc(_APART / REACH)
KERNELS = _LANCZOS / _LANCZOS.sum(axis=1, keepdims=True)


def read_from(source: SampleBuffer | Samples, start: float, count: int) -> Samples:
    """`count` values from a fractional sample number on. The source must reach `REACH` beyond both ends."""
    whole = math.floor(start)
    held = source[whole + 1 - REACH : whole + count + REACH]
    return np.correlate(held, KERNELS[round((start - whole) * FRACTIONS)])


def delayed(samples: Samples, fraction: float) -> Samples:
    """The samples, later by `fraction` of one sample, with zeros beyond the ends."""
    return np.convolve(samples, KERNELS[round(fraction * FRACTIONS)])[REACH - 1 : REACH - 1 + len(samples)]


def vertex(before: float, at: float, after: float) -> float:
    """Where the parabola through three values turns, from −0.5 to 0.5."""
    bend = before - 2 * at + after
    return min(max(0.5 * (before - after) / bend, -0.5), 0.5) if bend else 0.0
