"""Everything that can be said of a session or a recording afterwards."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from app.resuscitation.course import Course
from app.resuscitation.guidelines import RATIOS, guideline_named
from app.resuscitation.spans import Span, span_of_samples
from app.resuscitation.timeline import Stretch, Timeline
from app.review.case import Case, run_through
from app.review.heartbeats import Heartbeats, rounded
from app.review.performance import CprPerformance
from app.review.scoring import Score, score_cpr, score_quiz
from app.wording.doubts import DoubtLog
from devices.events import Answer, Choice, CprCall, Event, EventKind
from devices.progress import Progress, ignore_progress
from devices.simulator.rhythms import RHYTHMS
from dsp.catalog import Methods
from dsp.compressions.events import PAUSE_S, Compression
from dsp.pipeline import Pipeline, Results
from dsp.rhythm.terms import Advice, Assessment, Verdict
from dsp.signals import Trace, gap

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
        self.sensor_gaps: list[Span] = []
        self.timeline = Timeline(keep_s=math.inf)
        self.heartbeats = Heartbeats()
        self.doubts = DoubtLog()

    def add(self, results: Results) -> None:
        self.compressions += results.compressions
        self.sensor_gaps += map(span_of_samples, results.sensor_gaps)
        self.heartbeats.add(results)
        self.doubts.add(results.traces.get(Trace.DOUBT, gap(0)))
        for assessment in results.assessments:
            self.timeline.add(assessment)


def course_of(gathered: Gatherer, stretches: Iterable[Stretch], events: Sequence[Event], duration_s: float) -> Course:
    """A whole recording's course, held to the last guideline that was chosen in it."""
    names = [event.text for event in events if event.kind is Choice.GUIDELINE]
    course = Course(guideline_named(names[-1] if names else "adult"))
    for event in events:
        course.add_event(event)
    for stretch in stretches:
        course.add_assessment(Assessment(stretch.start_s, Verdict(stretch.rhythm, stretch.advice)))
    for sensor_gap in gathered.sensor_gaps:
        course.add_sensor_gap(sensor_gap)
    for compression in gathered.compressions:
        course.add_compression(compression)
    course.advance(duration_s)
    return course


class Debrief:
    """A case with its performance, its score and its rhythms. Of a session, the rhythms are those that were shown."""

    def __init__(self, case: Case, gathered: Gatherer, pipeline: Pipeline) -> None:
        self.case = case
        self.facts = case.facts
        self.has_sensor = pipeline.has_sensor
        self.canceller = pipeline.canceller
        self.atrial = pipeline.atrial
        self.heartbeats = gathered.heartbeats
        self.doubts = gathered.doubts
        self.stretches = case.stretches if case.surveyed else gathered.timeline.until(case.duration_s)
        self.ratio = self.facts["ratio"] if self.facts.get("ratio") in RATIOS else "continuous"
        events = sorted(case.recording.events, key=lambda event: event.time_s)
        course = course_of(gathered, self.stretches, events, case.duration_s)
        self.performance = CprPerformance(course, gathered.compressions)
        self.sensor_was_lost = sum(lost.length_s for lost in course.without_sensor) > PAUSE_S
        ran_to_its_end = any(event.kind is EventKind.CPR and event.text == CprCall.OVER for event in events)
        self.ended_early = "drill" in self.facts and not ran_to_its_end
        self.answers = [Answer.from_event(event) for event in events if event.kind is EventKind.ANSWER]
        if self.facts.get("quiz"):
            self.score = score_quiz(self.answers)
        elif self.has_sensor:
            self.score = score_cpr(self.performance, self.ratio, events, case.duration_s)
        else:  # the ECG alone misses compressions, and each miss would count as a pause
            self.score = Score()

    @property
    def comparisons(self) -> list[Comparison]:
        truths = [event for event in self.case.events if event.kind is EventKind.TRUTH and event.text in RHYTHMS]
        stops_s = [*(event.time_s for event in truths[1:]), self.case.duration_s]
        return [
            self._compare(Span(event.time_s, stop_s), event.text)
            for event, stop_s in zip(truths, stops_s, strict=False)
        ]

    def summary(self) -> dict[str, Any]:
        """Its part of `summary.json`."""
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

    def _compare(self, span: Span, truth: str) -> Comparison:
        settled = span._replace(start_s=span.start_s + SETTLING_S)
        if settled.length_s < 1 or truth == "fine-vf":  # for which either advice can be defended
            return Comparison(span, truth, math.nan)
        wanted = Advice.SHOCK if RHYTHMS[truth].shockable else Advice.NO_SHOCK
        right_s = sum(settled.shared_s(stretch.span) for stretch in self.stretches if stretch.advice is wanted)
        return Comparison(span, truth, right_s / settled.length_s)


def debrief(case: Case, progress: Progress = ignore_progress, methods: Methods | None = None) -> Debrief:
    pipeline = Pipeline(case.recording.rates_hz, *(methods or ()))
    gathered = Gatherer()
    for results in run_through(case.recording, pipeline):
        gathered.add(results)
        progress(pipeline.duration_s / case.duration_s)
    return Debrief(case, gathered, pipeline)
