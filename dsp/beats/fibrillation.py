"""Whether to suspect atrial fibrillation: uneven beats, no steady P wave, and a peak in the atrial spectrum.

`tools/fit_fibrillation.py` fitted how much each counts.
"""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dsp.beats.terms import Beat, BeatKind, Majority, Spectrum
from dsp.signals import Samples
from dsp.weights import load_weights

FEWEST_INTERVALS = 8
EVEN = 0.01  # the floor and the ceiling of the change between intervals, over the median interval
MOST_UNEVEN = 0.25
KEEP = 0.6  # of the log-odds, from one judgement to the next
SURE = 0.5  # log-odds beyond which the answer changes


def signs_of(beats: Sequence[Beat], majority: Majority | None, spectrum: Spectrum | None) -> Samples | None:
    """Four features: two of irregular intervals, the P wave's steadiness and the atrial peak's sharpness.

    None if there is too little to judge.
    """
    intervals = [b.at - a.at for a, b in pairwise(beats) if a.kind is b.kind is BeatKind.NORMAL]
    if len(intervals) < FEWEST_INTERVALS or not majority or not spectrum:
        return None
    # Early beats that come in a pattern repeat at some lag, and single ones leave most intervals alike.
    changes = [sorted(abs(b - a) for a, b in zip(intervals, intervals[lag:], strict=False)) for lag in (1, 2, 3)]
    usual = statistics.median(intervals)
    uneven = (min(one[int(share * len(one))] for one in changes) / usual for share in (0.3, 0.6))
    return np.array(
        [*(math.log(EVEN + min(u, MOST_UNEVEN)) for u in uneven), majority.p_steadiness, spectrum.sharpness]
    )


class Suspicion:
    """A logistic model of `signs_of`, smoothed over time. It keeps its answer until the signs clearly oppose it."""

    def __init__(self) -> None:
        self._fit = load_weights("fibrillation")
        self._odds = 0.0
        self._suspected: bool | None = None

    def __call__(self, signs: Samples | None) -> bool | None:
        """Whether AF is suspected, or None while undecided. None for `signs` resets it."""
        if signs is None:
            self._odds = 0.0
            self._suspected = None
            return None
        self._odds += (1 - KEEP) * (float(signs @ self._fit["weights"] + self._fit["offset"]) - self._odds)
        if abs(self._odds) > SURE:
            self._suspected = self._odds > 0
        return self._suspected
