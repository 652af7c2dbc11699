"""Movements of the chest whose true depth is known."""

import numpy as np
import pytest
from scipy import signal

from tests.made import GOOD, chest, deepest_points, times

TWO_SERIES = chest((3, None), (9, GOOD), (4, None), (6, GOOD), (2, None))
NOISE_G_PER_ROOT_HZ = 400e-6  # an MPU6050's


def series(technique=GOOD, seconds=20):
    return chest((3, None), (seconds, technique), (2, None))


def sampled(acc_g, rate_hz, seed=0):
    acc_g = signal.resample_poly(acc_g, rate_hz, 250, padtype="line", window=("kaiser", 9))
    return acc_g + np.random.default_rng(seed).normal(0, NOISE_G_PER_ROOT_HZ * (rate_hz / 2) ** 0.5, acc_g.shape)


def mean_error_mm(result, depth_mm):
    places, depths_mm = deepest_points(depth_mm)
    assert [c.deepest_at for c in result.compressions] == pytest.approx(places, abs=12)
    return np.mean(np.abs([c.depth_mm for c in result.compressions] - depths_mm))


def move(start_s, duration_s, by_mm):
    return by_mm * (1 - np.cos(np.pi * np.clip((times(30) - start_s) / duration_s, 0, 1))) / 2


def strokes(rate_per_min, stroke_s=None, count=20, depth_mm=52):
    """Depth at 1 kHz of a slightly uneven series between two rests, and the times of its deepest points."""
    intervals_s = 60 / rate_per_min * np.random.default_rng(0).uniform(0.95, 1.05, count)
    starts_s = 3 + np.cumsum(intervals_s) - intervals_s
    lengths_s = np.minimum(intervals_s, stroke_s or np.inf)
    turns = (np.arange(0, 6 + intervals_s.sum(), 0.001)[:, None] - starts_s) / lengths_s
    return depth_mm * (np.sin(np.pi * turns.clip(0, 1)) ** 2).sum(axis=1), starts_s + lengths_s / 2


def board(depth_mm, sensor, rate_hz):
    """What a cheap board reads of a depth at 1 kHz: single values, with noise and no filter."""
    at = np.arange(0, len(depth_mm), 1000 / rate_hz).astype(int)
    noise = np.random.default_rng(1).normal(size=len(at))
    if sensor == "depth":
        return (depth_mm[at] + noise).round()
    return 1 - np.gradient(np.gradient(depth_mm))[at] * 1e6 / 9807 + 0.01 * noise
