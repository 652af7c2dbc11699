"""Measures the waves of one averaged beat. Two readers look for their boundaries: `slopes` and `boundaries`.

An interval is not measured where they disagree and the network is unsure.
"""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dsp.beats.boundaries import ANCHOR, Opinion, Trust, opinions_of
from dsp.beats.slopes import (
    LEAST_P_MV,
    LEAST_T_MV,
    QRS_CALM_MS,
    QRS_REACH_MS,
    T_REACH_MS,
    WaveLimits,
    p_wave,
    qrs_bounds,
    smoothed,
    t_wave,
    wave_at,
)
from dsp.beats.terms import Measurements, Wave
from dsp.signals import Samples
from dsp.weights import load_weights

FINER = 4  # values for each sample of the ECG
LEAST_WAVE_MV = 0.025
ST_AFTER_MS = 60
LONGEST_P_MS = 120
SAME_P_MS = 30  # how far apart the two readers may put a boundary, and still agree
SAME_QRS_MS = 20
SAME_T_MS = 40
LIMITS = WaveLimits()


def delineate(
    beat_mv: Samples, intervals_ms: Sequence[float], seek_p: bool, limits: WaveLimits = LIMITS
) -> tuple[Measurements, float]:
    """Measures a beat given at `TIME_MS`. Also returns the level before the QRS complex, the amplitudes' zero.

    `intervals_ms` are the intervals between the recent beats. A P wave is sought only if `seek_p`.
    """
    interval_ms = statistics.fmean(intervals_ms)
    shorter_ms = sorted(intervals_ms)[len(intervals_ms) // 3]
    p_start, qrs_start, qrs_end, t_end = opinions_of(load_weights("waves"), beat_mv, interval_ms)
    if not (bounds := _settled_qrs(beat_mv, qrs_start, qrs_end, limits)):
        return Measurements(interval_ms=interval_ms), float(np.median(beat_mv))
    start, end = bounds
    level_mv = float(beat_mv[start - 10 : start].mean())
    beat_mv = beat_mv - level_mv
    st_j_mv = float(beat_mv[end : end + 8].mean())
    complex_mv = beat_mv[start : end + 1]
    qrs = wave_at(start, start + int(np.abs(complex_mv).argmax()), end, float(np.ptp(complex_mv)))
    t = _settled_t(beat_mv, t_wave(beat_mv, start, end, shorter_ms, limits), end, t_end, limits)
    # The P wave is sought from where the T wave of the beat before ended.
    after_t = ANCHOR + int((t.end_ms if math.isfinite(t.end_ms) else 0.5 * shorter_ms) - shorter_ms)
    p = Wave()
    if seek_p:
        p = _settled_p(beat_mv, p_wave(beat_mv, max(0, after_t), start, limits), start, p_start, limits)
    st_mv = float(beat_mv[end + ST_AFTER_MS - 4 : end + ST_AFTER_MS + 5].mean())
    q, r, s = _deflections(complex_mv, start)
    t_lowest_mv = _t_lowest_mv(beat_mv, t, end, limits)
    return Measurements(p, q, r, s, t, qrs, interval_ms, st_j_mv, st_mv, t_lowest_mv), level_mv


def _settled_qrs(beat_mv: Samples, start: Opinion, end: Opinion, limits: WaveLimits) -> tuple[int, int] | None:
    """The indices at which the QRS complex starts and ends."""
    by_rule = qrs_bounds(beat_mv, limits.qrs_slope) or (math.nan, math.nan)
    trust = Trust(SAME_QRS_MS, limits.qrs_sure)
    start_ms, end_ms = start.settled_ms(by_rule[0] - ANCHOR, trust), end.settled_ms(by_rule[1] - ANCHOR, trust)
    if not -2 * QRS_REACH_MS < start_ms < end_ms - QRS_CALM_MS < 2 * QRS_REACH_MS:  # also if either is NaN
        return None
    return ANCHOR + round(start_ms), ANCHOR + round(end_ms)


def _settled_t(beat_mv: Samples, by_rule: Wave, qrs_end: int, opinion: Opinion, limits: WaveLimits) -> Wave:
    end_ms = opinion.settled_ms(by_rule.end_ms, Trust(SAME_T_MS, limits.t_sure, limits.t_later_ms))
    if math.isnan(end_ms) or (by_rule.found and by_rule.peak_ms < end_ms < by_rule.peak_ms + 2 * T_REACH_MS):
        return by_rule._replace(end_ms=end_ms)
    end = ANCHOR + round(end_ms)
    peak = _peak_between(beat_mv, max(qrs_end + 30, end - 2 * T_REACH_MS), end, end, LEAST_T_MV)
    return wave_at(math.nan, peak, end, beat_mv[peak]) if peak else by_rule._replace(end_ms=math.nan)


def _settled_p(beat_mv: Samples, by_rule: Wave, qrs_start: int, opinion: Opinion, limits: WaveLimits) -> Wave:
    start_ms = opinion.settled_ms(by_rule.start_ms, Trust(SAME_P_MS, limits.p_sure))
    if math.isnan(start_ms) or (by_rule.found and start_ms < by_rule.peak_ms < start_ms + LONGEST_P_MS):
        return by_rule._replace(start_ms=start_ms)
    start = ANCHOR + round(start_ms)
    peak = _peak_between(beat_mv, start, min(start + LONGEST_P_MS, qrs_start - 10), start, LEAST_P_MV)
    return wave_at(start, peak, math.nan, beat_mv[peak]) if peak else Wave()


def _peak_between(beat_mv: Samples, first: int, stop: int, foot: int, least_mv: float) -> int | None:
    """The peak of a wave that only the network found, or None if it is lower than `least_mv`.

    The peak is the index at which the beat is furthest from its level at the wave's `foot`.
    """
    if not first < stop < len(beat_mv):
        return None
    smooth_mv = smoothed(beat_mv, 10)
    heights_mv = np.abs(smooth_mv[first:stop] - smooth_mv[foot])
    return first + int(heights_mv.argmax()) if heights_mv.max() >= least_mv else None


def _t_lowest_mv(beat_mv: Samples, t: Wave, qrs_end: int, limits: WaveLimits) -> float:
    """The lowest point of a T wave that dips, and otherwise NaN."""
    if not t.found:
        return math.nan
    smooth_mv = smoothed(beat_mv[qrs_end + 4 :], limits.t_smoothing_ms)
    stop = ANCHOR + int(np.fmax(t.end_ms, t.peak_ms)) - qrs_end
    lowest_mv = float(smooth_mv[30 : max(31, stop)].min())
    return lowest_mv if t.amplitude_mv < 0 or lowest_mv < min(0, smooth_mv[0]) - LEAST_T_MV else math.nan


def _deflections(complex_mv: Samples, start: int) -> tuple[Wave, Wave, Wave]:
    """The Q, R and S waves of a complex. One without an R wave is a QS, and is given as its Q."""
    edges = [0, *(np.flatnonzero(np.diff(complex_mv > 0)) + 1).tolist(), len(complex_mv)]
    lobes = []
    for first, stop in pairwise(edges):
        peak = first + int(np.abs(complex_mv[first:stop]).argmax())
        size_mv = complex_mv[peak]
        base_mv = complex_mv[-1] if stop == len(complex_mv) else 0.0  # the last lobe must stand out from the ST segment
        if abs(size_mv - base_mv) >= LEAST_WAVE_MV:
            lobes.append(wave_at(start + first, start + peak, start + min(stop, len(complex_mv) - 1), size_mv))
    ups = [lobe for lobe in lobes if lobe.amplitude_mv > 0]

    def deepest(among: list[Wave]) -> Wave:
        return min((lobe for lobe in among if lobe.amplitude_mv < 0), key=lambda w: w.amplitude_mv, default=Wave())

    first_up = lobes.index(ups[0]) if ups else len(lobes)
    return deepest(lobes[:first_up]), max(ups, key=lambda w: w.amplitude_mv, default=Wave()), deepest(lobes[first_up:])
