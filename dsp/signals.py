"""The vocabulary that sources, stages and screens share."""

from collections.abc import Mapping
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 250
GRAVITY_MM_S2 = 9806.65

Samples = NDArray[np.float64]
"""Evenly spaced values of one signal. A missing sample is NaN."""

Mask = NDArray[np.bool_]


class Channel(StrEnum):
    """What a source can measure. Each channel has one unit, to which sources convert."""

    ECG = "ecg_mv"
    ACC = "acc_g"  # one axis, up positive, gravity included
    ACC_X = "acc_x_g"
    ACC_Y = "acc_y_g"
    ACC_Z = "acc_z_g"
    GYRO_X = "gyro_x_deg_s"  # about the same axes, right-handed
    GYRO_Y = "gyro_y_deg_s"
    GYRO_Z = "gyro_z_deg_s"
    DEPTH = "depth_mm"  # positive into the chest
    FORCE = "force_n"
    IMP = "impedance_ohm"
    KEY = "key"  # 1 at each press
    PLETH = "pleth"  # in any unit
    ABP = "abp_mmhg"  # arterial pressure
    CVP = "cvp_mmhg"  # central venous pressure
    PCG = "pcg"  # heart sounds, in any unit
    CO2 = "co2_mmhg"  # the capnogram


Block = Mapping[Channel, Samples]
"""The next samples of each channel, at that channel's own rate."""

Rates = Mapping[Channel, float]
"""The channels of a source, and their sampling rates in hertz."""


class Trace(StrEnum):
    """What the pipeline draws, at `RATE_HZ`. Sample n of every trace belongs to the same instant."""

    ECG = "ecg_mv"
    CLEAN = "clean_mv"
    DEPTH = "depth_mm"
    ATRIAL = "atrial_mv"
    DOUBT = "doubt"  # a `Doubt` for each sample of the cleaned ECG
    PLETH = "pleth_clean"
    ABP = "abp_clean_mmhg"
    CVP = "cvp_clean_mmhg"
    PCG = "pcg_clean"
    CO2 = "co2_mmhg"


def to_samples(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)


def gap(count: int) -> Samples:
    """`count` missing samples."""
    return np.full(count, np.nan)
