"""Whether a drill was passed, its score, and what became of its patient."""

import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from app.review.algorithm_score import algorithm_parts
from app.review.critical import CriticalError, critical_errors, quiz_errors
from app.review.drill_log import DrillLog
from app.review.performance import CprPerformance
from app.review.scoring import Score, score_compressions, score_quiz
from app.wording.figures import duration_text
from devices.events import Answer
from devices.simulator.rhythms import RHYTHMS

PASS_MARK = 80
MOST_UNWATCHED_S = 10.0
AT_THE_END_S = 0.5  # an arrest that stops this near the drill's end lasted to it


class Outcome(StrEnum):
    """How a drill ended. Only the first is a pass. The values are those of `summary.json`."""

    PASSED = "passed"
    BELOW_THE_MARK = "below the pass mark"
    INCOMPLETE = "incomplete"
    FAILED = "failed"


TITLES = {
    Outcome.PASSED: "Passed",
    Outcome.BELOW_THE_MARK: f"Not passed: the pass mark is {PASS_MARK}",
    Outcome.INCOMPLETE: "Incomplete, so no pass",
    Outcome.FAILED: "Failed",
}


BRIEF_TITLES = {
    Outcome.PASSED: "Passed",
    Outcome.BELOW_THE_MARK: "Below the pass mark",
    Outcome.INCOMPLETE: "Incomplete",
    Outcome.FAILED: "Failed",
}


class Grading(NamedTuple):
    """A drill's result."""

    outcome: Outcome
    score: Score
    errors: Sequence[CriticalError]
    patient: str = ""  # what became of them
    unseen: str = ""  # why it is incomplete, if that is nobody's fault


def grade_drill(
    performance: CprPerformance,
    log: DrillLog,
    pushes_s: Sequence[float],
    per_set: int,
    facts: Mapping[str, Any],
    ended_early: bool,
) -> Grading:
    """Scores a drill, and decides its outcome.

    `pushes_s` are the times of all of a person's compressions, lone ones too.
    """
    course = performance.course
    errors = critical_errors(log, course, pushes_s, per_set)
    score = score_compressions(performance, per_set, log)
    if score.parts:
        score = Score([*score.parts, *algorithm_parts(log, course, pushes_s, facts, bool(per_set))])
    lost_s = sum(span.length_s for span in course.without_sensor)
    was_seen = lost_s <= MOST_UNWATCHED_S
    unseen = f"The sensor or its connection was lost for {duration_text(lost_s)}, so too little was seen for a pass."
    grading = _graded(score, errors, was_seen and not ended_early)
    return grading._replace(patient=_fate(log), unseen="" if was_seen else unseen)


def grade_quiz(answers: Sequence[Answer], facts: Mapping[str, Any], ended_early: bool) -> Grading:
    return _graded(score_quiz(answers, int(facts.get("questions", 0))), quiz_errors(answers), not ended_early)


def _graded(score: Score, errors: Sequence[CriticalError], is_whole: bool) -> Grading:
    if errors:
        return Grading(Outcome.FAILED, score._replace(is_failed=True), errors)
    if not is_whole or math.isnan(score.points):
        return Grading(Outcome.INCOMPLETE, score, errors)
    return Grading(Outcome.PASSED if score.points >= PASS_MARK else Outcome.BELOW_THE_MARK, score, errors)


def _fate(log: DrillLog) -> str:
    end_s = log.whole.stop_s
    arrests = list(log.pulseless.inside(log.whole))
    rhythm = log.rhythm_at(end_s)
    if not arrests or rhythm is None:
        return ""
    if arrests[-1].stop_s < end_s - AT_THE_END_S:
        return "The patient's circulation returned."
    if RHYTHMS[rhythm].shockable:
        return "The patient still needed a shock at the end."
    if rhythm == "asystole" and log.shockable_spells:
        return "The patient's VF faded into asystole."
    return "The patient still had no pulse at the end."
