"""The majority beat (patent KR 10-2020-0036384): the dominant shape of the last ten seconds.

Departure: it is the mean of the middle half of its beats, not their running average, so that a disturbed beat
shows little.
"""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from dsp.beats.boundaries import TIME_MS
from dsp.beats.shifting import REACH, read_from
from dsp.beats.terms import Beat, Majority
from dsp.beats.waves import FINER, delineate
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer

WINDOW = to_samples(10.0)
BEFORE = to_samples(0.44) + REACH
LENGTH = len(TIME_MS) // FINER + 2 * REACH
FEWEST = 3
KNOT = slice(BEFORE - to_samples(0.1), BEFORE - to_samples(0.06))  # the PR segment, taken as the baseline
P_WAVES = slice(BEFORE - to_samples(0.28), BEFORE - to_samples(0.06))
EARLY_P_WAVES = slice(BEFORE - to_samples(0.43), BEFORE - to_samples(0.21))  # of a very long PR interval
ROOMY_MS = 850  # between beats, so that the last T wave is over by then
STEADY_P = 0.4  # a P wave is sought only above this steadiness


def majority_of(beats: Sequence[Beat], wide: SampleBuffer, now: int) -> Majority | None:
    """The majority beat of the `WINDOW` before sample `now`, or None with fewer than `FEWEST` beats of one shape.

    `wide` is the ECG without any high-pass filter, which would shift the ST segment.
    """
    recent = [beat for beat in beats if now - WINDOW <= beat.anchor < now - LENGTH + BEFORE - REACH]
    if len(recent) < FEWEST:
        return None
    family = Counter(beat.family for beat in recent).most_common(1)[0][0]
    read = [(beat, read_from(wide, beat.anchor - BEFORE, LENGTH)) for beat in recent if beat.family == family]
    whole = [(beat, shape) for beat, shape in read if math.isfinite(shape.sum())]
    if len(whole) < FEWEST:
        return None
    shapes_mv = _levelled(np.array([shape for _, shape in whole]), np.array([beat.anchor for beat, _ in whole]))
    ranked = np.sort(shapes_mv, axis=0)
    middle_mv = ranked[len(ranked) // 4 : len(ranked) - len(ranked) // 4].mean(axis=0)
    # Interpolated to one value a millisecond.
    finer_mv = np.column_stack([read_from(middle_mv, REACH + n / FINER, LENGTH - 2 * REACH) for n in range(FINER)])
    intervals_ms = [(b.at - a.at) * 1000 / RATE_HZ for a, b in pairwise(recent)]
    steadiness = _steadiness(shapes_mv[:, P_WAVES])
    if min(intervals_ms) > ROOMY_MS:
        seek_p = max(steadiness, _steadiness(shapes_mv[:, EARLY_P_WAVES])) > STEADY_P
    else:
        seek_p = steadiness > STEADY_P
    measurements, level_mv = delineate(finer_mv.ravel(), intervals_ms, seek_p)
    kind = statistics.mode(beat.kind for beat, _ in whole)
    return Majority(TIME_MS, finer_mv.ravel() - level_mv, measurements, kind, len(whole), len(recent), steadiness)


def _levelled(shapes_mv: Samples, anchors: Samples) -> Samples:
    """Takes out the baseline's drift: a line from just before each beat to the same point of the next."""
    levels_mv = shapes_mv[:, KNOT].mean(axis=1)
    slopes = np.diff(levels_mv) / np.diff(anchors)
    since = np.arange(LENGTH) - (KNOT.start + KNOT.stop - 1) / 2
    before = np.append(slopes[0], slopes)[:, None]
    after = np.append(slopes, slopes[-1])[:, None]
    return np.asarray(shapes_mv - levels_mv[:, None] - since * np.where(since < 0, before, after))


def _steadiness(before_mv: Samples) -> float:
    """The mean correlation between each pair of rows, in the band of a P wave. A row is the ECG before one beat."""
    sums = before_mv.cumsum(axis=1)
    waves = sums[:, 16:] - 2 * sums[:, 8:-8] + sums[:, :-16]  # a band-pass: the difference of two 8-sample sums
    waves -= waves.mean(axis=1, keepdims=True)
    waves /= np.sqrt((waves * waves).sum(axis=1, keepdims=True)) + 1e-9
    total = waves.sum(axis=0)
    count = len(waves)
    return float((total @ total - count) / (count * (count - 1)))
