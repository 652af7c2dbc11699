"""Finds the waves of one averaged beat, sampled each millisecond. A wave ends where its slope dies away."""

import math
import statistics
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from dsp.beats.terms import Measurements, Wave
from dsp.signals import Samples

FINER = 4
ANCHOR = 440
TIME_MS = np.arange(1160.0) - ANCHOR
QRS_REACH_MS, QRS_CALM_MS = 150, 12
QRS_SLOPE, LEAST_QRS_SLOPE = 0.035, 0.0016  # of its steepest; mV a millisecond
BRISK_SLOPE, BLUNT_MS = 0.006, 50
SLOW_SLOPE = 0.3  # of the steepest on that side of a P or T wave
LEAST_WAVE_MV, LEAST_P_MV, LEAST_T_MV = 0.025, 0.04, 0.05
ST_AFTER_MS = 60


def delineate(beat_mv: Samples, intervals_ms: Sequence[float], seek_p: bool) -> tuple[Measurements, float]:
    """The measurements, and the level before the QRS complex from which they count."""
    interval_ms, shorter_ms = statistics.fmean(intervals_ms), sorted(intervals_ms)[len(intervals_ms) // 3]
    if not (bounds := _qrs_bounds(beat_mv)):
        return Measurements(interval_ms=interval_ms), float(np.median(beat_mv))
    start, end = bounds
    level_mv = float(beat_mv[start - 10 : start].mean())
    beat_mv = beat_mv - level_mv
    st_j_mv, complex_mv = float(beat_mv[end : end + 8].mean()), beat_mv[start : end + 1]
    qrs = _wave(start, start + int(np.abs(complex_mv).argmax()), end, float(np.ptp(complex_mv)))
    t, t_lowest_mv = _t_wave(beat_mv, end + 4, min(len(beat_mv), start + int(shorter_ms) - 20), shorter_ms)
    after_t = ANCHOR + int((t.end_ms if t.found else 0.5 * shorter_ms) - shorter_ms)
    p = _p_wave(beat_mv, max(0, after_t), start) if seek_p else Wave()
    st_mv = float(beat_mv[end + ST_AFTER_MS - 4 : end + ST_AFTER_MS + 5].mean())
    q, r, s = _deflections(complex_mv, start)
    return Measurements(p, q, r, s, t, qrs, interval_ms, st_j_mv, st_mv, t_lowest_mv), level_mv


def _wave(start: float, peak: float, end: float, amplitude_mv: float) -> Wave:
    return Wave(float(start - ANCHOR), float(peak - ANCHOR), float(end - ANCHOR), float(amplitude_mv))


@cache
def _bell(width_ms: int) -> Samples:
    bell = np.hanning(2 * width_ms + 3)[1:-1]
    return np.asarray(bell / bell.sum())


def _smooth(samples: Samples, width_ms: int) -> Samples:
    return np.convolve(
        np.concatenate((samples[:1].repeat(width_ms), samples, samples[-1:].repeat(width_ms))), _bell(width_ms), "valid"
    )


def _qrs_bounds(beat_mv: Samples) -> tuple[int, int] | None:
    """Outward from the steep part to the first calm stretch, which the top of a wave is too short to be."""
    first = ANCHOR - QRS_REACH_MS
    near_mv = beat_mv[first - 2 : ANCHOR + QRS_REACH_MS + 102]
    slope = _smooth(near_mv[4:] - near_mv[:-4], 4) / 4
    size = np.abs(slope)
    steep = np.flatnonzero(size > 0.3 * size[QRS_REACH_MS - 70 : QRS_REACH_MS + 70].max())
    steep = steep[np.abs(steep - QRS_REACH_MS) < 90]
    noise = 2.5 * np.partition(size, len(size) // 3)[len(size) // 3]
    limit = max(QRS_SLOPE * size.max(), LEAST_QRS_SLOPE, noise)
    if not len(steep):
        return None
    calm = np.flatnonzero(np.convolve(size < limit, np.ones(QRS_CALM_MS), "valid") == QRS_CALM_MS)
    before, after = calm[calm + QRS_CALM_MS <= steep[0]], calm[calm > steep[-1]]
    brisk = np.flatnonzero(size > max(2.3 * limit, BRISK_SLOPE))
    while len(after) and len(soon := brisk[(brisk > after[0]) & (brisk < after[0] + BLUNT_MS)]):
        after = after[after > soon[-1]]  # that was only the floor of a blunt S wave
    return (first + int(before[-1]) + QRS_CALM_MS, first + int(after[0]) - 1) if len(before) and len(after) else None


def _deflections(complex_mv: Samples, start: int) -> tuple[Wave, Wave, Wave]:
    """Q, R and S. A complex without an R wave is a QS, and is given as its Q."""
    edges = [0, *(np.flatnonzero(np.diff(complex_mv > 0)) + 1).tolist(), len(complex_mv)]
    lobes = []
    for first, stop in pairwise(edges):
        peak = first + int(np.abs(complex_mv[first:stop]).argmax())
        size_mv, runs_into_st = complex_mv[peak], stop == len(complex_mv)
        if abs(size_mv - complex_mv[-1] * runs_into_st) >= LEAST_WAVE_MV:
            lobes.append(_wave(start + first, start + peak, start + min(stop, len(complex_mv) - 1), size_mv))
    ups = [lobe for lobe in lobes if lobe.amplitude_mv > 0]

    def deepest(among: list[Wave]) -> Wave:
        return min((lobe for lobe in among if lobe.amplitude_mv < 0), key=lambda w: w.amplitude_mv, default=Wave())

    first_up = lobes.index(ups[0]) if ups else len(lobes)
    return deepest(lobes[:first_up]), max(ups, key=lambda w: w.amplitude_mv, default=Wave()), deepest(lobes[first_up:])


def _t_wave(beat_mv: Samples, first: int, stop: int, interval_ms: float) -> tuple[Wave, float]:
    latest_peak = ANCHOR + int(min(0.5 * math.sqrt(1000 * interval_ms), 0.62 * interval_ms)) - first
    if stop - first < 80 or latest_peak < 50:
        return Wave(), math.nan
    smooth_mv = _smooth(beat_mv[first:stop], 20)
    wave = _slow_wave(smooth_mv, first, slice(30, min(latest_peak, len(smooth_mv) - 20)), LEAST_T_MV)
    if not wave.found:
        return wave, math.nan
    lowest_mv = float(smooth_mv[30 : ANCHOR + int(wave.end_ms) - first + 1].min())
    dips = wave.amplitude_mv < 0 or lowest_mv < min(0, smooth_mv[0]) - LEAST_T_MV
    return wave, lowest_mv if dips else math.nan


def _p_wave(beat_mv: Samples, first: int, stop: int) -> Wave:
    if stop - first < 70:
        return Wave()
    wave = _slow_wave(_smooth(beat_mv[first:stop], 10), first, slice(20, stop - first - 15), LEAST_P_MV, reach_ms=60)
    return wave if 30 <= wave.duration_ms <= 200 else Wave()


def _slow_wave(smooth_mv: Samples, first: int, peaks: slice, least_mv: float, reach_ms: int = 130) -> Wave:
    """The turning point that stands out most from the line between the stretch's ends."""
    slope = smooth_mv[1:] - smooth_mv[:-1]
    turns = np.flatnonzero(slope[1:] * slope[:-1] <= 0) + 1
    if not len(turns := turns[(turns >= peaks.start) & (turns < peaks.stop)]):
        return Wave()
    before, after = np.maximum(turns - reach_ms, 0), np.minimum(turns + reach_ms, len(slope))
    heights_mv = smooth_mv[turns] - (smooth_mv[before] + smooth_mv[after]) / 2
    best = int(np.abs(heights_mv).argmax())
    peak, rising = int(turns[best]), slope * np.sign(heights_mv[best])
    back, on = _flank(rising[:peak][::-1], reach_ms), _flank(-rising[peak:], reach_ms)
    if abs(heights_mv[best]) < least_mv or on is None:
        return Wave()
    return _wave(first + peak - (peak if back is None else back), first + peak, first + peak + on, smooth_mv[peak])


def _flank(falling: Samples, reach_ms: int) -> int | None:
    """How far from its peak a wave's side flattens out, past its steepest point."""
    steepest = int(falling[:reach_ms].argmax())
    flat = np.flatnonzero(falling[steepest:] < SLOW_SLOPE * falling[steepest])
    return steepest + int(flat[0]) if len(flat) else None
