"""Everything that can be said of a session or a recording afterwards."""

import math
import statistics
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from app.resuscitation.breaths import Known
from app.resuscitation.conditions import Conditions
from app.resuscitation.episodes import Stage, limited
from app.resuscitation.guidelines import RATIOS
from app.resuscitation.pauses import PauseKind
from app.resuscitation.proposal import beats_follow
from app.resuscitation.readings import is_beating
from app.resuscitation.sets import Hands, machine_spans
from app.resuscitation.shocks import LOOK_BACK_S, review_shocks
from app.resuscitation.spans import Span
from app.resuscitation.ventilation import breaths_in, mean_rate_per_min, over_ventilation
from app.review.algorithm_score import true_shock_waits
from app.review.assessor import FACT
from app.review.breath_proposal import BreathProposal, breath_proposal
from app.review.breath_score import given_breaths, volume_advice
from app.review.cached_analysis import CachedAnalysis
from app.review.care_history import is_synchronised
from app.review.care_score import care_advice
from app.review.case import Case, run_through
from app.review.case_log import is_persons
from app.review.corrections import SignOff
from app.review.drill_findings import drill_findings, result_record
from app.review.drill_log import DrillLog
from app.review.entries import EntryKind, Origin
from app.review.findings import MOST_FINDINGS, Finding, findings_of
from app.review.gatherer import Gatherer
from app.review.grading import Grading, grade_drill, grade_quiz
from app.review.heartbeats import rounded
from app.review.identity import CaseOutcome
from app.review.performance import CprPerformance
from app.review.reconstruction import reconstruct
from app.review.records import energy_j, entry_record, mark_record, shock_record
from app.review.scope import WHOLE_CASE, Scope, check_scope
from app.review.scoring import Score, score_cpr
from app.review.sensor_remarks import sensor_remarks
from app.review.truth import Comparison, comparisons_of, true_stretches, with_truth
from app.review.utstein import lasting_rosc, utstein_record
from app.review.vf_trend import AmsaTrend, amsa_trend
from app.review.waits import shock_waits
from app.review.written_log import may_be_an_event
from app.wording.entries import both_times
from app.wording.figures import clock_text
from devices.events import Answer, CprCall, Event, EventKind
from devices.hints import Hinted
from devices.progress import Progress, ignore_progress
from devices.slow_sensor import slow_sensor_hz
from dsp.catalog import Methods
from dsp.compressions.events import PAUSE_S
from dsp.conditioning.quality import Fault
from dsp.pipeline import Pipeline
from dsp.signals import Channel, to_samples

SHORTEST_DELAY_S = 1.0  # with less before the first compression, the onset is known only by the CPR
WATCHED_AFTER_END_S = 60.0  # a recording that stops sooner after the last CPR may have stopped in a pause
TACHYCARDIA_PER_MIN = 130.0
EITHER_WAY = ("compression_fraction", "pauses", "longest_pause_s")  # the figures that an open question changes
ONLY_BY_A_SENSOR = ("mean_rate_per_min", "rate_in_target", "first_compression_s", "jolts")
UNMEASURED_BY_ECG = (
    *ONLY_BY_A_SENSOR,
    "compression_fraction",
    "pauses",
    "longest_pause_s",
    "pauses_for_breaths",
    "first_compression_s",
    "onset_to_compression_s",
)
WRONG_SIZES = {
    Fault.TOO_LARGE: "much of its ECG is larger than any heart's, so it gets no advice there; check its unit",
    Fault.TOO_SMALL: (
        "much of its ECG is smaller than any amplifier's noise, so it gets no advice there; check its unit"
    ),
}
WRONG_SIZE_SHARE = 0.1


