"""Finds the moment whose majority beat is fit to print: the middle of the longest quiet, organised stretch."""

import math

from dsp.beat_reader import is_fresh
from dsp.rhythm.terms import Assessment, Rhythm

SHORTEST_S = 30.0
FASTEST_PER_MIN = 120.0  # faster, the T wave runs into the next beat, and the ST segment is taken for it
MOST_KEPT = 64


class QuietStretch:
    """Follows the longest quiet, organised stretch, and picks its clearest moment.

    Quiet means no compression, jolt, fault or fast rate. Its ends are passed over, as a rhythm may change there.
    """

    def __init__(self) -> None:
        self._longest_s = SHORTEST_S
        self._longest: list[Assessment] = []
        self._began_s = math.inf
        self._moments: list[Assessment] = []  # of the stretch under way, thinned out as it grows
        self._apart_s = 0.0

    def add(self, assessment: Assessment) -> None:
        is_fast = assessment.findings.heart_rate_per_min > FASTEST_PER_MIN
        if assessment.verdict.rhythm is not Rhythm.ORGANISED or assessment.under_cpr or assessment.fault or is_fast:
            self._began_s = math.inf
            self._moments = []
            self._apart_s = 0.0
            return
        self._began_s = min(self._began_s, assessment.time_s)
        is_due = not self._moments or assessment.time_s - self._moments[-1].time_s >= self._apart_s
        if is_due and assessment.findings.majority and is_fresh(assessment):
            self._moments.append(assessment)
        if len(self._moments) > MOST_KEPT:
            self._moments = self._moments[::2]
            self._apart_s = (assessment.time_s - self._began_s) / len(self._moments)
        if assessment.time_s - self._began_s >= self._longest_s and self._moments:
            self._longest_s = assessment.time_s - self._began_s
            self._longest = self._moments

    @property
    def example(self) -> Assessment | None:
        quarter = len(self._longest) // 4
        return max(self._longest[quarter : len(self._longest) - quarter], key=_clearness, default=None)


def _clearness(assessment: Assessment) -> tuple[bool, float]:
    """Ranks a moment by how clear its majority beat is. Noise hides the T wave's end, and makes beats differ."""
    majority = assessment.findings.majority
    return (math.isfinite(majority.measurements.qt_ms), majority.beats / majority.of_beats) if majority else (False, 0)
