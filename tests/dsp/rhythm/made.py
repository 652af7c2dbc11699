"""Beats and artifact that are hard to tell apart."""

import numpy as np

from devices.simulator.heart import ASYSTOLE, Deflection
from tests.made import GOOD, artifact, chest, deepest_points, heart, times

PAUSE_THEN_CPR = chest((8, None), (24, GOOD))
BROAD_BEAT = (Deflection(0, 0.035, 0.9), Deflection(0.09, 0.03, -0.3), Deflection(0.3, 0.07, -0.3))


def beats_at(times_s, duration_s=32, beat=BROAD_BEAT):
    apart_s = times(duration_s)[:, None] - times_s
    waves = (wave.height_mv * np.exp(-(((apart_s - wave.after_r_s) / wave.width_s) ** 2) / 2) for wave in beat)
    return sum(waves).sum(axis=1) + heart(duration_s, ASYSTOLE)


def pads_artifact(depth_mm, seed):
    """Strongest at twice the rate of compressions, which is the band of VF."""
    marks = deepest_points(depth_mm)[0]
    rng = np.random.default_rng(seed)
    phase = 2 * np.pi * np.interp(np.arange(len(depth_mm)), marks, np.arange(len(marks)))
    waves = sum(mv * np.sin(k * phase + rng.uniform(0, 7)) for k, mv in enumerate((0.12, 0.35, 0.15), 1))
    return waves - waves[0] + artifact(depth_mm, 0.1, seed)
