"""What a whole recording showed of its organised rhythm."""

import math
from array import array
from collections import Counter
from typing import Any

import numpy as np

from app.review.quiet import QuietStretch
from app.wording.beats import figures_of
from dsp.beat_reader import is_fresh
from dsp.beats.minnesota import codes_of
from dsp.beats.terms import BeatKind
from dsp.pipeline import Results
from dsp.rhythm.terms import Assessment
from dsp.signals import Samples

TRENDS = ("time_s", "heart_rate_per_min", "atrial_rate_hz", "af_suspected")


class Heartbeats:
    """Collects a recording's counts of beats, its trends of heart rate and atrial rate, and example moments.

    `example` is the latest moment with a majority beat: one with its QT measured, if most of them had that.
    """

    def __init__(self) -> None:
        self.counts: Counter[BeatKind] = Counter()
        self.example: Assessment | None = None
        self.fibrillating: Assessment | None = None  # the latest with an atrial rate
        self._quiet = QuietStretch()
        self._latest: dict[bool, Assessment] = {}  # by whether its QT was measured
        self._with_qt: Counter[bool] = Counter()
        self._trends = {name: array("f") for name in TRENDS}

    def add(self, results: Results) -> None:
        self.counts.update(beat.kind for beat in results.beats)
        for assessment in results.assessments:
            self._quiet.add(assessment)
        for assessment in filter(is_fresh, results.assessments):
            findings = assessment.findings
            suspected = math.nan if findings.af_suspected is None else findings.af_suspected
            values = (assessment.time_s, findings.heart_rate_per_min, findings.atrial_rate_hz, suspected)
            for trend, value in zip(self._trends.values(), values, strict=True):
                trend.append(value)
            if findings.majority:
                has_qt = math.isfinite(findings.majority.measurements.qt_ms)
                self._latest[has_qt] = assessment
                self._with_qt[has_qt] += 1
                most_have_qt = self._with_qt[True] >= self._with_qt[False]
                self.example = self._latest[most_have_qt]
            if math.isfinite(findings.atrial_rate_hz):
                self.fibrillating = assessment

    @property
    def quiet_example(self) -> Assessment | None:
        return self._quiet.example

    def trend(self, name: str) -> Samples:
        return np.array(self._trends[name], float)

    @property
    def figures(self) -> dict[str, float]:
        """The counts of beats and the median rates. `af_suspected` is a share of the time in which it was judged."""
        known = {name: self.trend(name)[np.isfinite(self.trend(name))] for name in TRENDS[1:]}
        middles = {name: _middle(name, values) for name, values in known.items()}
        return {"beats": self.counts.total(), "ventricular_beats": self.counts[BeatKind.VENTRICULAR], **middles}

    def majority_beat(self) -> dict[str, Any] | None:
        if not self.example or not (majority := self.example.findings.majority):
            return None
        figures = rounded(figures_of(majority.measurements))
        codes = [code._asdict() for code in codes_of(self.example.findings)]
        return {"time_s": self.example.time_s, "kind": majority.kind, **figures, "minnesota": codes}


def _middle(name: str, values: Samples) -> float:
    if not len(values):
        return math.nan
    return float(np.mean(values) if name == "af_suspected" else np.median(values))


def rounded(figures: dict[str, float]) -> dict[str, float | None]:
    """The figures rounded for JSON, with None for what was not measured."""
    return {name: round(value, 3) if math.isfinite(value) else None for name, value in figures.items()}
