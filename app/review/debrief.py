"""Everything that can be said of a session or a recording afterwards."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from app.monitor.doubts import DoubtLog
from app.monitor.timeline import Timeline
from app.review.case import Case, run_through
from app.review.heartbeats import Heartbeats, rounded
from app.review.performance import Performance, Span
from app.review.scoring import Score, score_cpr, score_quiz
from app.training.guidelines import RATIOS, guideline_named
from devices.files.recording import EventKind, unheard
from devices.simulator.rhythms import RHYTHMS
from dsp.catalog import Methods
from dsp.compressions.events import PAUSE_S, Compression
from dsp.pipeline import Pipeline, Results
from dsp.rhythm.terms import Advice, Rhythm
from dsp.signals import RATE_HZ, Trace, gap

SETTLING_S = 8.0  # that the monitor is allowed after each change of rhythm
UNMEASURED_BY_ECG = ("compression_fraction", "pauses", "longest_pause_s")


class Comparison(NamedTuple):
    """One stretch of a drill's true rhythm, and the share of it in which the monitor's advice was right."""

    span: Span
    truth: str
    right: float


class Gatherer:
    """Collects what a debrief needs from a run of the pipeline."""

    def __init__(self) -> None:
        self.compressions: list[Compression] = []
        self.timeline, self.heartbeats, self.doubts = Timeline(keep_s=math.inf), Heartbeats(), DoubtLog()

    def add(self, results: Results) -> None:
        self.compressions += results.compressions
        self.heartbeats.add(results)
        self.doubts.add(results.traces.get(Trace.DOUBT, gap(0)))
        for assessment in results.assessments:
            self.timeline.add(assessment)


class Debrief:
    def __init__(self, case: Case, gathered: Gatherer, pipeline: Pipeline) -> None:
        self.case, self.has_sensor, events = case, pipeline.has_sensor, case.events
        self.canceller, self.atrial, self.heartbeats = pipeline.canceller, pipeline.atrial, gathered.heartbeats
        self.doubts = gathered.doubts
        self.facts: dict[str, Any] = getattr(case.recording, "facts", {})
        self.stretches = case.stretches if case.surveyed else gathered.timeline.until(case.duration_s)
        names = [event.text for event in events if event.kind is EventKind.GUIDELINE]
        self.ratio = ratio if (ratio := self.facts.get("ratio")) in RATIOS else "continuous"
        guideline, sensed_s = guideline_named(names[-1] if names else "adult"), self._sensed_until_s(gathered, pipeline)
        beating = [Span(*stretch[:2]) for stretch in self.stretches if stretch.rhythm is Rhythm.ORGANISED]
        self.performance = Performance(gathered.compressions, events, sensed_s, guideline, beating)
        self.sensor_was_lost = sensed_s < case.duration_s or any(one.after_gap for one in gathered.compressions)
        self.ended_early = "drill" in self.facts and (EventKind.CPR, "over") not in (event[1:] for event in events)
        self.answers = [(e.time_s, *e.text.partition(" as ")[::2]) for e in events if e.kind is EventKind.ANSWER]
        if self.facts.get("quiz"):
            self.score = score_quiz(self.answers)
        else:  # the ECG alone misses compressions, and each miss would count as a pause
            self.score = (
                score_cpr(self.performance, self.ratio, events, case.duration_s) if self.has_sensor else Score()
            )

    @property
    def comparisons(self) -> list[Comparison]:
        truths = [event for event in self.case.events if event.kind is EventKind.TRUTH and event.text in RHYTHMS]
        stops_s = [*(event.time_s for event in truths[1:]), self.case.duration_s]
        return [
            self._compare(Span(event.time_s, stop_s), event.text)
            for event, stop_s in zip(truths, stops_s, strict=False)
        ]

    def summary(self) -> dict[str, Any]:
        performance = self.performance
        figures = performance.figures | {
            "first_compression_s": performance.first_compression_s,
            "first_shock_s": performance.first_shock_s,
            "fatigue_mm": performance.fatigue_mm,
            "score": self.score.points,
        }
        figures |= {} if self.has_sensor else dict.fromkeys(UNMEASURED_BY_ECG, math.nan)
        cpr = {"guideline": performance.guideline.name, **rounded(figures), "advice": self.score.advice}
        cpr |= {"ended_early": self.ended_early} if "drill" in self.facts else {}
        return cpr | rounded(self.heartbeats.figures) | {"majority_beat": self.heartbeats.majority_beat()}

    def _sensed_until_s(self, gathered: Gatherer, pipeline: Pipeline) -> float:
        """A drill counts the wait after the last compression, but not past the loss of its sensor."""
        if "drill" not in self.facts or not gathered.compressions:
            return self.case.duration_s
        last_s = gathered.compressions[-1].time_s
        lost = np.flatnonzero(np.isnan(self.case.recording.read(last_s, self.case.duration_s)[pipeline.sensor[0]]))
        return last_s + int(lost[0]) / RATE_HZ if len(lost) > PAUSE_S * RATE_HZ else self.case.duration_s

    def _compare(self, span: Span, truth: str) -> Comparison:
        settled = span._replace(start_s=span.start_s + SETTLING_S)
        if settled.length_s < 1 or truth == "fine-vf":  # for which either advice can be defended
            return Comparison(span, truth, math.nan)
        wanted = Advice.SHOCK if RHYTHMS[truth].shockable else Advice.NO_SHOCK
        right_s = sum(settled.shared_s(Span(*stretch[:2])) for stretch in self.stretches if stretch.advice is wanted)
        return Comparison(span, truth, right_s / settled.length_s)


def debrief(case: Case, progress: Callable[[float], None] = unheard, methods: Methods | None = None) -> Debrief:
    pipeline, gathered = Pipeline(case.recording.rates_hz, *(methods or ())), Gatherer()
    for results in run_through(case.recording, pipeline):
        gathered.add(results)
        progress(pipeline.duration_s / case.duration_s)
    return Debrief(case, gathered, pipeline)
