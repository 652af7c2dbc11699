"""Detects VF by two features of 5 s windows, DSC and leakage, and a support-vector machine (Lim et al., 2016).

The machine has an RBF kernel, with σ = 1 and C = 10.

Departures: a second whose range is under 0.2 mV counts 0, where the paper is silent. The features are standardised.
Windows overlap and the last three are averaged, or the advice would flicker. A flat line is asystole. The machine
was fitted by `tools/fit_published.py`.
"""

from collections import deque

import numpy as np
from scipy.special import expit

from dsp.rhythm.detectors import FLAT_MV, Window, typical_size_mv
from dsp.rhythm.terms import Advice, Feature, Rhythm, Verdict
from dsp.signals import RATE_HZ, Samples
from dsp.weights import load_weights

SIGMA = 1.0
LEAST_RANGE_MV = 0.2
BEYOND = 0.2  # the share of a second's extreme beyond which a sample counts
AVERAGED = 3


def dsc(ecg_mv: Samples) -> float:
    """The mean count a second of samples near the extreme of the 7.8–31.3 Hz band. It is higher in VF."""
    padded = np.pad(ecg_mv, (-len(ecg_mv) % 16, 0), mode="edge")
    fine, coarse = (padded.reshape(-1, size).mean(axis=1).repeat(size) for size in (4, 16))  # Haar levels 2 and 4
    seconds = (fine - coarse)[-(len(ecg_mv) // RATE_HZ) * RATE_HZ :].reshape(-1, RATE_HZ)
    extremes = np.take_along_axis(seconds, np.abs(seconds).argmax(axis=1, keepdims=True), axis=1)
    counts = (seconds * np.sign(extremes) > BEYOND * np.abs(extremes)).sum(axis=1)
    return float(np.mean(counts * (np.ptp(seconds, axis=1) > LEAST_RANGE_MV)))


def leakage(ecg_mv: Samples) -> float:
    """What is left when the signal is added to itself half a mean period later. It is lower in VF."""
    half_period = round(np.pi * np.abs(ecg_mv).sum() / (np.abs(np.diff(ecg_mv)).sum() + 1e-12))
    lag = min(max(half_period, 1), len(ecg_mv) // 2)
    now = ecg_mv[lag:]
    before = ecg_mv[:-lag]
    return float(np.abs(now + before).sum() / (np.abs(now).sum() + np.abs(before).sum() + 1e-12))


class Svm:
    """Tells VF from other rhythms by the sign of the machine's score for `dsc` and `leakage`."""

    every_s = 2.0
    shortest_s = 5.0
    longest_s = 5.0
    reads_default = False
    needs_reference = True

    def __init__(self) -> None:
        self._fit = load_weights("svm")
        self._scores: deque[float] = deque(maxlen=AVERAGED)

    def __call__(self, window: Window) -> Verdict:
        fit = self._fit
        size_mv = typical_size_mv(window.clean_mv)
        values = dsc(window.clean_mv), leakage(window.clean_mv)
        distances = (((values - fit["means"]) / fit["spreads"] - fit["vectors"]) ** 2).sum(axis=1)
        self._scores.append(float(np.exp(-distances / (2 * SIGMA**2)) @ fit["factors"] + fit["offset"]))
        score = float(np.mean(self._scores))
        features = (
            Feature("The machine's score", score, 0, -3, 3),
            Feature("DSC", values[0], float(fit["dividers"][0]), 0, 100),
            Feature("Leakage", values[1], float(fit["dividers"][1]), 0, 1, shock_above=False),
        )
        if size_mv < FLAT_MV and np.ptp(window.clean_mv) < 2 * FLAT_MV:
            return Verdict(Rhythm.ASYSTOLE, Advice.NO_SHOCK, 1 - size_mv / FLAT_MV / 2, features)
        confidence = float(expit(2 * abs(score)))
        if score > 0 and size_mv >= FLAT_MV:
            return Verdict(Rhythm.VF, Advice.SHOCK, confidence, features)
        return Verdict(Rhythm.ORGANISED, Advice.NO_SHOCK, confidence, features)


DETECTOR = Svm
