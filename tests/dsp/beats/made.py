"""Rhythms of known shape for the tests of beat analysis."""

import numpy as np

from tests.made import run, times
from tests.shapes import RATE_HZ, VENTRICULAR, Shape, steady, train

AF_STARTS_S = np.cumsum(np.random.default_rng(1).uniform(0.55, 1.1, 46))


def fibrillating(rate_hz=6.3, ventricular_every=99):
    phase = 2 * np.pi * rate_hz * times(38) + np.sin(0.9 * times(38))
    waves_mv = 0.06 * (np.sin(phase) + 0.3 * np.sin(2 * phase))
    beats = [(s, Shape(p_mv=0) if (n + 1) % ventricular_every else VENTRICULAR) for n, s in enumerate(AF_STARTS_S)]
    return train(beats, 38, rate_hz=250) + waves_mv, waves_mv


def findings_of(shape, rate_per_min=70):
    return run(ecg=steady(shape, rate_per_min), rate_hz=RATE_HZ).findings
