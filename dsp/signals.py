"""The vocabulary that sources, stages and screens share."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from dsp.channels import GRAVITY_MM_S2 as GRAVITY_MM_S2
from dsp.channels import Channel as Channel
from dsp.channels import Trace as Trace

RATE_HZ = 250

Samples = NDArray[np.float64]
"""Evenly spaced values of one signal. A missing sample is NaN."""

Mask = NDArray[np.bool_]


Block = Mapping[Channel, Samples]
"""The next samples of each channel, at that channel's own rate."""

Rates = Mapping[Channel, float]
"""The channels of a source, and their sampling rates in hertz."""


def to_samples(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)


def gap(count: int) -> Samples:
    """`count` missing samples."""
    return np.full(count, np.nan)
