"""Brings an accelerometer's columns to our convention, which includes gravity."""

import numpy as np
from scipy import signal

from devices.files.distance import LIFT_MM as LIFT_MM
from dsp.compressions.tracker import AXES
from dsp.signals import Channel, Samples
from dsp.stream import zero_gaps

WEIGHTLESS_G = 0.3  # a mean below it cannot hold gravity


def conventional(signals: dict[Channel, Samples], rate_hz: float) -> dict[Channel, Samples]:
    """The signals with gravity added, if they are of an accelerometer that feels none."""
    signals = dict(signals)
    axes = AXES if all(axis in signals for axis in AXES) else [Channel.ACC]
    known = _complete_rows([signals.get(axis, np.empty(0)) for axis in axes])
    if known.any() and np.linalg.norm(known.mean(axis=0)) < WEIGHTLESS_G:
        signals[Channel.ACC] = 1 + upward_g(np.array([signals.pop(axis) for axis in axes]), rate_hz)
    return signals


def without_blank_readings(signals: dict[Channel, Samples]) -> dict[Channel, Samples]:
    """Turns an accelerometer's filler rows of 0, 0, 0 into missing samples.

    OpenBCI writes those between its readings. Under gravity, all zeros is no reading.
    """
    if not all(axis in signals for axis in AXES):
        return signals
    size_g = np.linalg.norm([signals[axis] for axis in AXES], axis=0)
    is_blank = size_g == 0
    if is_blank.mean() < 0.3 or not (size_g > 0).any() or is_blank[1:][~is_blank[:-1]].mean() < 0.5:
        return signals
    return signals | {axis: np.where(is_blank, np.nan, signals[axis]) for axis in AXES}


def _complete_rows(columns: list[Samples]) -> Samples:
    rows = np.column_stack(columns)
    return np.asarray(rows[np.isfinite(rows).all(axis=1)])


def upward_g(linear_g: Samples, rate_hz: float) -> Samples:
    """The upward component of (axes, samples) of acceleration without gravity, in g.

    The vertical is the line of most movement. A chest lingers at the top and turns sharply at the bottom, so down is
    the side to which its position is skewed.
    """
    known_g = zero_gaps(linear_g)
    along_g = np.linalg.eigh(known_g @ known_g.T)[1][:, -1] @ linear_g  # the first principal component
    band = signal.butter(2, (0.3, min(8, 0.45 * rate_hz)), "bandpass", fs=rate_hz, output="sos")
    height = signal.detrend(zero_gaps(along_g))
    for _ in range(2):  # integrate twice, without drift
        height = signal.sosfiltfilt(band, np.cumsum(height), padlen=0)
    return np.asarray(along_g if np.sum(height**3) <= 0 else -along_g)
