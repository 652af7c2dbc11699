"""Beats of known shape. Every wave begins and ends at an exact moment."""

from typing import NamedTuple

import numpy as np

from tests.made import times

RATE_HZ = 1000


class Shape(NamedTuple):
    p_mv: float = 0.15
    p_ms: float = 100
    pr_ms: float = 160
    q_mv: float = -0.12
    q_ms: float = 22
    r_mv: float = 1.2
    r_ms: float = 44
    s_mv: float = -0.3
    s_ms: float = 28
    st_mv: float = 0.0
    t_mv: float = 0.35
    t_ms: float = 180
    qt_ms: float = 390

    @property
    def qrs_ms(self):
        return self.q_ms + self.r_ms + self.s_ms

    def __call__(self, ms):
        """`ms` counts from the start of the QRS complex."""

        def arch(start_ms, length_ms):
            return np.sin(np.pi * np.clip((ms - start_ms) / max(length_ms, 1e-9), 0, 1))

        t_peak_ms = self.qt_ms - self.t_ms / 2
        raised = np.interp(ms, (self.qrs_ms - 12, self.qrs_ms, t_peak_ms - self.t_ms / 2, t_peak_ms), (0, 1, 1, 0))
        return (
            self.p_mv * arch(-self.pr_ms, self.p_ms) ** 1.5
            + self.q_mv * arch(0, self.q_ms)
            + self.r_mv * arch(self.q_ms, self.r_ms)
            + self.s_mv * arch(self.q_ms + self.r_ms, self.s_ms)
            + self.st_mv * raised
            + self.t_mv * arch(self.qt_ms - self.t_ms, self.t_ms) ** 1.5
        )


VENTRICULAR = Shape(p_mv=0, q_mv=0, q_ms=0, r_mv=-1.6, r_ms=150, s_mv=0, s_ms=0, t_mv=0.6, t_ms=240, qt_ms=410)


def train(beats, duration_s, rate_hz=RATE_HZ, seed=0):
    """Beats are (start of the QRS complex in seconds, shape). With drift and a little noise."""
    time_s = times(duration_s, rate_hz)
    ecg_mv = 0.1 * np.sin(2 * np.pi * 0.15 * time_s) + np.random.default_rng(seed).normal(0, 0.008, len(time_s))
    for start_s, shape in beats:
        near = slice(*np.searchsorted(time_s, (start_s - 0.5, start_s + 0.8)))
        ecg_mv[near] += shape(1000 * (time_s[near] - start_s))
    return ecg_mv


def steady(shape, rate_per_min=70, duration_s=16.1):
    return train([(start_s, shape) for start_s in np.arange(0.5, duration_s, 60 / rate_per_min)], duration_s)