class Debrief:
    """A case with its episodes, performance and findings. A session's rhythms are those that were shown."""

    def __init__(self, case: Case, gathered: Gatherer, pipeline: Pipeline, scope: Scope = WHOLE_CASE) -> None:
        self.case = case
        self.facts = case.facts
        self.is_anonymous = False
        self.is_drill = "drill" in case.facts
        self.has_sensor = pipeline.has_sensor
        self.slow_sensor_hz = slow_sensor_hz(case.recording)
        self.canceller = pipeline.canceller
        self.atrial = pipeline.atrial
        self.heartbeats = gathered.heartbeats
        self.doubts = gathered.doubts
        self.paced_s = gathered.paced_s
        self.ratio = self.facts["ratio"] if self.facts.get("ratio") in RATIOS else "continuous"
        self._entries_known = len(self.facts.get(FACT, ()))
        self._gathered = gathered
        self._pipeline = pipeline
        self._scope = scope
        events = sorted(case.recording.events, key=lambda event: event.time_s)
        whole = reconstruct(case, gathered, self.has_sensor, scope)
        self.course = whole.course
        self.stretches = whole.stretches
        self.entries = [one for one in whole.log if not one.is_removed]
        self.removed_entries = [one for one in whole.log if one.is_removed]
        self.open_questions = whole.open_questions
        self.if_rosc = whole.if_rosc
        case.shocks = self.course.shocks
        case.machine_spans = machine_spans(self.course.sets)
        self.performance = CprPerformance(self.course, gathered.compressions, bool(self.slow_sensor_hz))
        self.sensor_was_lost = sum(lost.length_s for lost in self.course.without_sensor) > PAUSE_S
        ran_to_its_end = any(event.kind is EventKind.CPR and event.text == CprCall.OVER for event in events)
        self.ended_early = self.is_drill and not ran_to_its_end
        self.answers = [Answer.from_event(event) for event in events if event.kind is EventKind.ANSWER]
        is_vouched = any(one.kind is EntryKind.SHOCK and one.source is not Origin.PROPOSED for one in self.entries)
        self.knows_shocks = self.is_drill or case.recording.logs_shocks or is_vouched
        self.log = DrillLog(events, case.duration_s)
        self.conditions = Conditions.from_facts(self.facts, self.course.guideline.group)
        self.given_breaths = given_breaths(self.log, self.course, RATIOS[self.ratio])
        rhythms = true_stretches(self.log) or self.stretches
        sets = self.course.sets if self.knows_cpr else None
        checks = () if self.is_drill else (self._is_doubted, self._was_fast)
        self.shock_reviews = review_shocks(
            self.course.shocks, rhythms, sets, self.course.arrests, self.course.without_sensor, *checks
        )
        self.shock_waits = shock_waits(rhythms, self.course.seen.shocks_s, self.course.arrests)
        if self.is_drill:
            self.shock_reviews = [with_truth(review, self.log) for review in self.shock_reviews]
            self.shock_waits = true_shock_waits(self.log, self.conditions)
        self.grading = self._grading()
        self.score, self.findings = self._verdict(events)

    @property
    def gathered(self) -> Gatherer:
        return self._gathered

    def energy_j(self, shock: Event) -> float:
        return self.log.energy_j(shock.time_s) if self.is_drill else energy_j(shock)

    def source_of(self, shock: Event) -> Origin:
        own = (one.source for one in self.entries if one.kind is EntryKind.SHOCK and one.time_s == shock.time_s)
        return next(own, Origin.LOGGED)

    @property
    def cpr_known(self) -> Origin | None:
        """How the times of CPR are known. Without a sensor, they are once a reviewer has settled every stretch."""
        sources = {one.source for one in self.entries if one.kind is EntryKind.CPR}
        if self.has_sensor:
            return Origin.MEASURED
        return Origin.ENTERED if sources == {Origin.ENTERED} else None

    @property
    def knows_cpr(self) -> bool:
        return self.cpr_known is not None

    @property
    def signature(self) -> SignOff | None:
        """The reviewer's, unless this debrief was given times or events that they did not sign."""
        return self.case.review.signature if self._scope._replace(guideline=None) == WHOLE_CASE else None

    def revised(self) -> "Debrief":
        """A new debrief, after the case's review has changed. The signals need not be gone through again."""
        return Debrief(self.case, self._gathered, self._pipeline, self._scope)

    def reassessed(self, facts: Mapping[str, Any]) -> "Debrief | None":
        """A new debrief with the assessor's entries among these facts; None if it has them all already."""
        if len(facts.get(FACT, ())) <= self._entries_known:
            return None
        self.case.facts[FACT] = facts[FACT]
        return self.revised()

    def _is_doubted(self, span: Span) -> bool:
        """Whether most of this time is hatched, and nobody has entered its rhythm."""
        entered = (one.span for one in self.entries if one.kind is EntryKind.RHYTHM and is_persons(one))
        hatched = sum(one.stop - one.start for one in self.doubts.within(*map(to_samples, span)))
        return hatched > to_samples(span.length_s) / 2 and not any(map(span.shared_s, entered))

    def _was_fast(self, time_s: float) -> bool:
        times_s, rates = map(self.heartbeats.trend, ("time_s", "heart_rate_per_min"))
        return bool((rates[(times_s >= time_s - LOOK_BACK_S) & (times_s <= time_s)] >= TACHYCARDIA_PER_MIN).any())

    def _grading(self) -> Grading | None:
        if self.facts.get("quiz"):
            return grade_quiz(self.answers, self.facts, self.ended_early)
        if not self.is_drill:
            return None
        by_person = self.case.hands is not Hands.MACHINE
        pushes_s = [one.time_s for one in self._gathered.compressions] if by_person else []
        return grade_drill(self.performance, self.log, pushes_s, RATIOS[self.ratio], self.facts, self.ended_early)

    def _verdict(self, events: Sequence[Event]) -> tuple[Score, list[Finding]]:
        """The score and the findings. A drill's findings are its critical errors, and then what cost it its score."""
        if self.grading:
            advice = volume_advice(self.given_breaths, self.conditions) or care_advice(self.log, self.conditions)
            return self.grading.score, drill_findings(self.grading, self.conditions, advice)
        waits = self.shock_waits if self.knows_shocks else []
        # The ECG alone misses compressions, and each miss would count as a pause.
        score = (
            score_cpr(self.performance, self.ratio, events, self.case.duration_s, waits) if self.has_sensor else Score()
        )
        return score, findings_of(
            self.performance, waits, self.knows_cpr, self.case.recording.mount, self.shock_reviews, self.open_questions
        )

    @property
    def comparisons(self) -> list[Comparison]:
        return comparisons_of(self.log, self.stretches)

    @property
    def breaths_known(self) -> Known:
        """How the breaths are known. A real case's capnogram measures them too."""
        if self.breath_proposal.figures:
            return Known.PROPOSED
        known = Known.LOGGED if self.course.has_logged_breaths else self.course.breath_log.known
        return Known.MEASURED if known is Known.NOT and self.course.breaths else known

    @cached_property
    def breath_proposal(self) -> BreathProposal:
        """The breaths that the impedance suggests; empty where they are known in any other way."""
        is_known = self.is_drill or self.course.breaths or self.course.breath_log.known is not Known.NOT
        return BreathProposal() if is_known else breath_proposal(self._gathered, self.course.arrests)

    @cached_property
    def amsa(self) -> AmsaTrend:
        return amsa_trend(self._gathered, self.course.seen)

    def summary(self) -> dict[str, Any]:
        """The debrief's part of `summary.json`."""
        performance = self.performance
        figures = performance.figures | {
            "first_compression_s": performance.first_compression_s,
            "first_shock_s": performance.first_shock_s,
            "fatigue_mm": performance.fatigue_mm,
            "score": self.score.points,
        }
        figures |= self.arrest_figures | self.breath_proposal.figures
        if not self.has_sensor:
            figures |= dict.fromkeys(ONLY_BY_A_SENSOR if self.knows_cpr else UNMEASURED_BY_ECG, math.nan)
        cpr: dict[str, Any] = {"guideline": performance.guideline.name, **rounded(figures), "advice": self.score.advice}
        if self.grading:
            cpr |= {
                "advice": [finding.text for finding in self.findings[:MOST_FINDINGS]],
                "ended_early": self.ended_early,
                "algorithm": self.conditions.algorithm.name,
                **result_record(self.grading),
            }
        cpr |= {
            "remarks": self.remarks,
            "breaths_known": self.breaths_known,
            "depth_from": self.case.recording.mount,
            "episodes": [mark_record(mark) for mark in limited(self.course.marks, None, None)],
            "logs_shocks": self.knows_shocks,
            "had_rosc": self.had_rosc,
            "shocks": [
                shock_record(one, self.energy_j(one.event), self.source_of(one.event))
                | {"synchronised": is_synchronised(self.log, one.event) if self.is_drill else None}
                for one in self.shock_reviews
            ],
            "findings": [{**rounded({"time_s": one.moment_s}), "text": one.text} for one in self.findings],
        }
        cpr |= {} if self.is_drill else self._review_record()
        return cpr | rounded(self.heartbeats.figures) | {"majority_beat": self.heartbeats.majority_beat()}

    @property
    def _onset_was_seen(self) -> bool:
        """Whether a person set the first arrest's onset, or the recording shows beats before it."""
        onset = next((mark for mark in self.course.marks if mark.stage is Stage.ARREST), None)
        if onset is None or not onset.why:
            return onset is not None
        return any(
            is_beating(one) and one.stop_s <= onset.time_s + LOOK_BACK_S and one.start_s < onset.time_s
            for one in self.stretches
        )

    def _review_record(self) -> dict[str, Any]:
        """What only a real case has in `summary.json`."""
        identity = self.case.identity
        signature = self.signature
        waits = self.shock_waits if self.knows_shocks else []
        other = self.if_rosc.figures() if self.if_rosc and self.knows_cpr else {}
        is_set = self.case.marks is not None or signature or not all(mark.why for mark in self.course.marks)
        is_corrected = self.case.review.under("") or any(map(is_persons, self.entries))
        return {
            "identity": identity.as_record(),
            "review": "signed" if signature else "corrected" if is_corrected else "none",
            "signed": signature and {"by": signature.by, "at": signature.at.isoformat(timespec="seconds")},
            "episodes_are": "set" if is_set else "proposed",
            "onset_was_seen": self._onset_was_seen,
            "cpr_known": self.cpr_known or Known.NOT,
            "open_questions": [rounded(span._asdict()) for span in self.open_questions],
            "if_rosc": rounded({key: other[key] for key in EITHER_WAY}) if other else None,
            **utstein_record(self.course, self.stretches, self.entries, self.shock_reviews, waits),
            "lasting_rosc": lasting_rosc(self.course, identity, self.had_rosc),
            "survived": identity.survived,
            "log": [entry_record(one) for one in self.entries if self.knows_cpr or one.kind is not EntryKind.PAUSE],
        }

    @property
    def remarks(self) -> list[str]:
        """What was lost or guessed in reading the recording, and whether its scale or its sensor seems wrong."""
        faults = self._gathered.faults
        wrong = [words for fault, words in WRONG_SIZES.items() if faults[fault] > WRONG_SIZE_SHARE * faults.total()]
        remarks = [
            *self.case.recording.remarks,
            *(Hinted(words, "{ecg_unit} or {scale} can set it") for words in wrong),
            *sensor_remarks(self.course, self._pipeline.measures_depth, self.slow_sensor_hz),
        ]
        if unclear := [one for one in self.entries if one.kind is EntryKind.NOTE and may_be_an_event(one.detail)]:
            times = ", ".join(both_times(None, one.time_s) for one in unclear[:MOST_FINDINGS])
            remarks.append(f"the words in its log at {times} were not all understood, so they count in no figure")
        if math.isfinite(misfit_s := self._gathered.misfit_from_s):
            remarks.append(
                f"its compression sensor does not fit the ECG, first at {clock_text(misfit_s)}, so the rhythm is read "
                "without it there; its clock may drift, or it may be another patient's"
            )
        return remarks

    @property
    def had_rosc(self) -> bool | None:
        """Whether circulation returned. None where the recording cannot tell: it has no ECG, or it ends too soon."""
        has_lasted = self.case.identity.outcome not in (None, CaseOutcome.NO_LASTING_ROSC)
        if has_lasted or any(episode.stage is Stage.ROSC for episode in self.course.episodes):
            return True
        if self.open_questions:
            return None
        span, stage, why = self.course.episodes[-1]
        has_ecg = bool(self.stretches) and Channel.ECG in self.case.recording.rates_hz
        is_watched = self.knows_cpr and self.case.duration_s - span.start_s >= WATCHED_AFTER_END_S
        is_seen = has_ecg and is_watched and not beats_follow(span.start_s, self.course.seen)
        is_set_by_reviewer = not why
        return False if stage is Stage.END and (is_seen or is_set_by_reviewer) else None

    @cached_property
    def arrest_figures(self) -> dict[str, float]:
        """The figures that count from the first arrest's onset, and those of the pauses, jolts and breaths."""
        course = self.course
        onset_s = self.performance.onset_s
        etco2_mmhg = [one.etco2_mmhg for arrest in course.arrests for one in breaths_in(course.seen.etco2, arrest)]
        too_fast = over_ventilation(course.breaths, course.arrests, course.guideline.most_breaths_per_min)
        begun_s = (max(one.span.start_s, onset_s) for one in course.sets if any(map(one.span.shared_s, course.arrests)))
        is_entered = any(one.kind is EntryKind.CPR and is_persons(one) for one in self.entries)
        delay_s = min(begun_s if is_entered else self.performance.times_s.tolist(), default=math.nan) - onset_s
        # A flow sensor by itself shows no arrest, and its breaths are all that there is to give.
        without_arrest = [Span(0.0, self.case.duration_s)] if self._gathered.inflations else []
        onset_was_seen = self.is_drill or delay_s >= SHORTEST_DELAY_S
        return {
            "onset_s": onset_s,
            "arrest_s": sum(arrest.length_s for arrest in course.arrests),
            "onset_to_compression_s": delay_s if onset_was_seen else math.nan,
            "onset_to_shock_s": next((at_s - onset_s for at_s in course.seen.shocks_s if at_s >= onset_s), math.nan),
            "pauses_for_breaths": sum(pause.kind is PauseKind.BREATHS for pause in course.pauses),
            "jolts": course.jolts,
            "etco2_mmhg": statistics.median(etco2_mmhg) if etco2_mmhg else math.nan,
            "breaths_per_min": mean_rate_per_min(course.breaths, course.arrests or without_arrest),
            "breaths": math.nan if self.breaths_known in (Known.NOT, Known.PROPOSED) else len(course.breaths),
            "breath_ml": statistics.median([one.volume_ml for one in course.breath_log.given] or [math.nan]),
            "over_ventilated_s": sum(span.length_s for span in too_fast) if course.breaths else math.nan,
        }


def debrief(
    case: Case, progress: Progress = ignore_progress, methods: Methods | None = None, scope: Scope = WHOLE_CASE
) -> Debrief:
    check_scope(case, scope)
    pipeline = Pipeline(case.recording.rates_hz, *(methods or ()), is_polled=case.recording.is_polled)
    cached = CachedAnalysis(case.recording, methods or Methods(), progress)
    if not (gathered := cached.get()):
        gathered = Gatherer()
        for results in run_through(case.recording, pipeline):
            gathered.add(results)
            progress(pipeline.duration_s / case.duration_s)
        cached.put(gathered)
    return Debrief(case, gathered, pipeline, scope)
