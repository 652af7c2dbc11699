"""Rules that find the boundaries of the majority beat's waves: a wave ends where its slope dies away.

The beat has a value for each millisecond, so that an index is also a time.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsp.beats.boundaries import ANCHOR
from dsp.beats.terms import Wave
from dsp.signals import Samples

QRS_REACH_MS = 150
QRS_CALM_MS = 12  # so long a flat stretch bounds the QRS complex
LEAST_QRS_SLOPE = 0.0016  # mV a millisecond
BRISK_SLOPE = 0.006
BLUNT_MS = 50
LEAST_P_MV = 0.04
LEAST_T_MV = 0.05
P_REACH_MS = 60
T_REACH_MS = 130
LOBES_APART_MS = 200


class WaveLimits(NamedTuple):
    """Thresholds that put the ends of the waves where cardiologists do, as fitted by `tools/fit_waves.py`.

    Each slope is a share of the wave's steepest.
    """

    qrs_slope: float = 0.035
    p_slope: float = 0.1
    p_smoothing_ms: int = 10
    p_notch_ms: int = 20  # a P wave goes on across a flat stretch this short
    t_slope: float = 0.2
    t_smoothing_ms: int = 30
    t_lobe: float = 0.7  # an opposite lobe that stands out this much belongs to the T wave
    t_rival: float = 0.2  # an earlier hump this tall leaves the T wave's end in doubt
    qrs_sure: float = 0.6  # for these, see `Trust`
    p_sure: float = 0.9
    t_sure: float = 0.9
    t_later_ms: float = 12.0


class Flanks(NamedTuple):
    """How to find where the sides of a P or T wave end."""

    reach_ms: int  # from the peak, within which a side is steepest
    slope: float  # the share of the steepest slope that counts as flat
    notch_ms: int  # a flat stretch this short does not end the wave


def wave_at(start: float, peak: float, end: float, amplitude_mv: float) -> Wave:
    return Wave(float(start - ANCHOR), float(peak - ANCHOR), float(end - ANCHOR), float(amplitude_mv))


@cache
def _hann_kernel(width_ms: int) -> Samples:
    kernel = np.hanning(2 * width_ms + 3)[1:-1]
    return np.asarray(kernel / kernel.sum())


def smoothed(samples: Samples, width_ms: int) -> Samples:
    return np.convolve(
        np.concatenate((samples[:1].repeat(width_ms), samples, samples[-1:].repeat(width_ms))),
        _hann_kernel(width_ms),
        "valid",
    )


def qrs_bounds(beat_mv: Samples, calm_slope: float) -> tuple[int, int] | None:
    """The indices at which the QRS complex starts and ends.

    The search runs outward from the steep part to the first flat stretch, which the top of a wave is too short to be.
    """
    first = ANCHOR - QRS_REACH_MS
    near_mv = beat_mv[first - 2 : ANCHOR + QRS_REACH_MS + 102]
    slope = smoothed(near_mv[4:] - near_mv[:-4], 4) / 4
    size = np.abs(slope)
    steep = np.flatnonzero(size > 0.3 * size[QRS_REACH_MS - 70 : QRS_REACH_MS + 70].max())
    steep = steep[np.abs(steep - QRS_REACH_MS) < 90]
    noise = 2.5 * np.partition(size, len(size) // 3)[len(size) // 3]
    limit = max(calm_slope * size.max(), LEAST_QRS_SLOPE, noise)
    if not len(steep):
        return None
    calm = np.flatnonzero(np.convolve(size < limit, np.ones(QRS_CALM_MS), "valid") == QRS_CALM_MS)
    before = calm[calm + QRS_CALM_MS <= steep[0]]
    after = calm[calm > steep[-1]]
    brisk = np.flatnonzero(size > max(2.3 * limit, BRISK_SLOPE))
    while len(after) and len(soon := brisk[(brisk > after[0]) & (brisk < after[0] + BLUNT_MS)]):
        after = after[after > soon[-1]]  # that was only the floor of a blunt S wave
    if not len(before) or not len(after):
        return None
    return first + int(before[-1]) + QRS_CALM_MS, first + int(after[0]) - 1


def t_wave(beat_mv: Samples, start: int, end: int, interval_ms: float, limits: WaveLimits) -> Wave:
    """The T wave. Its end is NaN where a U or P wave could be taken for it."""
    first = end + 4
    stop = min(len(beat_mv), start + int(interval_ms) - 20)
    latest_peak = ANCHOR + int(min(0.5 * math.sqrt(1000 * interval_ms), 0.62 * interval_ms)) - first
    if stop - first < 80 or latest_peak < 50:
        return Wave()
    smooth_mv = smoothed(beat_mv[first:stop], limits.t_smoothing_ms)
    turns, heights_mv = _turns(smooth_mv, slice(30, min(latest_peak, len(smooth_mv) - 20)), T_REACH_MS)
    if np.abs(heights_mv).max(initial=0) < LEAST_T_MV:
        return Wave()
    best = np.abs(heights_mv).argmax()
    flanks = Flanks(T_REACH_MS, limits.t_slope, 0)
    wave = _slow_wave(smooth_mv, first, turns[best], heights_mv[best], flanks)
    if not wave.found:
        return wave
    apart_ms = turns - turns[best]
    shares = heights_mv / heights_mv[best]
    lobes = np.flatnonzero((shares < -limits.t_lobe) & (apart_ms > 0) & (apart_ms < LOBES_APART_MS))
    if len(lobes):  # it is biphasic
        last = _slow_wave(smooth_mv, first, turns[lobes[0]], heights_mv[lobes[0]], flanks)
        wave = wave._replace(end_ms=float(np.fmax(last.end_ms, wave.end_ms)))
    has_rival = (shares[apart_ms < -T_REACH_MS / 2] > limits.t_rival).any()  # then this may be a U or P wave
    return wave._replace(end_ms=math.nan) if has_rival else wave


def p_wave(beat_mv: Samples, first: int, stop: int, limits: WaveLimits) -> Wave:
    if stop - first < 70:
        return Wave()
    smooth_mv = smoothed(beat_mv[first:stop], limits.p_smoothing_ms)
    turns, heights_mv = _turns(smooth_mv, slice(20, stop - first - 15), P_REACH_MS)
    if np.abs(heights_mv).max(initial=0) < LEAST_P_MV:
        return Wave()
    best = np.abs(heights_mv).argmax()
    flanks = Flanks(P_REACH_MS, limits.p_slope, limits.p_notch_ms)
    wave = _slow_wave(smooth_mv, first, turns[best], heights_mv[best], flanks)
    return wave if 30 <= wave.duration_ms <= 200 else Wave()


def _turns(smooth_mv: Samples, within: slice, reach_ms: int) -> tuple[NDArray[np.int_], Samples]:
    """The turning points, and how far each stands out from its surroundings."""
    slope = smooth_mv[1:] - smooth_mv[:-1]
    turns = np.flatnonzero(slope[1:] * slope[:-1] <= 0) + 1
    turns = turns[(turns >= within.start) & (turns < within.stop)]
    before = np.maximum(turns - reach_ms, 0)
    after = np.minimum(turns + reach_ms, len(slope))
    return turns, smooth_mv[turns] - (smooth_mv[before] + smooth_mv[after]) / 2


def _slow_wave(smooth_mv: Samples, first: int, peak: int, height_mv: float, flanks: Flanks) -> Wave:
    """The P or T wave around `peak`, an index of `smooth_mv`, which begins at index `first` of the beat."""
    rising = np.diff(smooth_mv) * np.sign(height_mv)
    rise_ms = _flank(rising[:peak][::-1], flanks)
    fall_ms = _flank(-rising[peak:], flanks)
    if fall_ms is None:
        return Wave()
    start = 0 if rise_ms is None else peak - rise_ms
    return wave_at(first + start, first + peak, first + peak + fall_ms, smooth_mv[peak])


def _flank(falling: Samples, flanks: Flanks) -> int | None:
    """How far from its peak a wave's side flattens out, past its steepest point and any notch."""
    steepest = int(falling[: flanks.reach_ms].argmax())
    flat = np.flatnonzero(falling[steepest:] < flanks.slope * falling[steepest])
    steep = np.flatnonzero(falling[steepest : flanks.reach_ms + flanks.notch_ms] > 0.5 * falling[steepest])
    while len(flat) and len(beyond := steep[(steep > flat[0]) & (steep <= flat[0] + flanks.notch_ms)]):
        flat = flat[flat > beyond[-1]]
    return steepest + int(flat[0]) if len(flat) else None
