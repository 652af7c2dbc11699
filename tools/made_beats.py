"""Made-up majority beats of every shape, whose waves begin and end at known moments."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal
from scipy.interpolate import PchipInterpolator

from dsp.beats.boundaries import TIME_MS
from dsp.signals import Samples
from tools.hearts import log_uniform

OWN_MS = np.arange(-600.0, 1300.0)  # of one beat, from the start of its QRS complex


class MarkedBeat(NamedTuple):
    """A beat at `TIME_MS`, and the time of each `Boundary`: NaN for a wave that is not there."""

    beat_mv: Samples
    interval_ms: float
    boundaries_ms: Samples


def made_beat(rng: np.random.Generator) -> MarkedBeat:
    interval_ms = float(np.clip(880 * rng.lognormal(0, 0.3), 380, 2000))
    qrs_ms = rng.uniform(68, 116) if rng.random() < 0.6 else rng.uniform(110, 200)
    qt_ms = (420 * (interval_ms / 1000) ** 0.42 + 0.4 * (qrs_ms - 95)) * rng.lognormal(0, rng.choice((0.07, 0.2)))
    qt_ms = float(np.clip(qt_ms, qrs_ms + 130, max(qrs_ms + 130, min(0.8 * interval_ms, 800))))
    pr_ms = rng.normal(165, 26) if rng.random() < 0.8 else rng.uniform(190, 390)
    pr_ms = float(np.clip(pr_ms, 100, max(100, interval_ms - 0.8 * qt_ms)))
    has_p_wave = rng.random() < 0.88
    st_mv = rng.normal(0, rng.choice((0.03, 0.1)) * qrs_ms / 95)
    qrs_mv = _qrs(rng, qrs_ms)
    joined_mv = st_mv * _rise(qrs_ms - rng.uniform(10, 45), qrs_ms)
    own_mv = np.where(qrs_ms > OWN_MS, qrs_mv + joined_mv, _st_and_t(rng, qrs_ms, qt_ms, st_mv))
    own_mv += _u_wave(rng, qt_ms) + has_p_wave * _p_wave(rng, pr_ms)
    anchor_ms = OWN_MS[np.abs(qrs_mv).argmax()] + rng.normal(0, 6)
    boundaries_ms = np.array([-pr_ms if has_p_wave else math.nan, 0, qrs_ms, qt_ms]) - anchor_ms
    beat_mv = _among_neighbours(rng, own_mv, anchor_ms, interval_ms)
    return MarkedBeat(as_recorded(rng, beat_mv), interval_ms, boundaries_ms)


def as_recorded(rng: np.random.Generator, beat_mv: Samples) -> Samples:
    """The beat after a recorder's filters, at any size and either way up, with the noise that averaging leaves."""
    if rng.random() < 0.4:
        high_pass = signal.butter(1, log_uniform(rng, 0.05, 0.7), "highpass", fs=1000)
        beat_mv = signal.lfilter(*high_pass, beat_mv - beat_mv[0])
    for smoothing_ms, most_mv in ((3, 0.012), (12, 0.008), (40, 0.008), (150, 0.02)):
        noise = ndimage.gaussian_filter1d(rng.normal(size=len(beat_mv) // 4), smoothing_ms / 4).repeat(4)
        beat_mv = beat_mv + noise / noise.std() * log_uniform(rng, most_mv / 15, most_mv)
    beat_mv = ndimage.gaussian_filter1d(beat_mv, rng.uniform(1.5, 3.5))
    return np.asarray(beat_mv * rng.lognormal(0, 0.35) * rng.choice((-1, 1)))


def _qrs(rng: np.random.Generator, qrs_ms: float) -> Samples:
    """A random QRS complex: one main deflection, with smaller ones, notches and slurs before and after it."""
    height_mv = log_uniform(rng, 0.35, 2.5)
    before, after = [], []
    if rng.random() < 0.7:
        before = [-log_uniform(rng, 0.03, 0.5)]
    if rng.random() < 0.75:
        after = [-log_uniform(rng, 0.05, 1)]
        if rng.random() < 0.3:
            after.append(log_uniform(rng, 0.03, 0.8))
    main = [1.0]
    if rng.random() < (0.5 if qrs_ms > 115 else 0.15):
        main = [1.0, rng.uniform(0.2, 0.8), rng.uniform(0.5, 1)][:: rng.choice((-1, 1))]
    heights = [*before, *main, *after]
    for end in (0, -1):  # a slur
        if rng.random() < 0.3:
            heights.insert(len(heights) if end else 0, heights[end] * rng.uniform(0.08, 0.5))
    heights = [0, *heights, 0]
    lengths = (0.25 + np.abs(np.diff(heights)) ** 0.5) * rng.lognormal(0, 0.3, len(heights) - 1)
    lengths[-1] *= rng.uniform(1, 2)
    knots_ms = qrs_ms * np.r_[0, lengths.cumsum()] / lengths.sum()
    return height_mv * _curve(rng, knots_ms, np.array(heights))


def _st_and_t(rng: np.random.Generator, qrs_ms: float, qt_ms: float, st_mv: float) -> Samples:
    room_ms = qt_ms - qrs_ms
    t_mv = log_uniform(rng, 0.04, 0.9) * (-1 if rng.random() < 0.45 else 1) + 0.5 * st_mv
    peak = rng.uniform(0.6, 0.8)
    knots = [
        (0.0, st_mv),
        (peak * rng.uniform(0.3, 0.65), st_mv + (t_mv - st_mv) * rng.uniform(-0.1, 0.4)),
        (peak, t_mv),
    ]
    if (chance := rng.random()) < 0.17:  # biphasic
        knots[1] = (peak * rng.uniform(0.5, 0.75), -t_mv * log_uniform(rng, 0.3, 3) if abs(t_mv) < 0.3 else -t_mv / 2)
    elif chance < 0.25:  # notched
        knots[1:2] = [(peak * 0.55, t_mv * rng.uniform(0.5, 1.3)), (peak * 0.78, t_mv * rng.uniform(0.4, 0.9))]
    shares, heights_mv = np.array([*knots, (1.0, 0.0)]).T
    waves_mv = np.where(qrs_ms > OWN_MS, st_mv, _curve(rng, qrs_ms + room_ms * shares, heights_mv, rng.uniform(0.6, 1)))
    tail = np.exp(-np.abs(OWN_MS - qt_ms) / rng.uniform(30, 200)) * _rise(qrs_ms + peak * room_ms, qt_ms)
    return np.asarray(ndimage.gaussian_filter1d(waves_mv, rng.uniform(4, 14)) + tail * t_mv * rng.uniform(-0.03, 0.12))


def _u_wave(rng: np.random.Generator, qt_ms: float) -> Samples:
    start_ms = qt_ms + rng.uniform(-40, 40)
    knots_ms = start_ms + np.cumsum((0, rng.uniform(60, 120), rng.uniform(80, 220)))
    height_mv = log_uniform(rng, 0.008, 0.12) * rng.choice((-1, 0, 1), p=(0.25, 0.3, 0.45))
    return _curve(rng, knots_ms, np.array((0, height_mv, 0)), 1.0)


def _p_wave(rng: np.random.Generator, pr_ms: float) -> Samples:
    """A random P wave, plain, notched or biphasic, and then the atria's own slow repolarisation."""
    p_ms = min(rng.uniform(80, 140), pr_ms - 10)
    heights = (
        (0, 1, 0),
        (0, rng.uniform(0.15, 0.7), 1, 0),
        (0, rng.uniform(0.4, 1.3), rng.uniform(0.2, 0.8), 1, 0),
        (0, 1, -rng.uniform(0.3, 1.5), 0),
    )[rng.choice(4, p=(0.3, 0.3, 0.25, 0.15))]
    lengths = rng.lognormal(0, 0.22, len(heights) - 1)
    wave = _curve(rng, p_ms * np.r_[0, lengths.cumsum()] / lengths.sum() - pr_ms, np.array(heights))
    after = _curve(rng, np.array((0.6, 1.3, 3.5)) * p_ms - pr_ms, np.array((0, -rng.uniform(0, 0.45), 0)), 1.0)
    return (wave + after) * log_uniform(rng, 0.035, 0.3) * (-1 if rng.random() < 0.35 else 1)


def _among_neighbours(rng: np.random.Generator, own_mv: Samples, anchor_ms: float, interval_ms: float) -> Samples:
    """The beat at `TIME_MS` with its neighbours added, which the average blurs as far as the rhythm is uneven."""
    beat_mv = np.interp(TIME_MS + anchor_ms, OWN_MS, own_mv)
    unevenness = log_uniform(rng, 0.004, 0.12)
    for beats in (-1, 1, 2):
        shifts_ms = beats * interval_ms * rng.normal(1, unevenness, (5, 1))
        beat_mv += np.sort(np.interp(TIME_MS + anchor_ms - shifts_ms, OWN_MS, own_mv, 0, 0), axis=0)[1:-1].mean(axis=0)
    return beat_mv


def _curve(rng: np.random.Generator, knots_ms: Samples, heights: Samples, roundness: float | None = None) -> Samples:
    """A curve through the knots, zero outside them. At a `roundness` of one it leaves the baseline with no corner."""
    roundness = rng.random() if roundness is None else roundness
    flat_ends = PchipInterpolator(np.r_[knots_ms[0] - 50, knots_ms, knots_ms[-1] + 50], np.r_[0, heights, 0])
    inside_ms = OWN_MS.clip(knots_ms[0], knots_ms[-1])
    return np.asarray(
        roundness * flat_ends(inside_ms) + (1 - roundness) * PchipInterpolator(knots_ms, heights)(inside_ms)
    )


def _rise(start_ms: float, end_ms: float) -> Samples:
    return np.asarray(np.sin(np.pi / 2 * np.clip((OWN_MS - start_ms) / (end_ms - start_ms), 0, 1)) ** 2)
