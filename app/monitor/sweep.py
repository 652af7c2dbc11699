"""Lays a trace out as a monitor does: a cursor runs left to right, and writes over the sweep before."""

import numpy as np

from app.monitor.state import Recent
from dsp.channels import Waveform
from dsp.signals import Samples

ERASED = 0.025  # of the width, ahead of the cursor
ERASED_AT_ONCE = 25  # samples, so that in most frames only the newest part of a trace changes
PARTS = 8
SCALES = (0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0)


def sweep(trace: Recent, width: int, now: int, first: int = 0) -> Samples:
    """The value at each of `width` places. A trace that trails `now` is blank from its end to the eraser.

    So is whatever came before sample `first`.
    """
    screen = trace.samples[-width:].copy()
    oldest = max(first, oldest_shown(width, max(now, trace.end)))
    screen[: max(0, oldest - trace.end + width)] = np.nan
    wrapped = width - trace.end % width  # sample n always lies at place n % width
    return np.concatenate((screen[wrapped:], screen[:wrapped]))


def oldest_shown(width: int, now: int) -> int:
    """The number of the first sample that the eraser has not reached."""
    return (now - width + round(ERASED * width)) // ERASED_AT_ONCE * ERASED_AT_ONCE + ERASED_AT_ONCE


def fitting_scale(samples: Samples, current: float) -> float:
    """The half-height of a lane that shows these samples. It changes only when it clearly has to."""
    sizes = np.abs(samples[np.isfinite(samples)])
    if len(sizes) < len(samples) / 2:  # or most of its parts would hold no beat
        return current
    parts = np.array_split(sizes, PARTS)
    peak = float(np.quantile([part.max() for part in parts], 0.6))  # a shock runs off the scale, as it should
    if 0.4 * current < peak < 1.05 * current:
        return current
    return next((scale for scale in SCALES if scale > 1.15 * peak), SCALES[-1])


def fitting_range(samples: Samples, low: float, high: float) -> tuple[float, float]:
    """The same for a signal with a level of its own, in round numbers."""
    known = samples[np.isfinite(samples)]
    if len(known) < len(samples) / 16 or not np.ptp(known):
        return low, high
    least = known.min()
    most = known.max()
    if low <= least and most <= high and most - least > 0.3 * (high - low):
        return low, high
    step = 10 ** np.floor(np.log10((most - least) / 2))
    margin = 0.1 * (most - least)
    return float(np.floor((least - margin) / step) * step), float(np.ceil((most + margin) / step) * step)


def waveform_range(waveform: Waveform, samples: Samples, low: float, high: float) -> tuple[float, float]:
    """The range of a waveform's lane: from zero if its row has fixed tops, and otherwise fitted."""
    if not waveform.tops:
        return fitting_range(samples, low, high)
    return 0.0, next((top for top in waveform.tops if not (samples > top).any()), waveform.tops[-1])
