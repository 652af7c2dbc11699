"""Grades the artifact by its size and its zero crossings (patent KR 10-1683908). The limits are our own."""

from bisect import bisect_right
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import is_whole, swing, zero_gaps

WINDOW = to_samples(3.0)
LIMITS_MV = (0.1, 1.0, 3.0)  # peak to peak
FAST_CROSSINGS_HZ = 7.0  # an artifact this fast overlaps VF, and counts one grade worse


class Severity(IntEnum):
    """The grade of an artifact: how many of `LIMITS_MV` it reaches."""

    NONE = 0
    MILD = 1
    MODERATE = 2
    SEVERE = 3


class Artifact(NamedTuple):
    """How large the removed artifact was, as a grade and peak to peak."""

    severity: Severity = Severity.NONE
    size_mv: float = 0.0


def grade_artifact(ecg_mv: Samples, clean_mv: Samples) -> Artifact:
    """Grades the difference between the measured and the cleaned ECG, over their last `WINDOW`."""
    if not is_whole(artifact_mv := ecg_mv[-WINDOW:] - clean_mv[-WINDOW:]):
        artifact_mv = zero_gaps(ecg_mv[-WINDOW:]) - zero_gaps(clean_mv[-WINDOW:])
    if not len(artifact_mv) or not (size_mv := swing(artifact_mv)):
        return Artifact()
    # Small values are left out, so that noise makes no crossings.
    sides = artifact_mv[np.abs(artifact_mv) > 0.1 * size_mv] > 0
    crossings_hz = int(np.count_nonzero(sides[1:] != sides[:-1])) * RATE_HZ / len(artifact_mv)
    level = bisect_right(LIMITS_MV, size_mv)
    if level > 0 and crossings_hz > FAST_CROSSINGS_HZ:
        level += 1
    severity = Severity(min(len(LIMITS_MV), level))
    return Artifact(severity, size_mv)
