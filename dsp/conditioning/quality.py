"""Says when a signal cannot be read."""

from enum import StrEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import Delay, Hold, is_whole, swing

WINDOW = to_samples(4.0)
RECENT = to_samples(0.5)
MOST_MISSING = 0.2  # of the `RECENT` samples
STILL = 1e-6  # a smaller change is none at all
STILL_FOR = to_samples(0.8)  # even asystole has noise
RAIL_SPAN_MV = 1.0
RAIL_NOISE_MV = 0.02
RAIL_WIDTH = 0.025  # of the signal's span; a rail is a level at which the amplifier clips
RAILS_APART = 0.7  # of the span
MOST_ON_RAILS = 0.45
SIZE_OVER_S = 3
# Peak to peak in each of those seconds, with hands off and under compressions. Any amplifier's noise is larger.
LARGEST_MV = {False: 12.0, True: 40.0}
SMALLEST_MV = {False: 0.004, True: 0.012}
SHOCK_MV = 5.0
SHOCK_RATIO = 4.0  # of a shock's peak to the largest value before it


class Fault(StrEnum):
    """Why the rhythm cannot be judged."""

    NO_ECG = "no_ecg"  # the source has no such channel
    MISSING = "missing"
    FLAT = "flat"
    SATURATED = "saturated"
    TOO_LARGE = "too_large"  # for any heart, so most likely in another unit
    TOO_SMALL = "too_small"
    SHOCK = "shock"
    SENSOR_LOST = "sensor_lost"  # compressions could pass for VF


def find_fault(raw_mv: Samples, ecg_mv: Samples, compressing: bool, just_stopped: bool = False) -> Fault | None:
    """What is wrong with the end of this `WINDOW` of signal, before and after conditioning.

    A quick team shocks while compressions have `just_stopped`, before that counts as a pause.
    """
    if np.count_nonzero(np.isnan(raw_mv[-RECENT:])) > MOST_MISSING * RECENT:
        return Fault.MISSING
    if _has_stood_still(raw_mv):
        return Fault.FLAT
    if _is_saturated(raw_mv[-2 * RATE_HZ :]):
        return Fault.SATURATED
    # The last second is tried first, as it nearly always settles the matter.
    if not swing(ecg_mv[-RATE_HZ:]) <= LARGEST_MV[compressing] and (_swings(ecg_mv) > LARGEST_MV[compressing]).all():
        return Fault.TOO_LARGE
    if not swing(raw_mv[-RATE_HZ:]) >= SMALLEST_MV[compressing] and (_swings(raw_mv) < SMALLEST_MV[compressing]).all():
        return Fault.TOO_SMALL
    return Fault.SHOCK if (just_stopped or not compressing) and _ends_in_a_shock(ecg_mv) else None


def _has_stood_still(raw_mv: Samples) -> bool:
    """Whether the signal was constant for `STILL_FOR` samples, up to any of the `RECENT` ones.

    The newest sample alone would not do: a defibrillator's blanking may end between two checks.
    """
    if not swing(raw_mv[-STILL_FOR:-RECENT]) < STILL:  # every such stretch includes these samples
        return False
    return bool((np.ptp(sliding_window_view(raw_mv[1 - STILL_FOR - RECENT :], STILL_FOR), axis=1) < STILL).any())


def _ends_in_a_shock(ecg_mv: Samples) -> bool:
    peak_mv = np.fmax.reduce(np.abs(ecg_mv[-RECENT:]))
    return bool(peak_mv > SHOCK_MV and peak_mv > SHOCK_RATIO * np.fmax.reduce(np.abs(ecg_mv[:-RECENT])))


def _swings(samples: Samples) -> Samples:
    seconds = samples[-SIZE_OVER_S * RATE_HZ :].reshape(SIZE_OVER_S, RATE_HZ)
    return np.asarray(np.fmax.reduce(seconds, axis=1) - np.fmin.reduce(seconds, axis=1))


def _is_saturated(raw_mv: Samples) -> bool:
    """Whether the signal is stuck far from zero, or spends much of its time on a top or bottom level."""
    ranked = raw_mv.copy() if is_whole(raw_mv) else raw_mv[np.isfinite(raw_mv)]
    ranked.sort()
    span_mv = float(ranked[-1] - ranked[0])
    tenth = len(ranked) // 10
    if span_mv < RAIL_SPAN_MV:
        return bool(span_mv < RAIL_NOISE_MV and abs(ranked[0]) > RAIL_SPAN_MV)
    if np.abs(raw_mv[:RATE_HZ]).max() < RAIL_SPAN_MV / 2 and swing(raw_mv[:RATE_HZ]) < span_mv / 10:
        return False  # that level is asystole, which a first compression is leaving
    low_mv = float(ranked[tenth])  # not the extremes: resampling overshoots a rail
    high_mv = float(ranked[-1 - tenth])
    if high_mv - low_mv <= RAILS_APART * span_mv:
        return False
    width_mv = RAIL_WIDTH * span_mv
    edges = ranked.searchsorted((low_mv - width_mv, low_mv + width_mv, high_mv - width_mv, high_mv + width_mv)).tolist()
    return bool(edges[1] - edges[0] + edges[3] - edges[2] > MOST_ON_RAILS * len(ranked))


class Alive:
    """Blanks a channel once it has not changed at all for a while, as no working sensor of a noisy kind does."""

    def __init__(self) -> None:
        self._previous = Delay(1)
        self._recent_change = Hold(limit=STILL_FOR)

    def __call__(self, samples: Samples) -> Samples:
        still = np.abs(samples - self._previous(samples)) < STILL
        # Unchanged samples are marked as a gap, of which `Hold` bridges the first `STILL_FOR`. The rest adds NaN.
        return samples + self._recent_change(np.where(still, np.nan, 0.0))
