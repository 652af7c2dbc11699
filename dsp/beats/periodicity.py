"""The rate of a fast, broad rhythm, from how the trace repeats. Its waves may have no peak that can be called R."""

import math

import numpy as np

from dsp.beats.shifting import vertex
from dsp.signals import RATE_HZ, Samples, to_samples

WINDOW = to_samples(3.5)
SHORTEST = to_samples(60 / 300)  # of a cycle
LONGEST = to_samples(60 / 115)
ALIKE = 0.8  # the least correlation of the trace with itself, one cycle later
NEARLY = 0.92  # of the highest correlation, which may lie at two cycles


def repeating_rate_per_min(ecg_mv: Samples) -> float:
    """How often a `WINDOW` of ECG repeats. NaN unless it does so plainly, and faster than 115 a minute."""
    ecg_mv = ecg_mv - ecg_mv.mean()
    last_mv = ecg_mv[2 * LONGEST :]
    energies = np.convolve(ecg_mv * ecg_mv, np.ones(len(last_mv)), "valid") + 1e-9
    by_lag = (np.correlate(ecg_mv, last_mv) / np.sqrt(energies * energies[-1]))[::-1]
    lags = np.arange(SHORTEST, 2 * LONGEST)
    lags = lags[(by_lag[lags] > by_lag[lags - 1]) & (by_lag[lags] >= by_lag[lags + 1])]
    lags = lags[by_lag[lags] >= max(ALIKE, NEARLY * by_lag[SHORTEST:].max())]
    if not len(lags) or lags[0] > LONGEST:
        return math.nan
    return 60 * RATE_HZ / (int(lags[0]) + vertex(*by_lag[lags[0] - 1 : lags[0] + 2].tolist()))
