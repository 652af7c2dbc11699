"""Lays a trace out as a monitor does: a cursor runs left to right, and writes over the sweep before."""

import numpy as np

from app.monitor.state import Recent, Snapshot
from dsp.channels import Waveform
from dsp.signals import Samples, to_samples

ERASED = 0.025  # of the width, ahead of the cursor
ERASED_AT_ONCE = 25  # samples, so that in most frames only the newest part of a trace changes
PARTS = 8
PEAK_QUANTILE = 0.6  # of the parts' peaks, so that a shock runs off the scale and does not set it
KEPT_FROM, KEPT_TO = 0.4, 1.05  # a scale is kept while the peak lies between these shares of it
HEADROOM = 1.15  # a new scale is more than this many times the peak
LEAST_KNOWN = 1 / 16  # the share of the samples that a new range needs
LEAST_FILLED = 0.3  # a range is kept while the signal fills more than this share of it
RANGE_MARGIN = 0.1  # of the signal's swing, added above and below
SCALES = (0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0)


def sweep(trace: Recent, width: int, now: int, first: int = 0, left: int = 0) -> Samples:
    """The value at each of `width` places. A trace that trails `now` is blank from its end to the eraser.

    So is whatever came before sample `first`. Sample n lies at place `(n - left) % width`.
    """
    screen = trace.samples[-width:].copy()
    oldest = max(first, oldest_shown(width, max(now, trace.end)))
    screen[: max(0, oldest - trace.end + width)] = np.nan
    wrapped = width - (trace.end - left) % width
    return np.concatenate((screen[wrapped:], screen[:wrapped]))


def left_edge(snapshot: Snapshot, in_order: bool) -> int:
    """A sample number that falls on the left edge. `in_order`, that is the next to come, so time runs left to right."""
    return max([to_samples(snapshot.time_s), *(trace.end for trace in snapshot.traces.values())]) if in_order else 0


def oldest_shown(width: int, now: int) -> int:
    """The number of the first sample that the eraser has not reached."""
    return (now - width + round(ERASED * width)) // ERASED_AT_ONCE * ERASED_AT_ONCE + ERASED_AT_ONCE


def fitting_scale(samples: Samples, current: float) -> float:
    """The half-height of a lane that shows these samples. It changes only when it clearly has to."""
    sizes = np.abs(samples[np.isfinite(samples)])
    if len(sizes) < len(samples) / 2:  # or most of its parts would hold no beat
        return current
    parts = np.array_split(sizes, PARTS)
    peak = float(np.quantile([part.max() for part in parts], PEAK_QUANTILE))
    if KEPT_FROM * current < peak < KEPT_TO * current:
        return current
    return next((scale for scale in SCALES if scale > HEADROOM * peak), SCALES[-1])


def fitting_range(samples: Samples, low: float, high: float) -> tuple[float, float]:
    """The range, in round numbers, of a lane for a signal with a level of its own.

    It changes only when it clearly has to.
    """
    known = samples[np.isfinite(samples)]
    if len(known) < LEAST_KNOWN * len(samples) or not np.ptp(known):
        return low, high
    least = known.min()
    most = known.max()
    if low <= least and most <= high and most - least > LEAST_FILLED * (high - low):
        return low, high
    step = 10 ** np.floor(np.log10((most - least) / 2))
    margin = RANGE_MARGIN * (most - least)
    return float(np.floor((least - margin) / step) * step), float(np.ceil((most + margin) / step) * step)


def waveform_range(waveform: Waveform, samples: Samples, low: float, high: float) -> tuple[float, float]:
    """The range of a waveform's lane: from zero if its row has fixed tops, and otherwise fitted."""
    if not waveform.tops:
        return fitting_range(samples, low, high)
    return 0.0, next((top for top in waveform.tops if not (samples > top).any()), waveform.tops[-1])
