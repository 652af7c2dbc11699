"""Checks the user's arrays, and makes channels of them."""

import math
from collections.abc import Mapping
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from devices.recording import LONGEST_S, InMemory
from dsp.compressions.tracker import AXES
from dsp.pipeline import check_rates
from dsp.signals import Block, Channel, Samples

CHANNELS = {channel.value: channel for channel in Channel}
CHANNEL_LIST = f"the channels are {', '.join(CHANNELS)}"
READ_OPTIONS = ("ecg", "ecg_unit", "depth", "depth_unit", "acc", "acc_unit")

# Half the samples lie further than this from their median only if the unit is wrong.
WIDEST_ECG_MV = 10.0
# On average a sensor reads 1 g.
LARGEST_ACC_G = 4.0
LEAST_GRAVITY_G = 0.5
DEEPEST_MM = 150.0
LEAST_SWING_MM = 10.0


class ArrayRecording(InMemory):
    """A recording that was never in a file."""

    def __init__(self, block: Block, rate_hz: float) -> None:
        check_rates(dict.fromkeys(block, rate_hz))
        self.hold({channel: (rate_hz, samples) for channel, samples in block.items()})
        if not self.duration_s:
            raise ValueError("the arrays are empty")
        if self.duration_s > LONGEST_S:
            raise ValueError(f"they last {self.duration_s / 3600:.0f} hours, and the limit is {LONGEST_S / 3600:.0f}")
        check_units(block)


def checked_rate(rate_hz: object) -> float:
    if not isinstance(rate_hz, Real):
        raise TypeError(f"rate_hz must be the number of samples a second, not {rate_hz!r}")
    if not 0 < float(rate_hz) < math.inf:
        raise ValueError(f"rate_hz must be above zero and finite, not {rate_hz}")
    return float(rate_hz)


def block_of(arrays: Mapping[str, ArrayLike | None]) -> Block:
    """Checks arrays that are given by their channels' names, and makes a block of them.

    One that is None is left out.
    """
    block: dict[Channel, Samples] = {}
    for name, array in arrays.items():
        if name not in CHANNELS:
            hint = f"give it to read(), as in analyze(read(path, {name}=...))" if name in READ_OPTIONS else CHANNEL_LIST
            raise TypeError(f"there is no argument or channel named {name}; {hint}")
        if array is None:
            continue
        samples = real_numbers(name, array)
        if name == Channel.ACC and samples.shape[1:] == (len(AXES),):
            block |= dict(zip(AXES, samples.T, strict=True))
        elif samples.ndim == 1 or samples.shape[1:] == (1,):
            block[CHANNELS[name]] = samples.ravel()
        else:
            shapes = "(samples,) or (samples, 3)" if name == Channel.ACC else "(samples,)"
            raise ValueError(f"{name} has the shape {samples.shape}, but must have {shapes}")
    if 0 < len(set(block) & set(AXES)) < len(AXES):
        raise TypeError(f"give all of {', '.join(AXES)}, or one vertical axis as acc_g")
    if len({len(samples) for samples in block.values()}) > 1:
        lengths = ", ".join(f"{channel} has {len(samples)}" for channel, samples in block.items())
        raise ValueError(f"the arrays must have as many samples each, but {lengths}")
    return block


def real_numbers(name: str, array: ArrayLike) -> Samples:
    """The array as floats, with NaN for a masked sample. Raises TypeError unless it holds real numbers."""
    try:
        if np.iscomplexobj(array):
            raise TypeError("they are complex")
        return np.asarray(
            np.ma.filled(array.astype(float), np.nan) if isinstance(array, np.ma.MaskedArray) else array, float
        )
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from error


def check_units(block: Block) -> None:
    """Raises ValueError if an array is plainly in the wrong unit, or has the wrong sign.

    That would give figures that look plausible, or none and no reason.
    """
    known = {channel: samples[np.isfinite(samples)] for channel, samples in block.items() if np.isfinite(samples).any()}
    if (ecg_mv := known.get(Channel.ECG)) is not None and np.median(np.abs(ecg_mv - np.median(ecg_mv))) > WIDEST_ECG_MV:
        raise ValueError("ecg_mv is too large to be in millivolts; is it in microvolts, or a converter's counts?")
    if means_g := [known[channel].mean() for channel in (Channel.ACC, *AXES) if channel in known]:
        if math.hypot(*means_g) > LARGEST_ACC_G:
            raise ValueError("acc_g is too large to be in g; if it is in m/s², divide it by 9.81")
        if math.hypot(*means_g) < LEAST_GRAVITY_G:
            raise ValueError("acc_g has no gravity in it; if that was taken out, add 1 to the vertical axis")
    if (depth_mm := known.get(Channel.DEPTH)) is not None:
        low_mm, high_mm = np.percentile(depth_mm, (1, 99))
        if high_mm - low_mm > DEEPEST_MM:
            raise ValueError(f"depth_mm swings by {high_mm - low_mm:.0f}, which is too much to be in millimetres")
        if -low_mm > max(LEAST_SWING_MM, 2 * high_mm):
            raise ValueError("depth_mm runs negative; it must be positive into the chest")
